"""The route formulation where its relaxation leaves a gap, and where it cannot finish."""

import functools
from dataclasses import replace

import highspy
import numpy as np
import pytest

from benchmarks.published import ROUNDING, cases
from engine import Bound, Settings, VehicleType, check_plan, export_model, solve
from engine.generate.derive import generate_instance
from engine.runs.events import CutRound, FractionalRoutes
from engine.solvers.registry import SOLVERS

ROUTES = Settings(method="routes", time_limit=600)


@functools.cache
def with_a_gap():
    """Instances whose relaxation is fractional, each with its optimum."""
    found = []
    for seed in range(24):
        instance = generate_instance(36, windows="large", seed=seed).instance
        instance = replace(instance, fleet=(VehicleType(fixed_cost=[0, 0, 5000][seed % 3]),))
        result = solve(instance, ROUTES)
        if result.lp_bound < result.objective - 1:
            found.append((instance, result.objective))
    assert len(found) >= 6
    return found


def assert_proves(settings):
    for instance, best in with_a_gap():
        result = solve(instance, settings)
        assert (result.status, result.objective) == ("optimal", pytest.approx(best))
        assert max(e.value for e in result.events if isinstance(e, Bound)) <= best * (1 + 1e-9)


@pytest.mark.slow
def test_another_solver_finds_the_same_optimum_in_the_exported_model(tmp_path):
    for instance, best in with_a_gap():
        export_model(instance, ROUTES, tmp_path / "routes.mps")
        highs = highspy.Highs()
        highs.setOptionValue("mip_rel_gap", 0)
        highs.readModel(str(tmp_path / "routes.mps"))
        highs.run()
        assert highs.getObjectiveValue() == pytest.approx(best)


@pytest.mark.slow
def test_column_generation_reaches_the_optimum_in_many_small_steps(monkeypatch):
    monkeypatch.setattr("engine.methods.routes.MAX_LISTING_LABELS", 0)
    monkeypatch.setattr("engine.routes.branches.FIRST_THRESHOLD_SHARE", 1e-3)
    monkeypatch.setattr("engine.routes.branches.improve_by_partition", lambda *_: ())
    assert_proves(ROUTES.replace(warm_start=False))


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("rounds", [0, 5])
@pytest.mark.slow
def test_cuts_and_an_integer_solver_reach_the_optimum_without_the_exact_cover_search(
    solver, rounds, monkeypatch
):
    for name, value in {"EFFORT_PER_ROUND": 0, "FINAL_EFFORT": 0, "MAX_ROUNDS": rounds}.items():
        monkeypatch.setattr(f"engine.routes.integer_search.{name}", value)
    assert_proves(ROUTES.replace(solver=solver, warm_start=rounds > 0))


@pytest.mark.slow
def test_the_fractional_routes_add_up_to_the_flow_and_the_bound():
    instance, _ = with_a_gap()[0]
    result = solve(instance, ROUTES.replace(root_only=True))
    (mixture,) = (event for event in result.events if isinstance(event, FractionalRoutes))
    (point,) = (event for event in result.events if isinstance(event, CutRound))
    for stop in instance.stops:
        assert sum(value for stops, value in mixture.routes if stop in stops) == pytest.approx(1)
    vehicles = sum(value for _, value in mixture.routes)
    cost = sum(instance.distances[i, j] * value for i, j, value in point.flow)
    assert cost + vehicles * instance.fleet[0].fixed_cost == pytest.approx(result.lp_bound, 1e-5)


@pytest.mark.parametrize("method", ["routes", "auto"])
@pytest.mark.parametrize("windows", ["large", "without"])
@pytest.mark.slow
def test_out_of_memory_it_keeps_a_plan_and_a_valid_bound_and_says_so(method, windows, monkeypatch):
    instance = generate_instance(25, windows=windows, seed=1).instance
    best = solve(instance, ROUTES).objective
    monkeypatch.setattr("engine.methods.routes.pricing_bytes", lambda settings: 20_000)
    result = solve(instance, ROUTES.replace(method=method))
    assert (result.status, result.ending) == ("feasible", "memory-limit")
    assert "memory limit" in result.message
    assert 0 < result.lower_bound < best and check_plan(instance, result.plan).feasible


@pytest.mark.parametrize("method", ["routes", "auto"])
@pytest.mark.slow
def test_stop_during_column_generation_keeps_a_plan_and_a_bound(method):
    instance, events = generate_instance(200, windows="without", seed=1).instance, []

    def has_a_bound():
        return any(isinstance(event, Bound) for event in events)

    result = solve(instance, ROUTES.replace(method=method), events.append, has_a_bound)
    assert (result.status, result.ending, result.lp_bound) == ("feasible", "stopped", None)
    assert 0 < result.lower_bound < result.objective


@pytest.mark.parametrize("options", ["", "--capacity file"])
@pytest.mark.slow
def test_published_optima_are_proven(benchmarks, options):
    for case in cases(["?_?_35_1", "?_?_50_2", "[nl]_?_100_1", "w_8_100_3"], options):
        result = solve(case.instance(), Settings(time_limit=600))
        assert result.status == "optimal"
        assert result.objective == pytest.approx(case.objective, abs=ROUNDING)


def test_the_diagonal_of_a_matrix_means_nothing():
    for instance, best in with_a_gap():
        matrix = instance.distances + 99_999 * np.eye(len(instance.locations))
        instance = replace(instance, matrix=tuple(map(tuple, matrix)))
        assert solve(instance, ROUTES.replace(warm_start=False)).objective == pytest.approx(best)


@pytest.mark.parametrize("windows", ["large", "without"])
@pytest.mark.parametrize("vehicle_cost", [1e8, 1e11])
def test_a_huge_cost_per_vehicle_does_not_hide_the_distance(vehicle_cost, windows):
    instance = generate_instance(30, windows=windows, seed=1).instance
    modest, huge = (
        solve(replace(instance, fleet=(VehicleType(fixed_cost=cost),)), settings)
        for cost, settings in ((1e4, ROUTES), (vehicle_cost, ROUTES.replace(warm_start=False)))
    )
    assert (huge.status, huge.distance) == ("optimal", pytest.approx(modest.distance))


def test_a_memory_limit_beyond_the_machine_does_no_harm():
    instance = generate_instance(12, windows="without", seed=1).instance
    assert solve(instance, ROUTES.replace(memory_limit=1e5)).status == "optimal"
