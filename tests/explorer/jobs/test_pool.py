"""The pool, with real processes that follow a script instead of solving."""

import os
import subprocess
import sys
import threading
import time
from pathlib import Path

import psutil
import pytest

from engine.pipeline import background_compiler
from engine.runs.events import Notice
from engine.runs.settings import Settings
from engine.runtime.operating_system import PACKAGES_FOLDER
from explorer.jobs.limits import ServerLimits, Visitor, VisitorLimits
from explorer.jobs.messages import AnalysisTask
from explorer.jobs.pool import WATCHDOG_SECONDS, WorkerPool
from tests.explorer.made_up import eventually, is_gone
from tests.line import on_a_line

SCRIPTED = "tests.explorer.jobs.scripted_worker"
LINE = on_a_line((1, 2))


@pytest.fixture
def make_pool():
    pools = []

    def make(module=SCRIPTED, compiler=None, **limits):
        server_limits = ServerLimits(**{"searches": 1, "workers": 2, **limits})
        pools.append(WorkerPool(server_limits, module, compiler))
        return pools[-1]

    yield make
    for pool in pools:
        pool.close()


def submit(pool, script, rerun=False, by=None, **settings):
    return pool.submit(LINE, Settings(method=script, **settings), by, rerun=rerun)


def visitor(name, **limits):
    return Visitor(name, VisitorLimits(**limits))


def ended(pool, ticket):
    report = pool.wait(ticket, 90)
    assert not report.active
    return report


def under_way(pool, ticket):
    eventually(lambda: pool.report(ticket).plan)
    return pool.report(ticket)


def traces_of(report):
    """The worker's process, its child's, and its temporary folder."""
    worker, child, folder = report.last(Notice).message.split(maxsplit=2)
    return int(worker), int(child), Path(folder)


@pytest.mark.slow
def test_only_large_instances_wait_for_the_compiler_and_no_run_is_late_meanwhile(
    make_pool, monkeypatch
):
    marked, finish = set(), threading.Event()
    monkeypatch.setattr(background_compiler, "is_marked", marked.__contains__)
    compiler = threading.Thread(target=finish.wait, daemon=True)
    compiler.start()
    pool = make_pool(compiler=compiler, searches=2, overtime_seconds=0)
    large = pool.submit(on_a_line(range(1, 23)), Settings(method="quick"))
    small = submit(pool, "deaf", time_limit=0.01)
    assert under_way(pool, small).shared_core
    time.sleep(3 * WATCHDOG_SECONDS)
    assert (pool.report(small).phase, pool.report(large).phase) == ("running", "compiling")
    marked.update({"heuristics", "pricing", "cuts"})
    assert ended(pool, large).result.ending == "finished"
    finish.set()
    assert "past its time limit" in ended(pool, small).error


class Unloadable:
    def __reduce__(self):
        return int, ("It fails when the worker loads it",)


@pytest.mark.slow
def test_a_task_that_a_worker_cannot_load_fails_and_does_not_hang(make_pool):
    pool = make_pool()
    assert ended(pool, pool.ask(AnalysisTask(print, (Unloadable(),), 3600))).failed
    assert ended(pool, submit(pool, "quick")).result.ending == "finished"


@pytest.mark.slow
def test_a_run_reports_its_events_while_it_runs_and_stop_keeps_them(make_pool):
    pool = make_pool()
    ticket = submit(pool, "until-stopped")
    running = under_way(pool, ticket)
    assert (running.phase, running.lower_bound, running.objective) == ("running", 7, 9)
    pool.stop(ticket)
    report = ended(pool, ticket)
    assert report.result.ending == "stopped"
    assert (report.lower_bound, report.objective, report.optimal) == (7, 9, False)


@pytest.mark.slow
def test_equal_instance_and_settings_share_one_result_unless_asked_afresh(make_pool):
    pool = make_pool()
    first = ended(pool, submit(pool, "quick"))
    assert pool.report(pool.submit(on_a_line((1, 2)), Settings(method="quick"))) is first
    assert ended(pool, submit(pool, "quick", seed=1)) is not first
    assert ended(pool, pool.submit(on_a_line((1, 3)), Settings(method="quick"))) is not first
    assert ended(pool, submit(pool, "quick", rerun=True)) is not first


@pytest.mark.slow
def test_only_the_most_recent_results_are_kept(make_pool):
    pool = make_pool(results=1)
    first, _, last = (ended(pool, submit(pool, "quick", seed=seed)) for seed in range(3))
    assert pool.report(submit(pool, "quick", seed=2)) is last
    assert ended(pool, submit(pool, "quick", seed=0)) is not first


@pytest.mark.slow
def test_a_stopped_run_does_not_prevent_solving_again(make_pool):
    pool = make_pool()
    first = submit(pool, "until-stopped")
    under_way(pool, first)
    pool.stop(first)
    again = submit(pool, "until-stopped")
    assert ended(pool, first).stopped
    assert under_way(pool, again).phase == "running"


