"""The schedule of one order of stops, and the limit that it misses by the most.

The arithmetic is that of the plan checker, with one difference. A real route may have other stops
between two stops of the order. If a travel matrix makes such a detour quicker than the direct arc,
the quicker time is used, so that a miss holds for every route with this order.
"""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from engine.analysis.reasons.pattern import END
from engine.problem.features import Feature
from engine.problem.instance import Instance, Location
from engine.problem.network import Arc, Floats
from engine.problem.numerics import TOLERANCE
from engine.problem.plan import Route, missing_roads_of
from engine.problem.schedule import Visit, limits_of
from engine.transform.graphs import plain_graph

MissKind = Literal["window", "ride", "duration", "capacity"]


class Times(NamedTuple):
    """An instance's locations and times, indexed by node. The last index is END."""

    places: list[Location]
    tau: list[list[float]]
    """The time from the start of service at i to the arrival at j, on the arc (i, j)."""
    min_tau: list[list[float]]
    """The same on the quickest way, which may pass other stops."""


class Miss(NamedTuple):
    """A limit that an attempt exceeds: `value` is a time, a duration or a load."""

    kind: MissKind
    position: int
    """The position of the visit at which it happens. The depot has position 0."""
    value: float
    limit: float
    since: int = 0
    """For a ride or a duration, the position of the visit at which it begins."""

    @property
    def amount(self) -> float:
        """How late the vehicle is, or how far above the limit."""
        return self.value - self.limit


class TimedOrder(NamedTuple):
    """One order of the stops with its schedule. The last visit has the stop END."""

    visits: tuple[Visit, ...]
    """The `leg` of a visit is the travel time to it."""
    miss: Miss | None
    vehicle_type: int = 0
    detours: tuple[Arc, ...] = ()
    """The legs that are timed by a detour, because that is quicker than the direct arc."""
    no_road: Arc | None = None
    """The first leg that has neither a road nor a detour. Its travel time then means nothing."""

    @property
    def route(self) -> Route:
        """The attempt as a route for the plan checker."""
        return Route(tuple(visit.stop for visit in self.visits[1:-1]), self.vehicle_type)

    @property
    def score(self) -> tuple[float, float, float]:
        """The lateness, the excess over a time limit, and the overload. Only the first counts."""
        if self.miss is None:
            return 0.0, 0.0, 0.0
        kind, amount = self.miss.kind, self.miss.amount
        if kind == "window":
            return amount, 0.0, 0.0
        return (0.0, 0.0, amount) if kind == "capacity" else (0.0, amount, 0.0)


@lru_cache(maxsize=8)
def times_of(instance: Instance) -> Times:
    """Return the times of an instance as lists, which plain Python reads faster than arrays."""
    net = plain_graph(instance).original_net
    tau = net.tau.tolist()
    min_tau = tau if net.min_tau is net.tau else net.min_tau.tolist()
    places = [*instance.locations, instance.locations[instance.fleet[0].end_from(net.start)]]
    if Feature.MISSING_ROADS in instance.features:
        # An arc with no road takes too long only for the network's windows, which all have an end.
        ends = zip(places, net.latest.tolist(), strict=True)
        places = [replace(place, latest=latest) for place, latest in ends]
    return Times(places, tau, min_tau)


