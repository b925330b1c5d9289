"""The maps of several configurations side by side, or below each other on a phone.

They zoom together, and arcs that have the same value in all of them are faded.
"""

import math
from collections.abc import Container, Sequence
from html import escape
from textwrap import wrap
from typing import Any

import plotly.graph_objects as go

from engine.problem.instance import Instance
from engine.problem.network import Arc
from engine.runs.events import Flow, Orderings
from explorer.figures import map_layers as layers
from explorer.figures.basemap import street_tile_layout
from explorer.figures.cut_maps import MIN_CHANGE
from explorer.figures.frame import Trace, make_figure
from explorer.figures.map_geometry import MapGeometry
from explorer.figures.orderings import assignment_layers
from explorer.figures.palette import INK, MUTED, series_colour
from explorer.figures.relaxation_map import arc_layers, arc_values, faint_arcs, two_way_arcs

MAX_TITLE_CHARACTERS = 118
"""The characters that fit above a row of maps. The table above has the full names."""


def grid_shape(count: int) -> tuple[int, int]:
    """Return the numbers of rows and columns in a grid of `count` maps."""
    columns = 2 if count == 4 else min(count, 3)
    return math.ceil(count / columns), columns


def differing_arcs(flows: Sequence[Flow | None]) -> dict[Arc, list[float | None]]:
    """Return the arcs whose value differs among the flows, each with its value in every flow.

    The value is None for a configuration that has no flow.
    """
    points = [None if flow is None else arc_values(flow) for flow in flows]
    differing = {}
    solved = [point for point in points if point is not None]
    for arc in sorted({arc for point in solved for arc in point}):
        known = [point.get(arc, 0.0) for point in solved]
        if max(known) - min(known) >= MIN_CHANGE:
            differing[arc] = [None if point is None else point.get(arc, 0.0) for point in points]
    return differing


def compared_maps(
    instance: Instance,
    titles: Sequence[str],
    flows: Sequence[Flow | None],
    empty_remark: str,
    orderings: Sequence[Orderings | None] = (),
) -> go.Figure:
    """Draw one map for each configuration.

    A relaxation that has `orderings` has no arcs, so its assignment matrix is drawn instead.
    `empty_remark` follows the title of a configuration that has nothing to draw.
    """
    matrices = {k: point for k, point in enumerate(orderings) if point}
    map_axes = tuple(_axis_suffix(k) for k in range(len(flows)) if k not in matrices)
    first = map_axes[0] if map_axes else ""
    differing = differing_arcs(flows)
    traces: list[Trace] = []
    layout: dict[str, Any] = {}
    for k, flow in enumerate(flows):
        values = arc_values(flow or ())
        highlighted = {
            arc: value for arc, value in values.items() if arc in differing or not differing
        }
        geometry = MapGeometry(instance, highlighted, 0.65)
        two_way = two_way_arcs(values)
        drawn = [
            *faint_arcs(
                geometry, {a: v for a, v in values.items() if a not in highlighted}, two_way
            ),
            *arc_layers(geometry, highlighted, two_way, "arcs that differ", series_colour(k)),
            layers.stop_markers(geometry, dict.fromkeys(instance.stops, INK)),
            layers.depot_markers(geometry),
            *layers.depot_label(geometry),
            layers.stop_numbers(geometry, instance.stops),
        ]
        n = _axis_suffix(k)
        hidden_axis = {"visible": False, "constrain": "domain"}
        x_range, y_range = geometry.ranges()
        x_axis, y_axis = hidden_axis | {"range": x_range}, hidden_axis | {"range": y_range}
        if k in matrices:
            drawn, x_axis, y_axis = assignment_layers(instance, matrices[k])
        elif n == first:
            y_axis["scaleanchor"] = f"x{n}"
        else:
            x_axis["matches"], y_axis["matches"] = f"x{first}", f"y{first}"
        traces += [trace | {"xaxis": f"x{n}", "yaxis": f"y{n}"} for trace in drawn]
        layout[f"xaxis{n}"] = x_axis | {"anchor": f"y{n}"}
        layout[f"yaxis{n}"] = y_axis | {"anchor": f"x{n}"}
    remarks = [
        empty_remark if flow is None and k not in matrices else "" for k, flow in enumerate(flows)
    ]
    caption = []
    if sum(flow is not None for flow in flows) > 1:
        caption = [
            "Coloured arcs differ between the maps."
            if differing
            else "All maps have the same arcs.",
            "Dashed arcs are fractional.",
        ]
    grid = _arrangement(titles, remarks, matrices, caption, is_stacked=False)
    layout = grid | {name: grid[name] | axis for name, axis in layout.items()}
    # In a narrow window the browser puts the maps below each other, each about as high as wide.
    stack = _arrangement(titles, remarks, matrices, caption, is_stacked=True)
    meta = street_tile_layout(instance, map_axes).get("meta", {})
    layout["meta"] = meta | {"narrow": {"layout": stack, "aspect": 1.05 * len(flows)}}
    return make_figure(traces, showlegend=False, uirevision=f"{len(flows)}{x_range}", **layout)


def _arrangement(
    titles: Sequence[str],
    remarks: Sequence[str],
    matrices: Container[int],
    caption: Sequence[str],
    *,
    is_stacked: bool,
) -> dict[str, Any]:
    """Return the part of the layout that places the maps and their titles, in a grid or a stack.

    `matrices` holds the positions of the subplots that need room for their axes.
    """
    rows, columns = (len(titles), 1) if is_stacked else grid_shape(len(titles))
    width = MAX_TITLE_CHARACTERS // (3 if is_stacked else columns)
    margin = {"l": 0, "r": 0, "t": 4, "b": 44 if is_stacked else 24}
    layout: dict[str, Any] = {"annotations": [], "margin": margin}
    on_paper = {"xref": "paper", "yref": "paper", "xanchor": "center", "showarrow": False}
    for k, (title, remark) in enumerate(zip(titles, remarks, strict=True)):
        row, column = divmod(k, columns)
        left, right = (column + 0.02) / columns, (column + 0.98) / columns
        bottom, top = 1 - (row + 0.99) / rows, 1 - (row + 0.09) / rows
        across, up = ((right - left) * 0.12, (top - bottom) * 0.14) if k in matrices else (0, 0)
        layout[f"xaxis{_axis_suffix(k)}"] = {"domain": [left + across, right - across / 2]}
        layout[f"yaxis{_axis_suffix(k)}"] = {"domain": [bottom + up, top]}
        lines = wrap(title, width, max_lines=2, placeholder=" …")
        if len(lines) > 1:
            margin["t"] = 20
        text = f"<b>{'<br>'.join(map(escape, lines))}</b>"
        if remark:
            text += f"<span style='color:{MUTED}'> · {remark}</span>"
        above = {"x": (left + right) / 2, "y": top, "yanchor": "bottom", "text": text}
        layout["annotations"].append(on_paper | above | {"font": {"color": series_colour(k)}})
    if caption:
        text = ("<br>" if is_stacked else " ").join(caption)
        below = {"x": 0.5, "y": 0, "yanchor": "top", "text": text}
        layout["annotations"].append(on_paper | below | {"font": {"size": 15, "color": MUTED}})
    return layout


def _axis_suffix(position: int) -> str:
    """Return the suffix of a subplot's axes. Plotly names them x, x2, x3 and so on."""
    return str(position + 1) if position else ""
