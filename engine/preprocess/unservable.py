"""Find the requests that no vehicle can serve, even with nothing else to do, and say why."""

import math
from collections.abc import Iterator
from itertools import chain, pairwise, permutations, product

from engine.preprocess.graph import Graph
from engine.preprocess.lone_vehicle import LoneVehicle, vehicle_of_fleet, vehicle_of_graph
from engine.preprocess.unreachable import missing_way
from engine.problem.features import Feature
from engine.problem.instance import Instance, Request
from engine.problem.numerics import TOLERANCE
from engine.problem.spans import earliest_starts, least_span
from engine.problem.units import time_above, time_text
from engine.problem.wording import name_in_brackets, place_name, request_name, type_name

MAX_ORDERS_TO_TEST = 24
MAX_ORDERS_TO_EXPLAIN = 720
"""More orders of a request's stops are tried once the request is known to be unservable."""


def unservable_requests(instance: Instance, graph: Graph | None = None) -> list[str]:
    """Return one sentence for each such request. Any one of them makes the instance infeasible.

    With the instance's graph, the test covers every order of the pickups. The general problem has
    no graph. There, a request that passes may still be unservable.
    """
    causes: dict[Request, str | None] = {}
    if graph is None or len(instance.fleet) > 1:
        causes = {request: _cause_in_fleet(instance, request) for request in instance.requests}
    if graph is not None:
        for r, request in enumerate(graph.requests):
            causes[request] = causes.get(request) or _cause_on_graph(graph, r)
    if Feature.MISSING_ROADS in instance.features:
        causes |= missing_way(instance)
    return [f"Request {request_name(r)} cannot be served: {c}." for r, c in causes.items() if c]


def _cause_in_fleet(instance: Instance, request: Request) -> str | None:
    causes = []
    for k, vehicle_type in enumerate(instance.fleet):
        for depot in vehicle_type.depots:
            if instance.may_serve(request, vehicle_type, depot):
                vehicle = vehicle_of_fleet(instance, vehicle_type, depot)
                cause = _evident_cause(vehicle, request)
                cause = cause or _cause_in_every_order(vehicle, request, MAX_ORDERS_TO_TEST)
                if cause is None:
                    return None
                causes.append((k, cause))
    k, cause = causes[0]
    if len(causes) == 1:
        return cause
    if len(instance.fleet) > 1:
        cause = f"with a vehicle of {type_name(instance, k)}, {cause}"
    return f"{cause}, and no other vehicle or depot can serve it either"


def _cause_on_graph(graph: Graph, r: int) -> str | None:
    request, vehicle = graph.requests[r], vehicle_of_graph(graph)
    cause = _evident_cause(vehicle, request)
    if cause is not None or graph.small_routes.singles.servable[r]:
        return cause
    return _cause_in_every_order(vehicle, request, MAX_ORDERS_TO_EXPLAIN) or _no_order(
        vehicle, request
    )


def _evident_cause(vehicle: LoneVehicle, request: Request) -> str | None:
    """Return a cause that needs no search over the orders of the stops."""
    tests = (_overload, _long_rides, _delays)
    return next(chain.from_iterable(test(vehicle, request) for test in tests), None)


def _overload(vehicle: LoneVehicle, request: Request) -> Iterator[str]:
    instance, capacity = vehicle.instance, vehicle.vehicle_type.capacity
    from_depot, _ = instance.cargo(request)
    load = from_depot + sum(instance.locations[p].load for p in request.pickups)
    if capacity is not None and load > capacity + TOLERANCE:
        yield f"its total load is {load:.12g}, above the capacity of {capacity:.12g}"


def _long_rides(vehicle: LoneVehicle, request: Request) -> Iterator[str]:
    instance, limit = vehicle.instance, request.ride_limit
    if limit is None:
        return
    for p, d in product(request.pickups, request.deliveries):
        between_windows = instance.hard_window(d)[0] - instance.hard_window(p)[1]
        ride = max(vehicle.min_tau(p, d), between_windows) - instance.locations[p].service
        if ride > limit + TOLERANCE:
            yield (
                f"the ride from {p}{name_in_brackets(instance, p)} to "
                f"{d}{name_in_brackets(instance, d)} takes at least "
                f"{time_above(instance, ride, limit)}, above its limit of {limit:g}"
            )