def time_order(
    instance: Instance, times: Times, route: Route, direct: Collection[Arc] = ()
) -> TimedOrder:
    """Schedule the stops in this order. The arcs in `direct` cannot be replaced by a detour.

    The miss is the largest delay. Without one, it is the largest excess over a ride or duration
    limit, and without that, the largest overload.
    """
    nodes = [instance.depots[0], *route.stops, END]
    places = [times.places[node] for node in nodes]
    arcs = list(pairwise(nodes))
    gaps = [(times.tau if (i, j) in direct else times.min_tau)[i][j] for i, j in arcs]
    starts = [places[0].earliest]
    for gap, place in zip(gaps, places[1:], strict=True):
        starts.append(max(starts[-1] + gap, place.earliest))

    miss = _largest([Miss("window", k, starts[k], p.latest) for k, p in enumerate(places)])
    if miss is None and (limits := limits_of(instance, route)):
        starts, miss = _within_limits(places, gaps, starts, limits)

    visits = [Visit(nodes[0], starts[0], starts[0], starts[0] + places[0].service, 0.0, 0.0)]
    for k, gap in enumerate(gaps, 1):
        service, load = (0.0, 0.0) if nodes[k] == END else (places[k].service, places[k].load)
        arrival, travel = starts[k - 1] + gap, gap - places[k - 1].service
        on_board = visits[-1].load + load
        visits.append(Visit(nodes[k], arrival, starts[k], starts[k] + service, on_board, travel))
    capacity = instance.fleet[route.vehicle_type].capacity
    if miss is None and capacity is not None:
        miss = _largest([Miss("capacity", k, v.load, capacity) for k, v in enumerate(visits)])
    timed = zip(arcs, gaps, strict=True)
    detours = tuple((i, j) for (i, j), gap in timed if gap < times.tau[i][j] - 1e-9)
    missing = (
        (i, j if j in instance.request_of else END) for i, j in missing_roads_of(instance, route)
    )
    no_road = next((arc for arc in missing if arc not in detours), None)
    return TimedOrder(tuple(visits), miss, route.vehicle_type, detours, no_road)


def at_first_miss(instance: Instance, attempt: TimedOrder) -> TimedOrder:
    """Return the attempt with its first delay or overload as its miss, instead of the largest."""
    miss = attempt.miss
    if miss is None or miss.kind not in ("window", "capacity"):
        return attempt
    places = times_of(instance).places
    candidates = (
        Miss("window", k, visit.start, places[visit.stop].latest)
        if miss.kind == "window"
        else Miss("capacity", k, visit.load, miss.limit)
        for k, visit in enumerate(attempt.visits)
    )
    return attempt._replace(miss=next(each for each in candidates if each.amount > TOLERANCE))


def _largest(candidates: Sequence[Miss]) -> Miss | None:
    """Return the first of the largest misses, or None if all are within the tolerance."""
    worst = max(candidates, key=lambda miss: round(miss.amount, 9))
    return worst if worst.amount > TOLERANCE else None


def _within_limits(
    places: Sequence[Location],
    gaps: Sequence[float],
    earliest: Sequence[float],
    limits: Sequence[tuple[int, int, float]],
) -> tuple[list[float], Miss | None]:
    """Return start times that keep the windows, and the ride or duration limit exceeded most.

    A pickup may be delayed to shorten its ride, so these are difference constraints. As in the
    checker, the limits are added in order, and one that cannot be met is left out. The start times
    then make the missed ride as short as the windows and the limits before it allow.
    """
    # most[a, b] is the largest possible value of start b minus start a.
    elapsed = np.concatenate(([0.0], np.cumsum(gaps)))
    own_latest = np.array([place.latest for place in places]) - elapsed
    latest = np.maximum(np.minimum.accumulate(own_latest[::-1])[::-1] + elapsed, earliest)
    size = len(places)
    most = np.full((size + 1, size + 1), math.inf)  # The last index is the time 0.
    most[:size, :size] = np.where(np.tri(size, dtype=bool), elapsed - elapsed[:, None], math.inf)
    most[size] = [*latest, 0.0]
    most[:size, size] = np.negative(earliest)
    most = np.minimum(most, most[:, size, None] + most[size])

    worst: Miss | None = None
    shown = most
    for a, b, limit in limits:
        shortest = -float(most[b, a]) - places[a].service
        tightened = _with_bound(most, a, b, places[a].service + max(limit, shortest))
        if shortest <= limit + TOLERANCE:
            most = tightened
        elif worst is None or shortest - limit > worst.amount + 1e-9:
            worst, shown = Miss("ride" if a else "duration", b, shortest, limit, a), tightened
    return (-(shown if worst else most)[:size, size]).tolist(), worst


def _with_bound(most: Floats, a: int, b: int, bound: float) -> Floats:
    """Return the largest differences after adding the constraint: start b - start a <= bound."""
    tightened: Floats = np.minimum(most, most[:, a, None] + bound + most[b])
    return tightened
