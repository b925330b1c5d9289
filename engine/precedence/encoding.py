"""Translate between plans and solutions of the precedence model."""

from collections.abc import Sequence
from itertools import combinations

from engine.formulations.linear import Linear, total
from engine.formulations.model import Key
from engine.precedence.model import PrecedenceModel
from engine.precedence.symmetry import representative
from engine.problem.plan import Plan, Route, depot_of
from engine.problem.schedule import schedule_within_limits
from engine.runs.events import Orderings
from engine.solvers.solver import Values


def encode(model: PrecedenceModel, plan: Plan) -> Values:
    """Return the value of each variable for a feasible plan, in the model's units."""
    data, instance = model.data, model.instance
    values: dict[Key, float] = {}
    for v, route in _vehicles_of(model, plan).items():
        vehicle = data.vehicles[v]
        (first, *visits, last), _ = schedule_within_limits(instance, route)
        requests = sorted({data.request_of[i] for i in route.stops})
        g = model.rates.index((vehicle.speed, vehicle.distance_cost))
        values["X", v, depot_of(instance, route)] = 1
        values |= {("Y", r, v): 1 for r in requests}
        values |= {("W", r, s, g): 1 for r, s in combinations(requests, 2)}
        values |= {("S", i, j): 1 for i, j in combinations(route.stops, 2)}
        cost = 0.0
        loaded = first.load
        for visit in visits:
            i, place = visit.stop, instance.locations[visit.stop]
            cost += vehicle.distance_cost * visit.leg
            loaded += max(0, place.load)
            values["C", i] = cost
            values["T", i] = visit.start - model.time_origin
            values["L", i] = loaded
            values["U", i] = loaded - visit.load
            values["E", i] = max(0, place.earliest - visit.start)
            values["B", i] = max(0, visit.start - place.latest)
        values["OC", v] = cost + vehicle.distance_cost * last.leg
        values["D", v] = first.departure - model.time_origin
        values["OT", v] = last.start - model.time_origin
        values["OD", v] = max(0, last.start - first.departure - (vehicle.max_duration or 0))
    in_problem = {variable.name for variable in model.problem.variables()}
    return {
        variable.name: values.get(key, 0) / model.units.get(key[0], 1)
        for key, variable in model.variables.items()
        if variable.name in in_problem
    }


def decode(model: PrecedenceModel, values: Values) -> Plan:
    """Return the plan that an integer solution describes."""
    data = model.data
    routes = []
    for (v, p), X in model.X.items():
        stops = [i for r, i in model.possible_stops(v) if _is_set(model.Y[r, v], values)]
        if stops and _is_set(X, values):
            depot = p if data.vehicles[v].other_depots else None
            routes.append(Route(_in_order(model, stops, values), data.type_of[v], depot))
    return Plan(tuple(routes))


def exclude(model: PrecedenceModel, values: Values) -> None:
    """Add a constraint that forbids exactly this solution's assignments and orders."""
    vehicle = {r: v for (r, v), Y in model.Y.items() if _is_set(Y, values)}
    tour = {i: vehicle[r] for i, r in model.data.request_of.items()}
    choices = [model.Y[pair] for pair in vehicle.items()]
    choices += [X for (v, _), X in model.X.items() if v in vehicle.values()]
    choices += [S for (i, j), S in model.S.items() if tour[i] == tour[j]]
    changes = total(1 - x if _is_set(x, values) else x for x in choices)
    model.add(f"exclude_{model.problem.numConstraints()}", changes >= 1)  # Ours: a no-good cut


def orderings(model: PrecedenceModel, values: Values, seconds: float) -> Orderings:
    """Return the values of X, Y and S, which may be fractional, as an event for the app."""

    def value(variable: Linear) -> float:
        return round(min(1.0, max(0.0, values.get(variable.name, 0.0))), 9)

    number = {v: position for position, v in enumerate(model.vehicles)}
    pairs = dict.fromkeys((pair.i, pair.j) for pair in model.ordered_pairs)
    return Orderings(
        seconds=seconds,
        vehicle_types=tuple(model.data.type_of[v] for v in model.vehicles),
        assignments=tuple((r, number[v], value(Y)) for (r, v), Y in model.Y.items()),
        bases=tuple((number[v], p, value(X)) for (v, p), X in model.X.items()),
        orders=tuple((i, j, value(S)) for (i, j), S in model.S.items()),
        known_orders=tuple(pair for pair in pairs if model.data.before[pair]),
    )


def _is_set(variable: Linear, values: Values) -> bool:
    return values.get(variable.name, 0.0) > 0.5


def _vehicles_of(model: PrecedenceModel, plan: Plan) -> dict[int, Route]:
    """Assign each route to a vehicle, in a way that satisfies the constraints on vehicle order."""
    data = model.data
    order = data.request_order or list(range(len(data.requests)))
    by_first_request = {
        min(order.index(data.request_of[i]) for i in route.stops): route
        for route in plan.routes
        if route.stops
    }
    tours: dict[int, Route] = {}
    for position, route in sorted(by_first_request.items()):
        free = (v for v, k in enumerate(data.type_of) if k == route.vehicle_type and v not in tours)
        vehicle = next(v for v in free if representative(data, v) in (None, order[position]))
        tours[vehicle] = route
    return tours


def _in_order(model: PrecedenceModel, stops: Sequence[int], values: Values) -> tuple[int, ...]:
    """Sort the stops of a tour by how many stops come before each.

    Among stops that share a place and take no time, the values of S may form a cycle. Any sequence
    of those stops will do, as long as pickups come before their deliveries.
    """
    before = model.data.before

    def is_before(i: int, j: int) -> bool:
        S = model.S.get((min(i, j), max(i, j)))
        if S is None:
            return bool(before[i, j])
        return _is_set(S, values) == (i < j)

    remaining = sorted(stops, key=lambda j: sum(is_before(i, j) for i in stops if i != j))
    order = []
    while remaining:
        ready = (j for j in remaining if not before[remaining, j].any())
        stop = next(ready, remaining[0])
        order.append(stop)
        remaining.remove(stop)
    return tuple(order)
