"""The small studies that one visitor runs in the server's pool."""

from collections.abc import Sequence

from engine.runs.settings import Settings
from engine.studies.design import StudyDesign
from engine.studies.jobs import StudyJob
from engine.studies.outcome import RunOutcome, failure, outcome_of
from engine.studies.results import StudyResults
from explorer.jobs.job import Ticket
from explorer.jobs.limits import Visitor
from explorer.jobs.messages import SolveTask
from explorer.jobs.pool import WorkerPool
from explorer.jobs.report import RunReport

MAX_OUTCOMES = 1_000
RunKey = tuple[str, Settings]


class StudyRunner:
    """Feeds the runs of a study to the pool, and collects their outcomes.

    An outcome is stored under its instance and settings, so two studies share their common runs.
    """

    def __init__(self, pool: WorkerPool, visitor: Visitor) -> None:
        self._pool = pool
        self._visitor = visitor
        self._waiting: list[StudyJob] = []
        self._tickets: dict[RunKey, tuple[StudyJob, Ticket]] = {}
        self._outcomes: dict[RunKey, tuple[RunOutcome, int]] = {}
        """Each outcome, with the number of processes that may have shared its core."""
        self.design: StudyDesign | None = None
        """The design of the study that was started last."""
        self.refusal: str | None = None
        """Why the pool accepted no more runs."""
        self.front: tuple[StudyJob, RunReport] | None = None
        """The run that is under way or next, as of the last `advance`."""

    @property
    def is_busy(self) -> bool:
        """Whether any run of the study has yet to end."""
        return bool(self._waiting or self._tickets)

    def start(self, design: StudyDesign, jobs: Sequence[StudyJob]) -> None:
        """Stop the current study and start this one. Runs that failed earlier are tried again."""
        self.stop()
        self.design = design
        self._waiting = [job for job in jobs if job.problem.instance and not self._has_outcome(job)]
        self.advance()

    def stop(self) -> None:
        """Stop the study.

        Finished runs are kept, but interrupted ones would mislead and are not.
        """
        self._collect_ended()
        self._waiting = []
        self.refusal = None
        for _, ticket in self._tickets.values():
            self._pool.stop(ticket)
        self._tickets = {}
        self.front = None

    def advance(self) -> None:
        """Collect the runs that have ended, and submit as many more as the pool allows."""
        self._collect_ended()
        while self._waiting and len(self._tickets) < self._visitor.limits.jobs:
            if not self._submit_next():
                break

    def results(self, design: StudyDesign, jobs: Sequence[StudyJob]) -> StudyResults:
        """Return the results so far of the study with this design and these jobs."""
        records = []
        for job in jobs:
            if job.problem.read_error:
                records.append(job.record(failure(job.problem.read_error), 0))
            elif _run_key(job) in self._outcomes:
                records.append(job.record(*self._outcomes[_run_key(job)]))
        return StudyResults(design, {record.key: record for record in records})

    def mark_away(self) -> None:
        """Tell the pool that the visitor's tab has closed."""
        for _, ticket in self._tickets.values():
            self._pool.mark_away(ticket)

    def _collect_ended(self) -> None:
        self.front = None
        for run, (job, ticket) in list(self._tickets.items()):
            report = self._pool.report(ticket)
            if report.active:
                self.front = self.front or (job, report)
                continue
            del self._tickets[run]
            if report.stopped:  # The tab was closed for a while.
                self._waiting.append(job)
            else:
                self._store_outcome(run, report)

    def _has_outcome(self, job: StudyJob) -> bool:
        known = self._outcomes.get(_run_key(job))
        return known is not None and known[0].ending != "failed"

    def _submit_next(self) -> bool:
        """Submit the first waiting job, and return whether the pool accepted it."""
        job = self._waiting[0]
        if _run_key(job) not in self._tickets:
            ticket = self._pool.ask(SolveTask(*job.order, of_study=True), self._visitor)
            if error := self._pool.report(ticket).error:  # Only a full queue fails this early.
                if not self._tickets:
                    self._waiting = []
                    self.refusal = error
                return False
            self._tickets[_run_key(job)] = job, ticket
        del self._waiting[0]
        return True

    def _store_outcome(self, run: RunKey, report: RunReport) -> None:
        result = report.result
        outcome = outcome_of(result) if result else failure(str(report.error), report.seconds)
        processes = 2 if report.shared_core else 1
        self._outcomes[run] = outcome, processes
        self._outcomes = dict(list(self._outcomes.items())[-MAX_OUTCOMES:])


def _run_key(job: StudyJob) -> RunKey:
    return job.problem.fingerprint, job.settings
