"""The rows (1) to (19), in the paper's order. docs/precedence-model.md lists the corrections."""

import math
from functools import cache
from itertools import product

import numpy as np
import pulp

from engine.formulations.model import total
from engine.precedence.model import PrecedenceModel, Terms, unless
from engine.precedence.scope import Scope
from engine.precedence.symmetry import representative
from engine.precedence.tour_bounds import MOST_FOR_PAIRS, shortest_tour
from engine.problem.amounts import TOLERANCE
from engine.problem.instance import Instance, Request


def build(scope: Scope, ceiling: float = math.inf) -> PrecedenceModel:
    """With a `ceiling`, dearer plans may be lost, and the cost rows get a smaller M."""
    model = PrecedenceModel(scope)
    _add_assignment(model)
    _add_vehicle_order(model)
    _add_costs(model, ceiling)
    _add_tour_bounds(model)
    _add_times(model)
    _add_loads(model)
    model.problem.setObjective(pulp.LpAffineExpression(model.cost, name="cost"))
    return model


def _add_assignment(model: PrecedenceModel) -> None:
    """(1), (2), (3') and (23)."""
    scope, X, Y = model.scope, model.X, model.Y
    for v in model.vehicles:
        model.add(f"one_depot_{v}", model.used(v) <= 1)
        model.cost += [(X[v, p], scope.vehicles[v].fixed_cost) for p in scope.vehicles[v].depots]
    for r in range(len(scope.requests)):
        model.add(f"one_vehicle_{r}", total(Y[r, v] for v in scope.vehicles_for(r)) == 1)
    for r, v in Y:
        depots = [p for p in scope.vehicles[v].depots if scope.requests[r].depot in (None, p)]
        model.add(f"available_{r}_{v}", Y[r, v] <= total(X[v, p] for p in depots))
        for s in np.flatnonzero(scope.apart[scope.types[v], r, :r]).tolist():
            if (s, v) in Y:
                used = model.used(v) if scope.bounds_tours else 1
                model.add(f"apart_{s}_{r}_{v}", Y[s, v] + Y[r, v] <= used)


def _add_vehicle_order(model: PrecedenceModel) -> None:
    scope, Y = model.scope, model.Y
    for r, v in Y if (ranks := scope.ranks) is not None else ():
        if (first := representative(scope, v)) is not None:
            if r == first:
                model.add(f"vehicle_order_{v}", model.used(v) <= Y[r, v])
        elif ranks and v > scope.types.index(scope.types[v]):
            earlier = (Y[s, v - 1] for s in ranks[: ranks.index(r)] if (s, v - 1) in Y)
            model.add(f"vehicle_order_{r}_{v}", Y[r, v] <= total(earlier))


def _add_costs(model: PrecedenceModel, ceiling: float) -> None:
    """(4) to (6). C_i is the cost of the way to stop i, and OC_v that of the whole tour."""
    scope, X, Y, weight = model.scope, model.X, model.Y, model.instance.weights.distance
    nodes = [*model.instance.depots, *scope.stops]
    # A tour enters each of its nodes once, and goes no faster than its vehicle.
    longest = scope.distance[np.ix_(nodes, nodes)].max(axis=0).sum()
    reach = np.max(
        [
            rate * np.minimum(longest, speed * (scope.latest + TOLERANCE - model.origin))
            for speed, rate in model.rates
        ],
        axis=0,
    ).clip(max=ceiling * (1 + 1e-9) / weight if weight else math.inf)
    unit = model.choose_unit(reach[nodes].max(), "C", "OC")
    d, reach = scope.distance / unit, reach / unit

    C = {i: model.continuous("C", i, 0, reach[i]) for i in scope.stops}
    for each in model.successions:
        i, j = each.i, each.j
        model.at_least(f"cost_{each.name}", [(C[j], 1), (C[i], -1)], each.rate * d[i, j], each.off)
    for v in model.vehicles:
        rate, depots = scope.vehicles[v].distance_cost, scope.vehicles[v].depots
        OC = model.continuous("OC", v, 0, reach[list(depots)].max())
        model.cost.append((OC, weight * unit))
        for r, i in model.served_by(v):
            for p in depots:
                off = unless(Y[r, v]) | unless(X[v, p])
                model.at_least(f"first_cost_{i}_{v}_{p}", [(C[i], 1)], rate * d[p, i], off)
            home = [(X[v, p], -rate * d[i, p]) for p in depots]
            model.at_least(f"tour_cost_{i}_{v}", [(OC, 1), (C[i], -1), *home], 0, unless(Y[r, v]))


