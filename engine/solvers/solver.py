"""The interface of an integer solver: its task, its callbacks, its progress and its outcome."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, Protocol

import pulp

from engine.problem.network import Floats, Ints
from engine.registry.entry import Entry
from engine.runs.events import Fate
from engine.runs.result import OPTIMALITY_GAP
from engine.runtime.clock import Clock

Values = Mapping[str, float]
"""A solution, by variable name. A variable that is left out is 0."""

SOLVER_GAP = OPTIMALITY_GAP / 10
"""Solvers are asked for a tighter gap than ours, so that their "optimal" implies ours."""


@dataclass(frozen=True)
class SolverProgress:
    """A progress report from a running solver. A value that it did not report is None.

    Attributes:
        bound: The best lower bound so far.
        objective: The cost of a new incumbent.
        values: The values of a new incumbent.
        nodes: The number of search tree nodes so far.
        seconds: The time since the solver started, by its own clock. Its log may arrive late.
    """

    bound: float | None = None
    objective: float | None = None
    values: Values | None = None
    nodes: int | None = None
    seconds: float | None = None


class SparseRow(NamedTuple):
    """A linear constraint: the sum of `values` times the variables in `columns` is <= `limit`."""

    columns: Ints
    values: Floats
    limit: float

    @property
    def key(self) -> bytes:
        """A hashable value that is equal for identical constraints."""
        return b"%b%b%a" % (self.columns.tobytes(), self.values.tobytes(), float(self.limit))


@dataclass(frozen=True)
class NodeReport:
    """What happened at one node of the search tree. Most fields are as in the event `TreeNode`.

    `branch` is the name of the variable that was fixed to create the node, and its value. `values`
    is the solution of the node's relaxation, if the callbacks asked for it.
    """

    number: int
    parent: int | None
    depth: int
    branch: tuple[str, int] | None
    bound: float | None
    fate: Fate
    values: Floats | None


class Callbacks(Protocol):
    """What a solver calls during branch-and-cut. Columns and values follow the order of `names`."""

    names: Sequence[str]
    first_cuts: Sequence[SparseRow]
    """Cuts that are already known, to add to the first LP."""
    best_bound: bool
    """Whether to search by best bound and branch on the most fractional variable."""

    def accepts(self, values: Floats) -> bool:
        """Return whether an integer solution is feasible."""

    def lazy_constraints(self, values: Floats) -> Sequence[SparseRow]:
        """Return lazy constraints that an integer solution violates, if it is not feasible."""

    def cuts(self, values: Floats, node: int) -> Sequence[SparseRow]:
        """Return cuts that the fractional solution at a node violates."""

    def wants_values(self) -> bool:
        """Return whether the next report should include the solution of the node's relaxation."""

    def on_node(self, report: NodeReport) -> None:
        """Receive the report of one node."""


@dataclass(frozen=True)
class SolverTask:
    """A minimisation problem for a solver, and how to solve it.

    Attributes:
        problem: The model.
        clock: The time limit and the stop signal.
        start: A solution to use as the warm start.
        seed: The seed of the solver's random choices.
        on_progress: Receives bounds and incumbents during the search.
        cutoff: Only solutions that cost less than this are of interest. The status "infeasible" and
            the bounds then refer to those solutions only.
        callbacks: Lazy constraints and cuts, for a solver that takes callbacks.
        branch_first: Names of variables, for a model whose bound rises only by branching on them.
            SCIP then branches on them first, and spends no time on cuts. CBC was slower with such
            priorities, and HiGHS does not offer them.
        plain_cbc: Whether to turn off CBC's preprocessing and probing. Together, they have cut
            off the optimum of precedence models, whose costs depend on big-M constraints. CBC then
            reported a more expensive solution as optimal.
    """

    problem: pulp.LpProblem
    clock: Clock
    start: Values | None = None
    seed: int = 0
    on_progress: Callable[[SolverProgress], None] = lambda progress: None
    cutoff: float | None = None
    callbacks: Callbacks | None = None
    branch_first: Collection[str] = ()
    plain_cbc: bool = False


@dataclass(frozen=True)
class SolverOutcome:
    """How a solver's search ended.

    Attributes:
        status: "optimal", "infeasible", or "stopped" by the time limit or the user.
        values: The best solution found, if there is one.
        bound: The best lower bound, if there is one.
        nodes: The number of search tree nodes.
        start_used: Whether the solver accepted the warm start, or None if it did not say.
    """

    status: Literal["optimal", "infeasible", "stopped"]
    values: Values | None = None
    bound: float | None = None
    nodes: int = 0
    start_used: bool | None = None


@dataclass(frozen=True, kw_only=True)
class Solver(Entry):
    """The registry entry of an integer solver.

    Attributes:
        run: Solves a task. It raises SolverError if the solver ends without an answer.
        why_unavailable: Returns the sentences that say why the solver does not run on this machine,
            or None if it runs.
        limitation: Returns the sentences that say what it cannot do on this machine, or None.
        takes_callbacks: Whether it supports `SolverTask.callbacks`.
    """

    run: Callable[[SolverTask], SolverOutcome]
    why_unavailable: Callable[[], str | None] = lambda: None
    limitation: Callable[[], str | None] = lambda: None
    takes_callbacks: bool = False

    def is_available(self) -> bool:
        """Return whether the solver runs on this machine."""
        return self.why_unavailable() is None
