"""What a solver is asked, and what it answers."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, Protocol

import pulp

from engine.clock import Clock
from engine.entry import Entry
from engine.problem.network import Floats, Ints
from engine.runs.events import Fate
from engine.runs.result import OPTIMALITY_GAP

Values = Mapping[str, float]
"""A solution, by variable name. A variable that is left out is 0."""

SOLVER_GAP = OPTIMALITY_GAP / 10
"""Solvers are asked for a tighter gap than ours, so that their "optimal" implies ours."""


@dataclass(frozen=True)
class Progress:
    """News from a running search. What the solver did not say is None."""

    bound: float | None = None
    objective: float | None = None
    values: Values | None = None
    nodes: int | None = None
    seconds: float | None = None
    """Since the solver started, by its own clock: a log may reach us late."""


class Row(NamedTuple):
    """The sum of `values` times their `columns` is at most `limit`."""

    columns: Ints
    values: Floats
    limit: float

    @property
    def key(self) -> bytes:
        return b"%b%b%a" % (self.columns.tobytes(), self.values.tobytes(), float(self.limit))


@dataclass(frozen=True)
class NodeReport:
    """A node that has met its fate. `branch` is the variable that was fixed for it, and to what."""

    number: int
    parent: int | None
    depth: int
    branch: tuple[str, int] | None
    bound: float | None
    fate: Fate
    values: Floats | None


class Callbacks(Protocol):
    """Our part in a branch-and-cut. Columns and values are in the order of `names`."""

    names: Sequence[str]
    first_cuts: Sequence[Row]
    best_bound: bool
    """Whether to search by best bound and branch on the most fractional variable."""

    def accepts(self, values: Floats) -> bool:
        """Whether an integer solution is feasible."""

    def lazy_rows(self, values: Floats) -> Sequence[Row]:
        """Rows that an integer solution violates, if it is not accepted."""

    def cuts(self, values: Floats, node: int) -> Sequence[Row]:
        """Rows that a fractional solution violates."""

    def wants_values(self) -> bool:
        """Whether the next report should have the node's relaxation."""

    def on_node(self, report: NodeReport) -> None: ...


@dataclass(frozen=True)
class Task:
    problem: pulp.LpProblem
    clock: Clock
    start: Values | None = None
    seed: int = 0
    on_progress: Callable[[Progress], None] = lambda progress: None
    cutoff: float | None = None
    """Only cheaper solutions matter. "Infeasible" and the bounds are then about those."""
    callbacks: Callbacks | None = None
    """Only for a solver that takes them."""
    branch_first: Collection[str] = ()
    """For a model whose bound rises only by branching on these variables. SCIP then takes them
    first, and spends no time on cuts. CBC did worse for that, and HiGHS has no such choice."""
    is_delicate: bool = False
    """Whether CBC must do without its preprocessing and probing. Together, they have cut off the
    optimum of precedence models, whose costs rest on big Ms, and CBC then claimed a dearer one."""


@dataclass(frozen=True)
class Outcome:
    status: Literal["optimal", "infeasible", "stopped"]
    values: Values | None = None
    bound: float | None = None
    nodes: int = 0
    start_used: bool | None = None
    """Whether the solver confirmed the warm start; None if its log does not tell."""


@dataclass(frozen=True, kw_only=True)
class Solver(Entry):
    run: Callable[[Task], Outcome]
    """Minimises. Raises SolverError if the solver ends without an answer."""
    works: Callable[[], bool]
    """Whether it runs on this machine."""
    takes_callbacks: bool = False
