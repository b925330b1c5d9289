"""The small studies that one visitor runs in the server's pool."""

from collections.abc import Sequence

from engine.runs.settings import Settings
from engine.studies.design import Design
from engine.studies.jobs import Job
from engine.studies.outcome import Outcome, failure, outcome_of
from engine.studies.results import Results
from explorer.jobs.job import Ticket
from explorer.jobs.messages import Order
from explorer.jobs.pool import Pool
from explorer.jobs.report import Report

KEPT_OUTCOMES = 1_000
Run = tuple[str, Settings]


class Bench:
    """An outcome is filed under its instance and settings, so two studies share what they can."""

    def __init__(self, pool: Pool, visitor: str | None = None) -> None:
        self._pool, self._visitor = pool, visitor
        self._waiting: list[Job] = []
        self._tickets: dict[Run, tuple[Job, Ticket]] = {}
        self._outcomes: dict[Run, tuple[Outcome, int]] = {}
        """Each with the number of processes that may have shared its core."""
        self.design: Design | None = None
        """Of the study that was started last."""
        self.refusal: str | None = None
        """Why the pool took no more runs."""
        self.front: tuple[Job, Report] | None = None
        """The run that is under way or next, as of the last `advance`."""

    @property
    def is_busy(self) -> bool:
        return bool(self._waiting or self._tickets)

    def start(self, design: Design, jobs: Sequence[Job]) -> None:
        """In place of any others. What has failed is tried again."""
        self.stop()
        self.design = design
        self._waiting = [job for job in jobs if job.problem.instance and not self._has(job)]
        self.advance()

    def stop(self) -> None:
        """What has ended is kept. A run that is cut short is not, as it would mislead."""
        self._take_in()
        self._waiting, self.refusal = [], None
        for _, ticket in self._tickets.values():
            self._pool.stop(ticket)
        self._tickets, self.front = {}, None

    def advance(self) -> None:
        """Take in the runs that have ended, and hand the pool as many more as it allows."""
        self._take_in()
        while self._waiting and len(self._tickets) < self._pool.caps.jobs and self._submit_next():
            pass

    def results(self, design: Design, jobs: Sequence[Job]) -> Results:
        records = []
        for job in jobs:
            if job.problem.fault:
                records.append(job.record(failure(job.problem.fault), 0))
            elif _run_of(job) in self._outcomes:
                records.append(job.record(*self._outcomes[_run_of(job)]))
        return Results(design, {record.key: record for record in records})

    def mark_away(self) -> None:
        for _, ticket in self._tickets.values():
            self._pool.mark_away(ticket)

    def _take_in(self) -> None:
        self.front = None
        for run, (job, ticket) in list(self._tickets.items()):
            if (report := self._pool.report(ticket)).active:
                self.front = self.front or (job, report)
                continue
            del self._tickets[run]
            if report.stopped:  # The tab was closed for a while.
                self._waiting.append(job)
            else:
                self._keep(run, report)

    def _has(self, job: Job) -> bool:
        known = self._outcomes.get(_run_of(job))
        return known is not None and known[0].ending != "failed"

    def _submit_next(self) -> bool:
        job = self._waiting[0]
        if _run_of(job) not in self._tickets:
            ticket = self._pool.ask(Order(*job.order, of_study=True), self._visitor)
            if why_not := self._pool.report(ticket).error:  # So soon, it is a full queue.
                if not self._tickets:
                    self._waiting, self.refusal = [], why_not
                return False
            self._tickets[_run_of(job)] = job, ticket
        del self._waiting[0]
        return True

    def _keep(self, run: Run, report: Report) -> None:
        result = report.result
        outcome = outcome_of(result) if result else failure(str(report.error), report.seconds)
        self._outcomes[run] = outcome, 1 + report.shared_core
        self._outcomes = dict(list(self._outcomes.items())[-KEPT_OUTCOMES:])


def _run_of(job: Job) -> Run:
    return job.problem.fingerprint, job.settings
