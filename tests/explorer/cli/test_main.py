"""The command as a process of its own."""

import os
import subprocess
import sys

import pytest

FRONT_END = {"streamlit", "plotly", "pandas"}
SOLVING = {"numba", "pulp", "highspy"}


@pytest.fixture
def process(pytestconfig):
    def run(*arguments, python_options=(), **streams):
        return subprocess.run(
            [sys.executable, *python_options, "-m", "explorer.cli", *map(str, arguments)],
            cwd=pytestconfig.rootpath,
            encoding="utf-8",
            **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **streams},
        )

    return run


def libraries_of(process, *arguments):
    run = process(*arguments, python_options=["-X", "importtime"])
    assert run.returncode == 0, run.stderr[-2000:]
    return {line.rpartition("|")[2].strip() for line in run.stderr.splitlines()}


@pytest.mark.slow
def test_help_loads_no_heavy_library(process):
    assert not libraries_of(process, "solve", "--help") & (FRONT_END | SOLVING | {"numpy"})


@pytest.mark.slow
def test_solve_loads_nothing_of_the_web_app(process):
    assert libraries_of(process, "solve", "tiny") & (FRONT_END | {"numba"}) == {"numba"}


@pytest.mark.slow
def test_generate_and_check_load_no_solver(process, tmp_path):
    file, plan = tmp_path / "instance", tmp_path / "plan"
    loaded = libraries_of(process, "generate", "--output", file, "--plan", plan)
    assert not (loaded | libraries_of(process, "check", file, plan)) & (FRONT_END | SOLVING)


def test_the_version_names_the_distribution(mpdptw):
    run = mpdptw("--version")
    assert (run.status, run.out.split()[0]) == (0, "mpdptw-explorer")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="There is no /dev/full")
@pytest.mark.slow
def test_a_full_standard_output_is_reported(process):
    with open("/dev/full", "w") as full:
        run = process("generate", stdout=full)
    assert run.returncode == 2
    assert run.stderr == "Error: Cannot write to standard output: No space left on device.\n"


@pytest.mark.slow
def test_a_closed_pipe_is_no_error(process):
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "w") as pipe:
        run = process("generate", stdout=pipe)
    assert (run.returncode, run.stderr) == (0, "")
