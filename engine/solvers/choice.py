"""Choose a solver that works on this machine, and say why if it is not the one that was wanted."""

from typing import NamedTuple

from engine.registry.entry import look_up
from engine.solvers.registry import SOLVERS
from engine.solvers.solver import Solver


class SolverChoice(NamedTuple):
    """The solver to use, and what the user should know about it."""

    solver: Solver
    notice: str = ""


def choose_solver(name: str, is_default: bool = False) -> SolverChoice:
    """Return the solver of this name, or else the first in the registry that runs in full.

    A solver that has a limitation on this machine is used only if it was asked for by name.
    """
    wanted = look_up(SOLVERS, name, "solver")
    if is_default and wanted.limitation():
        return SolverChoice(_substitute())
    cause = wanted.why_unavailable()
    if cause is None:
        return SolverChoice(wanted, wanted.limitation() or "")
    solver = _substitute()
    notice = f"{wanted.title} does not run on this machine, so {solver.title} is used. {cause}"
    if wanted.takes_callbacks and not solver.takes_callbacks:
        notice += f" With {solver.title}, no cuts are separated in the tree, and no tree is shown."
    return SolverChoice(solver, notice)


def _substitute() -> Solver:
    return next(each for each in SOLVERS.values() if not each.limitation() and each.is_available())
