"""One run or analysis, and the tickets of the visitors who follow it.

The pool's lock guards both.
"""

import time
from dataclasses import dataclass, field, replace

from engine.runs.events import Event
from engine.runs.result import Result
from explorer.jobs.limits import Visitor, VisitorLimits
from explorer.jobs.messages import AnalysisTask, Answer, JobKind, SolveTask
from explorer.jobs.report import Phase, RunReport

JobKey = tuple[SolveTask | AnalysisTask, VisitorLimits]


@dataclass(eq=False)
class Ticket:
    """One visitor's claim on a job. Only the pool's methods should be used to read it."""

    job: "Job"
    visitor: Visitor | None = None
    away_since: float | None = None
    """When the visitor's tab closed."""
    detached_report: RunReport | None = None
    """The report that the visitor keeps after stopping a job that continues for others."""


@dataclass(eq=False)
class Job:
    """A task, with its state in the pool and everything that its worker has sent so far."""

    task: SolveTask | AnalysisTask
    in_background: bool = False
    """Whether nobody is waiting for it, so that it gives way to all other jobs."""
    owner: Visitor | None = None
    """The visitor whose limits it counts against. A job with no owner counts against nobody's."""
    turn: int = 0
    """Its round in the fair queue."""
    abandoned_by: frozenset[Visitor | None] = frozenset()
    """The visitors who followed it, if it was stopped because all their tabs had closed."""
    tickets: list[Ticket] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)
    answer: Answer | None = None
    shared_core: bool = False
    sent_at: float = 0.0
    """When it was sent to its worker or, if that was later, when the compiler ended."""
    began: float | None = None
    """When the run's own clock started, which is after compilation."""
    stop_requested_at: float | None = None
    final: RunReport | None = None
    """Its report, once it has ended."""

    @property
    def kind(self) -> JobKind:
        """The kind of job, which decides its queue and how many like it may run at once."""
        return "background" if self.in_background else self.task.kind

    @property
    def limits(self) -> VisitorLimits:
        """The limits of its owner."""
        return self.owner.limits if self.owner else VisitorLimits()

    @property
    def key(self) -> JobKey:
        """Jobs with equal keys are shared. Limits are part of it, as they can change a result."""
        return self.task, self.limits

    @property
    def reusable(self) -> bool:
        """Whether it has, or will have, a complete result for anyone who submits the same task."""
        if self.final is None:
            return self.stop_requested_at is None
        return not (self.final.stopped or self.final.failed)

    @property
    def is_kept(self) -> bool:
        """Whether the pool caches its result."""
        return isinstance(self.task, SolveTask) or self.task.is_kept

    @property
    def seconds(self) -> float:
        """The time since its clock started."""
        return 0.0 if self.began is None else time.monotonic() - self.began

    def record(self, event: Event) -> None:
        """Store an event, and synchronise the job's clock with the time of the event."""
        if self.began is None or event.seconds > self.seconds:
            self.began = time.monotonic() - event.seconds
        self.events.append(event)

    def report(self, phase: Phase, *, place: int = 0, error: str | None = None) -> RunReport:
        """Return a snapshot of what the job has produced so far."""
        so_far = RunReport(phase, tuple(self.events), self.seconds, error=error, place=place)
        return replace(so_far, answer=self.answer, shared_core=self.shared_core)

    def end(self, result: Result | None = None, error: str | None = None) -> None:
        """Make the final report, from the result if there is one, and release the tickets."""
        final = RunReport.of(result) if result else self.report("ended", error=error)
        self.final = replace(
            final, shared_core=self.shared_core, was_abandoned=bool(self.abandoned_by)
        )
        self.tickets.clear()
