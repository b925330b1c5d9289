"""A solver that crashes, hangs or makes a false claim loses the proof, but not the plan."""

import errno
import os
import threading
from dataclasses import replace

import pytest

from engine import Bound, Notice, Settings, solve
from engine.solvers import cbc
from engine.solvers.registry import SOLVERS
from engine.solvers.solver import SolverOutcome
from tests.line import on_a_line
from tests.systems import needs_posix, solver_cases

INSTANCE = on_a_line([5, -3, 2], [-6, 4, -1])
WEAK = Settings(method="two-index", solver="cbc", preprocess="none", cuts="none")


@pytest.fixture
def fake_cbc(tmp_path, monkeypatch):
    def install(script):
        program = tmp_path / "cbc"
        program.write_text(f"#!/bin/sh\n{script}\n")
        program.chmod(0o755)
        monkeypatch.setattr(cbc, "find_cbc", lambda: cbc.CbcProgram(str(program)))

    return install


@needs_posix
def test_a_crash_keeps_the_plan_and_the_root_bound(fake_cbc):
    fake_cbc("echo out of luck; exit 3")
    result = solve(INSTANCE, WEAK)
    assert (result.status, result.ending) == ("feasible", "failed")
    assert result.lower_bound == result.root_bound
    assert "exited with 3" in result.message and "out of luck" in result.message


@needs_posix
@pytest.mark.slow
def test_a_solver_that_ignores_stop_is_killed(fake_cbc, tmp_path):
    started = tmp_path / "started"
    fake_cbc(f"trap '' INT; touch '{started}'; exec sleep 3600")
    result = solve(INSTANCE, WEAK.replace(time_limit=3000), should_stop=started.exists)
    assert (result.status, result.ending) == ("feasible", "stopped")


@needs_posix
def test_a_fractional_answer_after_a_stop_is_no_plan(fake_cbc):
    status_line = "Stopped on time (no integer solution - continuous used) - objective value 1"
    fake_cbc(f"printf '{status_line}\\n0 X0000000 0.5 0\\n' > answer.txt")
    result = solve(INSTANCE, WEAK.replace(warm_start=False))
    assert (result.status, result.plan) == ("unknown", None)


@pytest.mark.parametrize(
    "outcome", [SolverOutcome("optimal", bound=1e6), SolverOutcome("infeasible")]
)
def test_a_claim_that_a_checked_plan_refutes_is_discarded(monkeypatch, outcome):
    monkeypatch.setitem(SOLVERS, "highs", replace(SOLVERS["highs"], run=lambda task: outcome))
    result = solve(INSTANCE, WEAK.replace(solver="highs"))
    assert (result.status, result.ending) == ("feasible", "failed")
    assert "discarded" in result.message
    assert all(e.value < result.objective for e in result.events if isinstance(e, Bound))


@pytest.mark.slow
def test_highs_is_used_where_cbc_does_not_run(monkeypatch):
    monkeypatch.setattr(cbc, "find_cbc", lambda: cbc.CbcProgram(None, ("It is gone.",)))
    result = solve(INSTANCE, WEAK)
    assert (result.status, result.settings.solver) == ("optimal", "highs")
    assert any("CBC does not run" in e.message for e in result.events if isinstance(e, Notice))


@pytest.mark.parametrize("solver", solver_cases(SOLVERS))
@pytest.mark.slow
def test_a_temporary_folder_with_spaces_and_accents_does_no_harm(monkeypatch, tmp_path, solver):
    (folder := tmp_path / "Zoë's folder, 東京").mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(folder))
    assert solve(INSTANCE, WEAK.replace(solver=solver)).status == "optimal"
    assert not list(folder.iterdir())


@pytest.mark.parametrize("solver", solver_cases(SOLVERS))
@pytest.mark.slow
def test_a_read_only_temporary_folder_costs_only_this_proof(monkeypatch, tmp_path, solver):
    def refuse(*_, **__):  # Permissions would not stop a test that runs as root.
        raise OSError(errno.EROFS, "Read-only file system")

    cbc.find_cbc.cache_clear()
    with monkeypatch.context() as patch:
        patch.setattr("tempfile.mkdtemp", refuse)
        result = solve(INSTANCE, WEAK.replace(solver=solver))
    assert (result.status, result.ending, result.settings.solver) == ("feasible", "failed", solver)
    advice = f"Free some space there, or set {'TEMP' if os.name == 'nt' else 'TMPDIR'}"
    assert f"temporary folder: Read-only file system. {advice}" in result.message
    again = solve(INSTANCE, WEAK.replace(solver=solver))
    assert (again.status, again.settings.solver) == ("optimal", solver)


@pytest.mark.slow
def test_the_clock_ends_a_run_while_its_model_is_being_written(monkeypatch):
    writing, released = threading.Event(), threading.Event()

    def write_for_ever(*_, **__):
        writing.set()
        released.wait()

    assert cbc.SOLVER.is_available()
    monkeypatch.setattr("pulp.LpProblem.writeMPS", write_for_ever)
    result = solve(INSTANCE, WEAK, should_stop=writing.is_set)
    released.set()
    assert (result.status, result.ending) == ("feasible", "stopped")
