"""The bound of the relaxation after each round of cuts."""

import math
from collections.abc import Sequence

import plotly.graph_objects as go

from engine.runs.events import CutRound
from explorer.figures.frame import Trace, axis, frame
from explorer.figures.palette import BLUE
from explorer.figures.reference_line import reference_line
from explorer.figures.wording import amount, counted
from explorer.jobs.report import BestKnown

X_TITLE = "Round of cuts"


def round_curve(rounds: Sequence[CutRound], best: BestKnown | None = None) -> go.Figure:
    """Of at least one round."""
    last = max(4, rounds[-1].number)
    x_range = [-0.14 * last, 1.14 * last]
    written = [""] * len(rounds)
    written[0], written[-1] = amount(rounds[0].bound), amount(rounds[-1].bound)
    traces: list[Trace] = [
        {
            "name": "lower bound",
            "x": [each.number for each in rounds],
            "y": [each.bound for each in rounds],
            "mode": "lines+markers+text",
            "line": {"shape": "hv", "color": BLUE, "width": 3.5},
            "marker": {"size": 11 if len(rounds) <= 25 else 6},
            "text": written,
            "textposition": ["bottom center"] + ["top center"] * (len(rounds) - 1),
            "textfont": {"color": BLUE, "size": 17, "weight": 600},
            "cliponaxis": False,
            "hovertext": [
                f"Round {each.number}: <b>{amount(each.bound)}</b><br>"
                f"{counted(len(each.cuts), 'cut')} added"
                for each in rounds
            ],
            "hoverinfo": "text",
        }
    ]
    values = [each.bound for each in rounds]
    if best is not None:
        values.append(best.cost)
        traces.append(reference_line(best, x_range))
    # A floor on the span keeps rounding noise from looking like a rise.
    room = 0.12 * max(max(values) - min(values), 0.05 * abs(max(values)), 1e-3)
    ticks = list(range(0, last + 1, math.ceil(last / 7)))
    return frame(
        traces,
        xaxis=axis(X_TITLE, range=x_range, tickvals=ticks, showgrid=False),
        yaxis=axis("Cost", range=[min(values) - room, max(values) + room]),
    )
