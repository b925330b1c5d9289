"""The geographic parts of a map: its scale bar, and the position of the street tiles."""

import math
from typing import Any

from engine.problem.instance import Instance
from explorer.figures.frame import Trace
from explorer.figures.map_geometry import EDGE, MapGeometry
from explorer.figures.palette import MUTED

MAX_SCALE_PIXELS = 110
"""The greatest length of the scale bar, in pixels."""
MAX_EXTENT_KM = 1500
"""Across a wider map, the projection's scale varies too much for one bar to be correct."""


def scale_bar(geometry: MapGeometry) -> list[Trace]:
    """Return a scale bar for the lower left corner, or nothing if the map is not geographic."""
    if not geometry.instance.geographic:
        return []
    (left, right), (bottom, top) = geometry.ranges(EDGE - 8)
    if max(right - left, top - bottom) > MAX_EXTENT_KM:
        return []
    max_km = MAX_SCALE_PIXELS * geometry.units_per_pixel
    power = 10 ** math.floor(math.log10(max_km))
    km = max(step * power for step in (1, 2, 5) if step * power <= max_km * (1 + 1e-9))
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


def street_tile_layout(instance: Instance, axes: tuple[str, ...] = ("",)) -> dict[str, Any]:
    """Return the layout entries that tell the browser where to draw street tiles.

    `axes` has the suffix of each pair of axes that shows a map: "" for the first, then "2", and so
    on.
    """
    if instance.projection is None:
        return {}
    return {"meta": {"world": instance.projection.world, "axes": axes}}
