"""Bars of the gap that each cut family closes alone, and of what is lost without it."""

from collections.abc import Mapping

import plotly.graph_objects as go

from engine.analysis.family_bounds import FamilyBounds
from engine.cuts.registry import FAMILIES
from explorer.figures.frame import Trace, axis, make_figure
from explorer.figures.palette import BLUE, INK, ORANGE


def family_bars(bounds: FamilyBounds, gap: float | None) -> go.Figure:
    """Draw the bars in percent of `gap`, or in units of cost if there is no known gap."""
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
    padding = 0.3 * max([*alone.values(), *lost.values(), 5 if gap else 1e-6])
    lowest = min([*lost.values(), 0])
    left = [0, max([*alone.values(), 2 * padding]) + padding]
    if lowest < -1e-6:
        lowest -= padding
    right = [lowest, max([*lost.values(), 1.2 * padding]) + padding]
    split = left[1] / (left[1] + right[1] - right[0])
    hidden_axis = {
        "showticklabels": False,
        "showgrid": False,
        "showline": False,
        "fixedrange": True,
    }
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
    # A narrow window has less room for the bars, but their labels need as much as ever.
    spans = left[1] + 2 * padding, right[1] - right[0] + 2 * padding
    narrow_split = spans[0] / sum(spans)
    narrow = {
        "xaxis": {
            "domain": [0, narrow_split],
            "range": [0, spans[0]],
            "title": {"text": "Closed<br>alone", "font": {"size": 15}},
        },
        "xaxis2": {
            "domain": [narrow_split, 1],
            "range": [right[0], right[0] + spans[1]],
            "title": {"text": "Lost<br>without it", "font": {"size": 15}},
        },
    }
    return make_figure(
        [bars("alone", alone, BLUE, "x"), bars("left out", lost, ORANGE, "x2")],
        xaxis=axis("Closed alone", domain=[0, split], range=left, side="top", **hidden_axis),
        xaxis2=axis(
            "Lost without it", domain=[split, 1], range=right, side="top", anchor="y", **hidden_axis
        ),
        yaxis=y_axis,
        showlegend=False,
        meta={"narrow": {"layout": narrow}},
    )
