"""The general problem as flat arrays: what a route may do, and what it costs, with each vehicle.

A kind of vehicle is a vehicle type at one of its depots. Each kind has a node of its own, numbered
after the locations. A route begins and ends with the node of the kind that drives it. So the arcs
out of that node leave the depot, while its window and the arcs into it belong to the route's end.
"""

import math
from typing import NamedTuple

import numpy as np

from engine.problem.instance import Instance
from engine.problem.network import Bools, Floats, Ints, request_arrays
from engine.problem.plan import depot_of, empty_routes, timed_nodes_of
from engine.problem.triangle import shortest_paths
from engine.runtime.clock import Clock
from engine.runtime.kernel import record_type

NODE = record_type(
    [(name, np.float64) for name in ("opens", "closes", "service", "from_depot")]
    + [("is_pickup", np.bool_)],
    align=True,
)
"""`opens` and `closes` are the hard window. `from_depot` is the cargo that a request loads at the
depot, which is entered at the request's first stop."""
KIND = record_type(
    [
        ("type", np.int64),
        ("count", np.int64),
        ("speed", np.float64),
        ("distance_cost", np.float64),
        ("fixed_cost", np.float64),
        ("capacity", np.float64),
        ("max_span", np.float64),
        ("earliest_departure", np.float64),
        ("latest_departure", np.float64),
    ]
)
"""`count` is the number of vehicles of the type, at all its depots together. `distance_cost` is the
weighted cost per unit of distance. The span of a route is the time from its first start of service
to its last."""


class GeneralNetwork(NamedTuple):
    """The nodes and the requests of the general problem.

    Unlike a `Network`, it has no arc costs, travel times or capacity, because those depend on the
    kind of vehicle. The fields that the two have in common are all that the shared kernels read.
    """

    start: int
    """The node of the first kind of vehicle. The nodes of the other kinds follow it."""
    end: int
    """The last node. It marks the end of a route, and stands for the nearest such end."""
    distance: Floats
    """Where there is no road, this is the length of the shortest way through other stops."""
    has_road: Bools
    earliest: Floats
    latest: Floats
    """These two are the windows as the instance states them, whether they are hard or soft."""
    load: Floats
    request: Ints
    """The index of each node's request, or -1 for any other node."""
    delivery: Ints
    """The last stop of each node's request, or -1 for any other node."""
    members: Ints
    """Row r lists the pickups of request r, then its deliveries, then -1s."""
    ride: Floats
    """The most time from starting service at a pickup to starting it at a delivery of the same
    request. It is infinite where there is no limit."""


class GeneralProblemData(NamedTuple):
    """The rules and the costs of the general problem.

    The last four fields are costs per unit of time, with the objective's weights applied. The
    penalty of a hard limit is infinite.
    """

    nodes: np.ndarray
    """A NODE for each node of the network."""
    kinds: np.ndarray
    """A KIND for each kind of vehicle."""
    may_serve: Bools
    """Whether each kind (row) may serve each request (column)."""
    is_pinned: Bools
    """Whether each request must stay where it is."""
    time_cost: float
    early_penalty: float
    late_penalty: float
    overtime_penalty: float


class GeneralProblem(NamedTuple):
    """An instance with the arrays that the kernels read. Several searches can share it."""

    instance: Instance
    net: GeneralNetwork
    data: GeneralProblemData
    """It may be more restrictive than the instance, as in a sub-problem of the sector search."""


def general_problem(instance: Instance, clock: Clock | None = None) -> GeneralProblem:
    """Build the arrays of an instance."""
    return GeneralProblem(
        instance, general_network(instance, clock), general_problem_data(instance)
    )


