"""The solver SCIP. It runs in this process, and is the only solver that supports callbacks."""

import functools
from importlib import import_module

from engine.registry.option import Option
from engine.solvers.solver import Solver, SolverOutcome, SolverTask


def run(task: SolverTask) -> SolverOutcome:
    """Solve the task with SCIP."""
    from engine.solvers.scip_search import ScipSearch  # SCIP is slow to load, so load it on demand.

    return ScipSearch(task).run()


@functools.cache
def why_unavailable() -> str | None:
    """Return why PySCIPOpt cannot be imported, or None if it can."""
    try:
        import_module("pyscipopt")
    except (ImportError, OSError) as error:
        if isinstance(error, ModuleNotFoundError) and error.name == "pyscipopt":
            return "The package PySCIPOpt is not installed."
        return f"The package PySCIPOpt cannot be loaded: {str(error).rstrip('.')}."
    return None


TREE_SEARCH = Option(
    name="tree_search",
    title="Tree search",
    explanation=(
        "Uses SCIP's own rules, or those of the paper: always choose the node with the smallest "
        "lower bound, and branch on the variable whose value is closest to one half."
    ),
    citation="Ropke et al. (2007), section 4",
    default="solver",
    choices=(("solver", "SCIP's own"), ("best-bound", "Best bound, most fractional")),
)

SOLVER = Solver(
    name="scip",
    title="SCIP",
    explanation="Runs true branch-and-cut: cuts are also separated at the nodes of its tree.",
    run=run,
    why_unavailable=why_unavailable,
    takes_callbacks=True,
)
