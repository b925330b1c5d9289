"""Changes to a plan by hand. They may break it: saying how is left to the checker."""

from dataclasses import replace

from engine.problem.check import check_plan
from engine.problem.instance import Instance, Request
from engine.problem.plan import Plan, Route, empty_routes
from engine.problem.schedule import schedule_route

BEAM = 4


def shift_stop(plan: Plan, route: int, position: int, by: int) -> Plan:
    """Move the stop at a position of a route so many places later."""
    stops = list(plan.routes[route].stops)
    stop = stops.pop(position)
    stops.insert(max(0, position + by), stop)
    return _with_route(plan, route, replace(plan.routes[route], stops=tuple(stops)))


def move_request(instance: Instance, plan: Plan, request: Request, route: int) -> tuple[Plan, int]:
    """To a route, or to a new one after the last. Returns that route's position too.

    Its stops go in one by one, where they make the vehicle least late and then add least distance.
    """
    routes = [
        replace(each, stops=tuple(stop for stop in each.stops if stop not in request.stops))
        for each in plan.routes
    ]
    if route == len(routes):
        routes.append(_new_route(instance, routes, request))
    routes[route] = _inserted(instance, routes[route], request)
    position = sum(bool(each.stops) for each in routes[:route])
    return Plan(tuple(each for each in routes if each.stops)), position


def _with_route(plan: Plan, position: int, route: Route) -> Plan:
    return Plan((*plan.routes[:position], route, *plan.routes[position + 1 :]))


def _new_route(instance: Instance, routes: list[Route], request: Request) -> Route:
    """Of a vehicle that is spare and can serve the request, if there is one. Then the cheapest."""
    used, alone = (
        [r.vehicle_type for r in routes if r.stops],
        replace(instance, requests=(request,)),
    )

    def rank(empty: Route) -> tuple[bool, int, float]:
        count = instance.fleet[empty.vehicle_type].count
        verdict = check_plan(alone, Plan((_inserted(instance, empty, request),)))
        is_taken = count is not None and used.count(empty.vehicle_type) >= count
        return is_taken, len(verdict.violations), verdict.objective or 0.0

    return min(empty_routes(instance), key=rank)


def change_vehicle(plan: Plan, route: int, like: Route) -> Plan:
    """Give a route the vehicle type and the depot of another."""
    return _with_route(plan, route, replace(like, stops=plan.routes[route].stops))


def _inserted(instance: Instance, route: Route, request: Request) -> Route:
    options = [route]
    for stop in request.stops:
        longer = []
        for option in options[: BEAM * len(request.stops)]:
            after = (k for k, other in enumerate(option.stops, 1) if other in request.pickups)
            first = 0 if stop in request.pickups else max(after, default=0)
            longer += [
                replace(option, stops=(*option.stops[:k], stop, *option.stops[k:]))
                for k in range(first, len(option.stops) + 1)
            ]
        options = sorted(longer, key=lambda option: _lateness_and_distance(instance, option))
    served = dict.fromkeys(instance.request_of[stop] for stop in options[0].stops)
    alone = replace(instance, requests=tuple(served))
    return next((o for o in options if check_plan(alone, Plan((o,))).feasible), options[0])


def _lateness_and_distance(instance: Instance, route: Route) -> tuple[float, float]:
    visits = schedule_route(instance, route)
    late = sum(max(0.0, visit.start - instance.locations[visit.stop].latest) for visit in visits)
    return round(late, 6), sum(visit.leg for visit in visits)
