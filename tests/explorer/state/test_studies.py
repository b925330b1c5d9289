from dataclasses import replace
from pathlib import Path
from urllib.parse import parse_qsl

import pytest

from engine import InputError
from engine.studies.cases import find_cases
from engine.studies.jobs import expand_jobs
from engine.studies.results import dump_results
from engine.studies.study_file import parse_study
from explorer.jobs.limits import ServerLimits, Visitor, VisitorLimits
from explorer.jobs.pool import WorkerPool
from explorer.state.address import read_address, write_address
from explorer.state.sources import DataFolder
from explorer.state.studies import chosen_study, study_titles
from explorer.state.study_runner import StudyRunner
from explorer.state.upload_store import BrowserUploads
from explorer.state.workspace import Workspace
from sample_data import SAMPLES
from tests.engine.studies.made_up import RACE
from tests.explorer.made_up import eventually

NAMED = {name: sample.path for name, sample in SAMPLES.items()}
NOWHERE = DataFolder(None)
TWO_JOBS = VisitorLimits(jobs=2)


@pytest.fixture(scope="module")
def pool():
    limits = ServerLimits(searches=1, workers=3)
    pool = WorkerPool(limits, "tests.explorer.jobs.scripted_worker")
    yield pool
    pool.close()


def opened(pool, query, folder=NOWHERE):
    link, notices = read_address(dict(parse_qsl(query)), folder)
    assert notices == []
    return Workspace(pool, link, notices, BrowserUploads(TWO_JOBS))


def scripted(*methods):
    """The scripted worker does what the method's name says."""
    text = f'instances = ["tiny"]\nseeds = {list(range(len(methods)))}'
    study = parse_study(text.encode(), "s.toml")
    design, jobs = expand_jobs(study, find_cases(study, [], NAMED))
    scripts = zip(jobs, methods, strict=True)
    return design, [replace(job, settings=job.settings.replace(method=m)) for job, m in scripts]


@pytest.mark.slow
def test_a_study_with_more_runs_than_a_visitor_may_queue_is_submitted_gradually(pool):
    design, jobs = scripted("auto", "refuse", "auto", "auto", "auto")
    (study_runner := StudyRunner(pool, Visitor("ann", TWO_JOBS))).start(design, jobs)
    eventually(lambda: study_runner.advance() or not study_runner.is_busy)
    outcomes = [record.outcome for record in study_runner.results(design, jobs).current]
    assert [run.objective for run in outcomes] == [9, None, 9, 9, 9]
    assert (outcomes[1].ending, outcomes[1].message) == ("failed", "The model is too large.")


@pytest.mark.slow
def test_a_study_delays_no_search_and_stop_keeps_only_finished_runs(pool):
    design, jobs = scripted("auto", "endless", "endless")
    (study_runner := StudyRunner(pool, Visitor("bob", TWO_JOBS))).start(design, jobs)
    eventually(
        lambda: (
            study_runner.advance()
            or (study_runner.front[0] is jobs[1] and study_runner.front[1].plan)
        )
    )
    assert pool.wait(pool.submit(*jobs[0].order, Visitor("bob", TWO_JOBS)), 90).objective == 9
    study_runner.stop()
    assert not study_runner.is_busy
    assert list(study_runner.results(design, jobs).records) == [jobs[0].key]


def test_stop_does_not_start_again_what_a_closed_tab_had_stopped(pool, monkeypatch):
    tickets, ask = [], pool.ask
    monkeypatch.setattr(pool, "ask", lambda *task: tickets.append(ask(*task)) or tickets[-1])
    (study_runner := StudyRunner(pool, Visitor("cy", TWO_JOBS))).start(*scripted("endless"))
    pool.stop(tickets[0])
    eventually(lambda: not pool.report(tickets[0]).active)
    study_runner.stop()
    assert len(tickets) == 1 and not study_runner.is_busy


def test_the_file_of_ones_own_study_gives_the_command_the_same_runs(pool, tmp_path):
    (tmp_path / "mine.txt").write_bytes(SAMPLES["tiny"].path.read_bytes())
    folder = DataFolder(tmp_path)
    query = "over=classroom;file:mine.txt&seeds=2&compare=method:arf;cuts:subtour/method:alns"
    shown = chosen_study(opened(pool, query.replace(";", "%3B"), folder), folder)
    study = parse_study(shown.text.encode(), "study.toml")
    assert (shown.design, shown.jobs) == expand_jobs(study, find_cases(study, [tmp_path], NAMED))
    assert shown.design.size == 8 and shown.jobs[0].settings.cuts == ("subtour",)


def test_the_view_of_a_study_is_in_the_link(pool):
    query = (
        "tab=studies&study=ropke-table-7&over=tiny&chart=profile&measure=gap&by=type&effort=cost"
    )
    assert (
        dict(parse_qsl(query)).items() <= write_address(opened(pool, query).link, "compare").items()
    )


def test_finished_studies_in_the_data_folder_are_neither_instances_nor_lessons(pool, tmp_path):
    (tmp_path / "race").mkdir()
    Path(tmp_path, "race/results.jsonl").write_text(dump_results(RACE))
    for name in ("race/results.csv", "results.csv"):
        Path(tmp_path, name).write_text("a,b\n")
    Path(tmp_path, "study.toml").write_text('instances = ["tiny"]')
    folder = DataFolder(tmp_path)
    assert (folder.names, folder.lessons) == (("results.csv",), ())
    workspace = opened(pool, "study=file:race/results.jsonl", folder)
    assert study_titles(folder, workspace.uploads)[workspace.view.study] == "Finished: race"
    assert chosen_study(workspace, folder) == RACE


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("study=file:../results.jsonl", "no study called"),
        ("study=upload", "upload them again"),
        ("over=file:../mine.txt", "data folder"),
        ("over=nothing", "no sample called"),
        ("over=%3B", "Choose the instances"),
        ("seeds=8&over=" + "%3B".join(SAMPLES), "the page allows at most 240"),
    ],
)
def test_a_study_that_cannot_be_shown_says_why(pool, query, cause):
    with pytest.raises(InputError, match=cause):
        chosen_study(opened(pool, query), NOWHERE)
