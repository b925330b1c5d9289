"""The map of a plan. A click gives a stop's number or, on a line, -1 - the route's position."""

from collections import defaultdict
from collections.abc import Container, Iterable
from functools import lru_cache
from itertools import pairwise

import plotly.graph_objects as go

from engine.problem.instance import Instance, Request
from engine.problem.network import Arc
from engine.problem.plan import Plan, Route, nodes_of
from explorer.figures import map_layers as layers
from explorer.figures.frame import Trace
from explorer.figures.palette import INK, MUTED, ORANGE, series_colour
from explorer.figures.sheet import Sheet
from explorer.figures.vehicles import moving_vehicles
from explorer.figures.wording import stop_hover

FADED = 0.22
MOST_STOPS_TO_CLICK_LINES = 150
"""Beyond, lines lie too close to be told apart, and a route is picked by one of its stops."""


@lru_cache(maxsize=16)  # While any run goes on, the page is drawn again and again.
def route_map(
    instance: Instance,
    plan: Plan,
    picked: int | None = None,
    stop: int | None = None,
    at_fault: tuple[int, ...] = (),
) -> go.Figure:
    """If a route is `picked`, by its position in the plan, it is drawn last and the rest fade.

    That map also links its pickups to their deliveries, rings some stops, and has a clock.
    """
    prominent = plan.routes if picked is None else [plan.routes[picked]]
    sheet = Sheet(instance, (arc for route in prominent for arc in _arcs(instance, route)))
    if picked is None:
        return layers.map_frame(sheet, route_layers(sheet, plan))
    traces = [
        request_links(
            sheet, dict.fromkeys(map(instance.request_of.__getitem__, prominent[0].stops))
        ),
        layers.rings(sheet, [] if stop is None else [stop], "picked", INK) | {"showlegend": False},
        *[layers.rings(sheet, at_fault, "at fault", ORANGE, 7)] * bool(at_fault),
        *route_layers(sheet, plan, picked),
    ]
    vehicles, clock = moving_vehicles(sheet, plan, picked, len(traces))
    return layers.map_frame(sheet, [*traces, vehicles], **clock)


def route_layers(
    sheet: Sheet, plan: Plan, picked: int | None = None, in_focus: Container[int] | None = None
) -> list[Trace]:
    """Routes out of focus fade. Each trace takes time to draw, so alike routes share one."""
    every = range(len(plan.routes))
    in_focus = in_focus or (every if picked is None else [picked])
    alike: dict[tuple[bool, str], dict[int, Route]] = defaultdict(dict)
    for index in sorted(every, key=lambda index: index in in_focus):
        if plan.routes[index].stops:
            alike[index in in_focus, series_colour(index)][index] = plan.routes[index]
    lines, stops = [], []
    for (is_strong, colour), routes in alike.items():
        strength, is_picked = {"opacity": 1 if is_strong else FADED}, picked in routes
        legs = _legs(sheet, routes, colour, is_picked)
        is_background = sheet.crowded and not is_strong
        lines += [trace | strength for trace in legs[: 1 if is_background else None]]
        colours = {stop: colour for route in routes.values() for stop in route.stops}
        stops.append(layers.stop_markers(sheet, colours, 12 * is_picked) | strength)
    if missed := set(sheet.instance.stops).difference(*(route.stops for route in plan.routes)):
        stops.append(layers.stop_markers(sheet, dict.fromkeys(sorted(missed), MUTED)))
    faded = {stop for k in every if k not in in_focus for stop in plan.routes[k].stops}
    numbered = (
        [i for i in sheet.instance.stops if i not in faded]
        if picked is None
        else plan.routes[picked].stops
    )
    return [*lines, *stops, layers.depot_markers(sheet), layers.stop_numbers(sheet, numbered)]


def request_links(sheet: Sheet, requests: Iterable[Request]) -> Trace:
    """Bowed, so that a link beside a leg of the route stays visible."""
    pairs = [(p, d) for request in requests for p in request.pickups for d in request.deliveries]
    look = {"color": MUTED, "width": 1.6, "dash": "2px,3px"}
    return layers.arc_lines(sheet, pairs, set(pairs)) | {
        "name": "same request",
        "line": look,
        "showlegend": True,
    }


def _arcs(instance: Instance, route: Route) -> list[Arc]:
    return list(pairwise(nodes_of(instance, route)))


def _legs(sheet: Sheet, routes: dict[int, Route], colour: str, picked: bool) -> list[Trace]:
    """The lines, and the arrowheads."""
    arcs = [arc for route in routes.values() for arc in _arcs(sheet.instance, route)]
    is_tangle = len(sheet.place) > MOST_STOPS_TO_CLICK_LINES
    lines = (layers.arc_lines(sheet, arcs) if is_tangle else _clickable_lines(sheet, routes)) | {
        "name": f"Route {', '.join(str(index + 1) for index in routes)}",
        "line": {"color": colour, "width": max(1.4, sheet.marker_size / 5) + 1.2 * picked},
    }
    return [lines, layers.arrowheads(sheet, arcs, colour, 0.8 * sheet.marker_size + 1 + 3 * picked)]


def _clickable_lines(sheet: Sheet, routes: dict[int, Route]) -> Trace:
    arcs = {index: _arcs(sheet.instance, route) for index, route in routes.items()}
    each = {index: layers.arc_lines(sheet, own, step=14) for index, own in arcs.items()}
    # The points of a line that lie on a stop would be hit before the stop is, so they stand for it.
    stop_at = {sheet.place[stop]: stop for route in routes.values() for stop in route.stops}
    targets = [
        stop_at.get(point, -1 - index)
        for index, line in each.items()
        for point in zip(line["x"], line["y"], strict=True)
    ]
    return {
        "mode": "lines",
        **{axis: [z for line in each.values() for z in line[axis]] for axis in "xy"},
        "customdata": targets,
        "hovertext": [f"Route {-k}" if k < 0 else stop_hover(sheet.instance, k) for k in targets],
        "hoverinfo": "text",
        "showlegend": False,
    }
