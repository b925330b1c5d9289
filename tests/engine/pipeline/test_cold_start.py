"""With an empty cache, a small instance is solved at once, and a large one waits with progress."""

import json
import os
import subprocess
import sys

import pytest

from engine import Settings, compile_kernels, read_instance, solve
from engine.pipeline import background_compiler, compile
from engine.pipeline.background_compiler import GROUPS, progress
from engine.runtime.kernel_cache import PACKAGE, count_cached_functions
from engine.runtime.uncompiled import INTERPRETER
from sample_data import SAMPLES
from tests.explorer.made_up import eventually, is_gone

SMALL = """
import json, sys
from engine import read_instance, solve
from sample_data import SAMPLES

result = solve(read_instance(SAMPLES["classroom"].path))
print(json.dumps([result.status, result.objective, result.root_bound, "numba" in sys.modules]))
"""
LARGE = """
import json, psutil
from engine import read_instance, solve
from sample_data import SAMPLES

def compilers():
    return [child.pid for child in psutil.Process().children()]

events = []
instance = read_instance(SAMPLES["clustered-50"].path)
result = solve(instance, on_event=events.append, should_stop=lambda: len(compilers()) >= 2)
print(json.dumps([events[0].name, events[0].title, result.ending, result.lower_bound, compilers()]))
"""


def with_empty_cache(program, folder):
    variables = {"NUMBA_CACHE_DIR": str(folder), "PYTHONPATH": str(PACKAGE.parent)}
    command = [sys.executable, "-P", "-c", program]
    return json.loads(subprocess.check_output(command, env=os.environ | variables))


@pytest.fixture
def cold_process(monkeypatch, tmp_path):
    """This process believes that nothing is compiled, except the groups in the set returned."""
    compile_kernels()
    marked = set()
    monkeypatch.setattr(background_compiler, "is_marked", marked.__contains__)
    monkeypatch.setattr(background_compiler, "_compilers", {})
    monkeypatch.setattr(compile, "_loaded", set())
    monkeypatch.setattr(compile, "_run_uncompiled", set())
    monkeypatch.setattr("engine.runtime.uncompiled.POLL_SECONDS", 0)
    monkeypatch.setattr(INTERPRETER, "_next_poll", 0)
    monkeypatch.setattr(sys, "executable", str(tmp_path / "no-python"))
    yield marked
    INTERPRETER.stop()


@pytest.mark.slow
def test_a_small_instance_gets_the_usual_result_without_numba(tmp_path):
    usual = solve(read_instance(SAMPLES["classroom"].path))
    status, objective, bound, has_numba = with_empty_cache(SMALL, tmp_path)
    assert (status, objective) == ("optimal", usual.objective)
    assert bound == pytest.approx(usual.root_bound)
    assert not has_numba


@pytest.mark.slow
def test_the_wait_shows_progress_and_can_be_stopped_and_leaves_no_process(tmp_path):
    stage, title, ending, bound, compilers = with_empty_cache(LARGE, tmp_path)
    assert stage == "compile" and title.endswith("the first time only: 0%")
    assert (ending, bound) == ("stopped", None)
    assert len(compilers) >= 2
    eventually(lambda: all(map(is_gone, compilers)))


def test_a_process_switches_once_the_cache_has_all_that_it_needs(cold_process, monkeypatch):
    monkeypatch.setattr(compile, "PATIENCE_SECONDS", float("inf"))
    assert compile.prepare_kernels(compile.MAX_UNCOMPILED_STOPS, {"pricing", "cuts"})
    cold_process.add("pricing")
    assert INTERPRETER.is_in_use()
    cold_process.add("cuts")
    assert not INTERPRETER.is_in_use()


def test_if_the_compiler_cannot_start_this_process_compiles(cold_process, monkeypatch):
    monkeypatch.setattr(compile, "PATIENCE_SECONDS", -1)
    compile.prepare_kernels(2, {"pricing"})
    eventually(lambda: not INTERPRETER.is_in_use())
    result = solve(read_instance(SAMPLES["normal-short-25"].path), Settings(method="routes"))
    assert result.status == "optimal" and not INTERPRETER.is_in_use()


def test_the_progress_is_measured_against_about_the_true_number_of_functions():
    compile_kernels()
    # Other tests may have compiled a few kernels for further types of argument.
    assert 0.9 <= count_cached_functions() / sum(GROUPS.values()) <= 2
    assert progress() == 1
