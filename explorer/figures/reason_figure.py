"""The small figure beside a cut: a sketch of its witness, above a timeline or a bar of loads."""

import math
from collections.abc import Collection, Sequence
from itertools import accumulate

import plotly.graph_objects as go

from engine.analysis.reasons.pattern import END, node_name
from engine.analysis.reasons.reason import Loads
from engine.analysis.reasons.timing import TimedOrder, at_first_miss, times_of
from engine.problem.instance import Instance
from engine.problem.numerics import TOLERANCE
from explorer.figures.algebra import format_number
from explorer.figures.attempt_text import miss_numbers, moment
from explorer.figures.frame import Trace, make_figure
from explorer.figures.palette import BLUE, GRID, INK, MUTED, ORANGE, PAPER
from explorer.figures.sketch import Drawing, Label, rectangle, text_trace

MAX_ROWS = 10
ROW_PIXELS = 14
LEFT, RIGHT = 0.09, 0.985
"""The part of the width that the time axis takes."""


def reason_figure(parts: Sequence[Drawing]) -> go.Figure:
    """Join drawings that were made one below the other. The last one gives the height."""
    hidden = {"visible": False, "fixedrange": True}
    return make_figure(
        [trace for part in parts for trace in part.traces],
        shapes=[shape for part in parts for shape in part.shapes],
        xaxis=hidden | {"range": [0, 1]},
        yaxis=hidden | {"range": [parts[-1].height, 0]},
        margin={"l": 0, "r": 0, "t": 0, "b": 0},
        showlegend=False,
        hovermode=False,
        dragmode=False,
    )


def draw_attempt(
    instance: Instance, attempt: TimedOrder, marked: Collection[int], top: float
) -> Drawing:
    """Draw an attempt from the height `top` down, with a row for each visit, and mark its miss.

    Of several delays or overloads, the first is marked. The visits to the `marked` nodes are
    highlighted. Of a long attempt, only some visits are shown.
    """
    if attempt.no_road is not None:
        text = "No road from {} to {}".format(*map(node_name, attempt.no_road))
        return Drawing([text_trace([Label(0.5, top + 14, text, ORANGE, 14)])], [], top + 28)
    attempt = at_first_miss(instance, attempt)
    visits, miss = attempt.visits, attempt.miss
    shown = _shown_positions(attempt, marked)
    ys = {k: top + 26 + ROW_PIXELS * row for row, k in enumerate(shown)}
    places = {k: times_of(instance).places[visits[k].stop] for k in shown}
    # A delayed pickup waits long, and the axis need not show all of that.
    begins = visits[1].start if shown[:2] == [0, 1] and miss and miss.kind == "ride" else None
    first = min(
        visits[shown[0]].arrival if begins is None else begins,
        *(place.latest for place in places.values()),
    )
    last = max(visits[k].departure for k in shown)
    margin = 0.06 * (last - first) or 1.0
    first, last = first - margin, last + margin
    right = 0.86 if miss and miss.kind == "capacity" else RIGHT

    def x(time: float) -> float:
        share = (min(max(time, first), last) - first) / (last - first)
        return round(LEFT + (right - LEFT) * share, 4)

    shapes, labels = [], []
    for k, y in ys.items():
        place, stop = places[k], visits[k].stop
        is_marked = stop in marked
        colour, opacity = (BLUE, 0.3) if is_marked else (GRID, 0.9)
        shapes.append(rectangle(x(place.earliest), x(place.latest), y - 5, y + 5, colour, opacity))
        name = f"<b>{node_name(stop)}</b>" if is_marked else node_name(stop)
        labels.append(Label(LEFT - 0.015, y, name, BLUE if is_marked else MUTED, 14, "middle left"))
    journey: list[tuple[float | None, float | None]] = []
    for k, y in ys.items():
        if k - 1 not in ys:
            journey.append((None, None))
        journey += [(x(visits[k].arrival), y), (x(visits[k].departure), y)]
    traces = [
        _line("vehicle", journey, INK, 1.6),
        _dots(
            "starts",
            [(x(visits[k].start), y) for k, y in ys.items() if visits[k].start >= first],
            INK,
            6,
        ),
    ]
    # The miss is the first delay. Later visits of the same order may be late too.
    late = [k for k in shown if visits[k].start > places[k].latest + TOLERANCE]
    if miss and (also_late := [(x(visits[k].start), ys[k]) for k in late if k != miss.position]):
        traces.append(_dots("also late", also_late, ORANGE, 9, "x"))

    key = "The bars are time windows. The line is the vehicle."
    if len(shown) < len(visits):
        key = f"The bars are the time windows of {len(shown)} of {len(visits)} visits."
    labels.append(Label(0.03, top + 10, key, MUTED, 13, "middle right"))
    bottom = ys[shown[-1]] + 16
    for time in _ticks(instance, first, last):
        labels.append(Label(x(time), bottom, moment(instance, time), MUTED, 13))
        shapes.append(rectangle(x(time) - 0.001, x(time) + 0.001, top + 19, bottom - 8, GRID))
    if miss:
        y, visit = ys[miss.position], visits[miss.position]
        word = "late" if miss.kind == "window" else "over"
        text = f"<b>{miss_numbers(instance, attempt).amount} {word}</b>"
        if miss.kind == "capacity":
            begin = end = x(visit.start)
            labels.append(Label(0.99, top + 10, "load", MUTED, 13, "middle left"))
            for k, row in ys.items():
                colour = ORANGE if visits[k].load > miss.limit else MUTED
                labels.append(Label(0.99, row, f"{visits[k].load:zg}", colour, 14, "middle left"))
        else:
            begin, end = x(visit.start - miss.amount), x(visit.start)
            traces.append(_line("miss", [(begin, y), (end, y)], ORANGE, 6))
        if miss.kind in ("ride", "duration"):
            since = x(visits[miss.since].departure), ys[miss.since]
            allowed = _line("limit", [since, (since[0], y), (begin, y)], ORANGE, 1.4)
            traces.append(allowed | {"line": allowed["line"] | {"dash": "dot"}})
        traces.append(_dots("missed", [(end, y)], ORANGE, 11, "x"))
        if end < 0.68:
            labels.append(Label(end + 0.025, y, text, ORANGE, 14, "middle right"))
        elif begin > 0.4:
            labels.append(Label(begin - 0.02, y, text, ORANGE, 14, "middle left"))
        else:
            labels.append(Label((begin + end) / 2, y + 13, text, ORANGE, 14))
    return Drawing([*traces, text_trace(labels)], shapes, bottom + 10)


