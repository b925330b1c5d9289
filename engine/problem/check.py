"""The one definition of feasible. Every plan passes through here, whatever a solver said of it."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import Literal

from engine.errors import InputError
from engine.problem.amounts import TOLERANCE
from engine.problem.costs import Costs, costs_of
from engine.problem.instance import Instance
from engine.problem.plan import Plan, Route, depot_of
from engine.problem.schedule import Limit, Visit, schedule_within_limits
from engine.problem.units import time_text

BrokenRule = Literal[
    "unknown-stop",
    "repeated-stop",
    "missing-stop",
    "pairing",
    "precedence",
    "time-window",
    "depot-closing",
    "ride-limit",
    "route-duration",
    "capacity",
    "fleet-size",
    "depot",
]


@dataclass(frozen=True)
class Violation:
    """One broken rule. `route` counts from 1, as in a plan file."""

    rule: BrokenRule
    message: str
    stop: int | None = None
    route: int | None = None


@dataclass(frozen=True)
class Verdict:
    """What the checker found. The costs are None only if the plan names an unknown stop."""

    violations: tuple[Violation, ...]
    objective: float | None
    distance: float | None
    vehicles: int
    costs: Costs | None = None
    """The parts of the objective."""

    @property
    def feasible(self) -> bool:
        return not self.violations


def check_plan(instance: Instance, plan: Plan) -> Verdict:
    """Judge a plan and price it. Empty routes use no vehicle."""
    routes = {number: route for number, route in enumerate(plan.routes, 1) if route.stops}
    for number, route in routes.items():
        if not 0 <= route.vehicle_type < len(instance.fleet):
            raise InputError(f"Route {number} uses a vehicle type that the instance does not have.")
        if route.depot not in (None, *instance.depots):
            raise InputError(f"Route {number} starts at {route.depot}, which is not a depot.")
    if unknown := tuple(_unknown_stops(instance, routes)):
        return Verdict(unknown, None, None, len(routes))

    violations = [*_each_stop_once(instance, routes), *_requests_in_order(instance, routes)]
    costs = Costs()
    for number, route in routes.items():
        visits, broken = schedule_within_limits(instance, route)
        vehicle = instance.fleet[route.vehicle_type]
        violations += _from_its_depot(instance, number, route)
        violations += _on_time(instance, number, visits)
        violations += (_too_long(number, visits, limit) for limit in broken)
        violations += _within_capacity(vehicle.capacity, number, visits)
        costs += costs_of(instance, vehicle, visits)
    violations += _within_fleet(instance, routes)
    return Verdict(tuple(violations), costs.total, costs.distance, len(routes), costs)


def _unknown_stops(instance: Instance, routes: dict[int, Route]) -> Iterator[Violation]:
    for number, route in routes.items():
        for stop in route.stops:
            if stop not in instance.request_of:
                why = (
                    "is the depot; routes are written without it"
                    if stop in instance.depots
                    else "is not a stop of this instance"
                )
                message = f"Route {number} visits stop {stop}, which {why}."
                yield Violation("unknown-stop", message, stop, number)


def _each_stop_once(instance: Instance, routes: dict[int, Route]) -> Iterator[Violation]:
    first_route: dict[int, int] = {}
    for number, route in routes.items():
        for stop in route.stops:
            if stop in first_route:
                message = (
                    f"Stop {stop} is visited twice: on route {first_route[stop]} "
                    f"and again on route {number}."
                )
                yield Violation("repeated-stop", message, stop, number)
            first_route.setdefault(stop, number)
    for stop in instance.stops:
        if stop not in first_route:
            message = f"Stop {stop} of request {instance.request_of[stop].name} is never visited."
            yield Violation("missing-stop", message, stop)


def _requests_in_order(instance: Instance, routes: dict[int, Route]) -> Iterator[Violation]:
    place = {
        stop: (number, position)
        for number, route in routes.items()
        for position, stop in enumerate(route.stops)
    }
    for request in instance.requests:
        visited = [stop for stop in request.stops if stop in place]
        for stop in visited[:-1]:
            last = visited[-1]
            if place[stop][0] != place[last][0]:
                roles = ["pickup" if k in request.pickups else "delivery" for k in (stop, last)]
                its = "its " if roles[0] != roles[1] else ""
                message = (
                    f"{roles[0].capitalize()} {stop} is on route {place[stop][0]} but {its}"
                    f"{roles[1]} {last} is on route {place[last][0]}; "
                    f"one vehicle must serve all of request {request.name}."
                )
                yield Violation("pairing", message, stop, place[stop][0])
        for pickup, delivery in product(request.pickups, request.deliveries):
            if pickup in place and delivery in place:
                (route, position), (other_route, other) = place[pickup], place[delivery]
                if route == other_route and position > other:
                    message = (
                        f"Route {route} visits delivery {delivery} before its pickup {pickup}."
                    )
                    yield Violation("precedence", message, delivery, route)


def _from_its_depot(instance: Instance, number: int, route: Route) -> Iterator[Violation]:
    depot = depot_of(instance, route)
    if depot not in instance.fleet[route.vehicle_type].depots:
        message = (
            f"Route {number} starts at depot {depot}, where no vehicle of type "
            f"{route.vehicle_type + 1} can be based."
        )
        yield Violation("depot", message, depot, number)
    for request in dict.fromkeys(instance.request_of[stop] for stop in route.stops):
        if request.depot not in (None, depot):
            message = (
                f"Route {number} starts at depot {depot}, but request {request.name} "
                f"must be served from depot {request.depot}."
            )
            yield Violation("depot", message, request.stops[0], number)


def _on_time(instance: Instance, number: int, visits: tuple[Visit, ...]) -> Iterator[Violation]:
    for visit in visits[1:]:
        _, latest = instance.hard_window(visit.stop)
        if visit.start <= latest + TOLERANCE:
            continue
        late = visit.start - latest
        by = f"{round(late, 2) if late >= 0.01 else late:.6g}" + " min" * instance.has_clock
        when = f"at {time_text(instance, visit.arrival, '.2f')}, {by} after"
        closes = f"closes at {time_text(instance, latest)}"
        if visit is visits[-1]:
            message = f"Route {number} is back at the depot {when} it {closes}."
            yield Violation("depot-closing", message, visit.stop, number)
        else:
            message = f"Route {number} reaches stop {visit.stop} {when} its time window {closes}."
            yield Violation("time-window", message, visit.stop, number)


def _too_long(number: int, visits: tuple[Visit, ...], limit: Limit) -> Violation:
    first, *between, last = visits[limit.first : limit.last + 1]
    busy = last.arrival - first.departure - sum(visit.wait for visit in between)
    why = f"Travel and service alone take {busy:.2f}"
    if busy <= limit.most + TOLERANCE:
        why += ", and no timing of the route avoids enough of the waiting for windows"
    if limit.first == 0:
        message = f"Route {number} cannot keep to the route duration of {limit.most:g}. {why}."
        return Violation("route-duration", message, last.stop, number)
    message = (
        f"On route {number}, the ride from pickup {first.stop} to delivery {last.stop} "
        f"cannot keep to its limit of {limit.most:g}. {why}."
    )
    return Violation("ride-limit", message, last.stop, number)


def _within_capacity(
    capacity: float | None, number: int, visits: tuple[Visit, ...]
) -> Iterator[Violation]:
    for visit in visits[:-1]:
        if capacity is not None and visit.load > capacity + TOLERANCE:
            when = "from the depot" if visit is visits[0] else f"after stop {visit.stop}"
            message = (
                f"Route {number} carries {visit.load:g} {when}, above the capacity of {capacity:g}."
            )
            yield Violation("capacity", message, visit.stop, number)


def _within_fleet(instance: Instance, routes: dict[int, Route]) -> Iterator[Violation]:
    for vehicle_type, vehicles in enumerate(instance.fleet):
        used = sum(route.vehicle_type == vehicle_type for route in routes.values())
        if vehicles.count is not None and used > vehicles.count:
            kind = f" of type {vehicle_type + 1}" if len(instance.fleet) > 1 else ""
            message = f"The plan uses {used} vehicles{kind}, but the fleet has {vehicles.count}."
            yield Violation("fleet-size", message)
