"""Each feature of the general problem, alone and with others, against exhaustive enumeration."""

import math
import random
from dataclasses import replace

import pytest

from engine import (
    Plan,
    Route,
    Settings,
    SoftWindows,
    UnsupportedError,
    VehicleType,
    check_plan,
    solve,
)
from engine.alns.operators import OPERATORS, TUNED
from engine.general_alns.data import general_problem
from engine.general_alns.state import GeneralSearchState
from engine.generate.general import generate_general
from engine.methods.registry import METHODS
from engine.precedence.rules import PRECEDENCE_RULES
from engine.problem.features import ARC_FEATURES, Feature
from engine.problem.triangle import find_triangle_violation
from engine.solvers.registry import SOLVERS
from tests.engine.test_against_enumeration import assert_true_to
from tests.general import (
    CASES,
    TOGETHER,
    bases,
    case_name,
    general_instance,
    general_optimum,
    orders,
    route_cost,
)
from tests.line import on_a_line
from tests.tiny import LIMITED, MIXED, optimum, tiny_instance

every_case = pytest.mark.parametrize("case", CASES, ids=case_name)


def dondo_settings(key):
    rng = random.Random(repr(key))
    share = rng.choice([0, 0.5, 1])
    return Settings(
        method="dondo",
        solver=rng.choice(list(SOLVERS)),
        preprocess=tuple(name for name in PRECEDENCE_RULES if rng.random() < share),
        warm_start=rng.random() < 0.25,
        time_limit=600,
    )


@every_case
@pytest.mark.mostly_slow(one_in=10)
def test_the_checker_and_the_kernel_price_a_route_as_the_enumeration_does(case):
    instance, rng = general_instance(*case), random.Random(0)
    state = GeneralSearchState(general_problem(instance), TUNED, TUNED.operators, 0)
    for _ in range(25):
        requests = rng.sample(instance.requests, rng.randint(1, len(instance.requests)))
        # Orders that roughly follow the windows are the most likely to be feasible.
        stops = min(
            rng.choices(list(orders(requests)), k=4),
            key=lambda stops: -sum(k * instance.locations[i].latest for k, i in enumerate(stops)),
        )
        route = Route(stops, *rng.choice(bases(instance)))
        check = check_plan(replace(instance, requests=tuple(requests)), Plan((route,)))
        expected = pytest.approx(route_cost(instance, route), abs=1e-5)
        assert (check.objective if check.feasible else math.inf) == expected
        assert state.cost_of(route) == expected


@every_case
@pytest.mark.mostly_slow(one_in=15)
def test_the_precedence_model_finds_the_optimum_under_random_rules(case):
    instance = general_instance(*case)
    result = solve(instance, dondo_settings(case))
    assert_true_to(general_optimum(instance), instance, result)
    assert not any("did not accept" in getattr(event, "message", "") for event in result.events)


@pytest.mark.parametrize(
    "seed", [*range(24), *range(LIMITED, LIMITED + 12), *range(MIXED, MIXED + 8)]
)
@pytest.mark.slow
def test_the_precedence_model_solves_plain_instances_unless_a_detour_is_shorter(seed):
    instance = tiny_instance(seed)
    if find_triangle_violation(instance):
        with pytest.raises(UnsupportedError, match="triangle inequality"):
            solve(instance, dondo_settings(seed))
    else:
        assert_true_to(optimum(instance), instance, solve(instance, dondo_settings(seed)))


@every_case
@pytest.mark.mostly_slow(one_in=20)
def test_the_default_settings_find_the_optimum(case):
    instance = general_instance(*case)
    assert_true_to(general_optimum(instance), instance, solve(instance))


@every_case
@pytest.mark.mostly_slow(one_in=15)
def test_the_alns_finds_the_optimum(case):
    instance = general_instance(*case)
    result = solve(instance, Settings(method="alns", iterations=1000))
    best = general_optimum(instance)
    assert result.objective == (None if best is None else pytest.approx(best))


@pytest.mark.parametrize("case", TOGETHER[:12], ids=case_name)
@pytest.mark.mostly_slow(one_in=4)
def test_every_operator_of_the_alns_keeps_to_the_general_problem(case):
    instance = general_instance(*case)
    for choice in ({"preset": "paper"}, {"operators": tuple(OPERATORS)}):
        result = solve(instance, Settings(method="alns", iterations=400, **choice))
        assert (result.plan is None) == (general_optimum(instance) is None)
        assert result.plan is None or result.objective >= general_optimum(instance) - 1e-6


