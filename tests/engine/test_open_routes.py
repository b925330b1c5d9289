"""Routes that do not return, and pairs with no road: every method against enumeration."""

import itertools
import math
import random

import pytest

from engine import Route, Settings, UnsupportedError, check_plan, solve
from engine.alns.operators import TUNED
from engine.analysis.reasons.pattern import END, Pattern
from engine.analysis.reasons.route_attempts import try_routes
from engine.cuts.registry import FAMILIES
from engine.formulations.encode import encode_plan
from engine.formulations.registry import FORMULATIONS
from engine.general_alns.data import general_problem
from engine.general_alns.state import GeneralSearchState
from engine.pipeline.configure import configure
from engine.polytope.routes import feasible_routes as polytope_routes
from engine.precedence.rules import rules_for
from engine.preprocess.preprocessor import preprocess_graph
from engine.preprocess.registry import RULES
from engine.problem.check import check_route
from engine.problem.features import ARC_FEATURES, Feature
from engine.runs.events import SectorStep
from engine.runtime.clock import Clock
from engine.solvers.registry import SOLVERS
from engine.transform.graphs import build_graph
from tests.engine.cuts.test_validity import check_family
from tests.engine.preprocess.test_rules_keep_every_plan import assert_keeps_every_route
from tests.engine.test_against_enumeration import assert_true_to, random_settings
from tests.general import (
    CASES,
    bases,
    case_name,
    general_optimum,
    opened_instance,
    orders,
    route_cost,
)
from tests.tiny import (
    LIMITED,
    OPEN,
    OPEN_SEEDS,
    feasible_plans,
    feasible_routes,
    optimum,
    partition_bound,
    tiny_instance,
    without_windows,
)


@pytest.mark.parametrize("seed", OPEN_SEEDS)
@pytest.mark.parametrize("method", FORMULATIONS)
@pytest.mark.mostly_slow(one_in=30, each=["method"])
def test_every_formulation_finds_the_optimum_under_random_toggles(method, seed):
    instance = tiny_instance(seed)
    assert_true_to(optimum(instance), instance, solve(instance, random_settings(method, seed)))


@pytest.mark.parametrize("seed", [seed + 100 for seed in OPEN_SEEDS])
@pytest.mark.mostly_slow(one_in=10)
def test_the_default_settings_find_the_optimum(seed):
    instance = tiny_instance(seed)
    assert_true_to(optimum(instance), instance, solve(instance))


@pytest.mark.parametrize("seed", range(OPEN, OPEN + 60))
@pytest.mark.parametrize("lists_routes", [True, False])
@pytest.mark.mostly_slow(one_in=15, each=["lists_routes"])
def test_the_route_formulation_finds_the_optimum(seed, lists_routes, monkeypatch):
    if not lists_routes:
        monkeypatch.setattr("engine.methods.routes.MAX_LISTING_LABELS", 0)
    instance = tiny_instance(seed) if seed % 3 else without_windows(tiny_instance(seed), seed)
    result = solve(instance, Settings(method="routes", warm_start=seed % 2, threads=1 + seed % 2))
    assert_true_to(optimum(instance), instance, result)
    if result.plan is not None:
        assert result.lp_bound == pytest.approx(partition_bound(instance), abs=1e-3)


@pytest.mark.parametrize("seed", OPEN_SEEDS)
@pytest.mark.parametrize("method", ["alns", "sectors"])
@pytest.mark.mostly_slow(one_in=25, each=["method"])
def test_the_heuristics_give_checked_plans(method, seed):
    instance = tiny_instance(seed)
    iterations = 500 if method == "alns" else None
    result = solve(instance, Settings(method=method, iterations=iterations, time_limit=600))
    assert result.ending == "finished" and result.lower_bound is None
    best = optimum(instance)
    if result.plan is not None:
        assert check_plan(instance, result.plan).feasible and result.objective >= best - 1e-9
    if method == "alns" and instance.matrix is None:
        assert result.objective == pytest.approx(best)


@pytest.mark.parametrize("case", CASES[::2], ids=case_name)
@pytest.mark.slow
def test_the_precedence_model_finds_the_optimum_under_random_rules(case):
    instance, rng = opened_instance(*case), random.Random(str(case))
    rules = tuple(name for name in rules_for(instance) if rng.random() < 0.7)
    solver, warm = rng.choice(list(SOLVERS)), rng.random() < 0.3
    settings = Settings(
        method="dondo", solver=solver, preprocess=rules, warm_start=warm, time_limit=600
    )
    assert_true_to(general_optimum(instance), instance, solve(instance, settings))


@pytest.mark.parametrize("case", CASES[44::6], ids=case_name)
@pytest.mark.parametrize("all_roads", [True, False])
@pytest.mark.slow
def test_every_step_of_the_sector_search_is_a_plan_at_its_cost(case, all_roads):
    instance = opened_instance(*case, all_roads=all_roads)
    result = solve(instance, Settings(method="sectors", iterations=1, time_limit=600))
    assert result.ending == "finished", result.message
    assert not all_roads or (result.plan is None) == (general_optimum(instance) is None)
    for step in (event for event in result.events if isinstance(event, SectorStep)):
        costs = [route_cost(instance, route) for route in step.plan.routes if route.stops]
        assert step.cost == pytest.approx(sum(costs), abs=1e-4)


@pytest.mark.parametrize("case", CASES[1::2], ids=case_name)
@pytest.mark.mostly_slow(one_in=15)
def test_auto_proves_the_general_problem(case):
    instance = opened_instance(*case)
    assert_true_to(general_optimum(instance), instance, solve(instance, Settings(time_limit=600)))


