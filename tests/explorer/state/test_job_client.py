import os

import psutil
import pytest

from engine import Settings
from explorer.jobs.limits import ServerLimits
from explorer.jobs.messages import SolveTask
from explorer.jobs.pool import WorkerPool
from explorer.state.job_client import JobClient
from tests.explorer.jobs.fake_analyses import count_on, process_of, refuse
from tests.explorer.made_up import eventually
from tests.line import on_a_line

LINE = on_a_line((1, 2))


@pytest.fixture
def pool():
    pool = WorkerPool(
        ServerLimits(searches=1, workers=3, cores=2), "tests.explorer.jobs.scripted_worker"
    )
    yield pool
    pool.close()


@pytest.mark.slow
def test_an_analysis_runs_in_a_worker_once_for_all_who_ask(pool):
    answers = []
    for job_client in (JobClient(pool), JobClient(pool)):
        with job_client.drawing(90):
            reply = job_client.ask(process_of, LINE)
        answers.append(reply.value)
        assert reply.is_complete and not job_client.is_busy
    assert answers[0] == answers[1]
    worker = psutil.Process(answers[0][0])
    # On Windows, the pool may have started a launcher, whose child is the worker.
    assert worker.pid in pool.process_ids or (os.name == "nt" and worker.ppid() in pool.process_ids)


@pytest.mark.slow
def test_a_refusal_and_a_time_limit_are_not_complete_answers(pool):
    with (job_client := JobClient(pool)).drawing(90):
        refused, late = job_client.ask(refuse), job_client.follow(count_on, LINE, seconds=0.2)
    assert (refused.report.error, refused.is_complete) == ("That cannot be asked.", False)
    assert late.value >= 0 and late.report.stopped and not late.is_complete


@pytest.mark.slow
def test_stop_keeps_the_answer_so_far_and_it_can_be_started_again(pool):
    job_client = JobClient(pool)
    eventually(lambda: job_client.follow(count_on, LINE, seconds=300).value)
    job_client.stop()
    eventually(lambda: job_client.follow(count_on, LINE, seconds=300).report.stopped)
    assert job_client.follow(count_on, LINE, seconds=300).value > 0
    job_client.start_again()
    assert job_client.follow(count_on, LINE, seconds=300).report.active


@pytest.mark.slow
def test_a_survey_that_is_no_longer_shown_makes_way_for_the_next(pool):
    first, second = JobClient(pool), JobClient(pool)
    eventually(lambda: first.follow(count_on, 1, seconds=300).value)
    assert second.follow(count_on, 2, seconds=300).report.phase == "queued"
    with first.drawing(90):
        assert first.ask(process_of, LINE).is_complete
    assert eventually(lambda: second.follow(count_on, 2, seconds=300).value)


@pytest.mark.slow
def test_only_a_run_beside_another_job_has_shared_a_core(pool):
    job_client = JobClient(pool)

    def alone():
        with job_client.drawing(90):
            (report,) = job_client.reports([SolveTask(LINE, Settings(method="quick"))])
        job_client.start_again(searches_too=True)
        return not report.shared_core

    eventually(alone)  # Once the workers have started.
    eventually(lambda: JobClient(pool).follow(count_on, 1, seconds=300).value)
    assert not alone()
