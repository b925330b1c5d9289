"""The LP relaxation of a PuLP model. It stays in HiGHS, so that each solve is warm-started."""

from collections.abc import Sequence
from typing import Any

import highspy
import numpy as np
import pulp
from scipy.sparse import csr_array

from engine.errors import SolverError
from engine.problem.network import Bools, Floats, Ints
from engine.runtime.clock import Clock, Interrupted
from engine.solvers.solver import SparseRow

Status = highspy.HighsModelStatus


def new_lp(clock: Clock) -> highspy.Highs:
    """Return a HiGHS instance that prints nothing, and is interrupted when the run ends."""

    def poll(event: Any) -> None:
        if clock.is_over:
            event.interrupt()

    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.cbSimplexInterrupt.subscribe(poll)
    return highs


def run_lp(highs: highspy.Highs, clock: Clock) -> float | None:
    """Solve the LP, and return its optimal value, or None if it is infeasible."""
    for _ in range(2):  # After numerical trouble, the second attempt starts from scratch.
        clock.check()
        # HiGHS counts its limit over all the runs of one object.
        highs.setOptionValue("time_limit", highs.getRunTime() + clock.remaining)
        highs.run()
        status = highs.getModelStatus()
        if status == Status.kOptimal:
            return float(highs.getObjectiveValue())
        if status == Status.kInfeasible:
            return None
        if status in (Status.kInterrupt, Status.kTimeLimit):
            raise Interrupted
        highs.clearSolver()
    raise SolverError(f"HiGHS could not solve the relaxation: {status.name.removeprefix('k')}.")


class Relaxation:
    """An LP relaxation to which cuts can be added, and from which they can be removed again.

    The columns are in the order of `problem.variables()`, and the cuts in the order of their
    addition. Most of a model's inequalities are never binding, so each is passed to HiGHS only once
    a solution violates it.
    """

    def __init__(self, problem: pulp.LpProblem, clock: Clock) -> None:
        self._clock = clock
        self._highs = new_lp(clock)

        variables = problem.variables()
        clock.check()
        lower = [-np.inf if v.lowBound is None else v.lowBound for v in variables]
        upper = [np.inf if v.upBound is None else v.upBound for v in variables]
        costs = np.array([problem.objective.get(v, 0.0) for v in variables], dtype=float)
        self._variable_bounds = np.array(lower, float), np.array(upper, float)
        self._highs.addVars(len(variables), *self._variable_bounds)
        self.costs: Floats = costs
        """The objective of the model, whatever `set_objective` has put in its place."""
        self.set_objective(costs)

        self._matrix, self._lower, self._upper = _matrix_of(problem, variables, clock)
        self._is_inactive = np.ones(len(self._lower), dtype=bool)
        self._is_cut = np.zeros(0, dtype=bool)
        self._limits = np.zeros(0)
        self._activate(self._lower == self._upper)

    def set_objective(self, costs: Floats) -> None:
        """Minimise with these coefficients, from the next `solve` on."""
        self._highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)

    def add_cuts(self, rows: Sequence[SparseRow]) -> None:
        """Add cuts to the LP. They take effect at the next `solve`."""
        limits = np.array([row.limit for row in rows], float)
        starts = np.cumsum([0, *(len(row.columns) for row in rows)])
        columns = np.concatenate([row.columns for row in rows])
        values = np.concatenate([row.values for row in rows])
        self._add(np.full(len(rows), -np.inf), limits, starts, columns, values, is_cut=True)
        self._limits = np.concatenate((self._limits, limits))

    def slack_cuts(self) -> Bools:
        """Return, for each cut, whether it is not binding in the last solution."""
        values = np.array(self._highs.getSolution().row_value)[self._is_cut]
        slack: Bools = values < self._limits - 1e-6
        return slack

    def keep_cuts(self, stays: Bools) -> None:
        """Remove each cut whose entry in `stays` is False."""
        dropped = np.flatnonzero(self._is_cut)[~stays]
        self._highs.deleteRows(len(dropped), dropped.astype(np.int32))
        self._is_cut = np.delete(self._is_cut, dropped)
        self._limits = self._limits[stays]

    def solve(self) -> float | None:
        """Return the optimal value, corrected for tolerances, or None if the LP is infeasible."""
        while (bound := run_lp(self._highs, self._clock)) is not None:
            values = self._matrix @ self.solution()
            is_violated = (values < self._lower - 1e-7) | (values > self._upper + 1e-7)
            if not (is_violated & self._is_inactive).any():
                return bound - self._bound_error()
            self._activate(is_violated & self._is_inactive)
        return None

    def solution(self) -> Floats:
        """Return the value of each variable in the last solution."""
        return np.array(self._highs.getSolution().col_value)

    def reduced_costs(self) -> Floats:
        """Return the reduced cost of each variable in the last solution."""
        return np.array(self._highs.getSolution().col_dual)

    def _bound_error(self) -> float:
        """Return how far the objective value may lie above the true optimum.

        HiGHS tolerates small reduced costs of the wrong sign. Moving each such variable to its best
        bound could save this much.
        """
        reduced_costs = self.reduced_costs()
        lower, upper = self._variable_bounds
        nonzero = reduced_costs != 0
        best = np.where(reduced_costs > 0, lower, upper)[nonzero]
        return max(0.0, float(reduced_costs[nonzero] @ (self.solution()[nonzero] - best)))

    def _activate(self, chosen: Bools) -> None:
        """Pass the chosen constraints of the model to HiGHS."""
        rows = self._matrix[np.flatnonzero(chosen)]
        lower, upper = self._lower[chosen], self._upper[chosen]
        self._add(lower, upper, rows.indptr, rows.indices, rows.data, is_cut=False)
        self._is_inactive &= ~chosen

    def _add(
        self,
        lower: Floats,
        upper: Floats,
        starts: Ints,
        columns: Ints,
        values: Floats,
        is_cut: bool,
    ) -> None:
        row_starts, indices = starts[:-1].astype(np.int32), columns.astype(np.int32)
        status = self._highs.addRows(
            len(lower), lower, upper, len(values), row_starts, indices, values
        )
        if status == highspy.HighsStatus.kError:
            raise SolverError("HiGHS rejected the constraints of the linear relaxation.")
        self._is_cut = np.concatenate((self._is_cut, np.full(len(lower), is_cut)))


def _matrix_of(
    problem: pulp.LpProblem, variables: Sequence[pulp.LpVariable], clock: Clock
) -> tuple[csr_array, Floats, Floats]:
    """Return the constraint matrix, and the lower and upper bound of each constraint."""
    column = {variable.name: k for k, variable in enumerate(variables)}
    lower, upper = [], []
    starts = [0]
    columns: list[int] = []
    values: list[float] = []
    for constraint in problem.constraints():
        clock.check()
        lower.append(-np.inf if constraint.getLb() is None else constraint.getLb())
        upper.append(np.inf if constraint.getUb() is None else constraint.getUb())
        columns += [column[variable.name] for variable in constraint.keys()]  # noqa: SIM118
        values += constraint.values()
        starts.append(len(columns))
    entries = np.array(values, float), np.array(columns, np.int32), np.array(starts, np.int32)
    rows = csr_array(entries, shape=(len(lower), len(column)))
    return rows, np.array(lower, float), np.array(upper, float)
