"""One vehicle's day: a row per leg, with travel, waiting and service against the stop's window."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import plotly.graph_objects as go

from engine.problem.amounts import TOLERANCE
from engine.problem.instance import Instance
from engine.problem.schedule import Visit, rides_of
from explorer.figures.frame import Trace, axis, clock_ticks, empty_chart, frame
from explorer.figures.palette import GOLD, GRID, INK, MUTED, ORANGE, PAPER, PINK
from explorer.figures.wording import amount, moment, window

Span = tuple[int, float, float]
"""Row, from, to."""
GLYPHS = {"depot": "■", "pickup": "▲", "delivery": "●"}
LEFT_MARGIN = 76
"""Fixed, so that the load below the timeline lines up with it."""


def time_axis(visits: Sequence[Visit], title: str | None, has_clock: bool) -> dict[str, Any]:
    begin, end = visits[0].start, visits[-1].arrival
    room = 0.03 * (end - begin) or 1
    ticks = clock_ticks(begin - room, end + room) if has_clock else {}
    return axis(title, range=[begin - room, end + room], fixedrange=True, **ticks)


def timeline(
    instance: Instance, visits: Sequence[Visit], colour: str, duration: float | None = None
) -> go.Figure:
    """`visits` run from the depot back to the depot, so the last row is the leg home.

    Beyond `duration`, the route is in overtime.
    """
    legs = list(enumerate(pairwise(visits)))
    x_axis = time_axis(visits, None, instance.has_clock)
    edge = x_axis["range"][1]
    places = [instance.locations[visit.stop] for visit in visits[1:]]
    names = [f"{GLYPHS[instance.role(visit.stop)]} {visit.stop}" for visit in visits[1:-1]]
    names.append(f"{GLYPHS['depot']} home")

    windows = [(row, place.earliest, min(place.latest, edge)) for row, place in enumerate(places)]
    travel = [(row, before.departure, visit.arrival) for row, (before, visit) in legs]
    waiting = [(row, visit.arrival, visit.start) for row, (_, visit) in legs if visit.wait > 0]
    service = [(row, visit.start, visit.departure) for row, (_, visit) in legs[:-1]]
    hatched = {"shape": "/", "fgcolor": MUTED, "bgcolor": PAPER, "size": 6, "solidity": 0.4}
    traces = [
        span_bars(instance, "window", windows, 0.86, {"color": GRID})
        | {"hovertext": [f"Window {window(instance, visit.stop)}" for visit in visits[1:]]},
        span_bars(instance, "travel", travel, 0.42, {"color": colour}),
        span_bars(instance, "waiting", waiting, 0.42, {"color": MUTED, "pattern": hatched}),
        # The outline keeps a service of no duration visible.
        span_bars(
            instance, "service", service, 0.62, {"color": INK, "line": {"color": INK, "width": 1.5}}
        ),
    ]
    too_late = [
        (row, place.latest, visit.start)
        for row, (place, visit) in enumerate(zip(places, visits[1:], strict=True))
        if visit.start > place.latest + TOLERANCE
    ]
    too_early = [
        (row, visit.start, place.earliest)
        for row, (place, visit) in enumerate(zip(places, visits[1:], strict=True))
        if visit.start < place.earliest - TOLERANCE
    ]
    due, back = (
        visits[0].departure + (math.inf if duration is None else duration),
        visits[-1].arrival,
    )
    overtime = [(len(legs) - 1, due, back)] if back > due + TOLERANCE else []
    for name, spans, tint in (
        ("overtime", overtime, PINK),
        ("late", too_late, ORANGE),
        ("early", too_early, GOLD),
    ):
        if spans:
            # A pattern, since any colour may also be that of the route.
            crossed = hatched | {"shape": "x", "fgcolor": tint, "solidity": 0.5}
            traces.insert(
                1, span_bars(instance, name, spans, 0.86, {"color": tint, "pattern": crossed})
            )
    return _rows(traces, names, x_axis)


def ride_chart(instance: Instance, visits: Sequence[Visit], colour: str) -> go.Figure:
    """How long each load or passenger is on board."""
    rides = list(enumerate(rides_of(instance, visits)))
    if not rides:
        return empty_chart("No pickup is followed by its delivery.", "", "")
    spans = [(row, ride.begin, ride.begin + ride.time) for row, ride in rides]
    limits = [(row, r.begin, r.begin + r.limit) for row, r in rides if r.limit is not None]
    written = {
        "text": [amount(ride.time) for _, ride in rides],
        "textposition": "auto",
        "insidetextfont": {"color": PAPER},
        "textangle": 0,
        "cliponaxis": False,
    }
    traces = [span_bars(instance, "ride limit", limits, 0.7, {"color": GRID})] * bool(limits)
    traces.append(span_bars(instance, "on board", spans, 0.45, {"color": colour}) | written)
    names = [f"{ride.pickup} → {ride.delivery}" for _, ride in rides]
    return _rows(traces, names, time_axis(visits, None, instance.has_clock))


def _rows(traces: Sequence[Trace], names: Sequence[str], x_axis: dict[str, Any]) -> go.Figure:
    rows = range(0, len(names), 1 + len(names) // 24)
    y_axis = axis(
        tickvals=list(rows),
        ticktext=[names[row] for row in rows],
        tickfont={"size": 16 if len(names) <= 16 else 12},
        range=[len(names) - 0.5, -0.5],
        showgrid=False,
        fixedrange=True,
        automargin=False,
    )
    margin = {"l": LEFT_MARGIN, "r": 12, "t": 30, "b": 26}
    return frame(traces, xaxis=x_axis, yaxis=y_axis, barmode="overlay", margin=margin)


def span_bars(
    instance: Instance, name: str, spans: Sequence[Span], thickness: float, marker: dict[str, Any]
) -> Trace:
    return {
        "type": "bar",
        "name": name,
        "orientation": "h",
        "y": [row for row, _, _ in spans],
        "base": [start for _, start, _ in spans],
        "x": [end - start for _, start, end in spans],
        "width": thickness,
        "marker": marker,
        "hovertext": [
            f"{name.capitalize()} from {moment(instance, a)} to {moment(instance, b)}"
            for _, a, b in spans
        ],
        "hoverinfo": "text",
    }
