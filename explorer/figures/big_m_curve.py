"""The LP bound against the M of the time rows."""

from collections.abc import Sequence

import plotly.graph_objects as go

from engine.inquiry.big_m_bounds import DAYS, BigM
from explorer.figures.frame import axis, frame
from explorer.figures.palette import BLUE, ORANGE
from explorer.figures.wording import amount


def big_m_title(M: float) -> str:
    return f"{M:,.0f}" if M >= 10 else f"{M:.2g}" if M else "per arc"


def big_m_curve(points: Sequence[BigM], picked: int) -> go.Figure:
    """The values of M are evenly spaced, whatever their size. A click gives the position."""
    bounds, places = [point.bound for point in points], list(range(len(points)))
    trace = {
        "name": "LP bound",
        "x": places,
        "y": bounds,
        "customdata": places,
        "mode": "lines+markers",
        "line": {"color": BLUE, "width": 3},
        "marker": {
            "size": [16 if k == picked else 9 for k in places],
            "color": [ORANGE if k == picked else BLUE for k in places],
            "opacity": 1,
        },
        "hovertext": [f"M {big_m_title(p.M)}: <b>{amount(p.bound)}</b>" for p in points],
        "hoverinfo": "text",
    }
    # A floor on the span keeps rounding noise from looking like a fall.
    room = 0.15 * max(max(bounds) - min(bounds), 0.05 * abs(max(bounds)), 1e-3)
    ticks = {"tickvals": places[::2], "ticktext": [big_m_title(p.M) for p in points[::2]]}
    return frame(
        [trace],
        xaxis=axis("M", range=[-0.5, len(DAYS) - 0.5], showgrid=False, **ticks),
        yaxis=axis("LP bound", range=[min(bounds) - room, max(bounds) + room]),
        showlegend=False,
        margin={"l": 8, "r": 12, "t": 10, "b": 8},
    )
