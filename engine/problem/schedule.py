"""The schedule of a route: the earliest, or where time has a price, the earliest of the cheapest.

A passenger who is collected as early as possible may then sit out the wait for a later window. So
a ride limit can be kept by a later pickup, and a limit on route duration by a later departure.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import NamedTuple

from engine.problem.amounts import TOLERANCE
from engine.problem.instance import Instance
from engine.problem.plan import Route, nodes_of, speed_on
from engine.problem.priced_timing import Timing, cheapest_starts


@dataclass(frozen=True)
class Visit:
    """A call at a stop or depot. `load` is on board afterwards; `leg`, the distance there."""

    stop: int
    arrival: float
    start: float
    departure: float
    load: float
    leg: float

    @property
    def wait(self) -> float:
        return self.start - self.arrival


class Limit(NamedTuple):
    """At most `most` from the end of one visit to the start of a later one, both by position."""

    first: int
    last: int
    most: float


class Ride(NamedTuple):
    """From the end of a pickup's service to the start of its delivery's."""

    pickup: int
    delivery: int
    begin: float
    time: float
    limit: float | None


def rides_of(instance: Instance, visits: Sequence[Visit]) -> list[Ride]:
    """In the order of the pickups. One that is not followed by its delivery has no ride."""
    rides = []
    for place, visit in enumerate(visits):
        request = instance.request_of.get(visit.stop)
        for later in visits[place:] if request and visit.stop in request.pickups else ():
            if request and later.stop in request.deliveries:
                time = later.start - visit.departure
                rides.append(
                    Ride(visit.stop, later.stop, visit.departure, time, request.ride_limit)
                )
    return rides


def hard_windows(instance: Instance, route: Route) -> list[tuple[float, float]]:
    """By visit, the depot at both ends included."""
    windows = [instance.hard_window(node) for node in nodes_of(instance, route)]
    if instance.fleet[route.vehicle_type].fixed_start:
        windows[0] = windows[0][0], windows[0][0]
    return windows


def schedule_route(instance: Instance, route: Route) -> tuple[Visit, ...]:
    """The visits of a route, from the depot back to the depot. Lateness is not judged here."""
    return schedule_within_limits(instance, route)[0]


def schedule_within_limits(
    instance: Instance, route: Route
) -> tuple[tuple[Visit, ...], list[Limit]]:
    """The visits, and the limits that cannot be kept together with those before them."""
    limits, broken = limits_of(instance, route), []
    if (visits := _earliest(instance, route, limits)) is None:
        kept: list[Limit] = []
        visits = _earliest(instance, route, kept)
        for limit in limits:
            if delayed := _earliest(instance, route, [*kept, limit]):
                visits, kept = delayed, [*kept, limit]
            else:
                broken.append(limit)
        limits = kept
    assert visits is not None  # Without limits, there is always a schedule.
    if instance.timing_has_price:
        visits = _drive(instance, route, cheapest_starts(_timing(instance, route, visits, limits)))
    return visits, broken


def limits_of(instance: Instance, route: Route) -> list[Limit]:
    """Each ride, and last the route itself, which is like a ride from the depot to the depot."""
    position = {stop: place for place, stop in enumerate(route.stops, 1)}
    limits = []
    for stop, place in position.items():
        request = instance.request_of.get(stop)
        if request and request.ride_limit is not None and stop in request.pickups:
            ends = (position.get(delivery, 0) for delivery in request.deliveries)
            limits += [Limit(place, end, request.ride_limit) for end in ends if end > place]
    if (most := instance.hard_duration(instance.fleet[route.vehicle_type])) is not None:
        limits.append(Limit(0, len(route.stops) + 1, most))
    return limits


def _earliest(
    instance: Instance, route: Route, limits: Sequence[Limit]
) -> tuple[Visit, ...] | None:
    """The least solution of the route's difference constraints, by Bellman and Ford's method.

    None if the limits can be kept only by delaying a visit beyond its window, or not at all.
    """
    places = [instance.locations[node] for node in nodes_of(instance, route)]
    not_before, not_after = map(list, zip(*hard_windows(instance, route), strict=True))
    visits = undelayed = _drive(instance, route, not_before)
    for _ in range(len(limits) + 1):
        too_long = [
            limit
            for limit in limits
            if visits[limit.last].start - visits[limit.first].departure > limit.most + TOLERANCE
        ]
        if not too_long:
            return visits
        for first, last, most in too_long:
            delayed = visits[last].start - most - places[first].service
            not_before[first] = max(not_before[first], delayed)
        visits = _drive(instance, route, not_before)
        for visit, before, latest in zip(visits, undelayed, not_after, strict=True):
            if visit.start > max(latest + TOLERANCE, before.start):
                return None
    return None


def _timing(
    instance: Instance, route: Route, earliest: Sequence[Visit], limits: Sequence[Limit]
) -> Timing:
    """Where even the `earliest` schedule breaks a hard limit, no other may break it further."""
    places = [instance.locations[visit.stop] for visit in earliest]
    windows = zip(earliest, hard_windows(instance, route), strict=True)
    apart = [
        (a, b, max(places[a].service + most, earliest[b].start - earliest[a].start))
        for a, b, most in limits
    ]
    most = instance.fleet[route.vehicle_type].max_duration
    return Timing(
        ranges=tuple((visit.start, max(visit.start, latest)) for visit, (_, latest) in windows),
        gaps=tuple(b.arrival - a.start for a, b in pairwise(earliest)),
        limits=tuple(apart),
        windows=tuple((place.earliest, place.latest) for place in places[1:-1]),
        regular=None if most is None else places[0].service + most,
        penalties=instance.penalties,
        weights=instance.weights,
    )


def _drive(instance: Instance, route: Route, not_before: Sequence[float]) -> tuple[Visit, ...]:
    nodes, speed = nodes_of(instance, route), speed_on(instance, route)
    legs = [float(instance.distances[arc]) for arc in pairwise(nodes)]
    requests = dict.fromkeys(filter(None, map(instance.request_of.get, route.stops)))
    cargo = sum(instance.cargo(request)[0] for request in requests)
    _, *loads = accumulate((instance.locations[stop].load for stop in route.stops), initial=cargo)
    depot, opening = nodes[0], not_before[0]
    visits = [Visit(depot, opening, opening, opening + instance.locations[depot].service, cargo, 0)]
    for stop, leg, load, opens in zip(nodes[1:], legs, loads, not_before[1:], strict=False):
        arrival = visits[-1].departure + leg / speed
        start = max(arrival, opens)
        departure = start + instance.locations[stop].service
        visits.append(Visit(stop, arrival, start, departure, load, leg))
    back = visits[-1].departure + legs[-1] / speed
    return (*visits, Visit(depot, back, back, back, visits[-1].load, legs[-1]))
