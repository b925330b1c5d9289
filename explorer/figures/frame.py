"""The fonts, axes and legend that all figures share, sized for a projector."""

import math
from collections.abc import Sequence
from functools import cache
from typing import Any

import plotly.graph_objects as go

from engine.problem.units import clock_time
from explorer.figures.palette import GRID, INK, MUTED, PAPER

Trace = dict[str, Any]
"""A Plotly trace, as a plain dictionary."""
FONT = '"Source Sans", "Source Sans Pro", Helvetica, Arial, sans-serif'
LEGEND = {
    "orientation": "h",
    "x": 0,
    "y": 1,
    "yanchor": "bottom",
    "font": {"size": 15},
    "bgcolor": "rgba(0,0,0,0)",
    "traceorder": "grouped",
    "tracegroupgap": 0,
    "itemclick": False,
    "itemdoubleclick": False,
}
"""The legend stands above the plot, and takes more lines where the chart is narrow."""
TOOLBAR_PIXELS = 30
"""The width of the toolbar, which stands upright at the right edge of a chart."""


def make_figure(traces: Sequence[Trace], frames: Sequence[Trace] = (), **layout: Any) -> go.Figure:
    """Build a figure from traces, which are scatter traces unless they name another type. `frames`
    are the frames of an animation, and `layout` overrides the shared layout.

    Plotly's validation of every attribute is turned off, because it would take longer than the rest
    of a redraw. The tests validate the figures instead.
    """
    shared: dict[str, Any] = {
        "template": {},
        "font": {"family": FONT, "size": 16, "color": INK},
        "paper_bgcolor": PAPER,
        "plot_bgcolor": PAPER,
        "margin": {"l": 8, "r": 12, "t": 34, "b": 8},
        "hovermode": "closest",
        "hoverlabel": {"bgcolor": PAPER, "bordercolor": MUTED, "font": {"size": 15, "color": INK}},
        "modebar": {"orientation": "v"},
        "showlegend": True,
        "legend": LEGEND,
    }
    layout = shared | layout
    if layout["showlegend"]:
        # A legend is at most as wide as the plot, so this margin keeps it from under the toolbar.
        right = max(layout["margin"].get("r", 0), TOOLBAR_PIXELS)
        layout["margin"] = layout["margin"] | {"r": right}
        # Plotly wraps groups like words. Ungrouped entries all get the width of the widest.
        traces = [
            {"legendgroup": str(k)} | trace if trace.get("showlegend", True) else trace
            for k, trace in enumerate(traces)
        ]
    return go.Figure(list(traces), layout, list(frames) or None, **_without_validation())


@cache
def _without_validation() -> dict[str, bool]:
    """Return Plotly's private option that turns validation off, if this release still has it."""
    try:
        go.Figure(layout={"template": {}}, _validate=False)
    except (TypeError, ValueError):
        return {}
    return {"_validate": False}


def axis(title: str | None = None, **overrides: Any) -> dict[str, Any]:
    """Return the layout of an axis in the shared style. `overrides` replace its entries."""
    return {
        "title": {"text": title, "standoff": 8},
        "gridcolor": GRID,
        "linecolor": MUTED,
        "showline": True,
        "zeroline": False,
        "automargin": True,
        "exponentformat": "none",
        "separatethousands": True,
    } | overrides


def clock_ticks(begin: float, end: float) -> dict[str, Any]:
    """Return ticks labelled with times of day, for an axis in minutes after midnight."""
    steps = (1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720)
    step = next((s for s in steps if end - begin <= 7 * s), 1440 * math.ceil((end - begin) / 10080))
    ticks = range(math.ceil(max(0, begin) / step) * step, math.floor(end) + 1, step)
    return {"tickvals": list(ticks), "ticktext": list(map(clock_time, ticks))}


def legend_entry(name: str, **style: Any) -> Trace:
    """Return a trace that draws nothing, but adds an entry to the legend."""
    mode = "lines" if "line" in style else "markers"
    return {"x": [None], "y": [None], "name": name, "mode": mode, "hoverinfo": "skip", **style}


def with_hint(figure: go.Figure, text: str, y: float = 0.5) -> go.Figure:
    """Write a hint on a figure, to say why it is empty or how to fill it."""
    return figure.add_annotation(
        text=text,
        x=0.5,
        y=y,
        xref="paper",
        yref="paper",
        showarrow=False,
        font={"size": 18, "color": MUTED},
        bgcolor=PAPER,
        borderpad=6,
    )


def with_map_hint(figure: go.Figure, text: str) -> go.Figure:
    """Write a hint below a map, where it covers no stop."""
    with_hint(figure, text, y=0).update_annotations(yanchor="top", borderpad=2)
    return figure.update_layout(margin={"b": 34})


def empty_chart(hint: str, x_title: str, y_title: str) -> go.Figure:
    """Return a chart that shows only its axis titles and a hint."""
    hidden_axis = {"showticklabels": False, "showgrid": False, "range": [0, 1], "fixedrange": True}
    return with_hint(
        make_figure([], xaxis=axis(x_title, **hidden_axis), yaxis=axis(y_title, **hidden_axis)),
        hint,
    )
