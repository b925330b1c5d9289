"""The schedule of one vehicle.

Each leg has a row that shows its travel, waiting and service against the time window of the stop.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import plotly.graph_objects as go

from engine.problem.instance import Instance
from engine.problem.numerics import TOLERANCE
from engine.problem.schedule import Visit, rides_of
from explorer.figures.formatting import format_cost, format_moment, format_window
from explorer.figures.frame import LEGEND, Trace, axis, clock_ticks, empty_chart, make_figure
from explorer.figures.palette import GOLD, GRID, INK, MUTED, ORANGE, PAPER, PINK

Span = tuple[int, float, float]
"""The row, the start and the end of a bar."""
GLYPHS = {"depot": "■", "pickup": "▲", "delivery": "●", "end": "✖"}
LEFT_MARGIN = 76
"""The margin is fixed, so that the load curve below the timeline lines up with it."""
ROW_PIXELS = 15
"""The least height of a row in which its label is legible."""
FRAME_PIXELS = 60
"""The height of the legend and the time axis together."""
MAX_ROWS_ON_SCREEN = 28
MAX_LABELLED_ROWS = 160
"""A chart with more rows grows no further, and labels only some of them."""


def legible_pixels(chart: go.Figure) -> int:
    """Return the height that a timeline or a chart of rides needs for its labels."""
    return FRAME_PIXELS + ROW_PIXELS * len(chart.layout.yaxis.tickvals or ())


def time_axis(visits: Sequence[Visit], title: str | None, has_clock: bool) -> dict[str, Any]:
    """Return a time axis that covers a route from its start to its end."""
    begin, end = visits[0].start, visits[-1].departure
    padding = 0.03 * (end - begin) or 1
    ticks = clock_ticks(begin - padding, end + padding) if has_clock else {}
    return axis(title, range=[begin - padding, end + padding], fixedrange=True, **ticks)


def timeline(
    instance: Instance,
    visits: Sequence[Visit],
    colour: str,
    duration: float | None = None,
    picked: int | None = None,
) -> go.Figure:
    """Draw the schedule of a route.

    The last row is the leg to the depot or the end point, unless the route ends at its last stop.
    Any time beyond `duration` is drawn as overtime. The row of the stop `picked` is framed. A click
    on a bar returns its stop.
    """
    legs = list(enumerate(pairwise(visits)))
    x_axis = time_axis(visits, None, instance.has_clock)
    edge = x_axis["range"][1]
    locations = [instance.locations[visit.stop] for visit in visits[1:]]
    names = [f"{GLYPHS[instance.role(visit.stop)]} {visit.stop}" for visit in visits[1:]]
    last = visits[-1].stop
    if last not in instance.request_of:
        names[-1] = f"{GLYPHS[instance.role(last)]} {'home' if last == visits[0].stop else 'end'}"

    windows = [
        (row, location.earliest, min(location.latest, edge))
        for row, location in enumerate(locations)
    ]
    travel = [(row, before.departure, visit.arrival) for row, (before, visit) in legs]
    waiting = [(row, visit.arrival, visit.start) for row, (_, visit) in legs if visit.wait > 0]
    service = [(row, v.start, v.departure) for row, (_, v) in legs if v.stop in instance.request_of]
    hatched = {"shape": "/", "fgcolor": MUTED, "bgcolor": PAPER, "size": 6, "solidity": 0.4}
    traces = [
        span_bars(instance, "window", windows, 0.86, {"color": GRID})
        | {"hovertext": [f"Window {format_window(instance, visit.stop)}" for visit in visits[1:]]},
        span_bars(instance, "travel", travel, 0.42, {"color": colour}),
        span_bars(instance, "waiting", waiting, 0.42, {"color": MUTED, "pattern": hatched}),
        # The outline keeps a service of no duration visible.
        span_bars(
            instance, "service", service, 0.62, {"color": INK, "line": {"color": INK, "width": 1.5}}
        ),
    ]
    too_late = [
        (row, location.latest, visit.start)
        for row, (location, visit) in enumerate(zip(locations, visits[1:], strict=True))
        if visit.start > location.latest + TOLERANCE
    ]
    too_early = [
        (row, visit.start, location.earliest)
        for row, (location, visit) in enumerate(zip(locations, visits[1:], strict=True))
        if visit.start < location.earliest - TOLERANCE
    ]
    due = math.inf if duration is None else visits[0].departure + duration
    back = visits[-1].departure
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
    stops = [visit.stop for visit in visits[1:]]
    traces = [trace | {"customdata": [stops[row] for row in trace["y"]]} for trace in traces]
    return _row_chart(traces, names, x_axis, [row for row, i in enumerate(stops) if i == picked])


def ride_chart(instance: Instance, visits: Sequence[Visit], colour: str) -> go.Figure:
    """Draw how long each load or passenger is on board, against the limit if there is one."""
    rides = list(enumerate(rides_of(instance, visits)))
    if not rides:
        return empty_chart("No pickup is followed by its delivery.", "", "")
    spans = [(row, ride.begin, ride.begin + ride.time) for row, ride in rides]
    limits = [(row, r.begin, r.begin + r.limit) for row, r in rides if r.limit is not None]
    labels = {
        "text": [format_cost(ride.time) for _, ride in rides],
        "textposition": "auto",
        "insidetextfont": {"color": PAPER},
        "textangle": 0,
        "cliponaxis": False,
    }
    traces = []
    if limits:
        traces.append(span_bars(instance, "ride limit", limits, 0.7, {"color": GRID}))
    traces.append(span_bars(instance, "on board", spans, 0.45, {"color": colour}) | labels)
    names = [f"{ride.pickup} → {ride.delivery}" for _, ride in rides]
    return _row_chart(traces, names, time_axis(visits, None, instance.has_clock))


def _row_chart(
    traces: Sequence[Trace],
    names: Sequence[str],
    x_axis: dict[str, Any],
    framed: Sequence[int] = (),
) -> go.Figure:
    rows = range(0, len(names), math.ceil(len(names) / MAX_LABELLED_ROWS))
    is_long = len(names) > 16
    y_axis = axis(
        tickvals=list(rows),
        ticktext=[names[row] for row in rows],
        tickfont={"size": 14 if is_long else 16},
        range=[len(names) - 0.5, -0.5],
        # Among many rows, a line leads the eye from a label to its bars.
        showgrid=is_long,
        griddash="dot",
        fixedrange=True,
        automargin=False,
    )
    layout: dict[str, Any] = {"margin": {"l": LEFT_MARGIN, "r": 12, "t": 30, "b": 26}}
    if len(rows) > MAX_ROWS_ON_SCREEN:
        # The lower end is off the screen, and the load curve below it has the same axis.
        x_axis = x_axis | {"side": "top"}
        layout["margin"] |= {"t": 54, "b": 4}
        layout["legend"] = LEGEND | {"yref": "container", "yanchor": "top"}
    box = {"type": "rect", "xref": "paper", "x0": 0, "x1": 1, "line": {"color": INK, "width": 1.5}}
    return make_figure(
        traces,
        xaxis=x_axis,
        yaxis=y_axis,
        barmode="overlay",
        shapes=[box | {"y0": row - 0.5, "y1": row + 0.5} for row in framed],
        **layout,
    )


def span_bars(
    instance: Instance, name: str, spans: Sequence[Span], thickness: float, marker: dict[str, Any]
) -> Trace:
    """Return a trace with a horizontal bar for each span of time."""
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
            f"{name.capitalize()} from {format_moment(instance, a)} to {format_moment(instance, b)}"
            for _, a, b in spans
        ],
        "hoverinfo": "text",
    }
