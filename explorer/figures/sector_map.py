"""Figures of the sector search: the map of one step, and the cost after each step."""

import math
from collections.abc import Sequence
from itertools import pairwise

import plotly.graph_objects as go

from engine.problem.instance import Instance
from engine.problem.network import Arc
from engine.problem.plan import Plan, nodes_of
from engine.runs.events import SectorStep
from engine.sectors.geometry import diameter
from explorer.figures import map_layers as layers
from explorer.figures.formatting import format_cost
from explorer.figures.frame import Trace, axis, make_figure
from explorer.figures.map_geometry import MapGeometry
from explorer.figures.palette import BLUE, INK, MUTED, ORANGE, series_colour
from explorer.figures.route_map import route_layers


def sector_map(instance: Instance, before: Plan, step: SectorStep, tour: int | None) -> go.Figure:
    """Draw a step: its sector, the cones of `tour`, and the requests that moved.

    Clicks return the same values as on the map of a plan.
    """
    arcs = _arcs(instance, step.plan)
    axes = dict(step.axes)
    geometry = MapGeometry(instance, arcs)
    if step.depot is None:
        return layers.map_figure(geometry, route_layers(geometry, step.plan))

    def wedge(name: str, first: float, last: float, colour: str, opacity: float) -> Trace:
        assert step.depot is not None
        x, y = geometry.position[step.depot]
        radius = 3 * diameter(instance)
        angles = [first + (min(last, first + math.tau) - first) * k / 12 for k in range(13)]
        rim = [(x + radius * math.cos(angle), y + radius * math.sin(angle)) for angle in angles]
        style = {"mode": "none", "fill": "toself", "fillcolor": colour, "opacity": opacity}
        return (
            layers.coordinates([(x, y), *rim, (x, y)]) | style | {"name": name, "hoverinfo": "skip"}
        )

    traces = [wedge("sector", *step.sector, MUTED, 0.2)]
    if tour in axes and step.problem != "II":
        slim, wide = step.cones
        middle = axes[tour]
        colour = series_colour(tour)
        line = {"color": colour, "width": 2, "dash": "9px,5px"}
        dashed = {"mode": "lines", "fill": "none", "line": line}
        traces.append(wedge("wide cone", middle - wide, middle + wide, colour, 0.9) | dashed)
        if slim > 0:
            traces.append(wedge("slim cone", middle - slim, middle + slim, colour, 0.18))
    if gone := [arc for arc in _arcs(instance, before) if arc not in arcs]:
        dotted = {"color": MUTED, "width": 1.5, "dash": "2px,4px"}
        traces.append(
            layers.arc_lines(geometry, gone)
            | {"name": "before", "line": dotted, "showlegend": True}
        )
    stayed = [r for r in step.mobile if r not in step.moved] if step.problem == "I" else []
    for name, requests, colour, line_width in (
        ("mobile", stayed, MUTED, 1),
        ("moved", step.moved, INK, 4),
    ):
        stops = [stop for r in requests for stop in instance.requests[r].stops]
        if stops:
            traces.append(
                layers.rings(geometry, stops, name, colour, 2 * line_width - 6, line_width)
            )
    return layers.map_figure(
        geometry, [*traces, *route_layers(geometry, step.plan, in_focus=axes)], shape_legend=False
    )


def step_curve(steps: Sequence[SectorStep], picked: int) -> go.Figure:
    """Plot the cost after each step. A click returns the index of a step."""
    costs = [step.cost for step in steps]
    traces: list[Trace] = [
        {"x": list(range(len(steps))), "y": costs, "mode": "lines", "hoverinfo": "skip"}
        | {"line": {"shape": "hv", "color": MUTED, "width": 2}, "showlegend": False}
    ]
    for name, problems, colour in (
        ("normal mode", ("start", "I", "II"), BLUE),
        ("perturbation mode", ("III",), ORANGE),
    ):
        indices = [k for k, step in enumerate(steps) if step.problem in problems]
        traces.append(
            {
                "name": name,
                "x": indices,
                "y": [costs[k] for k in indices],
                "mode": "markers",
                "marker": {"color": colour, "size": 7},
                "customdata": indices,
                "hovertext": [f"Step {k}: <b>{format_cost(costs[k])}</b>" for k in indices],
                "hoverinfo": "text",
            }
        )
    ring = {"symbol": "circle-open", "size": 16, "color": INK, "line": {"width": 2}}
    here = {"x": [picked], "y": [costs[picked]], "mode": "markers", "marker": ring}
    traces.append(here | {"hoverinfo": "skip", "showlegend": False})
    x_axis = axis("Step", showgrid=False, tickformat="d", dtick=math.ceil(len(steps) / 8))
    return make_figure(traces, xaxis=x_axis, yaxis=axis("Cost"))


def _arcs(instance: Instance, plan: Plan) -> list[Arc]:
    used = [tour for tour in plan.routes if tour.stops]
    return [arc for tour in used for arc in pairwise(nodes_of(instance, tour))]
