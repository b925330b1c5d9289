"""A run is the same whether its kernels are compiled or not: bounds, cuts, plans and ALNS steps."""

import itertools
import time
from dataclasses import replace

import pytest

from engine import Annealing, CutRound, Settings, compile_kernels, read_instance, solve
from engine.methods import routes
from engine.runtime import uncompiled
from engine.runtime.clock import Clock
from engine.runtime.kernel import Kernel
from engine.runtime.uncompiled import INTERPRETER, SLOWDOWN
from sample_data import SAMPLES
from tests.general import CASES, case_name, general_instance
from tests.tiny import LIMITED, tiny_instance, without_windows

ROOT = {"cuts": "all", "root_only": True, "warm_start": False}
RUNS = {
    "two-index": Settings(method="two-index", **ROOT),
    "ropke2": Settings(method="ropke2", preprocess="none", **ROOT),
    "routes": Settings(method="routes", threads=1),
    "tuned": Settings(method="alns", iterations=120, seed=1),
    "paper": Settings(method="alns", preset="paper", iterations=120, seed=2),
}


@pytest.fixture(autouse=True)
def compiled_afterwards():
    compile_kernels()
    yield
    INTERPRETER.stop()


def outcome(instance, settings):
    result = solve(instance, settings.replace(time_limit=3600))
    steps = [replace(e, seconds=0) for e in result.events if isinstance(e, CutRound | Annealing)]
    names = ("status", "ending", "plan", "objective", "lower_bound", "lp_bound", "root_bound")
    return {name: getattr(result, name) for name in names} | {"steps": steps}


def assert_same_both_ways(instance, settings):
    compiled, before = outcome(instance, settings), INTERPRETER.seconds
    INTERPRETER.start()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Kernel, "compiled", property(lambda _: pytest.fail("It used compiled code")))
        assert outcome(instance, settings) == compiled
    assert INTERPRETER.seconds > before or compiled["status"] == "infeasible"


@pytest.mark.mostly_slow(one_in=40, each=["run"])
@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("run", RUNS)
def test_random_instances(run, seed):
    assert_same_both_ways(tiny_instance(seed), RUNS[run])


@pytest.mark.mostly_slow(one_in=40)
@pytest.mark.parametrize("seed", range(LIMITED + 2, LIMITED + 6))
@pytest.mark.parametrize("run", ["ropke2", "tuned"])
def test_ride_limits(run, seed):
    assert_same_both_ways(tiny_instance(seed), RUNS[run])


@pytest.mark.mostly_slow(one_in=40)
@pytest.mark.parametrize("seed", range(4))
def test_the_search_over_sets(seed):
    assert_same_both_ways(without_windows(tiny_instance(seed), seed), RUNS["routes"])


@pytest.mark.mostly_slow(one_in=40)
@pytest.mark.parametrize("source", [0, 1, 2, 3, pytest.param("classroom", marks=pytest.mark.slow)])
def test_column_generation(source, monkeypatch):
    monkeypatch.setattr(routes, "MAX_LISTING_LABELS", 1)
    instance = read_instance(SAMPLES[source].path) if source in SAMPLES else tiny_instance(source)
    assert_same_both_ways(instance, RUNS["routes"].replace(warm_start=False))


@pytest.mark.mostly_slow(one_in=40)
@pytest.mark.parametrize("case", CASES[::7], ids=case_name)
def test_the_general_problem(case):
    assert_same_both_ways(general_instance(*case), RUNS["tuned"])


@pytest.mark.slow
@pytest.mark.parametrize("run", ["two-index", "routes", "tuned"])
def test_the_default_sample(run):
    assert_same_both_ways(read_instance(SAMPLES["classroom"].path), RUNS[run])


def test_a_run_can_switch_to_compiled_kernels_half_way(monkeypatch):
    instance = read_instance(SAMPLES["tiny"].path)
    compiled, calls = outcome(instance, RUNS["tuned"]), itertools.count()
    monkeypatch.setattr(uncompiled, "POLL_SECONDS", 0)
    monkeypatch.setattr(INTERPRETER, "_next_poll", 0)
    INTERPRETER.start(lambda: INTERPRETER.stop() if next(calls) == 6 else None)
    assert outcome(instance, RUNS["tuned"]) == compiled
    assert next(calls) == 7


def test_a_clock_counts_only_a_small_share_of_an_uncompiled_kernel(monkeypatch):
    now = [0.0]
    monkeypatch.setattr(time, "perf_counter", lambda: now[0])
    monkeypatch.setattr(INTERPRETER, "_seconds", 0.0)

    def slow_kernel():
        now[0] += 3 * SLOWDOWN
        return clock.seconds

    clock = Clock(10)
    now[0] += 2
    assert INTERPRETER.run(slow_kernel, ()) == pytest.approx(5)
    now[0] += 1
    assert clock.remaining == pytest.approx(4)
