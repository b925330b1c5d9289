"""The map of an instance whose fleet is too small."""

from functools import lru_cache
from itertools import pairwise

import plotly.graph_objects as go

from engine.problem.instance import Instance
from engine.problem.plan import nodes_of
from engine.runs.events import Conflict, LargerFleet
from explorer.figures import map_layers as layers
from explorer.figures.formatting import format_cost, format_count
from explorer.figures.frame import legend_entry
from explorer.figures.map_geometry import MapGeometry
from explorer.figures.palette import INK, MUTED
from explorer.figures.relaxation_map import point_layers
from explorer.figures.route_map import request_links, route_layers


@lru_cache(maxsize=16)
def shortage_map(
    instance: Instance, conflict: Conflict | None, larger: LargerFleet | None
) -> go.Figure:
    """Draw the routes of the larger fleet, and rings around the stops that are in conflict."""
    routes = larger.plan.routes if larger else ()
    arcs = [arc for route in routes for arc in pairwise(nodes_of(instance, route))]
    geometry = MapGeometry(instance, arcs)
    requests = [instance.requests[r] for r in conflict.requests] if conflict else []
    traces = []
    if requests:
        stops = [stop for request in requests for stop in request.stops]
        traces.append(layers.rings(geometry, stops, "in conflict", INK, line_width=2))
    if larger is None:
        traces += [request_links(geometry, requests), *point_layers(geometry, {})]
    else:
        title = f"plan with {format_count(len(routes), 'vehicle')}: {format_cost(larger.objective)}"
        traces += route_layers(geometry, larger.plan)
        traces.append(legend_entry(title, line={"color": MUTED, "width": 3}))
    return layers.map_figure(geometry, traces)
