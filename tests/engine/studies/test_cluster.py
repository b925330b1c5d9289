"""A real scheduler and two real workers on loopback, none of which can see the study's files."""

import json
import os
import socket
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from engine import InputError, SolverError, run_study
from engine.studies import cluster
from engine.studies.cases import find_cases
from engine.studies.results import load_results
from engine.studies.run import StudyObserver, execute_study
from engine.studies.study_file import read_study
from sample_data import SAMPLES
from tests.explorer.made_up import eventually

ROOT = Path(__file__).parents[3]
ON_LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
STUDY = """
instances = ["mine.txt"]
seeds = [0, 1, 2, 3, 4, 5]
method = "alns"
iterations = 1000000000
time_limit = 1
"""


def kill(process):
    with suppress(psutil.NoSuchProcess):
        family = psutil.Process(process.pid).children(recursive=True)
        process.kill()
        for member in family:
            with suppress(psutil.NoSuchProcess):
                member.kill()
    process.wait()


@pytest.fixture
def dask(tmp_path):
    """Starts a Dask command in an empty folder."""
    started = []

    def start(*arguments):
        (folder := tmp_path / f"node-{len(started)}").mkdir()
        with (folder / "log").open("w") as log:
            command = [sys.executable, "-m", "dask", *map(str, arguments), *ON_LOOPBACK]
            variables = os.environ | {"PYTHONPATH": str(ROOT), "TMPDIR": str(folder)}
            started.append(subprocess.Popen(command, cwd=folder, env=variables, stderr=log))
        return started[-1]

    yield start
    for process in started:
        kill(process)


@pytest.fixture
def scheduler(dask, tmp_path):
    file = tmp_path / "scheduler.json"
    process = dask("scheduler", "--port", 0, "--scheduler-file", file)
    eventually(lambda: file.exists() and file.read_text().endswith("}"))
    return process, json.loads(file.read_text())["address"], file


def run_study_on(address, tmp_path, observer):
    """The instance's file is gone before the first run is sent."""
    (tmp_path / "mine.txt").write_bytes(SAMPLES["classroom"].path.read_bytes())
    (tmp_path / "study.toml").write_text(STUDY)
    observer.begin = lambda stored, total: (tmp_path / "mine.txt").unlink()
    study = read_study(tmp_path / "study.toml")
    cases = find_cases(study, [tmp_path])
    return execute_study(study, cases, tmp_path / "out", observer, scheduler=address)


@pytest.mark.slow
def test_a_worker_that_is_killed_in_mid_run_costs_no_result(dask, scheduler, tmp_path):
    _, address, _ = scheduler
    workers = [dask("worker", address, "--nthreads", 1, "--no-nanny") for _ in range(2)]
    with cluster.Client(address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=90)
        doomed = next(a for a, pid in client.run(os.getpid).items() if pid == workers[0].pid)

        class Killer(StudyObserver):
            heard, lost = 0, ()

            def record(self, record):
                self.heard += 1

            def should_stop(self):
                if self.heard and not self.lost and (busy_with := client.processing()[doomed]):
                    self.lost = busy_with
                    kill(workers[0])
                return False

        results = run_study_on(address, tmp_path, killer := Killer())
        assert killer.lost and len(client.nthreads()) == 1

    assert sorted(key.seed for key in results.records) == [0, 1, 2, 3, 4, 5]
    assert len((tmp_path / "out" / "results.jsonl").read_text().splitlines()) == 1 + 6
    for record in results.records.values():
        assert (record.outcome.status, record.outcome.in_force["seed"]) == ("feasible", record.seed)
        assert record.outcome.objective == pytest.approx(3609.17, abs=0.01)


@pytest.mark.slow
def test_a_study_waits_for_workers_and_says_so_when_its_scheduler_is_lost(scheduler, tmp_path):
    process, _, file = scheduler

    class Saboteur(StudyObserver):
        def note(self, note):
            assert "no workers" in note
            kill(process)

    with pytest.raises(SolverError, match=r"scheduler .* was lost"):
        run_study_on(str(file), tmp_path, Saboteur())
    assert load_results(tmp_path / "out").records == {}


@pytest.mark.slow
def test_a_scheduler_that_is_not_there_is_bad_input(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 1)
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="No Dask scheduler answers"):
            run_study_on(f"127.0.0.1:{unheard.getsockname()[1]}", tmp_path, StudyObserver())
    with pytest.raises(InputError, match="no scheduler file"):
        run_study_on(str(tmp_path / "missing.json"), tmp_path, StudyObserver())


def test_without_dask_the_error_names_the_extra(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "engine.studies.cluster", None)
    (tmp_path / "s.toml").write_text(f"instances = [{json.dumps(str(SAMPLES['tiny'].path))}]")
    with pytest.raises(InputError, match=r"\.\[cluster\]"):
        run_study(tmp_path / "s.toml", tmp_path / "out", scheduler="127.0.0.1:1")
