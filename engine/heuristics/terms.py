"""The general problem as flat arrays: what a route may do and costs, with each kind of vehicle.

A kind is a vehicle type at one of its depots. Each has a node of its own, after the locations,
and a route says which vehicle drives it by beginning with that node.
"""

import math
from typing import NamedTuple

import numpy as np

from engine.problem.instance import Instance
from engine.problem.network import Flags, Network, request_arrays
from engine.problem.plan import depot_of, empty_routes

NODE = np.dtype(
    [(name, np.float64) for name in ("opens", "closes", "service", "from_depot")]
    + [("is_pickup", np.bool_)],
    align=True,
)
"""The window is the hard one. A request's cargo from the depot is booked on its first stop."""
KIND = np.dtype(
    [(name, np.int64) for name in ("type", "count")]
    + [(name, np.float64) for name in ("speed", "rate", "fixed", "capacity", "span", "leaves_by")]
)
"""`rate` is the weighted cost per distance. `span` is the most time from first to last start."""


class Terms(NamedTuple):
    """A price is weighted already. That of a hard limit is infinite."""

    nodes: np.ndarray
    kinds: np.ndarray
    may_serve: Flags
    """By kind and request."""
    is_pinned: Flags
    """By request: whether it must stay where it is."""
    time: float
    early: float
    late: float
    overtime: float


def general_network(instance: Instance) -> Network:
    """With plain distances and the stated windows. `start` is the node of the first kind, and
    `end` stands for the nearest depot. Times and limits are judged by the `Terms`."""
    rows = _locations_of_nodes(instance)
    start, end = len(instance.locations), len(rows) - 1
    distance = instance.distances[np.ix_(rows, rows)]
    distance[np.equal.outer(rows, rows)] = 0
    distance[:, end] = distance[:, start:end].min(axis=1)
    places = [instance.locations[row] for row in rows]
    earliest = np.array([place.earliest for place in places], float)
    latest = np.array([place.latest for place in places], float)

    load, request, delivery, members, ride = request_arrays(instance, end + 1)
    times, requests = (distance, distance, earliest, latest), (request, delivery, members)
    return Network(start, end, distance, *times, load, math.inf, *requests, ride, False)


def terms_of(instance: Instance) -> Terms:
    weights, soft, most = instance.weights, instance.penalties, len(instance.requests)
    rows = _locations_of_nodes(instance)
    nodes = np.zeros(len(rows), NODE)
    for node, row in enumerate(rows):
        nodes[node] = *instance.hard_window(row), instance.locations[row].service, 0, False
    for request in instance.requests:
        nodes["from_depot"][request.stops[0]] = instance.cargo(request)[0]
        nodes["is_pickup"][list(request.pickups)] = True

    kinds, may_serve = [], []
    for route in empty_routes(instance):
        v, depot = instance.fleet[route.vehicle_type], depot_of(instance, route)
        place = instance.locations[depot]
        capacity = math.inf if v.capacity is None else v.capacity
        span = math.inf if v.max_duration is None else place.service + v.max_duration
        costs = weights.distance * v.distance_cost, v.fixed_cost
        limits = capacity, span, place.earliest if v.fixed_start else place.latest
        count, speed = min(v.count or most, most), instance.speed_of(v)
        kinds.append((route.vehicle_type, count, speed, *costs, *limits))
        may_serve.append([request.depot in (None, depot) for request in instance.requests])
    early, late, overtime = (
        math.inf if price is None else float(weights.penalties * price)
        for price in (soft.early_penalty, soft.late_penalty, soft.overtime_penalty)
    )
    arrays = nodes, np.array(kinds, KIND), np.array(may_serve), np.zeros(most, np.bool_)
    return Terms(*arrays, float(weights.time), early, late, overtime)


def _locations_of_nodes(instance: Instance) -> list[int]:
    depots = [depot_of(instance, route) for route in empty_routes(instance)]
    return [*range(len(instance.locations)), *depots, depots[0]]
