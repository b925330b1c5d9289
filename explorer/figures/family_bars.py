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

    def scale(title: str, values: Mapping[str, float], domain: list[float]) -> Trace:
        most = max([*values.values(), 5 if gap else 1e-6])
        least = min([*values.values(), 0])
        span = [least - 0.3 * most * (least < -1e-9), 1.3 * most]
        shared = {"showticklabels": False, "showgrid": False, "showline": False, "fixedrange": True}
        return axis(title, domain=domain, range=span, side="top", **shared)

    y_axis = axis(
        tickvals=list(range(len(names))),
        ticktext=[FAMILIES[name].title for name in names],
        tickfont={"size": 15},
        range=[len(names) - 0.4, -0.6],
        showgrid=False,
        showline=False,
        fixedrange=True,
    )
    return frame(
        [bars("alone", alone, BLUE, "x"), bars("left out", lost, ORANGE, "x2")],
        xaxis=scale("Closed by it alone", alone, [0.01, 0.56]),
        xaxis2=scale("Lost without it", lost, [0.62, 1]) | {"anchor": "y"},
        yaxis=y_axis,
        showlegend=False,
    )
