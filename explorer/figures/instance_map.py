"""An instance by itself: its stops, and which belong together."""

import plotly.graph_objects as go

from engine.problem.instance import Instance
from explorer.figures import map_layers as layers
from explorer.figures.relaxation_map import point_layers
from explorer.figures.route_map import request_links
from explorer.figures.sheet import Sheet


def instance_map(instance: Instance) -> go.Figure:
    sheet = Sheet(instance, scale=0.75)
    links = request_links(sheet, instance.requests) | {"showlegend": False}
    return layers.map_frame(sheet, [links, *point_layers(sheet, {})])
