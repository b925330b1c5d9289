"""Studies in real processes that follow a script instead of solving."""

import os
from functools import partial
from pathlib import Path

import pandas as pd
import psutil
import pytest

from engine import InputError, SolverError, run_study
from engine.studies import local, run, runner
from engine.studies.cases import find_cases
from engine.studies.folder import open_folder
from engine.studies.jobs import expand_jobs
from engine.studies.results import load_results
from engine.studies.study_file import read_study
from sample_data import SAMPLES
from tests.engine.studies.scripted_worker import CRASHES, CRASHES_ONCE, FINE, HANGS, REFUSED

SCRIPTED = "tests.engine.studies.scripted_worker"
OUT = Path("out")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(run, "run_locally", partial(local.run_locally, module=SCRIPTED))
    Path("a.txt").write_bytes(SAMPLES["tiny"].path.read_bytes())


def study(seeds, more="", workers=1, **how):
    Path("s.toml").write_text(f'instances = ["*.txt"]\nseeds = {list(seeds)}\n{more}')
    return run_study("s.toml", OUT, workers=workers, **how)


@pytest.mark.slow
def test_a_refusal_a_crash_and_a_hang_are_failed_runs_and_the_study_goes_on(monkeypatch):
    monkeypatch.setattr(runner, "MAX_OVERTIME_SECONDS", 2.0)
    table = study([CRASHES_ONCE, REFUSED, CRASHES, HANGS, FINE], "time_limit = 0.1")
    assert list(table["ending"]) == ["finished", "failed", "failed", "failed", "finished"]
    assert table["message"][1] == "The model is too large."
    killed = "exited with 15" if os.name == "nt" else "killed by signal 9"
    assert f"{killed} twice" in table["message"][2]
    assert "far past its time limit" in table["message"][3]
    assert list(pd.read_csv(OUT / "results.csv")["message"]) == list(table["message"])
    assert not psutil.pid_exists(int(table["message"][4]))


@pytest.mark.slow
def test_a_study_that_has_grown_runs_only_what_is_new_and_one_that_has_shrunk_loses_nothing():
    first = study([10, 11, 12, 13], workers=2)
    assert first["workers"].tolist() == [2] * 4
    grown = study([10, 11, 12, 13, 14])
    assert grown[:4].equals(first) and grown["message"][4] not in set(first["message"])
    assert sorted(study([14])["seed"]) == [10, 11, 12, 13, 14]
    assert pd.read_csv(OUT / "summary.csv")["Runs"].tolist() == [1]


@pytest.mark.slow
def test_an_instance_renamed_by_a_name_clash_is_not_run_again():
    first = study([10, 11])
    Path("a.dat").write_bytes(SAMPLES["classroom"].path.read_bytes())
    Path("s.toml").write_text('instances = ["a.txt", "a.dat"]\nseeds = [10, 11]')
    messages = run_study("s.toml", OUT, workers=1).groupby("instance")["message"].agg(list)
    assert messages["a.txt"] == list(first["message"]) != messages["a.dat"]
    stored = load_results(OUT)
    assert len(stored.current) == len(stored.records) == len(pd.read_csv(OUT / "results.csv")) == 4

    Path("a.txt").rename("b.txt")
    assert study([10], "time_limit = 5")["message"][0] not in set(first["message"])


@pytest.mark.slow
def test_a_truncated_line_is_run_again_and_a_lost_table_comes_back():
    first = study([10, 11])
    file = OUT / "results.jsonl"
    file.write_bytes(file.read_bytes()[:-40])
    (OUT / "results.csv").unlink()
    again = study([10, 11])
    assert [a == b for a, b in zip(first["message"], again["message"], strict=True)] == [
        True,
        False,
    ]
    assert len(file.read_text().splitlines()) == len(pd.read_csv(OUT / "results.csv")) + 1 == 3


@pytest.mark.slow
def test_a_failed_run_is_repeated_only_when_asked_or_once_its_file_is_corrected():
    Path("b.txt").write_text("no instance")
    first = study([REFUSED])
    assert "b.txt" in first["message"][1]
    lines = (OUT / "results.jsonl").read_text()
    study([REFUSED])
    assert (OUT / "results.jsonl").read_text() == lines
    Path("b.txt").write_bytes(Path("a.txt").read_bytes())
    assert list(study([REFUSED])["message"]) == ["The model is too large."] * 2
    study([REFUSED], retry_failed=True)
    assert len((OUT / "results.jsonl").read_text().splitlines()) == 2 + 2 + 1 + 2
    assert len(pd.read_csv(OUT / "results.csv")) == 2


@pytest.mark.slow
def test_runs_that_differ_are_never_mixed_under_one_name():
    study([FINE], "time_limit = 5")
    before = {path: path.read_bytes() for path in OUT.iterdir()}
    with pytest.raises(InputError, match=r"whose time_limit was 5\.0, and now it is 6\.0"):
        study([FINE], "time_limit = 6")
    with pytest.raises(InputError, match="instance or its options have changed"):
        study([FINE], "time_limit = 5\nvehicle_cost = 1")
    assert {path: path.read_bytes() for path in OUT.iterdir()} == before


def test_a_folder_that_is_foreign_or_in_use_is_left_alone():
    OUT.mkdir()
    (OUT / "results.csv").write_text("mine")
    with pytest.raises(InputError, match="would be overwritten"):
        study([FINE])
    assert (OUT / "results.csv").read_text() == "mine"
    (OUT / "results.csv").unlink()
    planned = read_study("s.toml")
    with (
        open_folder(OUT, *expand_jobs(planned, find_cases(planned, [Path()]))),
        pytest.raises(InputError, match="Another study is writing"),
    ):
        study([FINE])


@pytest.mark.slow
def test_stopping_keeps_what_has_ended_and_no_run_that_was_cut_short():
    class Impatient(run.StudyObserver):
        heard = 0

        def record(self, record):
            self.heard += 1

        def should_stop(self):
            return self.heard > 0

    Path("s.toml").write_text(f'instances = ["a.txt"]\nseeds = [{FINE}, {HANGS}]')
    planned = read_study("s.toml")
    run.execute_study(planned, find_cases(planned, [Path()]), OUT, Impatient(), workers=1)
    assert [key.seed for key in load_results(OUT).records] == [FINE]


def test_a_worker_that_cannot_start_fails_the_study_and_no_run(monkeypatch):
    monkeypatch.setattr(run, "run_locally", partial(local.run_locally, module="no.such.module"))
    with pytest.raises(SolverError, match="could not start"):
        study([FINE])
    assert load_results(OUT).records == {}


@pytest.mark.slow
def test_a_failed_run_does_not_stand_in_the_way_of_other_settings():
    study([REFUSED], "time_limit = 5")
    assert list(study([REFUSED], "time_limit = 6")["time_limit"]) == [6]


@pytest.mark.slow
def test_results_that_were_saved_again_as_utf_16_are_continued():
    study([10])
    file = OUT / "results.jsonl"
    file.write_text(file.read_text(), encoding="utf-16")
    study([10, 11])
    assert [key.seed for key in load_results(OUT).records] == [10, 11]


@pytest.mark.slow
def test_the_files_of_a_study_are_not_taken_for_its_instances():
    Path("s.toml").write_text('instances = ["*"]')
    for _ in range(2):
        assert list(run_study("s.toml", ".", workers=1)["instance"]) == ["a"]