def general_network(instance: Instance, clock: Clock | None = None) -> GeneralNetwork:
    """Build the network of an instance, with a node for each location and each kind of vehicle."""
    locations = _location_of_each_node(instance)
    start, end = len(instance.locations), len(locations) - 1
    distance = instance.distances[np.ix_(locations, locations)]
    distance[np.equal.outer(locations, locations)] = 0
    for node, route in enumerate(empty_routes(instance), start):
        vehicle = instance.fleet[route.vehicle_type]
        if vehicle.end_point is not None or not vehicle.returns:
            distance[:, node] = instance.distances_to_end(vehicle, locations[node])[locations]
            distance[node, node] = 0  # An unused vehicle does not drive.
    has_road = np.isfinite(distance)
    if not has_road.all():
        shortest = shortest_paths(distance, instance.stops, clock)
        shortest[np.isinf(shortest)] = distance.max(where=has_road, initial=0)
        distance = np.where(has_road, distance, shortest)
    distance[:, end] = distance[:, start:end].min(axis=1)
    windows = _window_location_of_each_node(instance)
    earliest = np.array([instance.locations[i].earliest for i in windows], float)
    latest = np.array([instance.locations[i].latest for i in windows], float)
    load, request, delivery, members, ride = request_arrays(instance, end + 1)
    return GeneralNetwork(
        start, end, distance, has_road, earliest, latest, load, request, delivery, members, ride
    )


def general_problem_data(instance: Instance) -> GeneralProblemData:
    """Build the rules and the costs of an instance. No request is pinned."""

    def weighted(penalty: float | None) -> float:
        return math.inf if penalty is None else float(instance.weights.penalties * penalty)

    may_serve = []
    for route in empty_routes(instance):
        vehicle, depot = instance.fleet[route.vehicle_type], depot_of(instance, route)
        may_serve.append([instance.may_serve(r, vehicle, depot) for r in instance.requests])
    return GeneralProblemData(
        nodes=_nodes(instance),
        kinds=_kinds(instance),
        may_serve=np.array(may_serve),
        is_pinned=np.zeros(len(instance.requests), np.bool_),
        time_cost=float(instance.weights.time),
        early_penalty=weighted(instance.penalties.early_penalty),
        late_penalty=weighted(instance.penalties.late_penalty),
        overtime_penalty=weighted(instance.penalties.overtime_penalty),
    )


def _nodes(instance: Instance) -> np.ndarray:
    locations = _location_of_each_node(instance)
    nodes = np.zeros(len(locations), NODE)
    for node, i in enumerate(_window_location_of_each_node(instance)):
        opens, closes = instance.hard_window(i)
        nodes[node] = opens, closes, instance.locations[locations[node]].service, 0, False
    for request in instance.requests:
        nodes["from_depot"][request.stops[0]] = instance.cargo(request)[0]
        nodes["is_pickup"][list(request.pickups)] = True
    return nodes


def _kinds(instance: Instance) -> np.ndarray:
    routes = empty_routes(instance)
    max_routes = len(instance.requests)
    kinds = np.zeros(len(routes), KIND)
    for kind, route in zip(kinds, routes, strict=True):
        vehicle = instance.fleet[route.vehicle_type]
        depot = instance.locations[depot_of(instance, route)]
        max_duration = math.inf if vehicle.max_duration is None else vehicle.max_duration
        kind["type"] = route.vehicle_type
        kind["count"] = min(vehicle.count or max_routes, max_routes)
        kind["speed"] = instance.speed_of(vehicle)
        kind["distance_cost"] = instance.weights.distance * vehicle.distance_cost
        kind["fixed_cost"] = vehicle.fixed_cost
        kind["capacity"] = math.inf if vehicle.capacity is None else vehicle.capacity
        kind["max_span"] = depot.service + max_duration
        kind["earliest_departure"] = depot.earliest
        kind["latest_departure"] = depot.earliest if vehicle.fixed_start else depot.latest
    return kinds


def _location_of_each_node(instance: Instance) -> list[int]:
    """Return the index of each node's location. The last node borrows the first depot."""
    depots = [depot_of(instance, route) for route in empty_routes(instance)]
    return [*range(len(instance.locations)), *depots, depots[0]]


def _window_location_of_each_node(instance: Instance) -> list[int]:
    """Return the index of the location whose window each node has. For a kind, that is its end."""
    ends = [timed_nodes_of(instance, route)[-1] for route in empty_routes(instance)]
    return [*range(len(instance.locations)), *ends, ends[0]]
