"""The map of an LP point on which the arcs of some constraints stand out."""

from collections.abc import Collection

import plotly.graph_objects as go

from engine.problem.instance import Instance
from engine.problem.network import Arc
from engine.runs.events import Flow
from explorer.figures import map_layers as layers
from explorer.figures.frame import legend_entry
from explorer.figures.map_geometry import MapGeometry, two_way_arcs
from explorer.figures.palette import BLUE, GOLD
from explorer.figures.relaxation_map import arc_values, point_layers

MAX_UNUSED_ARCS = 24
"""Of the arcs without flow, only this many of the shortest are drawn."""


def constraint_map(instance: Instance, flow: Flow, stop: int, arcs: Collection[Arc]) -> go.Figure:
    """Draw an LP point with a ring around one stop, and highlight the arcs of its constraints.

    Those with flow lie on a band, and those without are thin dotted lines. If the constraints have
    no arcs, the whole point is drawn as usual.
    """
    values = arc_values(flow)
    used = [arc for arc in arcs if arc in values]
    unused = [(i, j) for i, j in arcs if (i, j) not in values and i != j]
    unused = sorted(unused, key=lambda arc: instance.distances[arc])[:MAX_UNUSED_ARCS]
    geometry = MapGeometry(instance, used if arcs else values)
    two_way = two_way_arcs({*values, *unused})
    traces = []
    if unused:
        dotted = {"color": BLUE, "width": 1.2, "dash": "2px,3px"}
        traces += [
            layers.arc_lines(geometry, unused, two_way) | {"name": "unused arcs", "line": dotted},
            layers.arrowheads(geometry, unused, BLUE, 0.5 * geometry.marker_size, two_way),
            legend_entry("in the formulas, with value 0", line=dotted),
        ]
    if used:
        band = {"color": GOLD, "width": 0.8 * geometry.marker_size}
        style = {"name": "used arcs", "line": band, "opacity": 0.45}
        traces += [
            layers.arc_lines(geometry, used, two_way) | style,
            legend_entry("in the formulas", line={"color": GOLD, "width": 8}, opacity=0.6),
        ]
    traces.append(layers.rings(geometry, [stop], f"stop {stop}", BLUE))
    traces += point_layers(geometry, values, used if arcs else None, two_way)
    return layers.map_figure(geometry, traces)
