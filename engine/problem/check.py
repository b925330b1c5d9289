"""The plan checker, which is the single definition of feasibility.

Every plan passes through it, whatever a solver has claimed about that plan.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise, product
from typing import Literal

from engine.errors import InputError
from engine.problem.costs import Costs, costs_of
from engine.problem.instance import Instance
from engine.problem.numerics import TOLERANCE
from engine.problem.plan import Plan, Route, depot_of, missing_roads_of
from engine.problem.schedule import DurationLimit, Visit, hard_windows, schedule_within_limits
from engine.problem.spans import least_span
from engine.problem.units import time_above, time_text
from engine.problem.wording import name_in_brackets, place_name, request_name, type_name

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
    "no-road",
]


@dataclass(frozen=True)
class Violation:
    """One rule that a plan breaks.

    Attributes:
        rule: The name of the rule, such as "time-window" or "capacity".
        message: What is wrong, written for the user.
        stop: The number of the stop or depot concerned, or None if there is none.
        route: The number of the route concerned, counted from 1 as in a plan file. It is None if
            the violation is not about one route.
    """

    rule: BrokenRule
    message: str
    stop: int | None = None
    route: int | None = None


@dataclass(frozen=True)
class Verdict:
    """What `check_plan` found: the violations of a plan, and its cost.

    An infeasible plan has a cost too. `objective`, `distance` and `costs` are None only if the plan
    names an unknown stop. An arc with no road adds no distance and no time.

    Attributes:
        violations: Every violation found. It is empty if the plan is feasible.
        objective: The total cost of the plan.
        distance: The total distance of its routes.
        vehicles: The number of routes that have at least one stop.
        costs: The parts of the objective.
    """

    violations: tuple[Violation, ...]
    objective: float | None
    distance: float | None
    vehicles: int
    costs: Costs | None = None

    @property
    def feasible(self) -> bool:
        """Whether the plan has no violations."""
        return not self.violations


def check_plan(instance: Instance, plan: Plan) -> Verdict:
    """Check whether a plan is feasible, and compute its cost.

    Times and loads may exceed their limits by 1e-6. An empty route uses no vehicle.

    Args:
        instance: The instance that the plan should solve.
        plan: The routes to check.

    Returns:
        The violations and the cost. An infeasible plan raises no error.

    Raises:
        InputError: If a route names a vehicle type or a depot that the instance does not have.
    """
    routes = {number: route for number, route in enumerate(plan.routes, 1) if route.stops}
    for number, route in routes.items():
        if not 0 <= route.vehicle_type < len(instance.fleet):
            raise InputError(f"Route {number} uses a vehicle type that the instance does not have.")
        if route.depot not in (None, *instance.depots):
            raise InputError(f"Route {number} starts at {route.depot}, which is not a depot.")
    if unknown := tuple(_unknown_stops(instance, routes)):
        return Verdict(unknown, None, None, len(routes))

    violations = [*_visit_violations(instance, routes), *_request_violations(instance, routes)]
    costs = Costs()
    for number, route in routes.items():
        route_violations, route_costs = check_route(instance, route, number)
        violations += route_violations
        costs += route_costs
    violations += _fleet_violations(instance, routes)
    return Verdict(tuple(violations), costs.total, costs.distance, len(routes), costs)


def check_route(instance: Instance, route: Route, number: int = 1) -> tuple[list[Violation], Costs]:
    """Return the costs of one route, and its violations of depots, roads, times and the capacity.

    Pairing and precedence are not checked here. `number` names the route in the messages.
    """
    visits, broken = schedule_within_limits(instance, route)
    vehicle = instance.fleet[route.vehicle_type]
    violations = [
        *_depot_violations(instance, number, route),
        *_road_violations(instance, number, route),
        *_window_violations(instance, number, visits, vehicle.returns),
        *(_duration_violation(instance, number, route, visits, limit) for limit in broken),
        *_capacity_violations(instance, vehicle.capacity, number, visits),
    ]
    return violations, costs_of(instance, vehicle, visits)


def _unknown_stops(instance: Instance, routes: dict[int, Route]) -> Iterator[Violation]:
    for number, route in routes.items():
        for stop in route.stops:
            if stop not in instance.request_of:
                if stop in instance.depots:
                    why = "is the depot; routes are written without it"
                elif stop in instance.ends:
                    why = "is an end point; routes are written without it"
                else:
                    why = "is not a stop of this instance"
                message = f"Route {number} visits stop {stop}, which {why}."
                yield Violation("unknown-stop", message, stop, number)


def _visit_violations(instance: Instance, routes: dict[int, Route]) -> Iterator[Violation]:
    """Yield a violation for each stop that is not visited exactly once."""
    first_route: dict[int, int] = {}
    for number, route in routes.items():
        for stop in route.stops:
            if stop in first_route:
                message = (
                    f"{place_name(instance, stop, 'Stop')} is visited twice: "
                    f"on route {first_route[stop]} and again on route {number}."
                )
                yield Violation("repeated-stop", message, stop, number)
            first_route.setdefault(stop, number)
    for stop in instance.stops:
        if stop not in first_route:
            request = request_name(instance.request_of[stop])
            message = f"{place_name(instance, stop, 'Stop')} of request {request} is never visited."
            yield Violation("missing-stop", message, stop)


def _request_violations(instance: Instance, routes: dict[int, Route]) -> Iterator[Violation]:
    """Yield the pairing and precedence violations of each request."""
    route_of: dict[int, int] = {}
    position_of: dict[int, int] = {}
    for number, route in routes.items():
        for position, stop in enumerate(route.stops):
            route_of[stop] = number
            position_of[stop] = position

    for request in instance.requests:
        visited = [stop for stop in request.stops if stop in route_of]
        for stop in visited[:-1]:
            last = visited[-1]
            if route_of[stop] != route_of[last]:
                role, last_role = instance.role(stop), instance.role(last)
                its = "its " if role != last_role else ""
                message = (
                    f"{place_name(instance, stop, role.capitalize())} is on route {route_of[stop]} "
                    f"but {its}{place_name(instance, last, last_role)} is on route "
                    f"{route_of[last]}; one vehicle must serve all of request "
                    f"{request_name(request)}."
                )
                yield Violation("pairing", message, stop, route_of[stop])
        for pickup, delivery in product(request.pickups, request.deliveries):
            if pickup not in route_of or route_of[pickup] != route_of.get(delivery):
                continue
            if position_of[pickup] > position_of[delivery]:
                number = route_of[pickup]
                message = (
                    f"Route {number} visits {place_name(instance, delivery, 'delivery')} "
                    f"before its {place_name(instance, pickup, 'pickup')}."
                )
                yield Violation("precedence", message, delivery, number)


def _depot_violations(instance: Instance, number: int, route: Route) -> Iterator[Violation]:
    depot = depot_of(instance, route)
    starts = f"Route {number} starts at {place_name(instance, depot, 'depot')}"
    if depot not in instance.fleet[route.vehicle_type].depots:
        vehicle_type = type_name(instance, route.vehicle_type)
        message = f"{starts}, where no vehicle of {vehicle_type} can be based."
        yield Violation("depot", message, depot, number)
    for request in dict.fromkeys(instance.request_of[stop] for stop in route.stops):
        if request.depot is not None and request.depot != depot:
            message = (
                f"{starts}, but request {request_name(request)} "
                f"must be served from {place_name(instance, request.depot, 'depot')}."
            )
            yield Violation("depot", message, request.stops[0], number)
        elif not instance.may_serve(request, instance.fleet[route.vehicle_type], depot):
            message = (
                f"Route {number} ends at its last stop, but request {request_name(request)} "
                "has cargo for the depot."
            )
            yield Violation("depot", message, request.stops[0], number)


def _road_violations(instance: Instance, number: int, route: Route) -> Iterator[Violation]:
    words = {"depot": "depot", "end": "end point"}
    for arc in missing_roads_of(instance, route):
        origin, target = (place_name(instance, k, words.get(instance.role(k), "stop")) for k in arc)
        message = f"Route {number} goes from {origin} to {target}, but there is no road."
        yield Violation("no-road", message, arc[1], number)


def _window_violations(
    instance: Instance, number: int, visits: tuple[Visit, ...], returns: bool
) -> Iterator[Violation]:
    for visit in visits[1:]:
        _, latest = instance.hard_window(visit.stop)
        if visit.start <= latest + TOLERANCE:
            continue
        late = visit.start - latest
        if late >= 0.01:  # A smaller delay would be rounded to 0.
            late = round(late, 2)
        unit = " min" if instance.has_clock else ""
        when = f"at {time_text(instance, visit.arrival, '.2f')}, {late:.6g}{unit} after"
        closes = f"closes at {time_text(instance, latest)}"
        name = name_in_brackets(instance, visit.stop)
        if visit is visits[-1]:
            if not returns:
                message = f"Route {number} ends its last service {when} the depot{name} {closes}."
            elif visit.stop != visits[0].stop:
                message = f"Route {number} reaches its end point{name} {when} it {closes}."
            else:
                message = f"Route {number} is back at the depot{name} {when} it {closes}."
            yield Violation("depot-closing", message, visit.stop, number)
        else:
            stop = place_name(instance, visit.stop)
            message = f"Route {number} reaches {stop} {when} its time window {closes}."
            yield Violation("time-window", message, visit.stop, number)


def _duration_violation(
    instance: Instance, number: int, route: Route, visits: tuple[Visit, ...], limit: DurationLimit
) -> Violation:
    first, *between, last = visits[limit.first : limit.last + 1]
    busy = last.arrival - first.departure - sum(visit.wait for visit in between)
    unit = " min" if instance.has_clock else ""
    max_time = f"{limit.max_time:g}{unit}"
    why = f"Travel and service alone take {busy:.2f}{unit}"
    if busy <= limit.max_time + TOLERANCE:
        why += ", and no schedule avoids enough of the waiting for windows"
        gaps = [later.arrival - visit.start for visit, later in pairwise(visits)]
        span = least_span(hard_windows(instance, route), gaps, limit.first, limit.last)
        least = span - instance.locations[first.stop].service
        if least > limit.max_time + TOLERANCE:
            why += f": it takes at least {time_above(instance, least, limit.max_time)}"
        else:
            why += " and meets the other limits too"
    if limit.first == 0:
        message = f"Route {number} exceeds the maximum duration of {max_time}. {why}."
        return Violation("route-duration", message, last.stop, number)
    message = (
        f"On route {number}, the ride from {place_name(instance, first.stop, 'pickup')} to "
        f"{place_name(instance, last.stop, 'delivery')} exceeds its limit of {max_time}. {why}."
    )
    return Violation("ride-limit", message, last.stop, number)


def _capacity_violations(
    instance: Instance, capacity: float | None, number: int, visits: tuple[Visit, ...]
) -> Iterator[Violation]:
    for visit in visits[:-1]:
        if capacity is not None and visit.load > capacity + TOLERANCE:
            when = f"after {place_name(instance, visit.stop)}"
            if visit is visits[0]:
                when = f"from the depot{name_in_brackets(instance, visit.stop)}"
            message = (
                f"Route {number} carries {visit.load:g} {when}, above the capacity of {capacity:g}."
            )
            yield Violation("capacity", message, visit.stop, number)


def _fleet_violations(instance: Instance, routes: dict[int, Route]) -> Iterator[Violation]:
    for vehicle_type, vehicles in enumerate(instance.fleet):
        used = sum(route.vehicle_type == vehicle_type for route in routes.values())
        if vehicles.count is not None and used > vehicles.count:
            kind = f" of {type_name(instance, vehicle_type)}" if len(instance.fleet) > 1 else ""
            message = f"The plan uses {used} vehicles{kind}, but the fleet has {vehicles.count}."
            yield Violation("fleet-size", message)
