"""The maps of several configurations, which zoom together. Arcs that all agree on fade."""

import math
from collections.abc import Sequence
from html import escape
from textwrap import wrap
from typing import Any

import plotly.graph_objects as go

from engine.problem.instance import Instance
from engine.problem.network import Arc
from engine.runs.events import Flow, Orderings
from explorer.figures import map_layers as layers
from explorer.figures.cut_maps import LEAST_MOVE
from explorer.figures.frame import Trace, frame
from explorer.figures.ground import on_earth
from explorer.figures.orderings import assignment_layers
from explorer.figures.palette import INK, MUTED, series_colour
from explorer.figures.relaxation_map import arc_layers, arc_values, both_ways, faint_arcs
from explorer.figures.sheet import Sheet

LETTERS_ACROSS = 118
"""What fits in a line above a row of maps. The table above them has the names in full."""


def grid_of(count: int) -> tuple[int, int]:
    """Rows and columns."""
    columns = 2 if count == 4 else min(count, 3)
    return math.ceil(count / columns), columns


def differing_arcs(flows: Sequence[Flow | None]) -> dict[Arc, list[float | None]]:
    """Each with its value in every configuration that has a point."""
    points = [None if flow is None else arc_values(flow) for flow in flows]
    differing = {}
    for arc in sorted({arc for point in points for arc in point or ()}):
        known = [point.get(arc, 0.0) for point in points if point is not None]
        if max(known) - min(known) >= LEAST_MOVE:
            differing[arc] = [None if point is None else point.get(arc, 0.0) for point in points]
    return differing


def compared_maps(
    instance: Instance,
    titles: Sequence[str],
    flows: Sequence[Flow | None],
    why_none: str,
    orderings: Sequence[Orderings | None] = (),
) -> go.Figure:
    """A relaxation that has `orderings` has no arcs, and shows its assignments instead."""
    matrices = {k: point for k, point in enumerate(orderings) if point}
    first = next((str(k + 1) if k else "" for k in range(len(flows)) if k not in matrices), "")
    (rows, columns), differing = grid_of(len(flows)), differing_arcs(flows)
    traces: list[Trace] = []
    layout: dict[str, Any] = {"annotations": [], "margin": {"l": 0, "r": 0, "t": 4, "b": 24}}
    for k, (title, flow) in enumerate(zip(titles, flows, strict=True)):
        values = arc_values(flow or ())
        own = {arc: value for arc, value in values.items() if arc in differing or not differing}
        sheet, two_way = Sheet(instance, own, 0.65), both_ways(values)
        drawn = [
            *faint_arcs(sheet, {a: v for a, v in values.items() if a not in own}, two_way),
            *arc_layers(sheet, own, two_way, "arcs that differ", series_colour(k)),
            layers.stop_markers(sheet, dict.fromkeys(instance.stops, INK)),
            layers.depot_markers(sheet),
            layers.stop_numbers(sheet, instance.stops),
        ]
        n = str(k + 1) if k else ""
        row, column = divmod(k, columns)
        left, right = (column + 0.02) / columns, (column + 0.98) / columns
        bottom, top = 1 - (row + 0.99) / rows, 1 - (row + 0.09) / rows
        bare = {"visible": False, "constrain": "domain"}
        x_range, y_range = sheet.ranges()
        x_axis = bare | {"domain": [left, right], "anchor": f"y{n}", "range": x_range}
        y_axis = bare | {"domain": [bottom, top], "anchor": f"x{n}", "range": y_range}
        if k in matrices:
            drawn, across, down = assignment_layers(instance, matrices[k])
            room = (right - left) * 0.12, (top - bottom) * 0.14
            x_axis = across | {"domain": [left + room[0], right - room[0] / 2], "anchor": f"y{n}"}
            y_axis = down | {"domain": [bottom + room[1], top], "anchor": f"x{n}"}
        elif n == first:
            y_axis["scaleanchor"] = f"x{n}"
        else:
            x_axis["matches"], y_axis["matches"] = f"x{first}", f"y{first}"
        traces += [trace | {"xaxis": f"x{n}", "yaxis": f"y{n}"} for trace in drawn]
        layout[f"xaxis{n}"], layout[f"yaxis{n}"] = x_axis, y_axis
        above = {"x": (left + right) / 2, "y": top, "xref": "paper", "yref": "paper"}
        above |= {"xanchor": "center", "yanchor": "bottom", "showarrow": False}
        remark = why_none if flow is None and k not in matrices else ""
        lines = wrap(title, LETTERS_ACROSS // columns, max_lines=2, placeholder=" …")
        if len(lines) > 1:
            layout["margin"]["t"] = 20
        text = f"<b>{'<br>'.join(map(escape, lines))}</b>"
        text += f"<span style='color:{MUTED}'> · {remark}</span>" * bool(remark)
        layout["annotations"].append(above | {"text": text, "font": {"color": series_colour(k)}})
    key = "In colour: arcs on which they differ" if differing else "They agree on every arc"
    if sum(flow is not None for flow in flows) > 1:
        below = {"x": 0.5, "y": 0, "xref": "paper", "yref": "paper", "yanchor": "top"}
        look = {"showarrow": False, "font": {"size": 15, "color": MUTED}}
        layout["annotations"].append(below | look | {"text": f"{key}. Dashed arcs are fractional."})
    maps = tuple(str(k + 1) if k else "" for k in range(len(flows)) if k not in matrices)
    layout |= on_earth(instance, maps)
    return frame(traces, showlegend=False, uirevision=f"{len(flows)}{x_range}", **layout)
