"""The result of a run, and the definition of the optimality gap."""

from dataclasses import dataclass
from typing import Literal

from engine.problem.plan import Plan
from engine.runs.events import Event
from engine.runs.settings import Settings

OPTIMALITY_GAP = 1e-6
"""A plan is called optimal once it is within this relative gap of a proven bound."""

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
Ending = Literal["finished", "time-limit", "memory-limit", "stopped", "failed"]


def relative_gap(objective: float | None, bound: float | None) -> float | None:
    """Return (objective - bound) / objective, or None if either is unknown.

    This is the gap of Aziez et al. (2020), as a fraction instead of a percentage.
    """
    if objective is None or bound is None:
        return None
    return max(0.0, objective - bound) / objective if objective > 0 else 0.0


def refutes(objective: float | None, bound: float | None) -> bool:
    """Return whether a checked plan costs less than a claimed bound, by more than rounding."""
    if objective is None or bound is None:
        return False
    return bound > objective * (1 + OPTIMALITY_GAP) + 1e-7


@dataclass(frozen=True)
class FamilyWork:
    """What one cut family did during a run.

    Attributes:
        family: The name of the family.
        calls: How often its separation routine was called.
        root_cuts: The number of cuts that it added in the cutting-plane loop at the root.
        search_cuts: The number of cuts and lazy constraints that it added in the integer search.
        seconds: The total time spent in its separation routine.
    """

    family: str
    calls: int
    root_cuts: int
    search_cuts: int
    seconds: float


@dataclass(frozen=True, kw_only=True)
class Result:
    """What a run found. The best plan and the lower bound are kept, however the run ended.

    Attributes:
        status: "optimal" if the plan is proven optimal, to a relative gap of 1e-6. "feasible" if
            there is a plan but no such proof. "infeasible" if it is proven that no plan exists.
            "unknown" otherwise.
        ending: Why the run ended: "finished", "time-limit", "memory-limit", "stopped" or "failed".
        message: The outcome in a sentence or two. For an infeasible instance, it gives the causes,
            one on each line. Its wording may change between releases.
        settings: The settings that were used, with `auto` and every default resolved.
        plan: The best plan found, or None. It has passed `check_plan`.
        objective: The cost of that plan, or None if there is no plan.
        distance: The total distance of that plan, or None if there is no plan.
        lower_bound: The best proven lower bound on the cost of any plan, or None if there is none.
        lp_bound: The value of the LP relaxation before the optional cut families, or None if it was
            not solved.
        root_bound: The value of the LP relaxation after the cut families, or None if it was not
            solved.
        nodes: The number of search tree nodes processed.
        seconds: The wall-clock time of the run, without compilation.
        events: Everything that the run reported, in order of time.
        families: The work of each cut family that ran.
    """

    status: Status
    ending: Ending
    message: str
    settings: Settings
    plan: Plan | None
    objective: float | None
    distance: float | None
    lower_bound: float | None
    lp_bound: float | None
    root_bound: float | None
    nodes: int
    seconds: float
    events: tuple[Event, ...]
    families: tuple[FamilyWork, ...] = ()

    @property
    def vehicles(self) -> int | None:
        """The number of routes in the plan, or None if there is no plan."""
        return None if self.plan is None else len(self.plan.routes)

    @property
    def gap(self) -> float | None:
        """The fraction (objective - lower_bound) / objective, or None if either is unknown."""
        return relative_gap(self.objective, self.lower_bound)
