"""The map of an instance without a solution."""

import plotly.graph_objects as go

from engine.problem.instance import Instance
from explorer.figures import map_layers as layers
from explorer.figures.map_geometry import MapGeometry
from explorer.figures.relaxation_map import point_layers
from explorer.figures.route_map import request_links


def instance_map(instance: Instance) -> go.Figure:
    """Draw the stops, with a link from each pickup to the deliveries of its request."""
    geometry = MapGeometry(instance, scale=0.75)
    links = request_links(geometry, instance.requests) | {"showlegend": False}
    return layers.map_figure(geometry, [links, *point_layers(geometry, {})])
