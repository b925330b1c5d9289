"""From a plan to a solution of the precedence model, and back."""

from collections.abc import Sequence
from itertools import combinations

import pulp

from engine.formulations.model import Key
from engine.precedence.model import PrecedenceModel
from engine.precedence.symmetry import representative
from engine.problem.plan import Plan, Route, depot_of
from engine.problem.schedule import schedule_route
from engine.runs.events import Orderings
from engine.solvers.solver import Values


def encode(model: PrecedenceModel, plan: Plan) -> Values:
    """The plan must be feasible."""
    scope, instance = model.scope, model.instance
    values: dict[Key, float] = {}
    for v, route in _vehicles_of(model, plan).items():
        vehicle, (first, *visits, last) = scope.vehicles[v], schedule_route(instance, route)
        requests = sorted({scope.position[i] for i in route.stops})
        rates = model.rates.index((vehicle.speed, vehicle.distance_cost))
        values["X", v, depot_of(instance, route)] = 1
        values |= {("Y", r, v): 1 for r in requests}
        values |= {("W", r, s, rates): 1 for r, s in combinations(requests, 2)}
        values |= {("S", i, j): 1 for i, j in combinations(route.stops, 2)}
        cost, loaded = 0.0, first.load
        for visit in visits:
            i, place = visit.stop, instance.locations[visit.stop]
            cost, loaded = cost + vehicle.distance_cost * visit.leg, loaded + max(0, place.load)
            values["C", i], values["T", i] = cost, visit.start - model.origin
            values["L", i], values["U", i] = loaded, loaded - visit.load
            values["E", i] = max(0, place.earliest - visit.start)
            values["B", i] = max(0, visit.start - place.latest)
        values["OC", v] = cost + vehicle.distance_cost * last.leg
        values["D", v], values["OT", v] = first.departure - model.origin, last.start - model.origin
        values["OD", v] = max(0, last.start - first.departure - (vehicle.max_duration or 0))
    written = {variable.name for variable in model.problem.variables()}
    return {
        variable.name: values.get(key, 0) / model.units.get(key[0], 1)
        for key, variable in model.variables.items()
        if variable.name in written
    }


def decode(model: PrecedenceModel, values: Values) -> Plan:
    scope, routes = model.scope, []
    for (v, p), X in model.X.items():
        stops = [i for r, i in model.served_by(v) if _is_set(model.Y[r, v], values)]
        if stops and _is_set(X, values):
            depot = p if scope.vehicles[v].other_depots else None
            routes.append(Route(_in_order(model, stops, values), scope.types[v], depot))
    return Plan(tuple(routes))


def exclude(model: PrecedenceModel, values: Values) -> None:
    """Add a row that forbids just this solution's assignments and orders."""
    vehicle = {r: v for (r, v), Y in model.Y.items() if _is_set(Y, values)}
    tour = {i: vehicle[r] for i, r in model.scope.position.items()}
    choices = [model.Y[pair] for pair in vehicle.items()]
    choices += [X for (v, _), X in model.X.items() if v in vehicle.values()]
    choices += [S for (i, j), S in model.S.items() if tour[i] == tour[j]]
    changes = pulp.lpSum(1 - x if _is_set(x, values) else x for x in choices)
    model.add(f"exclude_{model.problem.numConstraints()}", changes >= 1)


def orderings(model: PrecedenceModel, values: Values, seconds: float) -> Orderings:
    def value(variable: pulp.LpVariable) -> float:
        return round(min(1.0, max(0.0, values.get(variable.name, 0.0))), 9)

    number = {v: position for position, v in enumerate(model.vehicles)}
    pairs = dict.fromkeys((each.i, each.j) for each in model.successions)
    return Orderings(
        seconds=seconds,
        vehicle_types=tuple(model.scope.types[v] for v in model.vehicles),
        assignments=tuple((r, number[v], value(Y)) for (r, v), Y in model.Y.items()),
        bases=tuple((number[v], p, value(X)) for (v, p), X in model.X.items()),
        orders=tuple((i, j, value(S)) for (i, j), S in model.S.items()),
        known_orders=tuple(pair for pair in pairs if model.scope.before[pair]),
    )


def _is_set(variable: pulp.LpVariable, values: Values) -> bool:
    return values.get(variable.name, 0.0) > 0.5


def _vehicles_of(model: PrecedenceModel, plan: Plan) -> dict[int, Route]:
    scope, tours = model.scope, dict[int, Route]()
    ranks = scope.ranks or list(range(len(scope.requests)))
    firsts = {
        min(ranks.index(scope.position[i]) for i in r.stops): r for r in plan.routes if r.stops
    }
    for rank, route in sorted(firsts.items()):
        free = (v for v, k in enumerate(scope.types) if k == route.vehicle_type and v not in tours)
        tours[next(v for v in free if representative(scope, v) in (None, ranks[rank]))] = route
    return tours


def _in_order(model: PrecedenceModel, stops: Sequence[int], values: Values) -> tuple[int, ...]:
    """By how many stops come before each. Among stops at one place that take no time, the orders
    may run in a circle; any sequence of those will do, if it has the pickups first."""
    before = model.scope.before

    def is_before(i: int, j: int) -> bool:
        if (S := model.S.get((min(i, j), max(i, j)))) is None:
            return bool(before[i, j])
        return _is_set(S, values) == (i < j)

    left, order = sorted(stops, key=lambda j: sum(is_before(i, j) for i in stops if i != j)), []
    while left:
        order.append(next((j for j in left if not before[left, j].any()), left[0]))
        left.remove(order[-1])
    return tuple(order)
