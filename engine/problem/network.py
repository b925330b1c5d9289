"""An instance as flat arrays, for the models and the compiled kernels."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.problem.instance import Instance
from engine.problem.triangle import shortest_paths
from engine.runtime.clock import Clock

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Arc = tuple[int, int]


class Network(NamedTuple):
    """The numbers of an instance, in arrays that are indexed by node or by arc (i, j).

    A node is a location's number. The depot appears twice: as `start`, and as `end`, the last node.
    If the routes do not return, `end` stands for their end point, or is no distance from any stop.

    Every cost and time is finite. An arc with no road takes so long that it misses every window.

    Attributes:
        start: The depot as the first node of a route.
        end: The last node of a route.
        cost: c_ij. The fixed cost of a vehicle is included in the arcs out of `start`. The
            arc from `start` to `end` is an unused vehicle. It has no length, wherever routes end.
        tau: s_i + t_ij, the time from starting service at i to arriving at j by the arc (i, j).
        min_tau: The minimum such time over all paths from i to j. An argument that skips stops must
            use this, so that it stays valid if a matrix breaks the triangle inequality. Without a
            matrix, it is `tau`.
        earliest: a_i, the earliest start of service.
        latest: b_i, the latest start of service. It is always finite.
        load: q_i, the change in the vehicle's load.
        capacity: Q, the vehicle capacity. It is infinite if there is no limit.
        request: The index of each node's request in the instance, or -1 if it is in no request.
        delivery: The delivery of each node's request, or -1 if it is in no request.
        members: Row r lists the pickups of request r and then its delivery, padded with -1.
        ride: For a pickup, the maximum time from the start of its service to the start of service
            at its delivery. For `start`, the same to `end`, which limits the route's duration. It
            is infinite where there is no limit.
        has_limits: Whether any entry of `ride` is finite. If so, starting each service as early as
            possible is not always best.
    """

    start: int
    end: int
    cost: Floats
    tau: Floats
    min_tau: Floats
    earliest: Floats
    latest: Floats
    load: Floats
    capacity: float
    request: Ints
    delivery: Ints
    members: Ints
    ride: Floats
    has_limits: bool


def build_network(
    instance: Instance, clock: Clock | None = None, dummies: Sequence[Arc] = ()
) -> Network:
    """Return the network of an instance with one vehicle type and one delivery per request.

    `dummies` has the pickup and the delivery of each request that stands for a vehicle.
    """
    (vehicles,) = instance.fleet
    start, end = vehicles.depot, len(instance.locations)
    locations = [*instance.locations, instance.locations[vehicles.end_from(start)]]
    stops = list(instance.stops)

    cost = arc_lengths(instance, dummies)
    tau = cost / instance.speed_of(vehicles)
    tau += np.array([location.service for location in locations], dtype=float)[:, None]
    cost[start] += vehicles.fixed_cost
    min_tau = tau
    if instance.matrix is not None:
        min_tau = shortest_paths(tau, instance.stops, clock)

    earliest = np.array([location.earliest for location in locations], dtype=float)
    # No earliest schedule ends after the horizon, so it can replace an infinite end of a window.
    nodes = [start, *stops]
    has_road = np.isfinite(cost)
    longest_legs = tau.max(axis=1, initial=0, where=has_road & np.isin(np.arange(end + 1), nodes))
    horizon = math.ceil(earliest[[*nodes, end]].max() + longest_legs[nodes].sum())
    latest = np.minimum([location.latest for location in locations], float(horizon))
    latest = np.where(np.isinf([location.latest for location in locations]), latest[end], latest)
    if not has_road.all():
        too_long = math.ceil(latest.max()) + 1
        cost[~has_road] = cost.max(where=has_road, initial=0)
        tau[~has_road] = too_long
        min_tau[np.isinf(min_tau)] = too_long

    load, request, delivery, members, ride = request_arrays(instance, end + 1)
    if vehicles.max_duration is not None:
        ride[start] = locations[start].service + vehicles.max_duration
    capacity = math.inf if vehicles.capacity is None else float(vehicles.capacity)
    return Network(
        start=start,
        end=end,
        cost=cost,
        tau=tau,
        min_tau=min_tau,
        earliest=earliest,
        latest=latest,
        load=load,
        capacity=capacity,
        request=request,
        delivery=delivery,
        members=members,
        ride=ride,
        has_limits=bool(np.isfinite(ride).any()),
    )


def arc_lengths(instance: Instance, dummies: Sequence[Arc] = ()) -> Floats:
    """Return the length of each arc of the network, which is infinite where there is no road.

    An arc into `start`, or into a dummy delivery, is the same as the arc into `end`.
    """
    (vehicles,) = instance.fleet
    start, end = vehicles.depot, len(instance.locations)
    firsts = [start, *(pickup for pickup, _ in dummies)]
    lasts = [start, end, *(delivery for _, delivery in dummies)]
    length = np.empty((end + 1, end + 1))
    length[:end, :end] = instance.distances
    length[:end, lasts] = instance.distances_to_end(vehicles, start)[:, None]
    length[end] = length[start]
    np.fill_diagonal(length, 0)  # A matrix may have anything on its diagonal.
    length[np.ix_(firsts + lasts, lasts)] = 0  # An unused vehicle does not drive.
    return length


def request_arrays(instance: Instance, nodes: int) -> tuple[Floats, Ints, Ints, Ints, Floats]:
    """Return the fields `load`, `request`, `delivery`, `members` and `ride` of a network."""
    load = np.zeros(nodes)
    ride = np.full(nodes, np.inf)
    request, delivery = np.full((2, nodes), -1, np.int64)
    longest = max(len(r.stops) for r in instance.requests)
    members = np.full((len(instance.requests), longest), -1, np.int64)
    for position, r in enumerate(instance.requests):
        members[position, : len(r.stops)] = r.stops
        for stop in r.stops:
            load[stop] = instance.locations[stop].load
            request[stop] = position
            delivery[stop] = r.stops[-1]
        if r.ride_limit is not None:
            for pickup in r.pickups:
                ride[pickup] = instance.locations[pickup].service + r.ride_limit
    return load, request, delivery, members, ride


def with_ride_windows(net: Network) -> Network:
    """Return a network whose windows are tightened at both ends of each limited ride.

    No feasible schedule is lost. `engine.preprocess.ride_windows` gives the formulas.
    """
    earliest, latest = net.earliest.copy(), net.latest.copy()
    p = np.flatnonzero(np.isfinite(net.ride) & (net.request >= 0))
    d = net.delivery[p]
    np.maximum.at(earliest, d, earliest[p] + net.min_tau[p, d])
    np.minimum.at(latest, d, latest[p] + net.ride[p])
    earliest[p] = np.maximum(earliest[p], earliest[d] - net.ride[p])
    latest[p] = np.minimum(latest[p], latest[d] - net.min_tau[p, d])
    return net._replace(earliest=earliest, latest=latest)
