"""What a run promises whatever its method: events, endings and refusals."""

from dataclasses import replace

import highspy
import pytest

from engine import (
    Bound,
    InputError,
    Notice,
    Settings,
    Stage,
    UnsupportedError,
    check_plan,
    export_model,
    solve,
)
from engine.formulations.registry import FORMULATIONS
from engine.generate.derive import generate_instance
from engine.methods.registry import METHODS
from engine.problem.instance import SoftWindows
from engine.solvers.registry import SOLVERS
from tests.line import on_a_line
from tests.systems import needs_scip, solver_cases

SMALL = on_a_line([5, -3, 2], [-6, 4, -1])
HARD = generate_instance(26, windows="large", seed=3).instance
WEAK = Settings(method="two-index", preprocess="none", cuts="none")


def notices(result):
    return " ".join(event.message for event in result.events if isinstance(event, Notice))


def test_the_listener_hears_the_events_of_the_result_in_order():
    heard = []
    result = solve(SMALL, WEAK, heard.append)
    assert tuple(heard[-len(result.events) :]) == result.events
    assert [event.seconds for event in heard] == sorted(event.seconds for event in heard)
    assert result.lp_bound <= result.root_bound <= result.lower_bound <= result.objective


def test_root_only_runs_no_search():
    result = solve(SMALL, WEAK.replace(root_only=True))
    assert (result.status, result.lower_bound) == ("feasible", result.root_bound)
    assert "search" not in [event.name for event in result.events if isinstance(event, Stage)]


@pytest.mark.parametrize("solver", solver_cases(SOLVERS))
@pytest.mark.slow
def test_stop_during_the_search_keeps_the_plan_and_the_bound(solver):
    heard = []

    def bound_has_moved():
        return sum(isinstance(event, Bound) for event in heard) > 1

    result = solve(HARD, WEAK.replace(solver=solver, time_limit=600), heard.append, bound_has_moved)
    assert (result.status, result.ending) == ("feasible", "stopped")
    assert check_plan(HARD, result.plan).feasible
    assert result.root_bound <= result.lower_bound < result.objective
    assert "did not accept" not in notices(result)


@pytest.mark.parametrize("solver", solver_cases(SOLVERS))
@pytest.mark.slow
def test_a_time_limit_is_never_reported_as_optimal(solver):
    result = solve(HARD, WEAK.replace(solver=solver, time_limit=2))
    assert result.ending == "time-limit" and result.status != "optimal"


def test_stop_before_anything_is_known_says_so():
    result = solve(SMALL, should_stop=lambda: True)
    assert (result.status, result.ending, result.lower_bound) == ("unknown", "stopped", None)


@pytest.mark.parametrize("method", FORMULATIONS)
def test_too_small_a_fleet_is_proven_infeasible(method):
    instance = on_a_line([5, 6], [-5, -6], windows={1: (5, 6), 3: (5, 6)}, count=1)
    result = solve(instance, Settings(method=method))
    assert result.status == "infeasible"
    assert result.message.splitlines()[0] == "No plan serves every request with one vehicle."


@pytest.mark.parametrize("method", METHODS)
def test_a_feature_is_modelled_or_refused_and_never_ignored(method):
    instance = replace(on_a_line([1, 2], windows={2: (0, 1)}), soft_windows=SoftWindows(1, 3))
    if method in ("auto", "dondo", "alns", "sectors"):
        assert solve(instance, Settings(method=method)).objective == pytest.approx(4 + 3)
    else:
        with pytest.raises(UnsupportedError, match="soft time windows"):
            solve(instance, Settings(method=method))


@needs_scip
def test_the_route_formulation_refuses_ride_limits_and_auto_turns_to_branch_and_cut():
    instance = on_a_line([1, 2], ride_limit=5)
    with pytest.raises(UnsupportedError, match="ride limits"):
        solve(instance, Settings(method="routes"))
    result = solve(instance)
    assert (result.settings.method, result.settings.solver, result.objective) == (
        "ropke2",
        "scip",
        4,
    )
    assert "cannot model ride limits" in notices(result)


@pytest.mark.parametrize("setting", ["method", "solver", "preprocess", "cuts", "liftings"])
def test_an_unknown_name_is_refused_with_the_choices(setting):
    with pytest.raises(InputError, match=r"called 'magic'\. Choose from"):
        solve(SMALL, Settings(**{setting: "magic"}))


@pytest.mark.parametrize("limit", [0, -1, float("nan"), "soon"])
def test_a_senseless_time_limit_is_refused(limit):
    with pytest.raises(InputError, match="The time limit cannot be"):
        Settings(time_limit=limit)


def test_a_toggle_that_cannot_apply_is_left_out_with_the_reason():
    result = solve(SMALL, Settings(method="two-index", cuts="lone-request,subtour"))
    assert result.settings.cuts == ("subtour",)
    assert "needs the variables of the representatives" in notices(result)


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@pytest.mark.parametrize("method", FORMULATIONS)
@pytest.mark.mostly_slow(one_in=7, each=["suffix"])
def test_an_exported_model_has_the_optimum_in_another_solver(method, suffix, tmp_path):
    path = tmp_path / f"model{suffix}"
    export_model(SMALL, Settings(method=method, cuts="all"), path)
    highs = highspy.Highs()
    highs.readModel(str(path))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(solve(SMALL).objective)
