"""Both ways of pricing return just the routes that enumeration does, whatever the duals."""

import random
from dataclasses import replace

import numpy as np
import pytest

from engine import Plan, VehicleType, check_plan
from engine.generate.derive import generate_instance
from engine.methods.prepared import PreparedInstance
from engine.methods.routes import suits_set_search
from engine.partition.master import Duals
from engine.preprocess.graph import Graph
from engine.preprocess.preprocessor import preprocess_graph
from engine.preprocess.registry import RULES
from engine.routes.labelling import Labelling
from engine.routes.set_search import SetSearch
from tests.line import on_a_line
from tests.tiny import feasible_routes, tiny_instance, without_windows

MAX_BYTES = 3e8


def cheapest_by_set(routes):
    cheapest = {}
    for stops, cost in routes:
        cheapest[frozenset(stops)] = min(cost, cheapest.get(frozenset(stops), np.inf))
    return cheapest


def checked(instance, columns):
    """The routes with their costs, each of which the checker has passed and priced."""
    routes = [(columns.route(c), columns.cost[c]) for c in range(columns.size)]
    for stops, cost in routes[:200]:
        verdict = check_plan(instance, Plan.from_stops([stops]))
        assert all(v.rule == "missing-stop" for v in verdict.violations)
        assert verdict.objective == pytest.approx(cost)
    return routes


def assert_prices_exactly(instance, pricer, truth, rng):
    net = Graph(instance).original_net
    typical = np.mean(list(truth.values())) if truth else 1
    for _ in range(4):
        request_duals = typical * np.array([rng.uniform(-0.1, 0.6) for _ in instance.requests])

        def dual_sum(stops, request_duals=request_duals):
            return request_duals[sorted(set(net.request[list(stops)]))].sum()

        least = min((cost - dual_sum(stops) for stops, cost in truth.items()), default=0)
        vehicle = least + rng.choice([-0.1, -0.01, 0.05]) * typical
        duals, threshold = Duals(request_duals, vehicle, 0, 1), rng.choice([0, 0.2, 0.5]) * typical
        columns = pricer.price(duals, threshold)
        found = cheapest_by_set(checked(instance, columns))
        if least < vehicle and truth:
            assert duals.reduced_costs(net, columns).min() == pytest.approx(least - vehicle)
            continue
        for stops, cost in truth.items():
            if cost - dual_sum(stops) - vehicle < threshold - 1e-6:
                assert found[stops] == pytest.approx(cost)


@pytest.mark.parametrize("seed", range(100))
@pytest.mark.mostly_slow
def test_labelling_lists_and_prices_exactly(seed):
    instance = tiny_instance(seed)
    graph, truth = Graph(instance), cheapest_by_set(feasible_routes(instance))
    preprocess_graph(graph, RULES if seed % 2 else ())
    labelling = Labelling(graph, MAX_BYTES)
    listed = checked(instance, labelling.list_routes(10**6))
    assert len(listed) == len(truth) and cheapest_by_set(listed) == pytest.approx(truth)
    assert_prices_exactly(instance, labelling, truth, random.Random(seed))


@pytest.mark.parametrize("seed", range(60))
@pytest.mark.mostly_slow
def test_the_search_over_sets_prices_exactly(seed):
    instance = without_windows(tiny_instance(seed), seed)
    graph, truth = Graph(instance), cheapest_by_set(feasible_routes(instance))
    assert suits_set_search(PreparedInstance(graph.instance))
    search = SetSearch(graph.original_net, MAX_BYTES, 1 + seed % 2, graph.clock)
    assert_prices_exactly(instance, search, truth, random.Random(seed))


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.mostly_slow(one_in=8)
def test_the_two_agree_where_routes_serve_many_requests(seed):
    instance = generate_instance(19, windows="without", longest=3, seed=seed).instance
    vehicles = VehicleType(capacity=[None, 90][seed % 2], fixed_cost=100 * (seed % 3))
    instance = replace(instance, fleet=(vehicles,))
    graph = Graph(instance)
    truth = cheapest_by_set(checked(instance, Labelling(graph, MAX_BYTES).list_routes(10**7)))
    assert max(map(len, truth)) >= 10
    for pricer in (
        SetSearch(graph.original_net, MAX_BYTES, 2, graph.clock),
        Labelling(graph, MAX_BYTES),
    ):
        assert_prices_exactly(instance, pricer, truth, random.Random(seed))


def test_pricing_agrees_with_listing_beyond_one_word_of_stops_and_of_requests():
    instance = generate_instance(140, longest=2, seed=1).instance
    locations = [replace(p, latest=p.earliest + 60) for p in instance.locations[1:]]
    instance = replace(instance, locations=(instance.locations[0], *locations))
    labelling = Labelling(Graph(instance), 3 * MAX_BYTES)
    truth = cheapest_by_set(checked(instance, labelling.list_routes(10**7)))
    assert len(instance.requests) > 63 and any(max(s) > 130 and len(s) > 4 for s in truth)
    assert_prices_exactly(instance, labelling, truth, random.Random(0))


def test_windows_or_a_triangle_violation_rule_out_the_set_search():
    line = on_a_line([1, 2], [3, 4])
    matrix = line.distances.copy()
    matrix[1, 3] = 9
    assert suits_set_search(PreparedInstance(line))
    assert not suits_set_search(PreparedInstance(on_a_line([1, 2], windows={2: (5, 50)})))
    assert not suits_set_search(PreparedInstance(replace(line, matrix=tuple(map(tuple, matrix)))))
