"""The bound of the relaxation after each round of cuts."""

import math
from collections.abc import Sequence

import plotly.graph_objects as go

from engine.runs.events import CutRound
from explorer.figures.formatting import format_cost, format_count
from explorer.figures.frame import Trace, axis, make_figure
from explorer.figures.palette import BLUE
from explorer.figures.reference_line import reference_line
from explorer.jobs.report import BestKnown

X_TITLE = "Round of cuts"


def round_curve(rounds: Sequence[CutRound], best: BestKnown | None = None) -> go.Figure:
    """Plot the lower bound by round of cuts. `rounds` must not be empty."""
    last = max(4, rounds[-1].number)
    x_range = [-0.14 * last, 1.14 * last]
    labels = [""] * len(rounds)
    labels[0], labels[-1] = format_cost(rounds[0].bound), format_cost(rounds[-1].bound)
    traces: list[Trace] = [
        {
            "name": "lower bound",
            "x": [each.number for each in rounds],
            "y": [each.bound for each in rounds],
            "mode": "lines+markers+text",
            "line": {"shape": "hv", "color": BLUE, "width": 3.5},
            "marker": {"size": 11 if len(rounds) <= 25 else 6},
            "text": labels,
            "textposition": ["bottom center"] + ["top center"] * (len(rounds) - 1),
            "textfont": {"color": BLUE, "size": 17, "weight": 600},
            "cliponaxis": False,
            "hovertext": [
                f"Round {each.number}: <b>{format_cost(each.bound)}</b><br>"
                f"{format_count(len(each.cuts), 'cut')} added"
                for each in rounds
            ],
            "hoverinfo": "text",
        }
    ]
    values = [each.bound for each in rounds]
    if best is not None:
        values.append(best.cost)
        traces.append(reference_line(best, x_range))
    # A minimum height of the axis keeps rounding noise from looking like a rise.
    padding = 0.12 * max(max(values) - min(values), 0.05 * abs(max(values)), 1e-3)
    ticks = list(range(0, last + 1, math.ceil(last / 7)))
    return make_figure(
        traces,
        xaxis=axis(X_TITLE, range=x_range, tickvals=ticks, showgrid=False),
        yaxis=axis("Cost", range=[min(values) - padding, max(values) + padding]),
    )