def draw_loads(loads: Loads, top: float) -> Drawing:
    """Draw the net load as a bar, with a mark at each multiple of the vehicle's capacity."""
    capacity, total = loads.capacity, loads.total
    vehicles = max(1, math.ceil(total / capacity - 1e-9)) if capacity else 1
    scale = (RIGHT - 0.22) / (vehicles * capacity or 1.0)
    amounts = [(stop, abs(load)) for stop, load in loads.by_stop if load]
    if not math.isclose(sum(amount for _, amount in amounts), total) or len(amounts) > 8:
        amounts = [(END, total)]  # Pickups and deliveries cancel, so only the net load is drawn.
    rows = (top + 19, top + 43)
    labels = [
        Label(0.2, rows[0], f"load {format_number(total)}", ORANGE, 14, "middle left"),
        Label(0.2, rows[1], "capacity", BLUE, 14, "middle left"),
    ]
    shapes = []
    bars = (
        (rows[0], ORANGE, [amount for _, amount in amounts]),
        (rows[1], BLUE, [capacity] * min(vehicles, 12)),
    )
    for y, colour, sizes in bars:
        for size, end in zip(sizes, accumulate(sizes), strict=True):
            left, right = 0.22 + scale * (end - size), 0.22 + scale * end
            shapes.append(rectangle(left + 0.003, right - 0.003, y - 3, y + 5, colour, 0.8))
            if right - left > 0.06:
                labels.append(Label((left + right) / 2, y - 11, f"{size:g}", INK, 13))
    return Drawing([text_trace(labels)], shapes, top + 54)


def _ticks(instance: Instance, first: float, last: float) -> list[float]:
    """Return up to five round times, none so near the end that its label would be cut off."""
    span = last - first
    unit = 10.0 ** math.floor(math.log10(span / 5))
    steps = [unit * factor for factor in (1, 2, 5, 10)]
    if instance.has_clock and span <= 5 * 720:
        steps = [1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720]
    step = next((step for step in steps if span <= 5 * step), steps[-1])
    numbers = range(math.ceil(max(0, first) / step), math.floor((last - 0.04 * span) / step) + 1)
    return [number * step for number in numbers]


def _shown_positions(attempt: TimedOrder, marked: Collection[int]) -> list[int]:
    """Return the positions of the visits that get a row.

    Of a long attempt, these are the miss, the marked visits, and then those nearest to the miss.
    """
    miss = attempt.miss
    last = miss.position if miss else 0
    first = miss.since if miss and miss.kind in ("ride", "duration") else last - 1

    def importance(k: int) -> tuple[bool, bool, bool, int]:
        return k in (first, last), attempt.visits[k].stop in marked, k < last, -abs(k - last)

    return sorted(sorted(range(len(attempt.visits)), key=importance)[-MAX_ROWS:])


def _line(
    name: str, points: Sequence[tuple[float | None, float | None]], colour: str, width: float
) -> Trace:
    xs, ys = zip(*points, strict=True)
    line = {"color": colour, "width": width}
    return {"name": name, "mode": "lines", "x": list(xs), "y": list(ys), "line": line}


def _dots(
    name: str, points: Sequence[tuple[float, float]], colour: str, size: int, symbol: str = "circle"
) -> Trace:
    xs, ys = zip(*points, strict=True)
    marker = {"color": colour, "size": size, "symbol": symbol, "line": {"color": PAPER, "width": 0}}
    return {"name": name, "mode": "markers", "x": list(xs), "y": list(ys), "marker": marker}
