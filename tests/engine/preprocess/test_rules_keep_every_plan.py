"""No rule, alone or with others, loses a feasible route. The tests walk the registry."""

import random
from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np
import pytest

from engine.preprocess.graph import Graph
from engine.preprocess.preprocessor import preprocess_graph
from engine.preprocess.registry import RULES
from engine.preprocess.unservable import unservable_requests
from tests.quick_cases import stable_hash
from tests.tiny import LIMITED, feasible_routes, keeps_limits, tiny_instance

SEEDS = [*range(150), *range(LIMITED, LIMITED + 100)]


def assert_keeps_every_route(instance, names):
    graph = Graph(instance)
    preprocess_graph(graph, names)
    net = graph.net
    locations = list(instance.locations)
    for k in graph.stops:
        locations[k] = replace(
            locations[k], earliest=graph.window(k)[0], latest=graph.window(k)[1] + 1e-6
        )
    tightened = replace(instance, locations=tuple(locations))
    for stops, _ in feasible_routes(instance):
        time = net.earliest[net.start]
        for i, j in pairwise((net.start, *stops, net.end)):
            assert graph.allowed[i, j], (stops, graph.why_removed(i, j))
            time = max(time + net.tau[i, j], net.earliest[j])
            assert time <= net.latest[j] + 1e-6, (stops, graph.tightenings)
        assert not net.has_limits or keeps_limits(tightened, instance.fleet[0], stops), stops
        assert not any(graph.incompatible[pair] for pair in combinations(net.request[[*stops]], 2))
    return graph


@pytest.mark.parametrize(
    "seeds",
    [
        pytest.param(sorted(SEEDS, key=lambda seed: stable_hash(str(seed)))[:40], id="sample"),
        pytest.param(SEEDS, id="all", marks=pytest.mark.slow),
    ],
)
@pytest.mark.parametrize("name", RULES)
def test_a_rule_does_something_and_loses_no_route(name, seeds):
    names = [name, RULES[name].needs.name] if RULES[name].needs else [name]
    acted = False
    for seed in seeds:
        graph = assert_keeps_every_route(tiny_instance(seed), names)
        changes = (*graph.removals, *graph.tightenings, *graph.incompatibilities)
        acted |= graph.per_arc_big_m or any(change.rule == name for change in changes)
    assert acted


@pytest.mark.parametrize("share", [0.4, 0.7, 1])
@pytest.mark.slow
def test_rules_together_lose_no_route(share):
    for seed in SEEDS:
        rng = random.Random(seed)
        assert_keeps_every_route(tiny_instance(seed), [n for n in RULES if rng.random() < share])


def test_every_change_has_a_reason():
    for seed in (*range(30), *range(LIMITED, LIMITED + 10)):
        instance = tiny_instance(seed)
        graph = Graph(instance)
        effects = preprocess_graph(graph, RULES)
        removed = np.argwhere(Graph(instance).allowed & ~graph.allowed)
        assert len(removed) == sum(effect.arcs_removed for effect in effects)
        for i, j in removed:
            rule, reason = graph.why_removed(i, j)
            assert rule in RULES and reason.endswith(".")
        tightened = {k for k in graph.stops if graph.window(k) != Graph(instance).window(k)}
        assert tightened == {change.stop for change in graph.tightenings if change.reason}
        assert graph.incompatible.sum() == 2 * len(graph.incompatibilities)


def test_the_searches_are_exact_where_the_triangle_inequality_holds():
    for instance in (tiny_instance(seed) for seed in SEEDS):
        if instance.matrix is None:
            graph = Graph(instance)
            served = {frozenset(graph.net.request[[*s]]) for s, _ in feasible_routes(instance)}
            requests = range(len(instance.requests))
            assert len(unservable_requests(graph.instance, graph)) == sum(
                {r} not in served for r in requests
            )
            for pair in combinations(requests, 2):
                assert graph.small_routes.pairs.incompatible[pair] == (set(pair) not in served)