@pytest.mark.parametrize("case", CASES[::4], ids=case_name)
@pytest.mark.mostly_slow(one_in=6)
def test_the_sector_search_gives_checked_plans_and_no_bound(case):
    instance = general_instance(*case)
    if (best := general_optimum(instance)) is None:
        assert solve(instance, Settings(method="sectors", time_limit=1)).plan is None
        return
    settings = Settings(method="sectors", solver="scip", warm_start=case[1] % 2, time_limit=600)
    result = solve(instance, settings)
    assert (result.ending, result.status, result.lower_bound) == ("finished", "feasible", None)
    assert result.objective >= best - 1e-6


def test_the_other_methods_refuse_and_name_one_that_can():
    refused = set()
    line = on_a_line([1, 2])
    mixed_ends = replace(line, fleet=(VehicleType(1), VehicleType(1, returns=False)))
    for instance in [mixed_ends, *(general_instance(*case) for case in CASES)]:
        for name, method in METHODS.items():
            if missing := instance.features - method.handles:
                with pytest.raises(UnsupportedError, match=r"auto.*dondo.*alns") as error:
                    solve(instance, Settings(method=name))
                assert all(feature.value in str(error.value) for feature in missing)
                refused |= missing
    assert refused >= set(Feature) - ARC_FEATURES


@pytest.mark.slow
def test_the_cases_are_mostly_feasible_and_use_their_features():
    instances = [general_instance(*case) for case in CASES]
    feasible = [instance for instance in instances if general_optimum(instance) is not None]
    assert 0.7 * len(instances) <= len(feasible) < len(instances)
    plans = [(i, solve(i, Settings(method="alns", iterations=300)).plan) for i in feasible]
    costs = [check_plan(instance, plan).costs for instance, plan in plans]
    for part in ("earliness", "lateness", "overtime", "time_cost", "fixed_cost"):
        assert sum(getattr(each, part) > 1e-6 for each in costs) >= 5, part
    assert sum(any(r.depot for r in plan.routes) for _, plan in plans) >= 5
    assert sum(len({r.vehicle_type for r in plan.routes}) > 1 for _, plan in plans) >= 5


@pytest.mark.parametrize("seed", range(40))
@pytest.mark.mostly_slow(one_in=4)
def test_the_kernel_times_long_routes_as_the_enumeration_does(seed):
    rng = random.Random(seed)
    traits = ["soft-windows", "timed"] if seed % 2 else ["soft-windows"]
    generated = generate_general(24, 1, traits, seed=seed)
    penalties = [rng.choice([None, 0, 0.3, 2]), rng.choice([0, 0.7, 3]), rng.choice([None, 0.1, 5])]
    max_duration = rng.choice([None, 300, 600, 900, 1500])
    vehicles = VehicleType(
        max_duration=max_duration, fixed_start=seed % 5 == 0, speed=rng.choice([1, 3])
    )
    depot = replace(generated.instance.locations[0], latest=rng.choice([math.inf, 1500]), service=2)
    instance = replace(
        generated.instance,
        locations=(depot, *generated.instance.locations[1:]),
        fleet=(vehicles,),
        soft_windows=SoftWindows(*penalties),
    )
    state = GeneralSearchState(general_problem(instance), TUNED, TUNED.operators, 0)
    for size in (2, 4, 6, 9, 12):
        route = Route(tuple(i for r in rng.sample(instance.requests, size) for i in r.stops))
        assert state.cost_of(route) == pytest.approx(route_cost(instance, route), abs=1e-4)


def test_the_sector_search_takes_a_matrix_that_breaks_the_triangle_inequality():
    instances = [tiny_instance(seed) for seed in range(40)]
    non_metric = [
        instance
        for instance in instances
        if find_triangle_violation(instance) and optimum(instance)
    ]
    results = [
        solve(i, Settings(method="sectors", warm_start=False, time_limit=5)) for i in non_metric
    ]
    found = [(r.objective, optimum(i)) for r, i in zip(results, non_metric, strict=True) if r.plan]
    assert len(found) >= 3 and all(cost >= best - 1e-9 for cost, best in found)
