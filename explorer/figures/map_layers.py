"""The layers of every map: arcs, arrowheads, stops and labels. Each is one trace, for speed."""

import math
from collections.abc import Container, Iterable, Mapping, Sequence
from typing import Any

import plotly.graph_objects as go

from engine.problem.network import Arc
from explorer.figures.frame import Trace, frame, legend_key
from explorer.figures.ground import on_earth, scale_bar
from explorer.figures.palette import INK, MUTED, PAPER
from explorer.figures.sheet import Point, Sheet
from explorer.figures.wording import stop_hover

SYMBOLS = {"depot": "square", "pickup": "triangle-up", "delivery": "circle"}
ARROW_AT = 0.66
HALO = ", ".join(f"{x}px {y}px 1px {PAPER}" for x in (-2, 0, 2) for y in (-2, 0, 2))


def map_frame(sheet: Sheet, traces: Sequence[Trace], keys: bool = True, **more: Any) -> go.Figure:
    """With `keys`, the legend explains the shapes of the stops."""
    x_range, y_range = sheet.ranges()
    shapes = [
        legend_key(name, marker={"symbol": symbol, "size": 12, "color": MUTED}, legendrank=1)
        for name, symbol in SYMBOLS.items()
    ]
    layout: dict[str, Any] = {
        "xaxis": {"visible": False, "range": x_range},
        "yaxis": {"visible": False, "range": y_range, "scaleanchor": "x", "scaleratio": 1},
        "margin": {"l": 0, "r": 0, "t": 30, "b": 0},
        # The visitor's zoom lasts as long as the map shows the same ground.
        "uirevision": f"{x_range}{y_range}",
    }
    return frame(
        [*traces, *shapes * keys, *scale_bar(sheet)], **layout | on_earth(sheet.instance) | more
    )


def arc_lines(
    sheet: Sheet, arcs: Iterable[Arc], bowed: Container[Arc] = (), step: float = math.inf
) -> Trace:
    """Plotly reacts only to a line's points, so a clickable one has a point every `step` pixels."""
    points: list[Point | None] = []
    for i, j in arcs:
        bow = (i, j) in bowed
        pieces = max(10 if bow else 1, math.ceil(sheet.length(i, j) / step))
        points += [sheet.along(i, j, k / pieces, bowed=bow) for k in range(pieces + 1)]
        points.append(None)
    return at(points) | {"mode": "lines", "hoverinfo": "skip", "showlegend": False}


def arrowheads(
    sheet: Sheet, arcs: Sequence[Arc], colour: str, size: float, bowed: Container[Arc] = ()
) -> Trace:
    """Part of the way along each arc, where the stops do not hide them."""
    return at([sheet.along(i, j, ARROW_AT, bowed=(i, j) in bowed) for i, j in arcs]) | {
        "mode": "markers",
        "marker": {
            "symbol": "arrow",
            "angle": [sheet.heading(i, j) for i, j in arcs],
            # A head larger than its arc would only cover the stops.
            "size": [round(min(size, max(4, 0.45 * sheet.length(i, j))), 1) for i, j in arcs],
            "color": colour,
            "opacity": 1,
            "line": {"width": 0},
        },
        "hoverinfo": "skip",
        "showlegend": False,
    }


def stop_markers(sheet: Sheet, colours: Mapping[int, str], least_size: float = 0) -> Trace:
    """The stops that `colours` names. A click on one gives its number."""
    roles = [sheet.instance.role(stop) for stop in colours]
    # A triangle looks smaller than a circle of the same size.
    scale = {"depot": 1.05, "pickup": 1.1, "delivery": 1.0}
    return at([sheet.place[stop] for stop in colours]) | {
        "name": "stops",
        "mode": "markers",
        "marker": {
            "symbol": [SYMBOLS[kind] for kind in roles],
            "size": [round(max(sheet.marker_size, least_size) * scale[kind], 1) for kind in roles],
            "color": list(colours.values()),
            "opacity": 1,
            "line": {"color": PAPER, "width": 1},
        },
        "customdata": list(colours),
        "hovertext": [stop_hover(sheet.instance, stop) for stop in colours],
        "hoverinfo": "text",
        "showlegend": False,
    }


def depot_markers(sheet: Sheet) -> Trace:
    return stop_markers(sheet, dict.fromkeys(sheet.instance.depots, INK), 13) | {"name": "depots"}


def stop_numbers(sheet: Sheet, stops: Sequence[int]) -> Trace:
    """Each number beside its stop, as far as there is room. Hovering gives the rest."""
    size = 13 if sheet.is_small or len(stops) > 40 else 16
    placed = []
    every = 1 if len(stops) <= 120 else math.ceil(len(stops) / 50)
    depots = sheet.instance.depots
    for stop in (*depots * (len(depots) > 1), *stops[::every]):
        (x, y), text = sheet.place[stop], str(stop)
        radius = sheet.widths.get(stop, sheet.marker_size) / 2
        dx = (radius + 0.27 * size * len(text) + 3) * sheet.pixel
        dy = (radius + 0.43 * size + 2.5) * sheet.pixel
        sides = [(0, 1), (1, 0), (-1, 0), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)]
        nearer = 1 if stop not in sheet.widths else 0.8  # A ring has no corners to clear.
        reach = [(a * nearer, b * nearer) if a and b else (a, b) for a, b in sides]
        spots = sheet.clearest_first([(x + a * dx, y + b * dy) for a, b in reach])
        if spot := sheet.claim(spots, text, size):
            placed.append((spot, text))
    return labels(placed, INK, size) | {"name": "stop numbers"}


def rings(
    sheet: Sheet, stops: Sequence[int], name: str, colour: str, wider: float = 0, pen: float = 3
) -> Trace:
    """Around stops that play a part, with an entry in the legend. Ask before the numbers."""
    size = sheet.marker_size + 13 + wider
    sheet.widths |= {stop: max(size, sheet.widths.get(stop, 0)) for stop in stops}
    look = {"symbol": "circle-open", "size": size, "color": colour, "line": {"width": pen}}
    return at([sheet.place[stop] for stop in stops]) | {
        "name": name,
        "mode": "markers",
        "marker": look,
        "hoverinfo": "skip",
    }


def labels(placed: Sequence[tuple[Point, str]], colour: str, size: float) -> Trace:
    return at([spot for spot, _ in placed]) | {
        "mode": "text",
        "text": [text.replace("<", "&lt;") for _, text in placed],
        "textfont": {"color": colour, "size": size, "weight": 600, "shadow": HALO},
        "hoverinfo": "skip",
        "showlegend": False,
    }


def at(points: Sequence[Point | None]) -> Trace:
    """None breaks a line."""
    return {"x": [p and p[0] for p in points], "y": [p and p[1] for p in points]}
