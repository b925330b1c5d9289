"""A snapshot of a run. Pages and figures read this, and never the live job."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeVar

from engine.problem.plan import Plan
from engine.runs.events import Bound, Candidate, CutRound, Event, Incumbent
from engine.runs.result import OPTIMALITY_GAP, Result, refutes, relative_gap
from explorer.jobs.messages import Answer

Phase = Literal["warming-up", "compiling", "queued", "running", "stopping", "ended"]
AnyEvent = TypeVar("AnyEvent")


class BestKnown(NamedTuple):
    """The cost of the best known plan, and whether it is proven optimal."""

    cost: float
    proven: bool

    def gap_above(self, bound: float) -> float | None:
        """Return the cost minus the bound, or None if they agree within the solvers' tolerance."""
        return self.cost - bound if self.cost > bound * (1 + OPTIMALITY_GAP) + 1e-9 else None


@dataclass(frozen=True)
class RunReport:
    """The state of a run or an analysis at one moment.

    A run that has ended has a `result`, or an `error`, or neither if Stop cut it off. Without a
    result, the incumbent and the bounds are read from the events so far.
    """

    phase: Phase
    events: tuple[Event, ...] = ()
    seconds: float = 0.0
    result: Result | None = None
    error: str | None = None
    place: int = 0
    """The position in the queue, counted from 1."""
    answer: Answer | None = None
    """The latest answer, if the job is an analysis and not a run."""
    shared_core: bool = False
    """Whether it ran while there were more busy processes than cores."""
    was_abandoned: bool = False
    """Whether it was stopped because its tab had closed."""

    @classmethod
    def of(cls, result: Result) -> "RunReport":
        """Return the report of a run that has ended with this result."""
        return cls("ended", result.events, result.seconds, result)

    def every(self, kind: type[AnyEvent]) -> list[AnyEvent]:
        """Return all events of one type, in order."""
        return [event for event in self.events if isinstance(event, kind)]

    def last(self, kind: type[AnyEvent]) -> AnyEvent | None:
        """Return the latest event of one type, or None."""
        return next((event for event in reversed(self.events) if isinstance(event, kind)), None)

    @property
    def active(self) -> bool:
        """Whether the job is still waiting or running."""
        return self.phase != "ended"

    @property
    def stopped(self) -> bool:
        """Whether it ended early without an error. For an analysis, the time limit counts too."""
        if self.result is not None:
            return self.result.ending == "stopped"
        is_answered = self.answer is not None and self.answer.status == "complete"
        return not (self.active or is_answered) and self.error is None

    @property
    def failed(self) -> bool:
        """Whether it ended with an error."""
        return self.error is not None or bool(self.result and self.result.ending == "failed")

    @property
    def optimal(self) -> bool:
        """Whether the engine proved optimality. Two numbers that look equal prove nothing."""
        return self.result is not None and self.result.status == "optimal"

    @property
    def infeasible(self) -> bool:
        """Whether the engine proved that no plan exists."""
        return self.result is not None and self.result.status == "infeasible"

    @property
    def refuted(self) -> bool:
        """Whether a checked plan costs less than a bound of this run. Then no bound is shown."""
        claimed = [each.value for each in self.every(Bound)]
        claimed += [each.bound for each in self.every(CutRound)]
        return self.refutes(max(claimed, default=None))

    def refutes(self, bound: float | None) -> bool:
        """Return whether the incumbent costs less than this lower bound, which is then wrong."""
        return refutes(self.objective, bound)

    @property
    def bounds(self) -> list[Bound]:
        """The lower-bound events, or none if the run is refuted."""
        return [] if self.refuted else self.every(Bound)

    @property
    def rounds(self) -> list[CutRound]:
        """The rounds of the cutting-plane loop, or none if the run is refuted."""
        return [] if self.refuted else self.every(CutRound)

    @property
    def plan(self) -> Plan | None:
        """The incumbent, which is the best plan so far."""
        if self.result is not None:
            return self.result.plan
        best = self.last(Incumbent)
        return best.plan if best else None

    @property
    def objective(self) -> float | None:
        """The cost of the incumbent."""
        if self.result is not None:
            return self.result.objective
        best = self.last(Incumbent)
        return best.objective if best else None

    @property
    def lower_bound(self) -> float | None:
        """The latest lower bound."""
        if self.result is not None:
            return self.result.lower_bound
        bounds = self.bounds
        return bounds[-1].value if bounds else None

    @property
    def lp_bound(self) -> float | None:
        """The bound of the linear relaxation before any cuts."""
        if self.result is not None:
            return self.result.lp_bound
        rounds = self.rounds
        return rounds[0].bound if rounds else None

    @property
    def root_bound(self) -> float | None:
        """The bound of the linear relaxation after the latest round of cuts."""
        if self.result is not None:
            return self.result.root_bound
        rounds = self.rounds
        return rounds[-1].bound if rounds else None

    @property
    def gap(self) -> float | None:
        """The relative gap between the incumbent and the lower bound."""
        return relative_gap(self.objective, self.lower_bound)

    @property
    def nodes(self) -> int:
        """The number of branch-and-bound nodes so far."""
        if self.result is not None:
            return self.result.nodes
        counted = (e.nodes for e in self.events if isinstance(e, Bound | Incumbent | Candidate))
        return max(counted, default=0)
