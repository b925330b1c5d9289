"""How much of the gap each family closes alone, and how much is lost without it."""

from collections.abc import Mapping

import plotly.graph_objects as go

from engine.cuts.registry import FAMILIES
from engine.inquiry.family_bounds import FamilyBounds
from explorer.figures.frame import Trace, axis, frame
from explorer.figures.palette import BLUE, INK, ORANGE


def family_bars(bounds: FamilyBounds, gap: float | None) -> go.Figure:
    """In percent of the gap or, where that is not known, in cost."""
    unit, suffix = (100 / gap, "%") if gap else (1, "")
    names = sorted(bounds.families, key=lambda name: -bounds.alone.get(name, bounds.lp))
    alone = {name: unit * (bound - bounds.lp) for name, bound in bounds.alone.items()}
    lost = {name: unit * (bounds.together - bound) for name, bound in bounds.left_out.items()}

    def bars(title: str, values: Mapping[str, float], colour: str, x_axis: str) -> Trace:
        return {
            "type": "bar",
            "name": title,
            "orientation": "h",
            "xaxis": x_axis,
            "y": [names.index(name) for name in values],
            "x": list(values.values()),
            "text": [f"{value:z.1f}{suffix}" for value in values.values()],
            "textposition": "outside",
            "textfont": {"size": 14, "color": INK},
            "constraintext": "none",
            "cliponaxis": False,
            "marker": {"color": colour},
            "hoverinfo": "skip",
        }

    # Both sides have one scale, so each gets as much of the width as its bars need.
    room = 0.3 * max([*alone.values(), *lost.values(), 5 if gap else 1e-6])
    least = min([*lost.values(), 0])
    left = [0, max([*alone.values(), 2 * room]) + room]
    right = [least - room * (least < -1e-6), max([*lost.values(), 1.2 * room]) + room]
    split = left[1] / (left[1] + right[1] - right[0])
    bare = {"showticklabels": False, "showgrid": False, "showline": False, "fixedrange": True}
    y_axis = axis(
        tickvals=list(range(len(names))),
        ticktext=[FAMILIES[name].title for name in names],
        tickfont={"size": 15},
        ticklabelstandoff=6,
        range=[len(names) - 0.4, -0.6],
        showgrid=False,
        showline=False,
        fixedrange=True,
    )
    return frame(
        [bars("alone", alone, BLUE, "x"), bars("left out", lost, ORANGE, "x2")],
        xaxis=axis("Closed alone", domain=[0, split], range=left, side="top", **bare),
        xaxis2=axis(
            "Lost without it", domain=[split, 1], range=right, side="top", anchor="y", **bare
        ),
        yaxis=y_axis,
        showlegend=False,
    )
