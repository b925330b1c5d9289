"""The map of a plan.

A click on a stop returns its number. A click on the line of the route at index k returns -1 - k.
"""

from collections import defaultdict
from collections.abc import Container, Iterable
from functools import lru_cache
from itertools import pairwise

import plotly.graph_objects as go

from engine.problem.instance import Instance, Request
from engine.problem.network import Arc
from engine.problem.plan import Plan, Route, nodes_of
from engine.problem.schedule import Schedule
from explorer.figures import map_layers as layers
from explorer.figures.formatting import stop_tooltip
from explorer.figures.frame import Trace
from explorer.figures.map_geometry import MapGeometry
from explorer.figures.palette import INK, MUTED, ORANGE, series_colour
from explorer.figures.vehicle_animation import moving_vehicles

FADED_OPACITY = 0.22
MAX_STOPS_WITHOUT_FOCUS = 20
"""With more stops, the map is zoomed to the picked route."""
MAX_STOPS_TO_CLICK_LINES = 150
"""With more stops, the lines are too close to click, so a route is picked by one of its stops."""


@lru_cache(maxsize=16)  # The page is redrawn repeatedly while any run is active.
def route_map(
    instance: Instance,
    plan: Plan,
    picked: int | None = None,
    stop: int | None = None,
    at_fault: tuple[int, ...] = (),
    schedule: Schedule = "earliest",
) -> go.Figure:
    """Draw the routes of a plan.

    If `picked` is the index of a route, that route is drawn on top and the others are faded. The
    map then also zooms to the route, links its pickups to their deliveries, puts rings around
    `stop` and the stops `at_fault`, and has a time slider that follows the `schedule`.
    """
    prominent = plan.routes if picked is None else [plan.routes[picked]]
    arcs = [arc for route in prominent for arc in _arcs(instance, route)]
    has_focus = picked is not None and len(instance.stops) > MAX_STOPS_WITHOUT_FOCUS
    focus = nodes_of(instance, prominent[0]) if has_focus else ()
    geometry = MapGeometry(instance, arcs, focus=focus)
    if picked is None:
        depot = layers.depot_label(geometry)
        return layers.map_figure(geometry, [*route_layers(geometry, plan), *depot])
    requests = dict.fromkeys(instance.request_of[i] for i in plan.routes[picked].stops)
    traces = [
        request_links(geometry, requests),
        layers.rings(geometry, [] if stop is None else [stop], "picked", INK)
        | {"showlegend": False},
    ]
    if at_fault:
        traces.append(layers.rings(geometry, at_fault, "at fault", ORANGE, 7))
    traces += route_layers(geometry, plan, picked)
    vehicles, animation = moving_vehicles(geometry, plan, picked, len(traces), schedule)
    return layers.map_figure(geometry, [*traces, vehicles], **animation)


def route_layers(
    geometry: MapGeometry,
    plan: Plan,
    picked: int | None = None,
    in_focus: Container[int] | None = None,
) -> list[Trace]:
    """Return the traces of a plan, in which the routes that are not in focus are faded.

    Each trace takes time to draw, so routes with the same colour and opacity share one.
    """
    indices = range(len(plan.routes))
    if not in_focus:
        in_focus = indices if picked is None else [picked]
    by_style: dict[tuple[bool, str], dict[int, Route]] = defaultdict(dict)
    for index in sorted(indices, key=lambda index: index in in_focus):
        if plan.routes[index].stops:
            by_style[index in in_focus, series_colour(index)][index] = plan.routes[index]
    lines, stops = [], []
    for (is_in_focus, colour), routes in by_style.items():
        opacity = {"opacity": 1 if is_in_focus else FADED_OPACITY}
        is_picked = picked in routes
        legs = _legs(geometry, routes, colour, is_picked)
        if (geometry.is_crowded or geometry.focus) and not is_in_focus:
            legs = legs[:1]  # Leave out the arrowheads.
        lines += [trace | opacity for trace in legs]
        colours = {stop: colour for route in routes.values() for stop in route.stops}
        stops.append(
            layers.stop_markers(geometry, colours, layers.FOCUS_MARKER_SIZE if is_picked else 0)
            | opacity
        )
    if missed := set(geometry.instance.stops).difference(*(route.stops for route in plan.routes)):
        stops.append(layers.stop_markers(geometry, dict.fromkeys(sorted(missed), MUTED)))
    if picked is not None:
        numbers = layers.all_stop_numbers(geometry, plan.routes[picked].stops)
    elif geometry.focus:
        in_view = [i for i in geometry.focus if i in geometry.instance.request_of]
        numbers = layers.all_stop_numbers(geometry, in_view)
    else:
        faded = {stop for k in indices if k not in in_focus for stop in plan.routes[k].stops}
        numbered = [i for i in geometry.instance.stops if i not in faded]
        numbers = [layers.stop_numbers(geometry, numbered)]
    return [*lines, *stops, layers.depot_markers(geometry), *numbers]


def request_links(geometry: MapGeometry, requests: Iterable[Request]) -> Trace:
    """Link pickups to their deliveries. The links are curved, so that no route hides them."""
    pairs = [(p, d) for request in requests for p in request.pickups for d in request.deliveries]
    style = {"color": MUTED, "width": 1.6, "dash": "2px,3px"}
    return layers.arc_lines(geometry, pairs, set(pairs)) | {
        "name": "same request",
        "line": style,
        "showlegend": True,
    }


def _arcs(instance: Instance, route: Route) -> list[Arc]:
    return list(pairwise(nodes_of(instance, route)))


def _legs(
    geometry: MapGeometry, routes: dict[int, Route], colour: str, picked: bool
) -> list[Trace]:
    """Return two traces for the routes: their lines and their arrowheads."""
    arcs = [arc for route in routes.values() for arc in _arcs(geometry.instance, route)]
    if len(geometry.position) > MAX_STOPS_TO_CLICK_LINES:
        lines = layers.arc_lines(geometry, arcs)
    else:
        lines = _clickable_lines(geometry, routes)
    width = max(1.4, geometry.marker_size / 5)
    arrow_size = 0.8 * geometry.marker_size + 1
    if picked:
        width += 1.2
        arrow_size += 3
    lines["name"] = f"Route {', '.join(str(index + 1) for index in routes)}"
    lines["line"] = {"color": colour, "width": width}
    return [lines, layers.arrowheads(geometry, arcs, colour, arrow_size)]


def _clickable_lines(geometry: MapGeometry, routes: dict[int, Route]) -> Trace:
    arcs = {index: _arcs(geometry.instance, route) for index, route in routes.items()}
    step = 14 * geometry.zoom**0.5
    route_lines = {index: layers.arc_lines(geometry, own, step=step) for index, own in arcs.items()}
    # A point of a line that lies on a stop receives the click first, so it must return that stop.
    stop_at = {geometry.position[stop]: stop for route in routes.values() for stop in route.stops}
    targets = [
        stop_at.get(point, -1 - index)
        for index, line in route_lines.items()
        for point in zip(line["x"], line["y"], strict=True)
    ]
    return {
        "mode": "lines",
        **{axis: [z for line in route_lines.values() for z in line[axis]] for axis in "xy"},
        "customdata": targets,
        "hovertext": [
            f"Route {-k}" if k < 0 else stop_tooltip(geometry.instance, k) for k in targets
        ],
        "hoverinfo": "text",
        "showlegend": False,
    }
