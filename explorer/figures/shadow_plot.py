"""The plans and the relaxations of an instance, projected onto an arc expression and the cost.

A click on the dot of a plan returns the plan's position in the order of cost.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import plotly.graph_objects as go
import shapely

from engine.analysis.inequality import Inequality
from engine.polytope.loop_shadows import Shadows
from engine.polytope.plans import Polytope
from engine.polytope.shadow import Polygon, convex_hull, corners, lowest_point, shape_of
from explorer.figures.formatting import MIN_SHOWN, format_cost, format_count
from explorer.figures.frame import Trace, axis, make_figure
from explorer.figures.map_layers import TEXT_HALO, coordinates
from explorer.figures.palette import BLUE, GREEN, INK, MUTED, ORANGE, PAPER

Point = tuple[float, float]
MAX_DOTS_PER_COLUMN = 60
"""Plans with the same value and almost the same cost would overlap, so they share one dot."""
MAX_DOTS = 600
DASHES = ("solid", "10px,5px", "3px,4px", "12px,4px,3px,4px", "6px,6px", "2px,7px")
"""Shadows often share an edge. Different dashes let each of them show through."""


class Dots(NamedTuple):
    """The plans in the plane: the convex hull of all of them, and the dots that are drawn."""

    values: Sequence[float]
    costs: Sequence[float]
    """The two coordinates of every plan, in the order of cost."""
    hull: Polygon
    shown: dict[int, int]
    """For each plan that has a dot, the number of more expensive plans that share it."""


class NamedShadow(NamedTuple):
    """The shadow of one configuration in a comparison."""

    name: str
    colour: str
    polygon: Polygon


@lru_cache(maxsize=64)
def plan_dots(polytope: Polytope, expression: Inequality) -> Dots:
    """Project every feasible plan onto the left side of `expression` and the cost."""
    values = polytope.scaled_values(expression) / float(expression.scale) + 0.0  # Avoids -0.
    costs = polytope.costs
    if polytope.size == 0:
        return Dots([], [], (), {})
    # Only the cheapest and the most expensive plan of each value can be a corner of the hull.
    _, cheapest, column = np.unique(values, return_index=True, return_inverse=True)
    last = len(values) - 1 - np.unique(values[::-1], return_index=True)[1]
    ends = np.concatenate((cheapest, last))
    hull = convex_hull(np.column_stack((values[ends], costs[ends])))

    rows = max(1, min(MAX_DOTS_PER_COLUMN, MAX_DOTS // len(cheapest)))
    row = ((costs - costs[0]) / (np.ptp(costs) or 1) * rows).astype(int)
    cell = column * (rows + 2) + row
    cell[last] += rows + 1 - row[last]  # The most expensive plan has a cell of its own.
    _, first, counts = np.unique(cell, return_index=True, return_counts=True)
    shown = dict(sorted(zip(first.tolist(), (counts - 1).tolist(), strict=True)))
    return Dots(values.tolist(), costs.tolist(), hull, shown)


def cut_plot(
    dots: Dots | None,
    shadows: Shadows,
    cut: Inequality | None,
    points: Sequence[Point],
    picked: int | None = None,
) -> go.Figure:
    """Draw the shadow of a relaxation around the plans, with a cut as a vertical line.

    Without a `cut`, the horizontal axis is the number of vehicles. `points` are the LP point and,
    if `shadows` has an earlier shadow, the LP point of that.
    """
    now, before = shadows
    limit = [] if cut is None else [(float(cut.limit), points[0][1])]
    ranges = _ranges([*now, *before, *(dots.hull if dots else ()), *limit])
    traces = []
    if before:
        outline = {"color": MUTED, "width": 1.5, "dash": "6px,4px"}
        traces.append(_polygon(before, "before", line=outline))
    kept, removed = (now, []) if cut is None else _divide(now, cut, ranges)
    traces.append(_filled(kept, "relaxation", BLUE))
    traces += [_filled(part, "cut off", ORANGE) for part in removed]
    plans = _plans(dots, picked, GREEN)
    line, annotations = [], []
    if cut is not None:
        line.append(_vertical_line(float(cut.limit), *ranges[1]))
        annotations.append(_line_label(cut, ranges))
    # The line lies on the hull, and below the dots.
    traces += [*plans[:1], *line, *plans[1:], *_lp_points(points, cut, ranges)]
    if len(points) > 1 and points[0] != points[1]:
        annotations.append(_arrow(points[1], points[0]))
    title = "Vehicles used" if cut is None else "Left side of the inequality"
    return _figure(traces, title, ranges, annotations=annotations)


def compared_shadows(
    dots: Dots | None, shadows: Sequence[NamedShadow], title: str, picked: int | None = None
) -> go.Figure:
    """Draw the shadows of several relaxations around the plans, each with its lowest point."""
    every_corner = [corner for shadow in shadows for corner in shadow.polygon]
    ranges = _ranges([*every_corner, *(dots.hull if dots else ())])
    outlines, lowest = [], []
    for (name, colour, polygon), dash in zip(shadows, DASHES, strict=False):
        line = {"color": colour, "width": 3, "dash": dash}
        outlines.append(_polygon(polygon, name, line=line))
        point = lowest_point(polygon)
        lowest.append(_diamond(point, colour, f"{name}: lowest cost {format_cost(point[1])}"))
    plans = _plans(dots, picked, MUTED)
    # A shadow can coincide with the hull, so it lies on the hull, and below the dots.
    return _figure([*plans[:1], *outlines, *plans[1:], *lowest], title, ranges)


def _figure(
    traces: Sequence[Trace], title: str, ranges: list[list[float]], **layout: Any
) -> go.Figure:
    left, right = ranges[0]
    ticks = {}
    if 1 < right - left < 9:
        ticks["dtick"] = 0.5 if right - left < 3 else 1
    return make_figure(
        traces,
        xaxis=axis(title, range=ranges[0], **ticks),
        yaxis=axis("Cost", range=ranges[1]),
        uirevision=str(np.round(ranges, 3)),
        **layout,
    )


def _ranges(points: Sequence[Point]) -> list[list[float]]:
    """Return the ranges of the axes, with room for a label below the points and above them."""
    low, high = np.min(points, axis=0), np.max(points, axis=0)
    width = (high[0] - low[0]) or 1
    height = (high[1] - low[1]) or max(1, 0.1 * high[1])
    return [
        [low[0] - 0.07 * width, high[0] + 0.07 * width],
        [low[1] - 0.17 * height, high[1] + 0.09 * height],
    ]


def _polygon(polygon: Polygon, name: str, **style: Any) -> Trace:
    closed = coordinates([*polygon, *polygon[:1]])
    return closed | {"name": name, "mode": "lines", "hoverinfo": "skip"} | style


def _filled(polygon: Polygon, name: str, colour: str, opacity: str = "38") -> Trace:
    """Return a filled polygon. `opacity` is that of the fill, as two hexadecimal digits."""
    line = {"color": colour, "width": 2}
    return _polygon(polygon, name, line=line, fill="toself", fillcolor=colour + opacity)


def _divide(
    polygon: Polygon, cut: Inequality, ranges: list[list[float]]
) -> tuple[Polygon, list[Polygon]]:
    """Return the part of a polygon that satisfies the cut, and the parts that violate it."""
    (left, right), (bottom, top) = ranges
    limit = float(cut.limit)
    kept, removed = shape_of(polygon), []
    for half in cut.halves():
        inner, outer = (right, left) if half.at_least else (left, right)
        part = corners(kept & shapely.box(limit, bottom, outer, top))
        if any(abs(x - limit) > 1e-5 for x, _ in part):
            removed.append(part)
            kept &= shapely.box(limit, bottom, inner, top)
    return corners(kept), removed


def _plans(dots: Dots | None, picked: int | None, colour: str) -> list[Trace]:
    """Return the hull of the plans and their dots, with a ring around the picked one."""
    if not dots or not dots.shown:
        return []
    shown = dict(dots.shown)
    ring = []
    if picked is not None:
        shown.setdefault(picked, 0)
        marker = {"symbol": "circle-open", "size": 22, "color": INK, "line": {"width": 3}}
        style = {"name": "picked", "marker": marker, "hoverinfo": "skip", "showlegend": False}
        ring = [coordinates([_dot(dots, picked)]) | {"mode": "markers"} | style]
    markers = coordinates([_dot(dots, k) for k in shown]) | {
        "name": "plans",
        "mode": "markers",
        "marker": {"color": INK, "size": 9 if len(shown) <= 60 else 6},
        "customdata": list(shown),
        "hovertext": [_tooltip(dots, k, others) for k, others in shown.items()],
        "hoverinfo": "text",
    }
    return [_filled(dots.hull, "hull", colour, "50") | {"legendrank": 1002}, markers, *ring]


def _dot(dots: Dots, plan: int) -> Point:
    return dots.values[plan], dots.costs[plan]


def _tooltip(dots: Dots, plan: int, others: int) -> str:
    text = f"Plan {plan + 1}: cost {format_cost(dots.costs[plan])}, value {dots.values[plan]:g}"
    if others:
        text += f"<br>This dot hides {format_count(others, 'plan')} of a similar cost."
    return text


def _vertical_line(x: float, bottom: float, top: float) -> Trace:
    style = {"line": {"color": INK, "width": 2.5}, "hoverinfo": "skip", "showlegend": False}
    return coordinates([(x, bottom), (x, top)]) | {"name": "cut", "mode": "lines"} | style


def _line_label(cut: Inequality, ranges: list[list[float]]) -> dict[str, Any]:
    sign = {"<=": "≤", ">=": "≥", "=": "="}[cut.relation]
    is_on_the_right = float(cut.limit) > sum(ranges[0]) / 2
    return {
        "text": f"<b>left side {sign} {cut.limit}</b>",
        "x": float(cut.limit),
        "y": 1,
        "yref": "paper",
        "xanchor": "right" if is_on_the_right else "left",
        "yanchor": "top",
        "xshift": -4 if is_on_the_right else 4,
        "showarrow": False,
        "bgcolor": PAPER,
    }


def _diamond(point: Point, colour: str, tooltip: str, symbol: str = "diamond") -> Trace:
    outline = {"color": PAPER, "width": 1.5}
    return coordinates([point]) | {
        "mode": "markers",
        "marker": {"symbol": symbol, "size": 14, "color": colour, "line": outline},
        "hovertext": [tooltip],
        "hoverinfo": "text",
        "showlegend": False,
        "cliponaxis": False,
    }


def _lp_points(
    points: Sequence[Point], cut: Inequality | None, ranges: list[list[float]]
) -> list[Trace]:
    """Return the LP point with its cost below it, and the earlier LP point if there is one."""
    (x, bound), *earlier = points
    left, right = ranges[0]
    share = (x - left) / (right - left)
    side = "center"
    if not 0.2 < share < 0.8:
        side = "left" if share > 0.5 else "right"
    elif cut is not None and abs(x - cut.limit) < 0.1 * (right - left):
        side = "right" if x > cut.limit else "left"  # Away from the vertical line.
    text = f"LP point: {format_cost(bound)}"
    if earlier and bound - earlier[0][1] >= MIN_SHOWN:
        side = "left" if earlier[0][0] > x and share > 0.35 else side  # The arrow comes from there.
    label = {
        "name": "LP point",
        "mode": "markers+text",
        "text": [text.replace(": ", "<br>")],  # Two short lines seldom reach the vertical line.
        "textposition": f"bottom {side}",
        "textfont": {"color": ORANGE, "size": 16, "weight": 600, "shadow": TEXT_HALO},
    }
    old = [_diamond(point, MUTED, f"Before: {format_cost(point[1])}") for point in earlier]
    return [*old, _diamond((x, bound), ORANGE, text) | label]


def _arrow(start: Point, end: Point) -> dict[str, Any]:
    ends = {"ax": start[0], "ay": start[1], "axref": "x", "ayref": "y", "x": end[0], "y": end[1]}
    style = {"arrowcolor": INK, "arrowwidth": 1.5, "arrowhead": 2, "standoff": 8}
    return ends | style | {"text": "", "startstandoff": 8}
