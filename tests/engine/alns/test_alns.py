"""The ALNS: its operators, presets, limits and repeatability."""

import math
from dataclasses import replace
from itertools import pairwise

import pytest

from engine import Annealing, Incumbent, InputError, Settings, VehicleType, check_plan, solve
from engine.alns.operators import FEW_REQUESTS, OPERATORS, PRESETS, REQUIRED_GROUPS
from engine.alns.state import SearchState
from engine.generate.derive import generate_instance
from engine.pipeline.compile import compile_kernels

INSTANCE = generate_instance(45, windows="large", seed=2).instance
ALNS = Settings(method="alns", iterations=1500, time_limit=600)


def progress_events(result):
    return [event for event in result.events if isinstance(event, Annealing)]


@pytest.mark.parametrize("preset", PRESETS)
def test_a_seed_and_an_iteration_count_give_one_plan_and_one_search(preset):
    first, again, other = (solve(INSTANCE, ALNS.replace(preset=preset, seed=s)) for s in (1, 1, 2))
    assert first.plan == again.plan
    currents = [[event.current for event in progress_events(run)] for run in (first, again, other)]
    assert currents[0] == currents[1] != currents[2]


@pytest.mark.parametrize("name", OPERATORS)
@pytest.mark.mostly_slow
def test_each_operator_improves_a_plan_with_only_the_simplest_of_the_other_groups(name):
    chosen = {"removal": "random-removal", "insertion": "greedy", "stop order": "random-pickups"}
    chosen[OPERATORS[name].group] = name
    instance = replace(INSTANCE, fleet=(VehicleType(capacity=150, fixed_cost=100),))
    result = solve(instance, ALNS.replace(operators=tuple(chosen.values())))
    assert check_plan(instance, result.plan).feasible
    assert result.objective <= 1.1 * solve(instance).objective
    assert {n for n, _ in progress_events(result)[-1].weights} == {
        chosen["removal"],
        chosen["insertion"],
    }


@pytest.mark.parametrize("group", REQUIRED_GROUPS)
def test_a_whole_group_cannot_be_switched_off(group):
    others = tuple(name for name, operator in OPERATORS.items() if operator.group != group)
    with pytest.raises(InputError, match=f"at least one {group} operator"):
        solve(INSTANCE, ALNS.replace(operators=others))


@pytest.mark.parametrize(
    ("when", "at_best", "at_update"),
    [("start", False, False), ("best", True, False), ("update", False, True), ("all", True, True)],
)
def test_local_search_runs_when_asked_and_only_then(monkeypatch, when, at_best, at_update):
    compile_kernels()  # Compiling runs a search too, which must not be watched.
    steps = []

    def watch(name):
        step = getattr(SearchState, name)
        monkeypatch.setattr(SearchState, name, lambda *given: steps.append(name) or step(*given))

    for name in ("anneal", "update_weights", "improve"):
        watch(name)
    solve(INSTANCE, ALNS.replace(preset="paper", local_search=when))
    pairs = set(pairwise(steps[steps.index("anneal") :]))
    assert "improve" in steps[: steps.index("anneal")]
    assert (("anneal", "improve") in pairs) == at_best
    assert (("update_weights", "improve") in pairs) == at_update


def test_the_papers_preset_cools_reheats_and_adapts_its_weights():
    result = solve(INSTANCE, ALNS.replace(preset="paper", iterations=31_500))
    first, second, *_, last = progress_events(result)
    start = next(event.objective for event in result.events if isinstance(event, Incumbent))
    assert math.exp(-0.05 * start / first.temperature) == pytest.approx(0.5)
    assert second.temperature == pytest.approx(first.temperature * 0.9995**second.iteration)
    reheated = next(event for event in progress_events(result) if event.iteration == 30_000)
    assert reheated.temperature == first.temperature
    assert last.weights != first.weights
    assert sum(weight for _, weight in last.weights) == pytest.approx(2, abs=1e-3)


def test_it_fits_the_plan_into_the_smallest_fleet():
    fewest = solve(replace(INSTANCE, fleet=(VehicleType(fixed_cost=1e5),))).vehicles
    for vehicles in (VehicleType(count=fewest), VehicleType(fixed_cost=1e5)):
        assert solve(replace(INSTANCE, fleet=(vehicles,)), ALNS).vehicles == fewest
    result = solve(replace(INSTANCE, fleet=(VehicleType(count=fewest - 1),)), ALNS)
    assert (result.status, result.plan) == ("unknown", None)


def test_without_an_iteration_count_it_ends_once_the_search_stalls():
    result = solve(generate_instance(12, seed=0).instance, Settings(method="alns", time_limit=600))
    assert (result.status, result.ending) == ("feasible", "finished")


def test_stop_keeps_the_best_plan():
    events = []
    result = solve(
        INSTANCE, ALNS.replace(iterations=10**9), events.append, lambda: len(events) > 20
    )
    assert (result.status, result.ending) == ("feasible", "stopped")


@pytest.mark.slow
def test_with_many_requests_dives_improve_on_annealing_and_repeat_with_the_seed():
    instance, settings = generate_instance(200, seed=1).instance, ALNS.replace(iterations=8000)
    assert len(instance.requests) > FEW_REQUESTS
    plain = tuple(name for name in PRESETS["tuned"].operators if name != "recombination")
    first, again = solve(instance, settings), solve(instance, settings)
    assert first.plan == again.plan
    assert first.objective < solve(instance, settings.replace(operators=plain)).objective
