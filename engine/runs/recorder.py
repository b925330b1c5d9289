"""Keep the incumbent and the lower bound of a run, and turn what happens into events.

Nothing else writes events. So this module guarantees two things: every reported plan has passed the
checker, and no reported bound is above the cost of such a plan.
"""

from collections.abc import Callable
from typing import Any

from engine.errors import SolverError
from engine.problem.check import Verdict, check_plan
from engine.problem.instance import Instance
from engine.problem.plan import Plan, Route
from engine.runs.events import (
    Bound,
    Conflict,
    CutRound,
    Event,
    Incumbent,
    LargerFleet,
    Notice,
    Stage,
    StageName,
)
from engine.runs.family_statistics import FamilyStatistics
from engine.runs.result import OPTIMALITY_GAP, Ending, Result, Status, refutes, relative_gap
from engine.runs.settings import Settings
from engine.runs.shortage import no_plan_text, shortage_lines, shortage_of, with_counts
from engine.runtime.clock import Clock


class Recorder:
    """The state of one run. A method reports its plans, bounds and progress here.

    `plan` is the incumbent, and `objective` and `distance` are its cost and length. A method sets
    `lp_bound`, `root_bound` and `nodes` directly. They have the same meaning as in `Result`.
    """

    def __init__(
        self, instance: Instance, clock: Clock, on_event: Callable[[Event], None] | None = None
    ) -> None:
        self.instance = instance
        self.clock = clock
        self._on_event = on_event
        self.events: list[Event] = []
        self.plan: Plan | None = None
        self.objective: float | None = None
        self.distance: float | None = None
        self.lower_bound: float | None = None
        self.lp_bound: float | None = None
        self.root_bound: float | None = None
        self.nodes = 0
        self.family_statistics = FamilyStatistics()
        self.why_infeasible: str | None = None
        self.is_fleet_too_small = False
        self._nodes_reported = 0

    def emit(self, kind: Callable[..., Event], at: float | None = None, **fields: Any) -> None:
        """Record an event of the class `kind`, and pass it to the listener.

        Its time is now, or the earlier time `at` that a solver's log gave. It is never before the
        previous event.
        """
        seconds = self.clock.seconds
        if at is not None:
            seconds = min(at, seconds)
        previous = self.events[-1].seconds if self.events else 0.0
        event = kind(seconds=max(previous, seconds), **fields)
        self.events.append(event)
        if self._on_event is not None:
            self._on_event(event)

    def stage(self, name: StageName, title: str) -> None:
        """Report that the run begins another kind of work."""
        self.emit(Stage, name=name, title=title)

    def notice(self, message: str) -> None:
        """Report something that the user should know."""
        self.emit(Notice, message=message)

    def offer_plan(self, plan: Plan, source: str) -> Verdict:
        """Check a plan, and make it the incumbent if it is feasible and the cheapest so far.

        If it costs less than the recorded lower bound, that bound was wrong. All bounds are then
        discarded, and SolverError is raised.
        """
        verdict = check_plan(self.instance, plan)
        objective = verdict.objective
        if not verdict.feasible or objective is None:
            return verdict
        if self.objective is None or objective < self.objective * (1 - 1e-12):
            self.plan = Plan(tuple(sorted(plan.routes, key=_lowest_stop)))
            self.objective, self.distance = objective, verdict.distance
            self.emit(
                Incumbent, objective=objective, plan=self.plan, source=source, nodes=self.nodes
            )
            if refutes(objective, self.lower_bound):
                wrong = self.lower_bound
                self.lower_bound = self.lp_bound = self.root_bound = None
                self.events = [e for e in self.events if not isinstance(e, Bound | CutRound)]
                raise self._contradiction(f"a lower bound of {wrong:.6f}")
        return verdict

    def record_bound(self, bound: float, at: float | None = None) -> None:
        """Record a lower bound, or raise SolverError if the incumbent contradicts it.

        The recorded bound never decreases. It is at least 0, because costs are never negative.
        """
        if refutes(self.objective, bound):
            raise self._contradiction(f"a lower bound of {bound:.6f}")
        bound = max(self._capped(bound), self.lower_bound or 0.0)
        if bound != self.lower_bound or self.nodes != self._nodes_reported:
            self.lower_bound = bound
            self._nodes_reported = self.nodes
            self.emit(Bound, at, value=bound, nodes=self.nodes)

    def record_infeasibility(self, why: str) -> None:
        """Record why no plan exists, or raise SolverError if there is an incumbent."""
        if self.plan is not None:
            raise self._contradiction("that no plan exists")
        self.why_infeasible = why

    def record_fleet_too_small(self) -> None:
        """Record that this fleet admits no plan, though no request was found unservable."""
        self.record_infeasibility(no_plan_text(self.instance))
        self.is_fleet_too_small = True

    def offer_larger_fleet(
        self, counts: tuple[int | None, ...], plan: Plan, is_smallest: bool
    ) -> None:
        """Check a plan for these numbers of vehicles, and report it if it is feasible and is news.

        If it fits the instance's own fleet, the proof that there is no plan was wrong. The plan
        then becomes the incumbent, and SolverError is raised.
        """
        if check_plan(self.instance, plan).feasible:
            self.why_infeasible = self.lower_bound = self.lp_bound = self.root_bound = None
            wrong = Bound | CutRound | Conflict | LargerFleet
            self.events = [event for event in self.events if not isinstance(event, wrong)]
            self.offer_plan(plan, "the search for a larger fleet")
            raise self._contradiction("that no plan exists")
        verdict = check_plan(with_counts(self.instance, counts), plan)
        if not verdict.feasible or verdict.objective is None:
            return
        _, known = shortage_of(self.events)
        is_same_fleet = known and (known.counts, known.is_smallest) == (counts, is_smallest)
        if known and is_same_fleet and known.objective <= verdict.objective:
            return
        self.emit(
            LargerFleet,
            counts=counts,
            plan=Plan(tuple(sorted(plan.routes, key=_lowest_stop))),
            objective=verdict.objective,
            is_smallest=is_smallest,
        )

    @property
    def status(self) -> Status:
        """What is known so far, as in `Result.status`."""
        if self.plan is None:
            return "unknown" if self.why_infeasible is None else "infeasible"
        gap = relative_gap(self.objective, self.lower_bound)
        return "optimal" if gap is not None and gap <= OPTIMALITY_GAP else "feasible"

    @property
    def is_solved(self) -> bool:
        """Whether the incumbent is proven optimal, or the instance is proven infeasible."""
        return self.status in ("optimal", "infeasible")

    def result(self, settings: Settings, ending: Ending, failure: str = "") -> Result:
        """Return the result of the run. `failure` is the message for the ending "failed"."""

        def capped(bound: float | None) -> float | None:
            return None if bound is None else self._capped(bound)

        if self.is_solved:
            ending = "finished"
        return Result(
            status=self.status,
            ending=ending,
            message=self._message(settings, ending, failure),
            settings=settings,
            plan=self.plan,
            objective=self.objective,
            distance=self.distance,
            lower_bound=None if self.why_infeasible else capped(self.lower_bound),
            lp_bound=capped(self.lp_bound),
            root_bound=capped(self.root_bound),
            nodes=self.nodes,
            seconds=self.clock.seconds,
            events=tuple(self.events),
            families=self.family_statistics.work(),
        )

    def _message(self, settings: Settings, ending: Ending, failure: str) -> str:
        if self.why_infeasible is not None:
            return "\n".join([self.why_infeasible, *shortage_lines(self.instance, self.events)])
        if self.status == "optimal":
            return "The plan is proven optimal."
        finished = "The integer search was not run." if settings.root_only else "The search ended."
        opening = {
            "finished": finished,
            "memory-limit": "The routes that a proof needs do not fit in the memory limit.",
            "time-limit": "The time limit was reached.",
            "stopped": "The run was stopped.",
            "failed": failure,
        }[ending]
        if self.plan is None:
            return f"{opening} No plan was found, but one may exist."
        gap = relative_gap(self.objective, self.lower_bound)
        if gap is None:
            return f"{opening} The plan is feasible; no lower bound is known."
        return f"{opening} The plan is feasible, with a gap of {max(gap, 1e-4):.2%}."

    def _capped(self, bound: float) -> float:
        """Return the bound, lowered to the incumbent's cost if rounding has put it above that."""
        return bound if self.objective is None else min(bound, self.objective)

    def _contradiction(self, claim: str) -> SolverError:
        return SolverError(
            f"The solver claimed {claim}, but a checked plan costs {self.objective:.6f}, "
            "so the claim was discarded."
        )


def _lowest_stop(route: Route) -> int:
    """Return the sort key that gives a route the same number whichever method found the plan."""
    return min(route.stops)
