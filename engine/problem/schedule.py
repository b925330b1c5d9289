"""Compute when each stop of a route is served.

The default schedule is the earliest one. If the cost depends on time, it is the earliest of the
cheapest. The schedule "short-rides" costs the same, and has the least total time on board.

A passenger who is picked up as early as possible may have to wait on board for a later window. So a
later pickup can satisfy a ride limit, and a later departure can satisfy a limit on route duration.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise, product
from typing import Literal, NamedTuple, get_args

from engine.errors import InputError
from engine.problem.cheapest_schedule import ScheduleProblem, cheapest_starts
from engine.problem.instance import Instance
from engine.problem.numerics import TOLERANCE
from engine.problem.plan import Route, nodes_of, speed_on, timed_nodes_of

Schedule = Literal["earliest", "short-rides"]
SCHEDULES: tuple[Schedule, ...] = get_args(Schedule)


@dataclass(frozen=True)
class Visit:
    """One visit of a route to a location. Times are in the instance's unit of time.

    Attributes:
        stop: The number of the stop, depot or end point.
        arrival: When the vehicle arrives. At the first visit, this equals `start`.
        start: When service starts.
        departure: When service ends and the vehicle leaves. At the depot or end point where a
            route ends, this equals `start`.
        load: The load on board after the service.
        leg: The distance from the previous visit, or 0 at the first visit. It is also 0 if there
            is no road, which makes the route infeasible.
    """

    stop: int
    arrival: float
    start: float
    departure: float
    load: float
    leg: float

    @property
    def wait(self) -> float:
        """The time between the arrival and the start of service."""
        return self.start - self.arrival


class DurationLimit(NamedTuple):
    """A limit on the time from the end of one visit to the start of a later one.

    `first` and `last` are positions in the route, where the depot has position 0.
    """

    first: int
    last: int
    max_time: float


class Ride(NamedTuple):
    """The time that one pickup's load spends on board.

    The ride lasts from `begin`, the end of service at the pickup, to the start of service at the
    delivery. `time` is its duration, and `limit` is the request's ride limit.
    """

    pickup: int
    delivery: int
    begin: float
    time: float
    limit: float | None


def rides_of(instance: Instance, visits: Sequence[Visit]) -> list[Ride]:
    """Return a ride from each pickup to each later delivery of its request, in visiting order."""
    rides = []
    for position, visit in enumerate(visits):
        request = instance.request_of.get(visit.stop)
        if request is None or visit.stop not in request.pickups:
            continue
        for later in visits[position:]:
            if later.stop in request.deliveries:
                time = later.start - visit.departure
                rides.append(
                    Ride(visit.stop, later.stop, visit.departure, time, request.ride_limit)
                )
    return rides


def hard_windows(instance: Instance, route: Route) -> list[tuple[float, float]]:
    """Return the hard time window of each node of `timed_nodes_of`."""
    windows = [instance.hard_window(node) for node in timed_nodes_of(instance, route)]
    if instance.fleet[route.vehicle_type].fixed_start:
        opens, _ = windows[0]
        windows[0] = (opens, opens)
    return windows


def schedule_named(name: str) -> Schedule:
    """Return the kind of schedule with this name, or raise InputError."""
    for schedule in SCHEDULES:
        if schedule == name:
            return schedule
    raise InputError(f"There is no schedule called {name!r}. Choose {' or '.join(SCHEDULES)}.")


def schedule_route(
    instance: Instance, route: Route, schedule: Schedule = "earliest"
) -> tuple[Visit, ...]:
    """Compute the times and loads along a route.

    Each service starts as early as the windows, ride limits and route duration allow. If the cost
    depends on time, the schedule is the earliest of the cheapest ones. An infeasible route gets a
    schedule too; use `check_plan` to find out whether it is feasible.

    Args:
        instance: The instance that the route belongs to.
        route: The route to schedule.
        schedule: "earliest", the default, or "short-rides". The latter delays services so that the
            total time on board is least. It meets the same limits, at the same cost.

    Returns:
        A visit to the depot, one visit for each stop, and a visit to the depot or end point where
            the route ends. That last visit is left out if the route does not return.

    Raises:
        InputError: If there is no such kind of schedule.
    """
    visits, _ = schedule_within_limits(instance, route, schedule_named(schedule))
    return visits[: len(nodes_of(instance, route))]


def schedule_within_limits(
    instance: Instance, route: Route, schedule: Schedule = "earliest"
) -> tuple[tuple[Visit, ...], list[DurationLimit]]:
    """Return the schedule of a route, and the duration limits that it violates.

    It has a visit for each node of `timed_nodes_of`. If not all limits can be met, they are added
    in order. A limit counts as violated if it cannot be met together with those accepted before it.
    """
    limits = limits_of(instance, route)
    broken = []
    visits = _earliest_schedule(instance, route, limits)
    if visits is None:
        kept: list[DurationLimit] = []
        visits = _earliest_schedule(instance, route, kept)
        for limit in limits:
            if delayed := _earliest_schedule(instance, route, [*kept, limit]):
                visits = delayed
                kept.append(limit)
            else:
                broken.append(limit)
        limits = kept
    assert visits is not None  # Without limits, there is always a schedule.
    rides = _spells_on_board(instance, route) if schedule == "short-rides" else ()
    if instance.timing_has_price or rides:
        problem = _schedule_problem(instance, route, visits, limits)
        starts = cheapest_starts(problem._replace(rides=rides))
        visits = _forward_pass(instance, route, starts)
    return visits, broken


def _spells_on_board(instance: Instance, route: Route) -> tuple[tuple[int, int], ...]:
    """Return the positions of the visits at which each load gets on and off, depot cargo too."""
    position_of = {stop: position for position, stop in enumerate(route.stops, 1)}
    request_of = instance.request_of
    spells: list[tuple[int, int]] = []
    for request in dict.fromkeys(request_of[stop] for stop in route.stops if stop in request_of):
        pickups = [position_of[stop] for stop in request.pickups if stop in position_of]
        deliveries = [position_of[stop] for stop in request.deliveries if stop in position_of]
        spells += [(on, off) for on, off in product(pickups, deliveries) if on < off]
        if request.from_depot or not request.pickups:
            spells += [(0, off) for off in deliveries]
        if request.to_depot or not request.deliveries:
            spells += [(on, len(route.stops) + 1) for on in pickups]
    return tuple(spells)


def limits_of(instance: Instance, route: Route) -> list[DurationLimit]:
    """Return the limit of each ride, followed by the hard limit on the route's duration, if any."""
    position_of = {stop: position for position, stop in enumerate(route.stops, 1)}
    limits = []
    for stop, position in position_of.items():
        request = instance.request_of.get(stop)
        if request and request.ride_limit is not None and stop in request.pickups:
            ends = (position_of.get(delivery, 0) for delivery in request.deliveries)
            limits += [
                DurationLimit(position, end, request.ride_limit) for end in ends if end > position
            ]
    max_time = instance.hard_duration(instance.fleet[route.vehicle_type])
    if max_time is not None:
        limits.append(DurationLimit(0, len(route.stops) + 1, max_time))
    return limits


