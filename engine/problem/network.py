"""An instance as flat arrays, for models and compiled kernels. It holds no names."""

import math
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from engine.clock import Clock
from engine.problem.instance import Instance
from engine.problem.triangle import quickest_ways

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Arc = tuple[int, int]


class Network(NamedTuple):
    """Nodes are stop numbers. The depot is `start`, and once more `end`, the last node."""

    start: int
    end: int
    cost: Floats
    """c_ij. The fixed cost of a vehicle is charged on the arcs out of `start`."""
    tau: Floats
    """s_i + t_ij: the time from starting service at i to arriving at j by the arc (i, j)."""
    soonest: Floats
    """The least such time by any path. Using it keeps an argument that skips stops valid
    even where a matrix breaks the triangle inequality; elsewhere it equals `tau`."""
    earliest: Floats
    latest: Floats
    load: Floats
    capacity: float
    request: Ints
    """The position of each node's request in the instance; -1 for any other node."""
    delivery: Ints
    """The delivery of each node's request; -1 for any other node."""
    members: Ints
    """Row r lists the pickups of request r, then its delivery, then -1s."""
    ride: Floats
    """By pickup: the most time from starting its service to starting that of its delivery. For
    `start`, the same to `end`, which limits the route's duration. Infinite where there is none."""
    has_limits: bool
    """Whether any of those is finite. If so, the earliest start is not always the best."""


_SOONEST: WeakKeyDictionary[Instance, Floats] = WeakKeyDictionary()
"""It takes cubic time, and a run builds the network of its instance more than once."""


def build_network(instance: Instance, clock: Clock | None = None) -> Network:
    """The network of an instance with one vehicle type and one delivery per request."""
    (vehicles,) = instance.fleet
    start, end = vehicles.depot, len(instance.locations)
    rows = [*range(end), start]
    places = [instance.locations[row] for row in rows]
    stops = list(instance.stops)

    cost = np.empty((end + 1, end + 1))
    cost[:end, :end], cost[:end, end] = instance.distances, instance.distances[:, start]
    cost[end] = cost[start]
    np.fill_diagonal(cost, 0)  # A matrix may have anything on its diagonal.
    cost[start, end] = cost[end, start] = 0
    tau = cost / instance.speed_of(vehicles)
    tau += np.array([place.service for place in places], dtype=float)[:, None]
    cost[start] += vehicles.fixed_cost
    if instance.matrix is not None and instance not in _SOONEST:
        _SOONEST[instance] = quickest_ways(tau, instance.stops, clock)
    soonest = _SOONEST.get(instance, tau)

    earliest = np.array([place.earliest for place in places], dtype=float)
    # No earliest schedule runs past this, so it is a safe and finite end for an open window.
    nodes = [start, *stops]
    longest_legs = tau.max(axis=1, initial=0, where=np.isin(np.arange(end + 1), nodes))
    horizon = math.ceil(earliest[nodes].max() + longest_legs[nodes].sum())
    latest = np.minimum([place.latest for place in places], float(horizon))
    latest = np.where(np.isinf([place.latest for place in places]), latest[end], latest)

    load, request, delivery, members, ride = request_arrays(instance, end + 1)
    if vehicles.max_duration is not None:
        ride[start] = places[start].service + vehicles.max_duration
    capacity = math.inf if vehicles.capacity is None else float(vehicles.capacity)
    times, requests = (tau, soonest, earliest, latest), (request, delivery, members)
    has_limits = bool(np.isfinite(ride).any())
    return Network(start, end, cost, *times, load, capacity, *requests, ride, has_limits)


def request_arrays(instance: Instance, nodes: int) -> tuple[Floats, Ints, Ints, Ints, Floats]:
    """The fields `load`, `request`, `delivery`, `members` and `ride` of a network."""
    load, ride = np.zeros(nodes), np.full(nodes, np.inf)
    request, delivery = np.full((2, nodes), -1, np.int64)
    longest = max(len(r.stops) for r in instance.requests)
    members = np.full((len(instance.requests), longest), -1, np.int64)
    for position, r in enumerate(instance.requests):
        members[position, : len(r.stops)] = r.stops
        for stop in r.stops:
            load[stop] = instance.locations[stop].load
            request[stop], delivery[stop] = position, r.stops[-1]
        for pickup in r.pickups if r.ride_limit is not None else ():
            ride[pickup] = instance.locations[pickup].service + (r.ride_limit or 0.0)
    return load, request, delivery, members, ride


def with_ride_windows(net: Network) -> Network:
    """With the windows that each ride implies for its two ends. No feasible schedule is lost."""
    earliest, latest = net.earliest.copy(), net.latest.copy()
    p = np.flatnonzero(np.isfinite(net.ride) & (net.request >= 0))
    d = net.delivery[p]
    np.maximum.at(earliest, d, earliest[p] + net.soonest[p, d])
    np.minimum.at(latest, d, latest[p] + net.ride[p])
    earliest[p] = np.maximum(earliest[p], earliest[d] - net.ride[p])
    latest[p] = np.minimum(latest[p], latest[d] - net.soonest[p, d])
    return net._replace(earliest=earliest, latest=latest)