@pytest.mark.slow
def test_one_visitor_cannot_stop_the_run_of_another(make_pool):
    pool = make_pool()
    mine, theirs = submit(pool, "until-stopped"), submit(pool, "until-stopped")
    under_way(pool, mine)
    pool.stop(mine)
    pool.stop(mine)
    assert pool.report(mine).stopped
    assert pool.report(mine).objective == 9
    assert pool.report(theirs).phase == "running"
    pool.stop(theirs)
    assert ended(pool, theirs).result.ending == "stopped"


@pytest.mark.slow
def test_searches_queue_up_to_a_limit_and_never_block_a_relaxation(make_pool):
    pool = make_pool(queue=2)
    running = submit(pool, "until-stopped")
    under_way(pool, running)
    waiting = [submit(pool, "quick", seed=seed) for seed in (1, 2)]
    assert [pool.report(ticket).place for ticket in waiting] == [1, 2]
    assert "queue is full" in pool.report(submit(pool, "quick", seed=3)).error
    assert ended(pool, submit(pool, "quick", root_only=True)).result is not None

    pool.stop(waiting[0])
    assert pool.report(waiting[0]).stopped
    assert (pool.report(waiting[1]).phase, pool.report(waiting[1]).place) == ("queued", 1)
    pool.stop(running)
    assert ended(pool, waiting[1]).result.ending == "finished"


@pytest.mark.slow
def test_a_refusal_keeps_its_message_and_a_fault_shows_no_detail(make_pool):
    pool = make_pool()
    assert ended(pool, submit(pool, "refuse")).error == "The model is too large."
    fault = ended(pool, submit(pool, "fault")).error
    assert "KeyError" in fault
    assert "a detail" not in fault
    assert ended(pool, submit(pool, "quick")).result is not None


@pytest.mark.slow
def test_a_dead_worker_is_reported_and_replaced_and_leaves_nothing_behind(make_pool):
    pool = make_pool(workers=1)
    ticket = submit(pool, "with-child")
    worker, child, folder = traces_of(under_way(pool, ticket))
    assert folder.is_dir()
    psutil.Process(worker).kill()
    report = ended(pool, ticket)
    assert "press Solve to try again" in report.error
    assert (report.lower_bound, report.objective) == (7, 9)
    assert not folder.exists()
    eventually(lambda: is_gone(child), 20)
    assert traces_of(under_way(pool, submit(pool, "with-child")))[0] != worker


@pytest.mark.slow
def test_a_worker_that_ignores_stop_is_killed_and_the_plan_is_kept(make_pool):
    pool = make_pool(workers=1, stop_seconds=0.2)
    ticket = submit(pool, "deaf")
    worker, _, _ = traces_of(under_way(pool, ticket))
    pool.stop(ticket)
    report = ended(pool, ticket)
    assert (report.stopped, report.error, report.objective) == (True, None, 9)
    assert ended(pool, submit(pool, "quick")).result is not None
    assert is_gone(worker)


@pytest.mark.slow
def test_a_worker_that_ignores_the_time_limit_is_killed(make_pool):
    pool = make_pool(overtime_seconds=0.2)
    assert "time limit" in ended(pool, submit(pool, "deaf", time_limit=0.1)).error


@pytest.mark.slow
def test_a_run_ends_when_its_last_visitor_has_gone(make_pool):
    pool = make_pool(away_seconds=0.1)
    ticket = submit(pool, "until-stopped")
    under_way(pool, ticket)
    pool.mark_away(ticket)
    assert ended(pool, ticket).stopped


@pytest.mark.slow
def test_after_a_reload_the_run_is_found_again_and_can_be_stopped(make_pool):
    pool = make_pool(away_seconds=600)
    before = submit(pool, "until-stopped")
    under_way(pool, before)
    pool.mark_away(before)
    after = submit(pool, "until-stopped")
    assert pool.report(after).objective == 9
    pool.stop(after)
    assert ended(pool, after).result.ending == "stopped"


def test_a_worker_that_cannot_start_fails_the_run_and_is_not_tried_for_ever(make_pool):
    pool = make_pool(module="tests.explorer.jobs.no_such_worker")
    assert "could not start" in ended(pool, submit(pool, "quick")).error
    assert pool.process_ids == []


@pytest.mark.slow
def test_closing_the_pool_ends_every_process(make_pool):
    pool = make_pool()
    _, child, folder = traces_of(under_way(pool, submit(pool, "with-child")))
    workers = pool.process_ids
    pool.close()
    assert len(workers) == 2
    assert all(map(is_gone, [*workers, child]))
    assert not folder.exists()


@pytest.mark.slow
def test_workers_leave_when_the_server_is_killed():
    program = (
        "import time; from tests.explorer.jobs.test_pool import *\n"
        "pool = WorkerPool(module=SCRIPTED)\n"
        "print(under_way(pool, submit(pool, 'with-child')).last(Notice).message, flush=True)\n"
        "time.sleep(300)"
    )
    environment = os.environ | {"PYTHONPATH": str(PACKAGES_FOLDER)}
    command = [sys.executable, "-c", program]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment) as server:
        try:
            folder = Path(server.stdout.readline().strip().split(maxsplit=2)[2])
            family = [child.pid for child in psutil.Process(server.pid).children(recursive=True)]
        finally:
            server.kill()
    assert len(family) >= 2
    eventually(lambda: all(map(is_gone, family)), 30)
    assert not folder.exists()


