"""The test of whether a solver really works on this machine."""

from collections.abc import Callable

import pulp

from engine.errors import SolverError
from engine.runtime.clock import Clock, Interrupted
from engine.solvers.solver import SolverOutcome, SolverTask

PROBE_SECONDS = 20


def require_solves(title: str, run: Callable[[SolverTask], SolverOutcome]) -> None:
    """Raise SolverError unless the solver finds the optimum of a tiny integer program."""
    problem = pulp.LpProblem("probe")
    x = problem.add_variable("x", 0, 5, pulp.LpInteger)
    problem += x
    problem += 2 * x >= 3
    try:
        outcome = run(SolverTask(problem, Clock(PROBE_SECONDS)))
    except Interrupted:
        outcome = SolverOutcome("stopped")
    if outcome.status == "stopped":
        raise SolverError(f"{title} did not solve a tiny model in {PROBE_SECONDS} seconds.")
    if outcome.status != "optimal" or abs((outcome.values or {}).get("x", 0) - 2) > 1e-6:
        raise SolverError(f"{title} gave a wrong answer for a tiny model.")
