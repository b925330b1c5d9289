"""`mpdptw doctor` reports what really works, also when the installation is broken."""

import json
import os
import platform
import subprocess
import sys
from dataclasses import replace

import pytest
from pulp.apis import coin_api

from engine.runtime.operating_system import system
from engine.solvers import cbc
from engine.solvers.registry import SOLVERS
from engine.solvers.solver import SolverOutcome
from tests.explorer.cli.test_manual import COMMAND_LINE


def solvers_of(report):
    return {solver["name"]: solver for solver in report["solvers"]}


@pytest.fixture
def doctor_process(pytestconfig):
    def run(**variables):
        command = [sys.executable, "-m", "explorer.cli", "doctor", "--json"]
        done = subprocess.run(
            command, cwd=pytestconfig.rootpath, env=os.environ | variables, capture_output=True
        )
        assert b"Traceback" not in done.stderr
        return done.returncode, json.loads(done.stdout)

    return run


def test_it_names_the_platform_the_versions_and_the_solvers_that_work(mpdptw):
    run = mpdptw("doctor", "--json")
    report = run.json
    assert (run.status, report["errors"]) == (0, [])
    assert report["platform"]["system"] == system().name
    assert report["versions"]["python"] == platform.python_version()
    works = {name: solver["works"] for name, solver in solvers_of(report).items()}
    assert works == {name: solver.is_available() for name, solver in SOLVERS.items()}
    assert report["default_solvers"]["routes"] == "highs"
    keys = [*report, *report["platform"], *report["solvers"][0], *report["optional"][0]]
    assert [key for key in [*keys, *report["cache"]] if f"`{key}`" not in COMMAND_LINE] == []


@pytest.mark.slow
def test_the_text_gives_the_cause_for_a_cbc_that_cannot_start(mpdptw, tmp_path, monkeypatch):
    program = tmp_path / f"cbc{system().program_suffix}"
    program.write_bytes(b"\xcf\xfa\xed\xfe" + bytes(200))
    program.chmod(0o755)
    monkeypatch.setattr(coin_api, "pulp_cbc_path", str(tmp_path / "cbc"))
    monkeypatch.setattr(cbc, "find_cbc", cbc.find_cbc.__wrapped__)
    monkeypatch.setenv("PATH", str(tmp_path))
    run = mpdptw("doctor")
    text = " ".join(run.out.split())
    assert run.status == 0 and "HiGHS It solves a tiny model." in text
    assert "CBC It does not work. PuLP's CBC could not be started: " in text
    assert "highs by default three-index, two-index" in text and "Kernel cache" in text


def test_solvers_that_answer_wrongly_do_not_count_as_working(mpdptw, monkeypatch):
    wrong = {
        "run": lambda task: SolverOutcome("optimal", {"x": 1.5}),
        "why_unavailable": lambda: None,
    }
    for name, solver in SOLVERS.items():
        monkeypatch.setitem(SOLVERS, name, replace(solver, **wrong))
    run = mpdptw("doctor", "--json")
    assert run.status == 3
    assert all("gave a wrong answer" in solver["message"] for solver in run.json["solvers"])


@pytest.mark.slow
def test_with_an_empty_cache_it_says_so_and_compiles_nothing(doctor_process, tmp_path):
    status, report = doctor_process(NUMBA_CACHE_DIR=str(tmp_path))
    assert (status, report["cache"]["compiled"]) == (0, False)
    assert not list(tmp_path.rglob("*.nb[ic]"))


@pytest.mark.slow
def test_libraries_that_cannot_be_loaded_are_findings(doctor_process, tmp_path):
    for name in ("numba", "pyscipopt", "pyogrio"):
        (tmp_path / f"{name}.py").write_text(f"raise ImportError('DLL load failed for {name}')")
    status, report = doctor_process(PYTHONPATH=str(tmp_path))
    assert (status, report["errors"]) == (3, ["ImportError: DLL load failed for numba."])
    assert solvers_of(report)["highs"]["works"]
    assert "DLL load failed for pyscipopt" in solvers_of(report)["scip"]["message"]
    assert [part["available"] for part in report["optional"]] == [False, False]