def _add_tour_bounds(model: PrecedenceModel) -> None:
    """A vehicle pays for the shortest tour of one request, and for what a second adds to that."""
    scope, Y = model.scope, model.Y

    @cache
    def length(vehicle_type: int, *requests: int) -> float:
        return shortest_tour(scope, scope.fleet[vehicle_type], requests)

    for s, v in Y if scope.bounds_tours else ():
        k, vehicle, OC = scope.types[v], scope.vehicles[v], model.variables["OC", v]
        rate, first = vehicle.distance_cost / model.units["OC"], representative(scope, v)
        if length(k, s) == math.inf:
            model.add(f"tour_bound_{s}_{v}", Y[s, v] <= 0)
            continue
        if first in (None, s):
            model.add(f"tour_bound_{s}_{v}", rate * length(k, s) * Y[s, v] <= OC)
        # Pairs are many. A vehicle that stands for a request needs only those with that one.
        others = np.flatnonzero(scope.may_serve[:, v]).tolist() if first is None else [first]
        used = model.used(v)
        for r in others if len(others) <= MOST_FOR_PAIRS else ():
            if r != s and length(k, r) < math.inf and not scope.apart[k, r, s]:
                both, added = Y[r, v] + Y[s, v] - used, length(k, *sorted((r, s))) - length(k, r)
                cost = length(k, r) * Y[r, v] + max(0.0, added) * both if added < math.inf else 0
                model.add(
                    f"tour_bound_{r}_{s}_{v}", rate * cost <= OC if added < math.inf else both <= 0
                )


def _add_times(model: PrecedenceModel) -> None:
    """(7) to (12). T_i is when service starts. Vehicle v leaves at D_v, and is back at OT_v."""
    scope, instance, X, Y = model.scope, model.instance, model.X, model.Y
    soft, weights = instance.penalties, instance.weights
    end = scope.latest[[*instance.depots, *scope.stops]].max() - model.origin
    unit = model.choose_unit(end, "T", "D", "OT", "E", "B", "OD")
    a, b = (scope.earliest - model.origin) / unit, (scope.latest - model.origin) / unit
    # The checker allows this much lateness, so the model must too.
    slack = TOLERANCE / unit
    s, d, b, end = scope.service / unit, scope.distance / unit, b + slack, end / unit + slack

    def excess(letter: str, index: int, of: Terms, beyond: float, price: float | None) -> None:
        """`of` may be above `beyond` only at a price."""
        most = sum(w * (x.upBound if w > 0 else x.lowBound) for x, w in of) - beyond
        terms = [(x, -w) for x, w in of]
        if price is not None and most > 0:
            terms.append((model.continuous(letter, index, 0, most), 1))
            model.cost.append((terms[-1][0], weights.penalties * price * unit))
        model.at_least(f"limit_{letter}_{index}", terms, -beyond - slack * (price is None))

    T = {i: model.continuous("T", i, a[i], b[i]) for i in scope.stops}
    for each in model.successions:
        i, j = each.i, each.j
        least = s[i] + d[i, j] / each.speed
        model.at_least(f"time_{each.name}", [(T[j], 1), (T[i], -1)], least, each.off)
    for i in scope.stops:
        place = instance.locations[i]
        if soft.early_penalty is not None:
            excess("E", i, [(T[i], -1)], (model.origin - place.earliest) / unit, soft.early_penalty)
        if soft.late_penalty is not None:
            excess("B", i, [(T[i], 1)], (place.latest - model.origin) / unit, soft.late_penalty)
    for request in (r for r in scope.requests if r.ride_limit is not None):
        for i, j in product(request.pickups, request.deliveries):
            most = s[i] + (request.ride_limit or 0.0) / unit + slack
            model.at_least(f"ride_{i}_{j}", [(T[i], 1), (T[j], -1)], -most)

    for v in model.vehicles:
        vehicle = scope.vehicles[v]
        leaves, back = (model.continuous(letter, v, 0, end) for letter in ("D", "OT"))
        ready = pulp.lpSum((a[p] + s[p]) * X[v, p] for p in vehicle.depots)
        is_free = scope.delay_may_help and not vehicle.fixed_start
        model.add(f"leaves_{v}", leaves >= ready if is_free else leaves == ready)
        model.add(f"closes_{v}", back <= pulp.lpSum(b[p] * X[v, p] for p in vehicle.depots))
        model.add(f"duration_{v}", back >= leaves)
        model.cost += [(back, weights.time * unit), (leaves, -weights.time * unit)]
        for r, i in model.served_by(v):
            out = [(X[v, p], -d[p, i] / vehicle.speed) for p in vehicle.depots]
            home = [(X[v, p], -d[i, p] / vehicle.speed) for p in vehicle.depots]
            off = unless(Y[r, v])
            model.at_least(f"first_time_{i}_{v}", [(T[i], 1), (leaves, -1), *out], 0, off)
            model.at_least(f"tour_time_{i}_{v}", [(back, 1), (T[i], -1), *home], s[i], off)
        if vehicle.max_duration is not None:
            excess(
                "OD",
                v,
                [(back, 1), (leaves, -1)],
                vehicle.max_duration / unit,
                soft.overtime_penalty,
            )


