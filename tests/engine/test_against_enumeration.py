"""Whatever the toggles, a run ends at the true optimum, and shows only true bounds on the way."""

import random
from dataclasses import replace

import pytest

from engine import Bound, CutRound, Incumbent, Settings, check_plan, schedule_route, solve
from engine.alns.operators import PRESETS
from engine.cuts.registry import FAMILIES
from engine.formulations.liftings import LIFTINGS
from engine.formulations.registry import FORMULATIONS
from engine.preprocess.registry import RULES
from engine.solvers.registry import SOLVERS
from tests.tiny import (
    LIMITED,
    MIXED,
    feasible_plans,
    optimum,
    partition_bound,
    tiny_instance,
    without_windows,
)


def random_settings(method, seed):
    rng = random.Random(f"{method} {seed}")

    def some(names):
        share = rng.choice([0, 0.3, 0.7, 1])
        return tuple(name for name in names if rng.random() < share)

    options = {
        option.name: rng.choice([value for value, _ in option.choices] or [False, True])
        for option in FORMULATIONS[method].options
    }
    options["as_pdptw"] &= rng.random() < 0.5
    return Settings(
        method=method,
        solver=rng.choices(list(SOLVERS), [3, 1, 3])[0],
        tree_search=rng.choice([None, "best-bound"]),
        liftings=some(LIFTINGS),
        preprocess=some(RULES),
        cuts=some(FAMILIES),
        warm_start=rng.random() < 0.4,
        seed=seed,
        time_limit=600,
        **options,
    )


def assert_true_to(best, instance, result):
    assert result.ending == "finished", result.message
    if best is None:
        assert result.status == "infeasible"
        return
    assert result.status == "optimal"
    assert result.objective == pytest.approx(best, rel=1e-6, abs=1e-9)
    assert check_plan(instance, result.plan).feasible
    bounds = [event.value for event in result.events if isinstance(event, Bound)]
    assert bounds == sorted(bounds)
    bounds += [event.bound for event in result.events if isinstance(event, CutRound)]
    assert max(bounds) <= best * (1 + 1e-6) + 1e-9
    for event in result.events:
        if isinstance(event, Incumbent):
            assert check_plan(instance, event.plan).objective == pytest.approx(event.objective)


@pytest.mark.parametrize(
    "seed", [*range(40), *range(LIMITED, LIMITED + 30), *range(MIXED, MIXED + 10)]
)
@pytest.mark.parametrize("method", FORMULATIONS)
@pytest.mark.mostly_slow(one_in=16, each=["method"])
def test_every_formulation_finds_the_optimum_under_random_toggles(method, seed):
    instance = tiny_instance(seed)
    assert_true_to(optimum(instance), instance, solve(instance, random_settings(method, seed)))


@pytest.mark.parametrize(
    "seed",
    [*range(100, 160), *range(LIMITED + 100, LIMITED + 140), *range(MIXED + 100, MIXED + 130)],
)
@pytest.mark.mostly_slow(one_in=10)
def test_the_default_settings_find_the_optimum(seed):
    instance = tiny_instance(seed)
    assert_true_to(optimum(instance), instance, solve(instance))


@pytest.mark.parametrize("seed", range(150))
@pytest.mark.parametrize("lists_routes", [True, False])
@pytest.mark.mostly_slow(one_in=10, each=["lists_routes"])
def test_the_route_formulation_finds_the_optimum(seed, lists_routes, monkeypatch):
    if not lists_routes:
        monkeypatch.setattr("engine.methods.routes.MAX_LISTING_LABELS", 0)
    instance = tiny_instance(seed) if seed % 3 else without_windows(tiny_instance(seed), seed)
    result = solve(instance, Settings(method="routes", warm_start=seed % 2, threads=1 + seed % 2))
    assert_true_to(optimum(instance), instance, result)
    if result.plan is not None:
        assert result.lp_bound == pytest.approx(partition_bound(instance), abs=1e-3)


@pytest.mark.parametrize("seed", [*range(80), *range(LIMITED, LIMITED + 60)])
@pytest.mark.parametrize("preset", PRESETS)
@pytest.mark.mostly_slow(one_in=15, each=["preset"])
def test_the_alns_gives_checked_plans_and_when_tuned_the_optimum(preset, seed):
    instance = tiny_instance(seed)
    result = solve(instance, Settings(method="alns", preset=preset, iterations=1000, seed=seed))
    assert result.lower_bound is None
    if result.plan is not None:
        assert result.status == "feasible" and check_plan(instance, result.plan).feasible
        assert result.objective >= optimum(instance) - 1e-9
    if preset == "tuned" and instance.matrix is None:
        assert result.objective == pytest.approx(optimum(instance))


@pytest.mark.parametrize("seed", [*range(40), *range(LIMITED, LIMITED + 60)])
@pytest.mark.mostly_slow
def test_the_checker_agrees_with_the_enumeration(seed):
    instance, rng = tiny_instance(seed), random.Random(seed)
    costs = {frozenset(plan.routes): cost for cost, plan in feasible_plans(instance)}
    for _, plan in feasible_plans(instance)[:50]:
        assert check_plan(instance, plan).objective == pytest.approx(costs[frozenset(plan.routes)])
        assert check_plan(instance, plan).feasible
        routes = [list(route.stops) for route in plan.routes]
        source, target = rng.choice(routes), rng.choice(routes)
        stop = source.pop(rng.randrange(len(source)))
        target.insert(rng.randint(0, len(target)), stop)
        changed = type(plan).from_stops(routes)
        assert check_plan(instance, changed).feasible == (frozenset(changed.routes) in costs)


def test_the_tiny_instances_cover_the_hard_cases():
    instances = [tiny_instance(seed) for seed in range(80)]
    feasible = [instance for instance in instances if feasible_plans(instance)]
    assert 55 <= len(feasible) < len(instances)
    assert {len(r.pickups) for instance in feasible for r in instance.requests} == {1, 2, 3}
    assert sum(instance.matrix is not None for instance in feasible) >= 8
    assert sum(instance.locations[1].latest == float("inf") for instance in feasible) >= 8
    assert sum(len({(p.x, p.y) for p in instance.locations}) <= 4 for instance in feasible) >= 15


def test_the_limits_of_the_tiny_instances_bind_and_need_delays():
    more_expensive = delayed = 0
    for instance in map(tiny_instance, range(LIMITED, LIMITED + 30)):
        free = replace(
            instance,
            requests=tuple(replace(r, ride_limit=None) for r in instance.requests),
            fleet=(replace(instance.fleet[0], max_duration=None),),
        )
        if plans := feasible_plans(instance):
            more_expensive += optimum(instance) > optimum(free) + 1e-6
            routes = plans[0][1].routes
            delayed += any(schedule_route(instance, r) != schedule_route(free, r) for r in routes)
    assert more_expensive >= 4 and delayed >= 8