@pytest.mark.slow
def test_a_background_job_keeps_neither_a_search_nor_a_relaxation_waiting(make_pool):
    pool = make_pool(workers=3)
    background = pool.submit(LINE, Settings(method="until-stopped", seed=1), in_background=True)
    under_way(pool, background)
    search = submit(pool, "until-stopped")
    under_way(pool, search)
    assert ended(pool, submit(pool, "quick", root_only=True)).result
    assert pool.report(background).active and pool.report(search).active


@pytest.mark.slow
def test_visitors_take_turns_and_each_has_a_limit_on_jobs(make_pool):
    pool = make_pool()
    under_way(pool, running := submit(pool, "until-stopped", by=visitor("eager", jobs=3)))
    eager = [submit(pool, "quick", by=visitor("eager", jobs=3), seed=seed) for seed in (1, 2, 3)]
    others = [submit(pool, "quick", by=visitor(str(seed)), seed=seed) for seed in (4, 5)]
    assert [pool.report(ticket).place for ticket in (*others, *eager[:2])] == [1, 2, 3, 4]
    assert "You have 3 runs under way" in pool.report(eager[2]).error
    pool.stop(running)
    assert all(ended(pool, ticket).result for ticket in (*others, *eager[:2]))


@pytest.mark.slow
def test_one_visitors_relaxations_do_not_take_every_worker(make_pool):
    pool = make_pool()
    a, b = (visitor(name, running=1) for name in "ab")
    first, second = (submit(pool, "until-stopped", by=a, root_only=True, seed=s) for s in (1, 2))
    under_way(pool, first)
    assert ended(pool, submit(pool, "quick", by=b, root_only=True)).result
    assert pool.report(second).phase == "queued"


@pytest.mark.slow
def test_a_run_gets_no_more_time_and_memory_than_the_limits(make_pool):
    pool = make_pool()

    def run_by(who):
        return ended(pool, submit(pool, "limits", by=who, time_limit=3600, memory_limit=8))

    limited = run_by(visitor("a", seconds=7, gigabytes=1.5))
    assert limited.last(Notice).message == "7.0 1.5"
    # The same task is shared only among visitors with the same limits.
    assert run_by(visitor("owner")).last(Notice).message == "3600.0 8.0"
    assert run_by(visitor("b", seconds=7, gigabytes=1.5)) is limited


@pytest.mark.slow
def test_a_worker_past_the_memory_limit_is_ended_and_its_plan_is_kept(make_pool):
    pool = make_pool(workers=1)
    report = ended(pool, submit(pool, "greedy", by=visitor("a", gigabytes=0.5)))
    assert "more than the 0.5 GB" in report.error
    assert (report.lower_bound, report.objective) == (7, 9)
    worker, _, folder = traces_of(report)
    assert ended(pool, submit(pool, "quick")).result is not None
    assert is_gone(worker) and not folder.exists()


@pytest.mark.slow
def test_an_idle_worker_that_has_grown_is_replaced(make_pool):
    pool = make_pool(workers=1, idle_gigabytes=0.5)
    worker, _, _ = traces_of(ended(pool, submit(pool, "hoarder")))
    eventually(lambda: is_gone(worker))
    assert ended(pool, submit(pool, "quick")).result is not None


@pytest.mark.slow
def test_what_a_closed_tab_had_found_is_kept_for_its_visitor_alone(make_pool):
    pool, settings = make_pool(away_seconds=0.1), Settings(method="until-stopped")
    under_way(pool, ticket := pool.submit(LINE, settings, visitor("mine")))
    pool.mark_away(ticket)
    eventually(lambda: ticket.job.final)
    kept = pool.report(pool.submit(LINE, settings, visitor("mine"), returning=True))
    assert (kept.was_abandoned, kept.objective) == (True, 9)
    assert pool.report(pool.submit(LINE, settings, visitor("theirs"), returning=True)).active


@pytest.mark.slow
def test_a_worker_starts_without_a_temporary_folder(make_pool, monkeypatch):
    def refuse(**_):
        raise OSError("No space left on device")

    monkeypatch.setattr("tempfile.mkdtemp", refuse)
    pool = make_pool()
    assert ended(pool, submit(pool, "quick")).result is not None


@pytest.mark.slow
def test_a_run_goes_on_for_another_who_is_reloading_and_is_then_charged_to_them(make_pool):
    pool = make_pool(searches=2, away_seconds=600)
    a, b = (visitor(name, running=1) for name in "ab")
    mine, theirs = (submit(pool, "until-stopped", by=each) for each in (a, b))
    under_way(pool, mine)
    pool.mark_away(theirs)
    pool.stop(mine)
    assert ended(pool, submit(pool, "quick", by=a)).result is not None
    assert pool.report(theirs).phase == "running"


@pytest.mark.slow
def test_a_run_that_hangs_before_its_first_event_is_killed_too(make_pool):
    pool = make_pool(overtime_seconds=0.2)
    assert "time limit" in ended(pool, submit(pool, "mute", time_limit=0.1)).error
