"""The linear relaxation of a PuLP model, kept alive in HiGHS so that each re-solve is warm."""

from collections.abc import Sequence
from typing import Any

import highspy
import numpy as np
import pulp
from scipy.sparse import csr_array

from engine.clock import Clock, Interrupted
from engine.errors import SolverError
from engine.problem.network import Flags, Floats, Ints
from engine.solvers.solver import Row

Status = highspy.HighsModelStatus


def new_lp(clock: Clock) -> highspy.Highs:
    """A silent HiGHS that stops when the clock says so."""

    def poll(event: Any) -> None:
        if clock.over:
            event.interrupt()

    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.cbSimplexInterrupt.subscribe(poll)
    return highs


def run_lp(highs: highspy.Highs, clock: Clock) -> float | None:
    """The optimal value, or None if the LP is infeasible."""
    for _ in ("warm", "from scratch, after numerical trouble"):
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
    """Columns are in the order of `problem.variables()`. Cuts are numbered in the order added.

    Most of a model's inequalities never bind, so each joins the LP only once it is violated.
    """

    def __init__(self, problem: pulp.LpProblem, clock: Clock) -> None:
        self._clock = clock
        self._highs = new_lp(clock)

        variables = problem.variables()
        clock.check()
        lower = [-np.inf if v.lowBound is None else v.lowBound for v in variables]
        upper = [np.inf if v.upBound is None else v.upBound for v in variables]
        costs = np.array([problem.objective.get(v, 0.0) for v in variables], dtype=float)
        self._ranges = np.array(lower, float), np.array(upper, float)
        self._highs.addVars(len(variables), *self._ranges)
        self._highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)

        self._rows, self._lower, self._upper = _matrix_of(problem, variables, clock)
        self._is_asleep = np.ones(len(self._lower), dtype=bool)
        self._is_cut = np.zeros(0, dtype=bool)
        self._limits = np.zeros(0)
        self._wake(self._lower == self._upper)

    def add_cuts(self, rows: Sequence[Row]) -> None:
        limits = np.array([row.limit for row in rows], float)
        starts = np.cumsum([0, *(len(row.columns) for row in rows)])
        columns = np.concatenate([row.columns for row in rows])
        values = np.concatenate([row.values for row in rows])
        self._add(np.full(len(rows), -np.inf), limits, starts, columns, values, is_cut=True)
        self._limits = np.concatenate((self._limits, limits))

    def slack_cuts(self) -> Flags:
        values = np.array(self._highs.getSolution().row_value)[self._is_cut]
        slack: Flags = values < self._limits - 1e-6
        return slack

    def keep_cuts(self, stays: Flags) -> None:
        gone = np.flatnonzero(self._is_cut)[~stays]
        self._highs.deleteRows(len(gone), gone.astype(np.int32))
        self._is_cut, self._limits = np.delete(self._is_cut, gone), self._limits[stays]

    def solve(self) -> float | None:
        """The optimal value, or None if the relaxation is infeasible."""
        while (bound := run_lp(self._highs, self._clock)) is not None:
            values = self._rows @ self.solution()
            is_violated = (values < self._lower - 1e-7) | (values > self._upper + 1e-7)
            if not (is_violated & self._is_asleep).any():
                return bound - self._doubt()
            self._wake(is_violated & self._is_asleep)
        return None

    def solution(self) -> Floats:
        return np.array(self._highs.getSolution().col_value)

    def reduced_costs(self) -> Floats:
        return np.array(self._highs.getSolution().col_dual)

    def _doubt(self) -> float:
        """What the reduced costs of the wrong sign, which HiGHS tolerates, could still save."""
        reduced, (low, high) = self.reduced_costs(), self._ranges
        wrong = reduced != 0
        best = np.where(reduced > 0, low, high)[wrong]
        return max(0.0, float(reduced[wrong] @ (self.solution()[wrong] - best)))

    def _wake(self, chosen: Flags) -> None:
        rows = self._rows[np.flatnonzero(chosen)]
        bounds = self._lower[chosen], self._upper[chosen]
        self._add(*bounds, rows.indptr, rows.indices, rows.data, is_cut=False)
        self._is_asleep &= ~chosen

    def _add(
        self,
        lower: Floats,
        upper: Floats,
        starts: Ints,
        columns: Ints,
        values: Floats,
        is_cut: bool,
    ) -> None:
        entries = len(values), starts[:-1].astype(np.int32), columns.astype(np.int32), values
        if self._highs.addRows(len(lower), lower, upper, *entries) == highspy.HighsStatus.kError:
            raise SolverError("HiGHS refused the rows of the linear relaxation.")
        self._is_cut = np.concatenate((self._is_cut, np.full(len(lower), is_cut)))


def _matrix_of(
    problem: pulp.LpProblem, variables: Sequence[pulp.LpVariable], clock: Clock
) -> tuple[csr_array, Floats, Floats]:
    column = {variable.name: k for k, variable in enumerate(variables)}
    lower, upper, starts = [], [], [0]
    columns: list[int] = []
    values: list[float] = []
    for row in problem.constraints():
        clock.check()
        lower.append(-np.inf if row.getLb() is None else row.getLb())
        upper.append(np.inf if row.getUb() is None else row.getUb())
        columns += [column[variable.name] for variable in row.keys()]  # noqa: SIM118
        values += row.values()
        starts.append(len(columns))
    entries = np.array(values, float), np.array(columns, np.int32), np.array(starts, np.int32)
    rows = csr_array(entries, shape=(len(lower), len(column)))
    return rows, np.array(lower, float), np.array(upper, float)
