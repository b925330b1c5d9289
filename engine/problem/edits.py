"""Changes to a plan by hand. They may break it: saying how is left to the checker."""

from dataclasses import replace

from engine.problem.check import check_plan
from engine.problem.instance import Instance, Request
from engine.problem.plan import Plan, Route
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
        routes.append(Route((), _spare_vehicle_type(instance, routes)))
    routes[route] = _inserted(instance, routes[route], request)
    position = sum(bool(each.stops) for each in routes[:route])
    return Plan(tuple(each for each in routes if each.stops)), position


def _with_route(plan: Plan, position: int, route: Route) -> Plan:
    return Plan((*plan.routes[:position], route, *plan.routes[position + 1 :]))


def _spare_vehicle_type(instance: Instance, routes: list[Route]) -> int:
    used = [route.vehicle_type for route in routes if route.stops]
    spare = (k for k, v in enumerate(instance.fleet) if v.count is None or used.count(k) < v.count)
    return next(spare, 0)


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
