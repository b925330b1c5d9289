"""A run as it stands at one moment. Pages and figures read this, never the live job."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeVar

from engine.problem.plan import Plan
from engine.runs.events import Bound, Candidate, CutRound, Event, Incumbent
from engine.runs.result import OPTIMALITY_GAP, Result, refutes, relative_gap
from explorer.jobs.messages import Answer

Phase = Literal["warming-up", "queued", "running", "stopping", "ended"]
AnyEvent = TypeVar("AnyEvent")


class BestKnown(NamedTuple):
    cost: float
    proven: bool

    def gap_above(self, bound: float) -> float | None:
        """None if the bound has reached the cost, up to the solvers' tolerance."""
        return self.cost - bound if self.cost > bound * (1 + OPTIMALITY_GAP) + 1e-9 else None


@dataclass(frozen=True)
class Report:
    """A run that has ended has a `result`, or an `error`, or neither if it was cut off by Stop.

    Without a result, the best plan and bound are read from the events so far.
    """

    phase: Phase
    events: tuple[Event, ...] = ()
    seconds: float = 0.0
    result: Result | None = None
    error: str | None = None
    place: int = 0
    """In the queue, counted from 1."""
    answer: Answer | None = None
    """If the job is a question, and not a run."""
    shared_core: bool = False
    """Whether it ran while there were more busy processes than cores."""
    deserted: bool = False
    """Whether it was stopped because its tab had closed."""

    @classmethod
    def of(cls, result: Result) -> "Report":
        return cls("ended", result.events, result.seconds, result)

    def every(self, kind: type[AnyEvent]) -> list[AnyEvent]:
        return [event for event in self.events if isinstance(event, kind)]

    def last(self, kind: type[AnyEvent]) -> AnyEvent | None:
        return next((event for event in reversed(self.events) if isinstance(event, kind)), None)

    @property
    def active(self) -> bool:
        return self.phase != "ended"

    @property
    def stopped(self) -> bool:
        if self.result is not None:
            return self.result.ending == "stopped"
        is_answered = self.answer is not None and self.answer.extent == "whole"
        return not (self.active or is_answered) and self.error is None

    @property
    def failed(self) -> bool:
        return self.error is not None or bool(self.result and self.result.ending == "failed")

    @property
    def optimal(self) -> bool:
        """Only the engine may say so: two numbers that look equal prove nothing."""
        return self.result is not None and self.result.status == "optimal"

    @property
    def infeasible(self) -> bool:
        return self.result is not None and self.result.status == "infeasible"

    @property
    def refuted(self) -> bool:
        """Whether a checked plan costs less than a bound of this run. Then none is to be shown."""
        claimed = [each.value for each in self.every(Bound)]
        claimed += [each.bound for each in self.every(CutRound)]
        return self.refutes(max(claimed, default=None))

    def refutes(self, bound: float | None) -> bool:
        return refutes(self.objective, bound)

    @property
    def bounds(self) -> list[Bound]:
        return [] if self.refuted else self.every(Bound)

    @property
    def rounds(self) -> list[CutRound]:
        return [] if self.refuted else self.every(CutRound)

    @property
    def plan(self) -> Plan | None:
        if self.result is not None:
            return self.result.plan
        best = self.last(Incumbent)
        return best.plan if best else None

    @property
    def objective(self) -> float | None:
        if self.result is not None:
            return self.result.objective
        best = self.last(Incumbent)
        return best.objective if best else None

    @property
    def lower_bound(self) -> float | None:
        if self.result is not None:
            return self.result.lower_bound
        bounds = self.bounds
        return bounds[-1].value if bounds else None

    @property
    def lp_bound(self) -> float | None:
        if self.result is not None:
            return self.result.lp_bound
        rounds = self.rounds
        return rounds[0].bound if rounds else None

    @property
    def root_bound(self) -> float | None:
        if self.result is not None:
            return self.result.root_bound
        rounds = self.rounds
        return rounds[-1].bound if rounds else None

    @property
    def gap(self) -> float | None:
        return relative_gap(self.objective, self.lower_bound)

    @property
    def nodes(self) -> int:
        if self.result is not None:
            return self.result.nodes
        counted = (e.nodes for e in self.events if isinstance(e, Bound | Incumbent | Candidate))
        return max(counted, default=0)