def _add_loads(model: PrecedenceModel) -> None:
    """(13) to (18). Up to stop i, L_i has been loaded and U_i unloaded. They are left out if any
    vehicle could carry everything at once."""
    scope, instance, Y = model.scope, model.instance, model.Y
    load = {i: instance.locations[i].load for i in scope.stops}
    cargo = [instance.cargo(request)[0] for request in scope.requests]
    everything = sum(cargo) + sum(max(0.0, q) for q in load.values())
    sizes = [
        min(everything, math.inf if v.capacity is None else v.capacity) for v in scope.vehicles
    ]
    if min(sizes) == everything:
        return
    unit = model.choose_unit(everything, "L", "U")
    alpha = {i: max(0.0, q) / unit for i, q in load.items()}
    beta = {i: q / unit for r in scope.requests for i, q in _delivered(instance, r).items()}
    sizes = [size + TOLERANCE * (1 + len(scope.requests)) for size in sizes]

    L = {i: model.continuous("L", i, alpha[i], everything / unit) for i in scope.stops}
    U = {i: model.continuous("U", i, beta[i], everything / unit) for i in scope.stops}
    for i, r in scope.position.items():
        room = pulp.lpSum(sizes[v] / unit * Y[r, v] for v in scope.vehicles_for(r))
        is_pickup = i in scope.requests[r].pickups
        model.add(f"load_{i}", L[i] - U[i] <= room if is_pickup else L[i] - U[i] >= 0)
    for each in model.successions:
        i, j = each.i, each.j
        model.at_least(f"loaded_{each.name}", [(L[j], 1), (L[i], -1)], alpha[j], each.off)
        model.at_least(f"unloaded_{each.name}", [(U[j], 1), (U[i], -1)], beta[j], each.off)
    for v in model.vehicles:
        own = {r: scope.requests[r].stops for r, _ in model.served_by(v)}
        initial = [(Y[r, v], cargo[r] / unit) for r in own if cargo[r]]
        loaded = [(Y[r, v], cargo[r] / unit + sum(alpha[i] for i in own[r])) for r in own]
        unloaded = [(Y[r, v], sum(beta[i] for i in own[r])) for r in own]
        without = [(y, -q) for y, q in initial]
        model.at_least(f"departure_load_{v}", without, -sizes[v] / unit)
        for r, i in model.served_by(v):
            off = unless(Y[r, v])
            model.at_least(f"most_loaded_{i}_{v}", [*loaded, (L[i], -1)], 0, off)
            model.at_least(f"most_unloaded_{i}_{v}", [*unloaded, (U[i], -1)], 0, off)
            model.at_least(f"least_loaded_{i}_{v}", [(L[i], 1), *without], alpha[i], off)


def _delivered(instance: Instance, request: Request) -> dict[int, float]:
    """By stop. A request may be out of balance by the tolerance, and the rows need it exact."""
    out, back = instance.cargo(request)
    due = max(0.0, out - back + sum(instance.locations[i].load for i in request.pickups))
    stated = {i: max(0.0, -instance.locations[i].load) for i in request.stops}
    return {i: q and q * due / sum(stated.values()) for i, q in stated.items()}
