"""A step of the sector search: the sector, the cones of one tour, and what moved."""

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
from explorer.figures.frame import Trace, axis, frame
from explorer.figures.palette import BLUE, INK, MUTED, ORANGE, series_colour
from explorer.figures.route_map import route_layers
from explorer.figures.sheet import Sheet
from explorer.figures.wording import amount


def sector_map(instance: Instance, before: Plan, step: SectorStep, tour: int | None) -> go.Figure:
    """With the cones of `tour`. Clicks are as on the map of a plan."""
    arcs, axes = _arcs(instance, step.plan), dict(step.axes)
    sheet = Sheet(instance, arcs)
    if step.depot is None:
        return layers.map_frame(sheet, route_layers(sheet, step.plan))

    def wedge(name: str, first: float, last: float, colour: str, opacity: float) -> Trace:
        assert step.depot is not None
        (x, y), radius = sheet.place[step.depot], 3 * diameter(instance)
        angles = [first + (min(last, first + math.tau) - first) * k / 12 for k in range(13)]
        rim = [(x + radius * math.cos(angle), y + radius * math.sin(angle)) for angle in angles]
        look = {"mode": "none", "fill": "toself", "fillcolor": colour, "opacity": opacity}
        return layers.at([(x, y), *rim, (x, y)]) | look | {"name": name, "hoverinfo": "skip"}

    traces = [wedge("sector", *step.sector, MUTED, 0.2)]
    if tour in axes and step.problem != "II":
        (slim, wide), middle, colour = step.cones, axes[tour], series_colour(tour)
        line = {"color": colour, "width": 2, "dash": "9px,5px"}
        dashed = {"mode": "lines", "fill": "none", "line": line}
        traces.append(wedge("wide cone", middle - wide, middle + wide, colour, 0.9) | dashed)
        traces += [wedge("slim cone", middle - slim, middle + slim, colour, 0.18)] * (slim > 0)
    if gone := [arc for arc in _arcs(instance, before) if arc not in arcs]:
        dotted = {"color": MUTED, "width": 1.5, "dash": "2px,4px"}
        traces.append(
            layers.arc_lines(sheet, gone) | {"name": "before", "line": dotted, "showlegend": True}
        )
    stayed = [r for r in step.mobile if r not in step.moved] if step.problem == "I" else []
    for name, requests, colour, pen in (
        ("mobile", stayed, MUTED, 1),
        ("moved", step.moved, INK, 4),
    ):
        stops = [stop for r in requests for stop in instance.requests[r].stops]
        traces += [layers.rings(sheet, stops, name, colour, 2 * pen - 6, pen)] if stops else []
    return layers.map_frame(
        sheet, [*traces, *route_layers(sheet, step.plan, in_focus=axes)], keys=False
    )


def step_curve(steps: Sequence[SectorStep], picked: int) -> go.Figure:
    """A click gives the position of a step."""
    costs = [step.cost for step in steps]
    traces: list[Trace] = [
        {"x": list(range(len(steps))), "y": costs, "mode": "lines", "hoverinfo": "skip"}
        | {"line": {"shape": "hv", "color": MUTED, "width": 2}, "showlegend": False}
    ]
    for name, problems, colour in (
        ("normal mode", ("start", "I", "II"), BLUE),
        ("perturbation mode", ("III",), ORANGE),
    ):
        own = [k for k, step in enumerate(steps) if step.problem in problems]
        traces.append(
            {
                "name": name,
                "x": own,
                "y": [costs[k] for k in own],
                "mode": "markers",
                "marker": {"color": colour, "size": 7},
                "customdata": own,
                "hovertext": [f"Step {k}: <b>{amount(costs[k])}</b>" for k in own],
                "hoverinfo": "text",
            }
        )
    ring = {"symbol": "circle-open", "size": 16, "color": INK, "line": {"width": 2}}
    here = {"x": [picked], "y": [costs[picked]], "mode": "markers", "marker": ring}
    traces.append(here | {"hoverinfo": "skip", "showlegend": False})
    x_axis = axis("Step", showgrid=False, tickformat="d", dtick=math.ceil(len(steps) / 8))
    return frame(traces, xaxis=x_axis, yaxis=axis("Cost"))


def _arcs(instance: Instance, plan: Plan) -> list[Arc]:
    return [arc for tour in plan.routes if tour.stops for arc in pairwise(nodes_of(instance, tour))]
