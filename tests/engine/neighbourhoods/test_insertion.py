"""Insertion in constant time per position, against trying every position with the checker."""

import math

import numpy as np
import pytest

from engine.neighbourhoods.insertion_cost import best_insertion, new_insertion_buffers
from engine.neighbourhoods.rng import new_rng
from engine.neighbourhoods.solution import empty_solution, insert_request, load_routes, routes_of
from engine.problem.network import build_network
from tests.tiny import LIMITED, feasible_routes, tiny_instance


def insertions(seed, order_weights, max_steps):
    """For each route and each request not in it, yield the cost found and the true minimum."""
    instance = tiny_instance(seed)
    net, routes = build_network(instance), dict(feasible_routes(instance))
    solution = empty_solution(net, 1)
    buffers = new_insertion_buffers(
        net, solution, new_rng(seed), np.array(order_weights, float), max_steps, 0.0
    )
    for stops in list(routes)[:: 1 + len(routes) // 25]:
        for r, request in enumerate(instance.requests):
            if request.stops[0] in stops:
                continue
            longer = (
                cost
                for other, cost in routes.items()
                if tuple(k for k in other if k not in request.stops) == stops != other
            )
            load_routes(net, solution, [stops], solution.stops.copy())
            # Take the best of a few tries, because some positions of a pair are skipped at random.
            tries = [
                best_insertion(net, solution, buffers, r, (0, 1), 0.0, math.inf) for _ in range(4)
            ]
            if tries[-1][1] == 0:
                insert_request(net, solution, r, 0, buffers.positions[r, 0])
                assert routes[tuple(routes_of(solution)[0])] == pytest.approx(
                    routes[stops] + tries[-1][0]
                )
            yield min(tries)[0], min(longer, default=math.inf) - routes[stops]


@pytest.mark.parametrize("seed", range(LIMITED, LIMITED + 40))
def test_under_limits_insertion_is_feasible_and_exact_for_one_pickup(seed):
    instance = tiny_instance(seed)
    is_exact = instance.matrix is None and all(len(r.pickups) == 1 for r in instance.requests)
    for found, best in insertions(seed, [0, 1, 0, 0, 1], 10**6):
        assert found == pytest.approx(best) or (not is_exact and found > best)


@pytest.mark.parametrize("seed", range(60))
def test_exact_insertion_finds_the_best_positions(seed):
    for found, best in insertions(seed, [0, 1, 0, 0, 1], 10**6):
        assert found == pytest.approx(best) or (tiny_instance(seed).matrix and found > best)


@pytest.mark.parametrize("order", range(5))
def test_each_order_of_the_stops_gives_feasible_routes_and_mostly_the_best(order):
    pairs = [pair for seed in range(60) for pair in insertions(seed, np.eye(5)[order], 0)]
    possible = [(found, best) for found, best in pairs if best < math.inf]
    assert sum(found == pytest.approx(best) for found, best in possible) > len(possible) / 2
