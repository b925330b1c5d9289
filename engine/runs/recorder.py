"""Keeps a run's best plan and bound, and turns what happens into events.

Nothing else writes to the stream, so this is where two promises are kept: every plan has passed
the checker, and no bound lies above a plan that has.
"""

from collections.abc import Callable
from typing import Any

from engine.clock import Clock
from engine.errors import SolverError
from engine.problem.check import Verdict, check_plan
from engine.problem.instance import Instance
from engine.problem.plan import Plan, Route
from engine.runs.events import Bound, CutRound, Event, Incumbent, Notice, Stage, StageName
from engine.runs.result import OPTIMALITY_GAP, Ending, Result, Status, refutes, relative_gap
from engine.runs.settings import Settings
from engine.runs.tally import Tally


class Recorder:
    def __init__(
        self, instance: Instance, clock: Clock, on_event: Callable[[Event], None] | None = None
    ) -> None:
        self.instance, self.clock, self._on_event = instance, clock, on_event
        self.events: list[Event] = []
        self.plan: Plan | None = None
        self.objective: float | None = None
        self.distance: float | None = None
        self.lower_bound: float | None = None
        self.lp_bound: float | None = None
        self.root_bound: float | None = None
        self.nodes = 0
        self.tally = Tally()
        self.why_infeasible: str | None = None
        self._nodes_reported = 0

    def emit(self, kind: Callable[..., Event], at: float | None = None, **fields: Any) -> None:
        """Record an event now, or `at` an earlier time that a solver's log gave."""
        now, previous = self.clock.seconds, self.events[-1].seconds if self.events else 0.0
        event = kind(seconds=max(previous, now if at is None else min(at, now)), **fields)
        self.events.append(event)
        if self._on_event is not None:
            self._on_event(event)

    def stage(self, name: StageName, title: str) -> None:
        self.emit(Stage, name=name, title=title)

    def notice(self, message: str) -> None:
        self.emit(Notice, message=message)

    def offer(self, plan: Plan, source: str) -> Verdict:
        """Check a plan, and keep it if it is feasible and the cheapest so far."""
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
                wrong, self.lower_bound = self.lower_bound, None
                self.lp_bound = self.root_bound = None
                self.events = [e for e in self.events if not isinstance(e, Bound | CutRound)]
                raise self._contradiction(f"a lower bound of {wrong:.6f}")
        return verdict

    def prove(self, bound: float, at: float | None = None) -> None:
        """Take note of a lower bound. Costs are never negative, so neither is a bound."""
        if refutes(self.objective, bound):
            raise self._contradiction(f"a lower bound of {bound:.6f}")
        bound = max(self._capped(bound), self.lower_bound or 0.0)
        if bound != self.lower_bound or self.nodes != self._nodes_reported:
            self.lower_bound, self._nodes_reported = bound, self.nodes
            self.emit(Bound, at, value=bound, nodes=self.nodes)

    def prove_infeasible(self, why: str) -> None:
        if self.plan is not None:
            raise self._contradiction("that no plan exists")
        self.why_infeasible = why

    def prove_fleet_too_small(self, fleet: int) -> None:
        """No plan exists, though no request was found to be unservable."""
        vehicles = "one vehicle" if fleet == 1 else f"{fleet} vehicles"
        self.prove_infeasible(f"No plan serves every request with {vehicles}.")

    @property
    def status(self) -> Status:
        if self.plan is None:
            return "unknown" if self.why_infeasible is None else "infeasible"
        gap = relative_gap(self.objective, self.lower_bound)
        return "optimal" if gap is not None and gap <= OPTIMALITY_GAP else "feasible"

    @property
    def settled(self) -> bool:
        return self.status in ("optimal", "infeasible")

    def result(self, settings: Settings, ending: Ending, failure: str = "") -> Result:
        def shown(bound: float | None) -> float | None:
            return None if bound is None else self._capped(bound)

        ending = "finished" if self.settled else ending
        return Result(
            status=self.status,
            ending=ending,
            message=self._message(settings, ending, failure),
            settings=settings,
            plan=self.plan,
            objective=self.objective,
            distance=self.distance,
            lower_bound=None if self.why_infeasible else shown(self.lower_bound),
            lp_bound=shown(self.lp_bound),
            root_bound=shown(self.root_bound),
            nodes=self.nodes,
            seconds=self.clock.seconds,
            events=tuple(self.events),
            families=self.tally.work(),
        )

    def _message(self, settings: Settings, ending: Ending, failure: str) -> str:
        if self.why_infeasible is not None:
            return self.why_infeasible
        if self.status == "optimal":
            return "The plan is proven optimal."
        opening = {
            "finished": "The integer search was not run."
            if settings.root_only
            else "The search ended.",
            "memory-limit": "The routes that a proof needs do not fit in the memory limit.",
            "time-limit": "The time limit was reached.",
            "stopped": "The run was stopped.",
            "failed": failure,
        }[ending]
        if self.plan is None:
            return f"{opening} No plan was found, but one may exist."
        if (gap := relative_gap(self.objective, self.lower_bound)) is None:
            return f"{opening} The plan is feasible; no lower bound is known."
        return f"{opening} The plan is feasible, with a gap of {max(gap, 1e-4):.2%}."

    def _capped(self, bound: float) -> float:
        return bound if self.objective is None else min(bound, self.objective)

    def _contradiction(self, claim: str) -> SolverError:
        return SolverError(
            f"The solver claimed {claim}, but a checked plan costs {self.objective:.6f}, "
            "so the claim was discarded."
        )


def _lowest_stop(route: Route) -> int:
    """Routes are sorted by this, so that a route keeps its number whichever method found it."""
    return min(route.stops)