def _delays(vehicle: LoneVehicle, request: Request) -> Iterator[str]:
    """Yield each window that is missed even if the vehicle takes the most direct way to it."""
    instance = vehicle.instance
    earliest_start = {vehicle.start: vehicle.start_window[0]}
    _, end_closes = instance.hard_window(vehicle.end)
    for k in request.stops:
        predecessors = [vehicle.start]
        if k in request.deliveries:
            predecessors += request.pickups
        arrivals = {i: earliest_start[i] + vehicle.min_tau(i, k) for i in predecessors}
        origin, arrival = max(arrivals.items(), key=lambda item: item[1])
        if arrival == math.inf:
            return  # No road leads there, which `missing_way` reports.
        opens, closes = instance.hard_window(k)
        earliest_start[k] = max(arrival, opens)
        if arrival > closes + TOLERANCE:
            is_first = origin == vehicle.start
            name = _depot_name(vehicle) if is_first else place_name(instance, origin, "pickup")
            yield (
                f"coming straight from {name}, "
                f"a vehicle reaches {place_name(instance, k)} at {time_text(instance, arrival)}, "
                f"after its window closes at {time_text(instance, closes)}"
            )
        back = earliest_start[k] + vehicle.time_to_end(k)
        if end_closes + TOLERANCE < back < math.inf:
            is_back = vehicle.vehicle_type.returns and vehicle.end == vehicle.start
            yield (
                f"after {place_name(instance, k)}, a vehicle "
                f"{'is back' if is_back else 'ends its route'} at {time_text(instance, back)} at "
                f"the earliest, and {_end_name(vehicle)} "
                f"closes at {time_text(instance, end_closes)}"
            )


def _cause_in_every_order(vehicle: LoneVehicle, request: Request, max_orders: int) -> str | None:
    """Return the limit that every order of the request's stops exceeds, with the least excess.

    Return None if there is no such limit, or if there are too many orders to try.
    """
    instance = vehicle.instance
    if math.factorial(len(request.pickups)) * math.factorial(len(request.deliveries)) > max_orders:
        return None
    max_duration = instance.hard_duration(vehicle.vehicle_type)
    duration_limit = math.inf if max_duration is None else max_duration
    ride_limit = math.inf if request.ride_limit is None else request.ride_limit
    delays, on_time = [], []
    for pickups, deliveries in product(*map(permutations, (request.pickups, request.deliveries))):
        nodes = (vehicle.start, *pickups, *deliveries)
        gaps = [
            *(vehicle.min_tau(i, j) for i, j in pairwise(nodes)),
            vehicle.time_to_end(nodes[-1]),
        ]
        if math.inf in gaps:
            continue
        windows = [vehicle.start_window, *map(instance.hard_window, (*nodes[1:], vehicle.end))]
        starts = zip(earliest_starts(windows, gaps), windows, (*nodes, vehicle.end), strict=True)
        delay, node = max((start - closes, node) for start, (_, closes), node in starts)
        if delay > TOLERANCE:
            delays.append((delay, node))
            continue
        # The time from the end of each service. The longest ride is from the first pickup.
        service = [instance.locations[node].service for node in nodes]
        duration = least_span(windows, gaps, 0, len(nodes)) - service[0]
        ride = 0.0
        if pickups and deliveries:
            ride = least_span(windows, gaps, 1, len(nodes) - 1) - service[1]
        if duration <= duration_limit + TOLERANCE and ride <= ride_limit + TOLERANCE:
            return None
        on_time.append((duration, ride))

    if not on_time:
        return _least_delay(vehicle, *min(delays)) if delays else None
    if (ride := min(ride for _, ride in on_time)) > ride_limit + TOLERANCE:
        least = time_above(instance, ride, ride_limit)
        return f"its longest ride takes at least {least}, above its limit of {ride_limit:g}"
    duration = min(duration for duration, ride in on_time if ride <= ride_limit + TOLERANCE)
    least = time_above(instance, duration, duration_limit)
    cause = f"its route takes at least {least}, above the limit of {duration_limit:g}"
    is_due_to_rides = duration > min(on_time)[0]
    return f"within its ride limit, {cause}" if is_due_to_rides else cause


def _least_delay(vehicle: LoneVehicle, delay: float, node: int) -> str:
    instance = vehicle.instance
    place = _end_name(vehicle) if node == vehicle.end else place_name(instance, node)
    return (
        f"no order of its stops satisfies every window, and the best one is "
        f"{time_above(instance, delay, 0)} late for {place}, "
        f"which closes at {time_text(instance, instance.hard_window(node)[1])}"
    )


def _no_order(vehicle: LoneVehicle, request: Request) -> str:
    """Return the cause for a request in which no single limit can be blamed."""
    instance = vehicle.instance
    needs = ["follows the roads"] if Feature.MISSING_ROADS in instance.features else []
    needs.append("satisfies every window")
    if request.ride_limit is not None:
        needs.append(f"meets the ride limit of {request.ride_limit:g}")
    if (max_duration := vehicle.vehicle_type.max_duration) is not None:
        needs.append(f"meets the limit of {max_duration:g} on the route's duration")
    stops = ", ".join(f"{k}{name_in_brackets(instance, k)}" for k in request.stops)
    return (
        f"no order of its stops {stops} {', '.join(needs)} "
        f"and ends before {_end_name(vehicle)} closes"
    )


def _depot_name(vehicle: LoneVehicle) -> str:
    instance = vehicle.instance
    if len(instance.depots) > 1:
        return place_name(instance, vehicle.start, "depot")
    return f"the depot{name_in_brackets(instance, vehicle.start)}"


def _end_name(vehicle: LoneVehicle) -> str:
    if vehicle.end == vehicle.start:
        return _depot_name(vehicle)
    return f"its end point{name_in_brackets(vehicle.instance, vehicle.end)}"
