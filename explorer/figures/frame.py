"""The type, axes and legend that all figures share, sized for a projector."""

import math
from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

from engine.problem.units import clock_time
from explorer.figures.palette import GRID, INK, MUTED, PAPER

Trace = dict[str, Any]
FONT = '"Source Sans", "Source Sans Pro", Helvetica, Arial, sans-serif'


def frame(traces: Sequence[Trace], frames: Sequence[Trace] = (), **layout: Any) -> go.Figure:
    """A figure of these traces, which are scatter traces unless they name another type.

    Plotly's check of every attribute would take longer than the rest of a redraw. The tests do it.
    """
    shared = {
        "template": {},
        "font": {"family": FONT, "size": 16, "color": INK},
        "paper_bgcolor": PAPER,
        "plot_bgcolor": PAPER,
        "margin": {"l": 8, "r": 12, "t": 34, "b": 8},
        "hovermode": "closest",
        "hoverlabel": {"bgcolor": PAPER, "bordercolor": MUTED, "font": {"size": 15, "color": INK}},
        "showlegend": True,
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 1,
            "yanchor": "bottom",
            "font": {"size": 15},
            "itemclick": False,
            "itemdoubleclick": False,
        },
    }
    return go.Figure(list(traces), shared | layout, list(frames) or None, _validate=False)


def axis(title: str | None = None, **more: Any) -> dict[str, Any]:
    return {
        "title": {"text": title, "standoff": 8},
        "gridcolor": GRID,
        "linecolor": MUTED,
        "showline": True,
        "zeroline": False,
        "automargin": True,
        "exponentformat": "none",
        "separatethousands": True,
    } | more


def clock_ticks(begin: float, end: float) -> dict[str, Any]:
    """For an axis of minutes after midnight."""
    steps = (1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720)
    step = next((s for s in steps if end - begin <= 7 * s), 1440 * math.ceil((end - begin) / 10080))
    ticks = range(math.ceil(max(0, begin) / step) * step, math.floor(end) + 1, step)
    return {"tickvals": list(ticks), "ticktext": list(map(clock_time, ticks))}


def legend_key(name: str, **look: Any) -> Trace:
    """An entry of the legend that draws nothing itself."""
    mode = "lines" if "line" in look else "markers"
    return {"x": [None], "y": [None], "name": name, "mode": mode, "hoverinfo": "skip", **look}


def with_hint(figure: go.Figure, text: str, y: float = 0.5) -> go.Figure:
    """Say on a figure why it is empty, or what would fill it."""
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
    """Below a map, where it covers no stop."""
    with_hint(figure, text, y=0).update_annotations(yanchor="top", borderpad=2)
    return figure.update_layout(margin={"b": 34})


def empty_chart(hint: str, x_title: str, y_title: str) -> go.Figure:
    bare = {"showticklabels": False, "showgrid": False, "range": [0, 1], "fixedrange": True}
    return with_hint(frame([], xaxis=axis(x_title, **bare), yaxis=axis(y_title, **bare)), hint)
