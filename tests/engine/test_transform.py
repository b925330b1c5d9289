"""A transformed instance has exactly the plans of the original, at the same costs."""

from itertools import pairwise

import pytest

from engine import CutRound, Plan, Settings, check_plan, solve
from engine.problem.options import InstanceOptions, apply_options
from engine.runs.events import ModelBuilt
from engine.transform.graphs import build_graph
from tests.line import on_a_line
from tests.tiny import LIMITED, MIXED, feasible_plans, feasible_routes, tiny_instance


def routes_by_enumeration(graph):
    """Every route of the transformed instance that keeps to its arcs, as one of the original."""
    found = {}

    def extend(stops):
        last = stops[-1] if stops else graph.start
        if stops and graph.allowed[last, graph.end]:
            plan = Plan.from_stops([stops])
            violations = check_plan(graph.instance, plan).violations
            served = {graph.instance.request_of[stop] for stop in stops}
            whole = sum(len(request.stops) for request in served) == len(stops)
            if whole and all(violation.rule == "missing-stop" for violation in violations):
                cost = sum(graph.net.cost[arc] for arc in pairwise((0, *stops, graph.end)))
                routes = graph.added_stops.to_original(plan).routes
                assert routes or cost == 0
                found.update({(route.stops, route.vehicle_type): cost for route in routes})
        for stop in graph.stops:
            ready = all(p in stops for p, d in graph.pickups_and_deliveries if d == stop)
            if stop not in stops and ready and graph.allowed[last, stop]:
                extend((*stops, stop))

    extend(())
    return found


SEEDS = [
    seed
    for first in (0, LIMITED, MIXED)
    for seed in range(first, first + 60)
    if len(tiny_instance(seed).stops) <= 6
]


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.mostly_slow(one_in=12)
def test_the_routes_and_their_costs_are_those_of_the_original(seed):
    instance = tiny_instance(seed)
    graph = build_graph(instance, as_pdptw=seed < MIXED or seed % 3 == 0)
    expected = {
        (stops, kind): cost
        for kind in range(len(instance.fleet))
        for stops, cost in feasible_routes(instance, kind)
    }
    assert routes_by_enumeration(graph) == pytest.approx(expected)
    for _, plan in feasible_plans(instance)[:20]:
        assert graph.added_stops.to_original(graph.added_stops.to_transformed(plan)) == plan


def test_the_pdptw_is_a_larger_model_whose_relaxation_is_shown_on_the_original_stops():
    instance = on_a_line([1, -2, 3], [-4, 5, -6])
    runs = [solve(instance, Settings(method="ropke1", as_pdptw=on)) for on in (False, True)]
    plain, transformed = (next(e for e in r.events if isinstance(e, ModelBuilt)) for r in runs)
    assert transformed.size.variables > plain.size.variables
    assert runs[0].objective == runs[1].objective
    flow = next(event.flow for event in runs[1].events if isinstance(event, CutRound))
    for stop in instance.stops:
        assert sum(value for i, _, value in flow if i == stop) == pytest.approx(1, abs=1e-4)


def test_the_heavy_request_gets_the_large_vehicle():
    windows = {1: (5, 5), 4: (5, 5)}
    line = on_a_line([5, 6, 7], [-5, -6], windows=windows)
    result = solve(apply_options(line, InstanceOptions(capacity=(1.0, 2.0))))
    assert [(route.stops, route.vehicle_type) for route in result.plan.routes] == [
        ((1, 2, 3), 1),
        ((4, 5), 0),
    ]
