"""Find the requests that no vehicle can serve, even with nothing else to do, and say why."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from engine.preprocess.graph import Graph
from engine.preprocess.unreachable import missing_way
from engine.problem.features import Feature
from engine.problem.instance import Instance, Request, VehicleType
from engine.problem.network import Network
from engine.problem.numerics import TOLERANCE


@dataclass(frozen=True)
class _Vehicle:
    """What the load and window tests need to know about one vehicle at one depot."""

    depot_name: str
    start: int
    end: int
    capacity: float
    load: Callable[[Request], float]
    """The load on board after the last pickup of a request."""
    window: Callable[[int], tuple[float, float]]
    min_tau: Callable[[int, int], float]
    """A lower bound on the time from starting service at one node to arriving at another."""
    time_to_end: Callable[[int], float]
    """A lower bound on the time from starting service at a stop to the end of the route."""
    vehicle_type: VehicleType


def unservable_requests(instance: Instance, graph: Graph | None = None) -> list[str]:
    """Return one sentence for each such request. Any one of them makes the instance infeasible.

    With the instance's graph, the test also covers ride limits and every order of the pickups.
    The general problem has no graph. There, a request that passes may still be unservable.
    """
    if graph is None:
        causes = [(request, _cause_in_fleet(instance, request)) for request in instance.requests]
    else:
        causes = [(request, _cause_on_graph(graph, r)) for r, request in enumerate(graph.requests)]
    if Feature.MISSING_ROADS in instance.features:
        without_way = missing_way(instance)
        causes = [(request, without_way.get(request, cause)) for request, cause in causes]
    return [f"Request {r.name} cannot be served: {cause}." for r, cause in causes if cause]


def _cause_in_fleet(instance: Instance, request: Request) -> str | None:
    causes = []
    for vehicle_type in instance.fleet:
        for depot in vehicle_type.depots:
            if instance.may_serve(request, vehicle_type, depot):
                vehicle = _vehicle_of_fleet(instance, vehicle_type, depot)
                causes.append(_overload(vehicle, request) or next(_delays(vehicle, request), None))
    if not all(causes):
        return None
    if len(causes) > 1:
        return f"{causes[0]}, and no other vehicle or depot can serve it either"
    return causes[0]


def _cause_on_graph(graph: Graph, r: int) -> str | None:
    net, request = graph.original_net, graph.requests[r]
    vehicle = _vehicle_of_graph(graph)
    cause = (
        _overload(vehicle, request)
        or next(_long_rides(net, request), None)
        or next(_delays(vehicle, request), None)
    )
    if cause is not None or graph.small_routes.singles.servable[r]:
        return cause
    pickups = ", ".join(map(str, request.pickups))
    limits = ", meets the limits on ride and route duration," if net.has_limits else ""
    roads = "follows the roads, " if Feature.MISSING_ROADS in graph.instance.features else ""
    ends = "is back before the depot closes"
    if graph.instance.features & {Feature.OPEN_ROUTES, Feature.END_POINT}:
        ends = "ends in time"
    return (
        f"no order of its pickups ({pickups}) and its delivery ({request.deliveries[0]}) "
        f"{roads}satisfies every window{limits} and {ends}"
    )


def _vehicle_of_graph(graph: Graph) -> _Vehicle:
    net, instance = graph.original_net, graph.instance
    (vehicle_type,) = instance.fleet

    def window(node: int) -> tuple[float, float]:
        if Feature.MISSING_ROADS not in instance.features:
            return net.earliest[node], net.latest[node]
        # Detours can add up to more than the network's horizon, which is not the user's window.
        return instance.hard_window(vehicle_type.end_from(net.start) if node == net.end else node)

    return _Vehicle(
        depot_name="the depot",
        start=net.start,
        end=net.end,
        capacity=net.capacity,
        load=lambda request: sum(net.load[p] for p in request.pickups),
        window=window,
        min_tau=lambda i, j: net.min_tau[i, j],
        time_to_end=lambda i: net.min_tau[i, net.end],
        vehicle_type=vehicle_type,
    )


def _vehicle_of_fleet(instance: Instance, vehicle_type: VehicleType, depot: int) -> _Vehicle:
    locations = instance.locations

    def load(request: Request) -> float:
        from_depot, _ = instance.cargo(request)
        return from_depot + sum(locations[p].load for p in request.pickups)

    def window(node: int) -> tuple[float, float]:
        if node == depot:
            return locations[depot].earliest, locations[depot].latest
        return instance.hard_window(node)

    def min_tau(i: int, j: int) -> float:
        if instance.matrix is not None:  # A detour may be quicker, so only the service is certain.
            return locations[i].service
        return locations[i].service + instance.distances[i, j] / instance.speed_of(vehicle_type)

    end = vehicle_type.end_from(depot)

    def time_to_end(i: int) -> float:
        return min_tau(i, end) if vehicle_type.returns else locations[i].service

    capacity = math.inf if vehicle_type.capacity is None else vehicle_type.capacity
    return _Vehicle(
        f"depot {depot}", depot, end, capacity, load, window, min_tau, time_to_end, vehicle_type
    )


def _overload(vehicle: _Vehicle, request: Request) -> str | None:
    load = vehicle.load(request)
    if load > vehicle.capacity + TOLERANCE:
        return f"its total load is {load:g}, above the capacity of {vehicle.capacity:g}"
    return None


def _long_rides(net: Network, request: Request) -> Iterator[str]:
    if request.ride_limit is None:
        return
    d, limit = request.deliveries[0], request.ride_limit
    for p in request.pickups:
        service = net.ride[p] - limit  # `net.ride` counts from the start of service at p.
        ride = max(net.min_tau[p, d], net.earliest[d] - net.latest[p]) - service
        if ride > limit + TOLERANCE:
            yield f"the ride from {p} to {d} takes at least {ride:g}, above its limit of {limit:g}"


def _delays(vehicle: _Vehicle, request: Request) -> Iterator[str]:
    """Yield each window that is missed even if the vehicle takes the most direct way to it."""
    earliest_start = {vehicle.start: vehicle.window(vehicle.start)[0]}
    depot_closes = vehicle.window(vehicle.end)[1]
    for k in request.stops:
        predecessors = [vehicle.start]
        if k in request.deliveries:
            predecessors += request.pickups
        arrivals = {i: earliest_start[i] + vehicle.min_tau(i, k) for i in predecessors}
        origin, arrival = max(arrivals.items(), key=lambda item: item[1])
        opens, closes = vehicle.window(k)
        earliest_start[k] = max(arrival, opens)
        if arrival > closes + TOLERANCE:
            name = vehicle.depot_name if origin == vehicle.start else f"pickup {origin}"
            yield (
                f"coming straight from {name}, a vehicle reaches stop {k} at {arrival:g}, "
                f"after its window closes at {closes:g}"
            )
        back = earliest_start[k] + vehicle.time_to_end(k)
        if back > depot_closes + TOLERANCE:
            ends, place = "is back", vehicle.depot_name
            if not vehicle.vehicle_type.returns:
                ends = "ends its route"
            elif vehicle.vehicle_type.end_point is not None:
                ends, place = "ends its route", "its end point"
            yield (
                f"after stop {k}, a vehicle {ends} at {back:g} at the earliest, "
                f"and {place} closes at {depot_closes:g}"
            )
