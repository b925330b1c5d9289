"""The routing costs: Dondo (4)-(6), and our tour bounds.

C_i is the cost of the tour up to stop i, and OC_v is the cost of the whole tour of vehicle v.
"""

import math
from functools import cache

import numpy as np

from engine.formulations.linear import Linear, weighted_sum
from engine.precedence.big_m import M
from engine.precedence.model import PrecedenceModel
from engine.precedence.symmetry import representative
from engine.precedence.tour_bounds import MAX_REQUESTS_FOR_PAIRS, shortest_tour
from engine.problem.network import Floats
from engine.problem.numerics import TOLERANCE


def add_costs(model: PrecedenceModel, upper_bound: float) -> dict[int, Linear]:
    """Add C and OC with their constraints, and return OC."""
    data, X, Y = model.data, model.X, model.Y
    d, max_cost = _scaled_distances_and_max_costs(model, upper_bound)
    C = {i: model.continuous("C", i, 0, max_cost[i]) for i in data.stops}
    OC = {}

    for i, j, _, distance_cost, switch, name in model.ordered_pairs:
        c_ij = distance_cost * d.item(i, j)
        model.add_big_m(f"cost_{name}", C[j] >= C[i] + c_ij - M * switch)  # Dondo (5a), (5b)

    for v in model.vehicles:
        vehicle = data.vehicles[v]
        P, distance_cost = vehicle.depots, vehicle.distance_cost
        d_end = {p: data.instance.distances_to_end(vehicle, p) / model.units["OC"] for p in P}
        OC[v] = model.continuous("OC", v, 0, max(max_cost[vehicle.end_from(p)] for p in P))
        for r, i in model.possible_stops(v):
            for p in P:
                c_pi = distance_cost * d[p, i]
                # Dondo (4), corrected: only for the stops of request r. M is c_pi here.
                model.add_big_m(
                    f"first_cost_{i}_{v}_{p}", C[i] >= c_pi - M * (2 - Y[r, v] - X[v, p])
                )
            c_back = weighted_sum((distance_cost * d_end[p][i], X[v, p]) for p in P)
            # Dondo (6)
            model.add_big_m(f"tour_cost_{i}_{v}", OC[v] >= C[i] + c_back - M * (1 - Y[r, v]))
    return OC


def _scaled_distances_and_max_costs(
    model: PrecedenceModel, upper_bound: float
) -> tuple[Floats, Floats]:
    """Choose the unit of cost, and return in it the distances and each node's highest cost."""
    data, weight = model.data, model.instance.weights.distance
    nodes = [*data.terminals, *data.stops]
    # A tour enters each node at most once, and it must reach a node before that closes.
    max_length = data.distance[np.ix_(nodes, nodes)].max(axis=0).sum()
    max_time = data.latest + TOLERANCE - model.time_origin
    by_rates = [cost * np.minimum(max_length, speed * max_time) for speed, cost in model.rates]
    max_cost = np.max(by_rates, axis=0)
    if weight:
        max_cost = max_cost.clip(max=upper_bound * (1 + 1e-9) / weight)
    unit = model.choose_unit(max_cost[nodes].max(), "C", "OC")
    return data.distance / unit, max_cost / unit


def add_tour_bounds(model: PrecedenceModel, OC: dict[int, Linear]) -> None:
    """Charge a vehicle the shortest tour through one request, plus what a second request adds."""
    data, Y = model.data, model.Y

    @cache
    def length(vehicle_type: int, *requests: int) -> float:
        return shortest_tour(data, data.fleet[vehicle_type], requests)

    for s, v in Y:
        k, used = data.type_of[v], model.used(v)
        c = data.vehicles[v].distance_cost / model.units["OC"]
        if length(k, s) == math.inf:
            model.add(f"tour_bound_{s}_{v}", Y[s, v] <= 0)  # Ours
            continue
        if representative(data, v) in (None, s):
            model.add(f"tour_bound_{s}_{v}", c * length(k, s) * Y[s, v] <= OC[v])  # Ours

        for r in _requests_for_pair_bounds(model, v):
            if r == s or length(k, r) == math.inf or data.incompatible[k, r, s]:
                continue
            name = f"tour_bound_{r}_{s}_{v}"
            both = Y[r, v] + Y[s, v] - used
            detour = max(0.0, length(k, *sorted((r, s))) - length(k, r))
            if detour == math.inf:
                model.add(name, both <= 0)  # Ours
            else:
                model.add(name, c * (length(k, r) * Y[r, v] + detour * both) <= OC[v])  # Ours


def _requests_for_pair_bounds(model: PrecedenceModel, v: int) -> list[int]:
    """Return the requests that are paired with every other in the tour bounds of vehicle v.

    There are many pairs. A vehicle that represents a request needs only the pairs with that one.
    """
    first = representative(model.data, v)
    if first is not None:
        return [first]
    requests = model.data.requests_for(v)
    return requests if len(requests) <= MAX_REQUESTS_FOR_PAIRS else []