def _earliest_schedule(
    instance: Instance, route: Route, limits: Sequence[DurationLimit]
) -> tuple[Visit, ...] | None:
    """Return the least solution of the route's difference constraints, by the Bellman-Ford method.

    Return None if the limits cannot be met, or only by delaying a visit beyond its window.
    """
    locations = [instance.locations[node] for node in timed_nodes_of(instance, route)]
    windows = hard_windows(instance, route)
    not_before = [opens for opens, _ in windows]
    not_after = [closes for _, closes in windows]
    visits = undelayed = _forward_pass(instance, route, not_before)
    for _ in range(len(limits) + 1):
        too_long = [
            limit
            for limit in limits
            if visits[limit.last].start - visits[limit.first].departure > limit.max_time + TOLERANCE
        ]
        if not too_long:
            return visits
        for first, last, max_time in too_long:
            delayed = visits[last].start - max_time - locations[first].service
            not_before[first] = max(not_before[first], delayed)
        visits = _forward_pass(instance, route, not_before)
        for visit, before, latest in zip(visits, undelayed, not_after, strict=True):
            if visit.start > max(latest + TOLERANCE, before.start):
                return None
    return None


def _schedule_problem(
    instance: Instance, route: Route, earliest: Sequence[Visit], limits: Sequence[DurationLimit]
) -> ScheduleProblem:
    """Return the problem of finding the cheapest schedule.

    Where even the `earliest` schedule violates a hard limit, that limit is relaxed just enough to
    allow it. No other schedule may violate the limit by more.
    """
    locations = [instance.locations[visit.stop] for visit in earliest]
    windows = zip(earliest, hard_windows(instance, route), strict=True)
    start_limits = [
        (a, b, max(locations[a].service + max_time, earliest[b].start - earliest[a].start))
        for a, b, max_time in limits
    ]
    max_time = instance.fleet[route.vehicle_type].max_duration
    return ScheduleProblem(
        ranges=tuple((visit.start, max(visit.start, latest)) for visit, (_, latest) in windows),
        min_gaps=tuple(b.arrival - a.start for a, b in pairwise(earliest)),
        limits=tuple(start_limits),
        windows=tuple((place.earliest, place.latest) for place in locations[1:-1]),
        regular_duration=None if max_time is None else locations[0].service + max_time,
        penalties=instance.penalties,
        weights=instance.weights,
    )


def _forward_pass(
    instance: Instance, route: Route, not_before: Sequence[float]
) -> tuple[Visit, ...]:
    """Return the schedule in which each visit starts on arrival, but not before its given time."""
    nodes = timed_nodes_of(instance, route)
    speed = speed_on(instance, route)
    legs = [float(instance.distances[arc]) for arc in pairwise(nodes)]
    if not instance.fleet[route.vehicle_type].returns:
        legs[-1] = 0.0
    legs = [0.0 if leg == math.inf else leg for leg in legs]  # The checker reports a missing road.
    request_of = instance.request_of
    requests = dict.fromkeys(request_of[stop] for stop in route.stops if stop in request_of)
    load = sum(instance.cargo(request)[0] for request in requests)

    depot, start = nodes[0], not_before[0]
    visits = [Visit(depot, start, start, start + instance.locations[depot].service, load, 0)]
    for stop, leg, opens in zip(route.stops, legs, not_before[1:], strict=False):
        location = instance.locations[stop]
        arrival = visits[-1].departure + leg / speed
        start = max(arrival, opens)
        load += location.load
        visits.append(Visit(stop, arrival, start, start + location.service, load, leg))
    arrival = visits[-1].departure + legs[-1] / speed
    end = max(arrival, instance.locations[nodes[-1]].earliest)
    return (*visits, Visit(nodes[-1], arrival, end, end, load, legs[-1]))
