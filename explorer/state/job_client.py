"""The analyses and extra runs that one visitor's pages ask of the server's worker pool."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from explorer.jobs.job import Ticket
from explorer.jobs.limits import Visitor
from explorer.jobs.messages import AnalysisTask, SolveTask
from explorer.jobs.pool import WorkerPool
from explorer.jobs.report import RunReport
from explorer.state.choices import REFERENCE_SETTINGS
from explorer.state.result_source import ResultSource

MAX_TICKETS = 150
"""Above this many tickets, those of finished jobs that are no longer shown are dropped too."""


class JobClient(ResultSource):
    """A result source that submits each task to the pool once, and remembers its ticket."""

    def __init__(self, pool: WorkerPool, visitor: Visitor | None = None) -> None:
        self._pool = pool
        self._visitor = visitor
        self._tickets: dict[SolveTask | AnalysisTask, Ticket] = {}
        self._requested: dict[SolveTask | AnalysisTask, RunReport] = {}
        self._deadline = 0.0
        self._to_rerun: set[SolveTask | AnalysisTask] = set()

    @contextmanager
    def drawing(self, wait_seconds: float) -> Iterator[None]:
        """Mark the drawing of one page.

        Inside the block, new jobs are waited for, up to `wait_seconds` seconds in all. At its end,
        every active job that the page did not ask for again is stopped.
        """
        self._requested = {}
        self._deadline = time.monotonic() + wait_seconds
        yield
        self._drop_unrequested()

    def clear(self) -> None:
        """Stop all active jobs, and forget them."""
        self._requested = {}
        self._drop_unrequested()

    def _drop_unrequested(self) -> None:
        """Stop and forget the jobs that were not asked for.

        Keep complete results if there is room.
        """
        for task in [task for task in self._tickets if task not in self._requested]:
            report = self._pool.report(self._tickets[task])
            if report.active or report.stopped or report.failed or len(self._tickets) > MAX_TICKETS:
                self._pool.stop(self._tickets.pop(task))

    def reports(self, tasks: Sequence[SolveTask | AnalysisTask]) -> list[RunReport]:
        """Submit the new tasks, wait briefly for them, and return a report on each task."""
        new = [task for task in dict.fromkeys(tasks) if task not in self._tickets]
        self._tickets |= {task: self._submit(task) for task in new}
        for task in new:
            self._pool.wait(self._tickets[task], self._deadline - time.monotonic())
        reports = [self._pool.report(self._tickets[task]) for task in tasks]
        self._requested.update(zip(tasks, reports, strict=True))
        return reports

    @property
    def shown(self) -> dict[SolveTask | AnalysisTask, RunReport]:
        """The reports from which the page was last drawn."""
        return dict(self._requested)

    @property
    def is_busy(self) -> bool:
        """Whether any job that the page asked for is still waiting or running."""
        return any(report.active for report in self._requested.values())

    def stop(self) -> None:
        """Stop all jobs except the reference run."""
        for task, ticket in self._tickets.items():
            if not _is_reference(task):
                self._pool.stop(ticket)

    def start_again(self, *, searches_too: bool = False) -> None:
        """Forget the stopped and failed jobs, so that the next drawing submits them again.

        With `searches_too`, finished searches are also run again, to measure their time.
        """
        for task, report in self._requested.items():
            is_search = searches_too and task.kind == "search" and not _is_reference(task)
            if task in self._tickets and not report.active:
                if is_search:
                    self._to_rerun.add(task)
                if is_search or report.stopped or report.failed:
                    del self._tickets[task]

    def mark_away(self) -> None:
        """Tell the pool that the visitor's tab has closed."""
        for ticket in self._tickets.values():
            self._pool.mark_away(ticket)

    def _submit(self, task: SolveTask | AnalysisTask) -> Ticket:
        if isinstance(task, AnalysisTask):
            return self._pool.ask(task, self._visitor)
        rerun = task in self._to_rerun
        self._to_rerun.discard(task)
        return self._pool.submit(
            task.instance,
            task.settings,
            self._visitor,
            rerun=rerun,
            in_background=_is_reference(task),
        )


def _is_reference(task: SolveTask | AnalysisTask) -> bool:
    return isinstance(task, SolveTask) and task.settings == REFERENCE_SETTINGS
