"""What ties a map to the Earth: a scale, and where the browser is to lay street tiles."""

import math
from typing import Any

from engine.problem.instance import Instance
from explorer.figures.frame import Trace
from explorer.figures.palette import MUTED
from explorer.figures.sheet import EDGE, Sheet

LONGEST_SCALE = 110
"""In pixels."""
WIDEST = 1500
"""In km. Over more, the projection's scale changes too much for one bar to be true."""


def scale_bar(sheet: Sheet) -> list[Trace]:
    """In the lower left corner; none for an instance on a plane."""
    if not sheet.instance.geographic:
        return []
    (left, right), (bottom, top) = sheet.ranges(EDGE - 8)
    if max(right - left, top - bottom) > WIDEST:
        return []
    most = LONGEST_SCALE * sheet.pixel
    power = 10 ** math.floor(math.log10(most))
    km = max(step * power for step in (1, 2, 5) if step * power <= most * (1 + 1e-9))
    return [
        {
            "name": "scale",
            "x": [left, left + km],
            "y": [bottom, bottom],
            "mode": "lines+markers+text",
            "line": {"color": MUTED, "width": 2},
            "marker": {"symbol": "line-ns", "size": 7, "line": {"color": MUTED, "width": 2}},
            "text": ["", f" {km:g} km" if km >= 1 else f" {1000 * km:g} m"],
            "textposition": "middle right",
            "textfont": {"color": MUTED, "size": 14},
            "hoverinfo": "skip",
            "showlegend": False,
        }
    ]


def on_earth(instance: Instance, axes: tuple[str, ...] = ("",)) -> dict[str, Any]:
    """For the layout of a figure whose maps are on the axes with these numbers."""
    if instance.projection is None:
        return {}
    return {"meta": {"world": instance.projection.world, "axes": axes}}
