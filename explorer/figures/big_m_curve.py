"""The LP bound as a function of the big M in the time (MTZ) constraints."""

from collections.abc import Sequence

import plotly.graph_objects as go

from engine.analysis.big_m_bounds import DAYS, BigM
from explorer.figures.formatting import format_cost
from explorer.figures.frame import axis, make_figure
from explorer.figures.palette import BLUE, ORANGE


def big_m_title(M: float) -> str:
    """Return the label of a value of M. Zero stands for the smallest valid M of each arc."""
    if not M:
        return "per arc"
    return f"{M:,.0f}" if M >= 10 else f"{M:.2g}"


def big_m_curve(points: Sequence[BigM], picked: int) -> go.Figure:
    """Plot the LP bound for each M.

    The values of M are evenly spaced, whatever their size. A click returns an index into `points`.
    """
    bounds = [point.bound for point in points]
    positions = list(range(len(points)))
    trace = {
        "name": "LP bound",
        "x": positions,
        "y": bounds,
        "customdata": positions,
        "mode": "lines+markers",
        "line": {"color": BLUE, "width": 3},
        "marker": {
            "size": [16 if k == picked else 9 for k in positions],
            "color": [ORANGE if k == picked else BLUE for k in positions],
            "opacity": 1,
        },
        "hovertext": [f"M {big_m_title(p.M)}: <b>{format_cost(p.bound)}</b>" for p in points],
        "hoverinfo": "text",
    }
    # A minimum height of the axis keeps rounding noise from looking like a fall.
    padding = 0.15 * max(max(bounds) - min(bounds), 0.05 * abs(max(bounds)), 1e-3)
    ticks = {"tickvals": positions[::2], "ticktext": [big_m_title(p.M) for p in points[::2]]}
    return make_figure(
        [trace],
        xaxis=axis("M", range=[-0.5, len(DAYS) - 0.5], showgrid=False, **ticks),
        yaxis=axis("LP bound", range=[min(bounds) - padding, max(bounds) + padding]),
        showlegend=False,
        margin={"l": 8, "r": 12, "t": 10, "b": 8},
    )