@pytest.mark.parametrize("case", CASES[::2], ids=case_name)
@pytest.mark.mostly_slow(one_in=15)
def test_the_general_problem_with_missing_roads_gets_a_plan_and_no_false_bound(case):
    instance = opened_instance(*case, all_roads=False)
    best = general_optimum(instance)
    result = solve(instance, Settings(method="alns", iterations=300, time_limit=600))
    assert result.ending == "finished" and result.lower_bound is None
    assert result.status != "infeasible" or best is None
    if result.plan is not None:
        cost = sum(route_cost(instance, route) for route in result.plan.routes)
        assert result.objective == pytest.approx(cost) and cost >= best - 1e-6
    with pytest.raises(UnsupportedError, match=r'no road.*Choose "Automatic" \(auto\) or'):
        solve(instance, Settings(method="dondo"))


@pytest.mark.parametrize("case", CASES[::2], ids=case_name)
@pytest.mark.parametrize("all_roads", [True, False])
@pytest.mark.mostly_slow(one_in=12, each=["all_roads"])
def test_the_checker_and_the_general_kernels_price_a_route_as_the_enumeration_does(case, all_roads):
    instance, rng = opened_instance(*case, all_roads=all_roads), random.Random(0)
    state = GeneralSearchState(general_problem(instance), TUNED, TUNED.operators, 0)
    routes = [
        Route(stops, k, depot)
        for size in (1, 2)
        for requests in itertools.combinations(instance.requests, size)
        for stops in orders(requests)
        for k, depot in bases(instance)
    ]
    for route in rng.sample(routes, min(40, len(routes))):
        expected = route_cost(instance, route)
        violations, costs = check_route(instance, route)
        assert math.isfinite(costs.total)
        assert (math.inf if violations else costs.total) == pytest.approx(expected, abs=1e-4)
        assert state.cost_of(route) == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("seed", OPEN_SEEDS)
@pytest.mark.slow
def test_no_cut_family_removes_a_plan_that_it_should_keep(seed):
    instance = tiny_instance(seed)
    violated_cuts = sum(check_family(family, seed) for family in FAMILIES.values())
    assert violated_cuts or not 1 < len(feasible_plans(instance)) < 3000


@pytest.mark.parametrize(
    "seed", [*range(OPEN, OPEN + 40), *range(OPEN + LIMITED, OPEN + LIMITED + 40)]
)
@pytest.mark.mostly_slow(one_in=10)
def test_no_rule_loses_a_route_alone_or_with_the_others(seed):
    for name, rule in RULES.items():
        assert_keeps_every_route(tiny_instance(seed), [name, (rule.needs or rule).name])
    assert_keeps_every_route(tiny_instance(seed), RULES)


@pytest.mark.parametrize("seed", OPEN_SEEDS)
@pytest.mark.parametrize("method", FORMULATIONS)
@pytest.mark.mostly_slow(one_in=30, each=["method"])
def test_a_model_has_finite_numbers_and_holds_the_plans_at_their_costs(method, seed):
    instance = tiny_instance(seed)
    settings, _ = configure(instance, Settings(method=method, preprocess="all" if seed % 2 else ()))
    graph = build_graph(instance, as_pdptw=seed % 4 == 1)
    preprocess_graph(graph, settings.preprocess)
    model = FORMULATIONS[method].build(graph, settings)
    model.name_flows()
    for row in (model.problem.objective, *model.problem.constraints()):
        assert all(map(math.isfinite, [row.constant, *row.values()]))
    plans = feasible_plans(instance)
    for cost, plan in plans[:: 1 + len(plans) // 5]:
        values = encode_plan(model, graph.added_stops.to_transformed(plan))
        for variable in model.problem.variables():
            variable.varValue = values.get(variable.name, 0)
        assert model.problem.valid(1e-5), plan
        assert model.problem.objective.value() == pytest.approx(cost)


@pytest.mark.parametrize("seed", OPEN_SEEDS)
@pytest.mark.mostly_slow(one_in=10)
def test_the_polytope_and_the_reasons_know_the_routes_of_the_enumeration(seed):
    instance = tiny_instance(seed)
    expected = {}
    for k in range(len(instance.fleet)):
        for stops, cost in feasible_routes(instance, k):
            expected.setdefault(stops, {})[k] = pytest.approx(cost)
    assert polytope_routes(instance, Clock()) == expected
    for request in instance.requests:
        for stops in orders([request]):
            trial = try_routes(instance, Pattern((0, *stops, END)))
            assert trial.verdict == ("possible" if stops in expected else "impossible"), stops


def test_the_random_instances_cover_the_hard_cases():
    instances = [tiny_instance(seed) for seed in OPEN_SEEDS]
    assert all(instance.features <= ARC_FEATURES for instance in instances)
    feasible = [instance for instance in instances if feasible_plans(instance)]
    for feature in (Feature.OPEN_ROUTES, Feature.END_POINT, Feature.MISSING_ROADS):
        having = [instance for instance in feasible if feature in instance.features]
        assert any(Feature.VEHICLE_TYPES in instance.features for instance in having)
        assert any(Feature.RIDE_LIMITS in instance.features for instance in having)
    changed = [
        not check_plan(tiny_instance(seed), plans[0][1]).feasible
        for seed in OPEN_SEEDS
        if (plans := feasible_plans(tiny_instance(seed - OPEN)))
    ]
    assert sum(changed) >= 8
    general = [opened_instance(*case).features for case in CASES]
    assert sum({Feature.MIXED_ENDS, Feature.SEVERAL_DEPOTS} <= each for each in general) >= 5
    assert sum({Feature.OPEN_ROUTES, Feature.DEPOT_CARGO} <= each for each in general) >= 2
