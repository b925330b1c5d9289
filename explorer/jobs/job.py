"""One run or question, and the tickets of those who follow it. The pool's lock guards both."""

import time
from dataclasses import dataclass, field, replace

from engine.runs.events import Event
from engine.runs.result import Result
from explorer.jobs.messages import Answer, Kind, Order, Question
from explorer.jobs.report import Phase, Report


@dataclass(eq=False)
class Ticket:
    """One visitor's claim on a job. Only the pool's methods should be used to read it."""

    job: "Job"
    visitor: str | None = None
    away_since: float | None = None
    """When the visitor's tab closed."""
    parting_report: Report | None = None
    """What the visitor keeps after stopping a job that goes on for others."""


@dataclass(eq=False)
class Job:
    order: Order | Question
    in_background: bool = False
    """Whether nobody is waiting for it, so that it gives way to all other jobs."""
    owner: str | None = None
    """The visitor whose caps it counts against. None has no caps."""
    turn: int = 0
    left_by: frozenset[str | None] = frozenset()
    """If it was stopped because every tab on it had closed: whose those were."""
    tickets: list[Ticket] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)
    answer: Answer | None = None
    shared_core: bool = False
    handed_over: float = 0.0
    """When it went to its worker."""
    began: float | None = None
    """When the run's own clock started, which is after compilation."""
    stop_asked: float | None = None
    final: Report | None = None

    @property
    def kind(self) -> Kind:
        return "background" if self.in_background else self.order.kind

    @property
    def reusable(self) -> bool:
        """Whether it answers, or will answer, anyone else who asks for the same run."""
        if self.final is None:
            return self.stop_asked is None
        return not (self.final.stopped or self.final.failed)

    @property
    def is_kept(self) -> bool:
        return isinstance(self.order, Order) or self.order.is_kept

    @property
    def seconds(self) -> float:
        return 0.0 if self.began is None else time.monotonic() - self.began

    def record(self, event: Event) -> None:
        if self.began is None or event.seconds > self.seconds:
            self.began = time.monotonic() - event.seconds
        self.events.append(event)

    def report(self, phase: Phase, *, place: int = 0, error: str | None = None) -> Report:
        so_far = Report(phase, tuple(self.events), self.seconds, error=error, place=place)
        return replace(so_far, answer=self.answer, shared_core=self.shared_core)

    def end(self, result: Result | None = None, error: str | None = None) -> None:
        final = Report.of(result) if result else self.report("ended", error=error)
        self.final = replace(final, shared_core=self.shared_core, deserted=bool(self.left_by))
        self.tickets.clear()
