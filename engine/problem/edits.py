"""The changes that a user can make to a plan by hand.

A change may make the plan infeasible. It is left to the checker to report that.
"""

from dataclasses import replace

from engine.problem.check import check_plan
from engine.problem.instance import Instance, Request
from engine.problem.plan import Plan, Route, empty_routes, missing_roads_of
from engine.problem.schedule import schedule_route

BEAM_WIDTH_PER_STOP = 4
"""An insertion keeps this many partial routes for each stop of the request."""


def shift_stop(plan: Plan, route: int, position: int, by: int) -> Plan:
    """Move the stop at `position` of a route `by` places later, or earlier if `by` is negative."""
    stops = list(plan.routes[route].stops)
    stop = stops.pop(position)
    stops.insert(max(0, position + by), stop)
    return _with_route(plan, route, replace(plan.routes[route], stops=tuple(stops)))


def move_request(instance: Instance, plan: Plan, request: Request, route: int) -> tuple[Plan, int]:
    """Move a request to the route at index `route`, or to a new route if that is one past the end.

    Its stops are inserted one by one, where they leave the fewest arcs with no road, then cause the
    least lateness, and then add the least distance. Empty routes are dropped. Return the new plan
    and the index of the request's route in it.
    """
    routes = [
        replace(each, stops=tuple(stop for stop in each.stops if stop not in request.stops))
        for each in plan.routes
    ]
    if route == len(routes):
        routes.append(_new_route(instance, routes, request))
    routes[route] = _inserted(instance, routes[route], request)
    position = len([each for each in routes[:route] if each.stops])
    return Plan(tuple(each for each in routes if each.stops)), position


def _with_route(plan: Plan, position: int, route: Route) -> Plan:
    return Plan((*plan.routes[:position], route, *plan.routes[position + 1 :]))


def _new_route(instance: Instance, routes: list[Route], request: Request) -> Route:
    """Return an empty route for the request.

    Prefer a vehicle that is unused, then one with the fewest violations, and then the cheapest.
    """
    used = [route.vehicle_type for route in routes if route.stops]
    alone = replace(instance, requests=(request,))

    def rank(empty: Route) -> tuple[bool, int, float]:
        count = instance.fleet[empty.vehicle_type].count
        verdict = check_plan(alone, Plan((_inserted(instance, empty, request),)))
        is_taken = count is not None and used.count(empty.vehicle_type) >= count
        return is_taken, len(verdict.violations), verdict.objective or 0.0

    return min(empty_routes(instance), key=rank)


def change_vehicle(plan: Plan, route: int, like: Route) -> Plan:
    """Give the route at index `route` the vehicle type and the depot of the route `like`."""
    return _with_route(plan, route, replace(like, stops=plan.routes[route].stops))


def _inserted(instance: Instance, route: Route, request: Request) -> Route:
    """Insert the request by beam search. Return the best feasible route, or else the best one."""
    candidates = [route]
    for stop in request.stops:
        extended = []
        for candidate in candidates[: BEAM_WIDTH_PER_STOP * len(request.stops)]:
            stops = candidate.stops
            first = 0
            if stop in request.deliveries:
                after_pickups = (k for k, other in enumerate(stops, 1) if other in request.pickups)
                first = max(after_pickups, default=0)
            for k in range(first, len(stops) + 1):
                extended.append(replace(candidate, stops=(*stops[:k], stop, *stops[k:])))
        candidates = sorted(extended, key=lambda each: _faults_and_distance(instance, each))

    served = dict.fromkeys(instance.request_of[stop] for stop in candidates[0].stops)
    alone = replace(instance, requests=tuple(served))
    for candidate in candidates:
        if check_plan(alone, Plan((candidate,))).feasible:
            return candidate
    return candidates[0]


def _faults_and_distance(instance: Instance, route: Route) -> tuple[int, float, float]:
    visits = schedule_route(instance, route)
    late = sum(max(0.0, visit.start - instance.locations[visit.stop].latest) for visit in visits)
    return (
        len(missing_roads_of(instance, route)),
        round(late, 6),
        sum(visit.leg for visit in visits),
    )
