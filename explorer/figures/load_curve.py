"""The load of one vehicle, on the same time axis as its timeline."""

from collections.abc import Sequence

import plotly.graph_objects as go

from engine.problem.schedule import Visit
from explorer.figures.frame import TOOLBAR_PIXELS, Trace, axis, make_figure
from explorer.figures.palette import INK
from explorer.figures.timeline import LEFT_MARGIN, time_axis


def load_curve(
    visits: Sequence[Visit], capacity: float | None, colour: str, has_clock: bool = False
) -> go.Figure:
    """Plot the load after each visit, with a line at the capacity if there is one."""
    x_axis = time_axis(visits, "Time", has_clock)
    traces: list[Trace] = [
        {
            "name": "load",
            "x": [visit.start for visit in visits],
            "y": [visit.load for visit in visits],
            "mode": "lines",
            "line": {"shape": "hv", "color": colour, "width": 3},
            "hovertext": [f"{visit.load:g} on board after stop {visit.stop}" for visit in visits],
            "hoverinfo": "text",
        }
    ]
    if capacity is not None:
        traces.append(
            {
                "name": "capacity",
                "x": x_axis["range"],
                "y": [capacity, capacity],
                "mode": "lines+text",
                "text": [f" capacity {capacity:g}", ""],
                "textposition": "bottom right",
                "line": {"color": INK, "width": 2, "dash": "dot"},
                "hoverinfo": "skip",
            }
        )
    top = max(capacity or 0, *(visit.load for visit in visits)) or 1
    y_axis = axis("Load", range=[-0.05 * top, 1.1 * top], nticks=4, fixedrange=True)
    margin = {"l": LEFT_MARGIN, "r": TOOLBAR_PIXELS, "t": 6, "b": 8}
    return make_figure(traces, xaxis=x_axis, yaxis=y_axis, showlegend=False, margin=margin)
