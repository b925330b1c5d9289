"""One search in SCIP: the model, the settings, the news on the way, and the outcome."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from pyscipopt import SCIP_EVENTTYPE, SCIP_PARAMSETTING, Model

from engine.errors import SolverError
from engine.problem.network import Floats
from engine.solvers.process import private_folder, write_model
from engine.solvers.scip_rows import RowHandler
from engine.solvers.scip_tree import NODE_EVENTS, TreeWatcher
from engine.solvers.solver import SOLVER_GAP, Outcome, Progress, Task, Values

REPORT_EVERY_SECONDS = 0.2
PULSES = (
    SCIP_EVENTTYPE.PRESOLVEROUND,
    SCIP_EVENTTYPE.LPEVENT,
    SCIP_EVENTTYPE.NODESOLVED,
    SCIP_EVENTTYPE.BESTSOLFOUND,
)

# SCIP does not see the lazy rows, so it must not reason from what the model lacks.
BRANCH_AND_CUT = {
    "misc/allowstrongdualreds": False,
    "misc/usesymmetry": 0,
    "constraints/components/maxprerounds": 0,
    "constraints/components/propfreq": -1,
    # One tree, from its root to its end.
    "presolving/maxrestarts": 0,
    "estimation/restarts/restartpolicy": "n",
    "separating/maxroundsroot": 10,
    # Cuts make the LP slow, and SCIP's usual strong branching would take most of the time.
    "branching/relpscost/maxreliable": 1,
    "branching/relpscost/initcand": 8,
    "branching/relpscost/inititer": 30,
}
BEST_BOUND = {
    "nodeselection/bfs/stdpriority": 10**6,
    "nodeselection/bfs/minplungedepth": 0,
    "nodeselection/bfs/maxplungedepth": 0,
    "nodeselection/bfs/maxplungequot": 0.0,
    "branching/mostinf/priority": 10**6,
}


class Search:
    def __init__(self, task: Task) -> None:
        self._task, self._scip = task, Model()
        self._scip.hideOutput()
        with private_folder("SCIP") as folder:
            columns = write_model(task.problem, folder, task.clock)
            self._scip.readProblem(str(folder / "model.mps"))
        by_column = {variable.name: variable for variable in self._scip.getVars()}
        self._variables = {name: by_column[c] for name, c in columns.items() if c in by_column}
        self._failure: BaseException | None = None
        self._next_report = 0.0

    def run(self) -> Outcome:
        try:
            return self._solve()
        finally:  # The plugins and SCIP refer to each other, so neither would be collected.
            self._scip.free()

    def _solve(self) -> Outcome:
        scip, task = self._scip, self._task
        tree = self._install_callbacks()
        scip.attachEventHandlerCallback(self._on_pulse, list(PULSES), name="pulse")
        if task.branch_first:
            scip.setSeparating(SCIP_PARAMSETTING.OFF)
            scip.setHeuristics(SCIP_PARAMSETTING.FAST)
        for name in task.branch_first:
            scip.chgVarBranchPriority(self._variables[name], 1)
        if task.cutoff is not None:
            scip.setObjlimit(task.cutoff)
        start_used = None if task.start is None else self._add_start(task.start)
        if task.clock.over:
            return Outcome("stopped")
        scip.setParams(
            {
                "limits/time": min(task.clock.remaining, 1e9),
                "limits/gap": SOLVER_GAP,
                "misc/catchctrlc": False,
                "randomization/randomseedshift": task.seed % 2**30,
            }
        )
        try:
            scip.optimizeNogil()
        except Exception as error:  # PySCIPOpt raises no more specific class.
            raise self._failure or SolverError(f"SCIP failed: {error}") from None
        status, nodes = scip.getStatus(), scip.getNTotalNodes()
        if tree is not None:
            tree.close(self._failure is None and status in ("optimal", "gaplimit", "infeasible"))
        if self._failure is not None:
            raise self._failure
        if status == "infeasible":
            return Outcome("infeasible", nodes=nodes)
        if status not in ("optimal", "gaplimit", "timelimit", "userinterrupt"):
            raise SolverError(f"SCIP ended with the status {status}.")
        values = self._best_values() if scip.getNSols() else None
        if status in ("optimal", "gaplimit"):
            return Outcome("optimal", values, self._bound(), nodes, start_used)
        return Outcome("stopped", values, self._bound(), nodes, start_used)

    @contextmanager
    def guarded(self) -> Iterator[None]:
        """An exception cannot pass through SCIP, so it stops the search and is raised after it.

        The callback's own answer is then arbitrary, and nothing that SCIP says later is believed.
        """
        try:
            yield
        except BaseException as error:
            self._failure = self._failure or error
            self._scip.interruptSolve()

    def _install_callbacks(self) -> TreeWatcher | None:
        scip, callbacks = self._scip, self._task.callbacks
        if callbacks is None:
            return None
        scip.setPresolve(SCIP_PARAMSETTING.FAST)
        scip.setSeparating(SCIP_PARAMSETTING.FAST)
        scip.setHeuristics(SCIP_PARAMSETTING.OFF if self._task.start else SCIP_PARAMSETTING.FAST)
        scip.setParams(BRANCH_AND_CUT | (BEST_BOUND if callbacks.best_bound else {}))
        variables = [self._variables[name] for name in callbacks.names]
        live = [k for k, variable in enumerate(variables) if variable.getUbOriginal() != 0]

        def values_of(solution: Any) -> Floats:
            values = np.zeros(len(variables))
            values[live] = [scip.getSolVal(solution, variables[k]) for k in live]
            return values

        RowHandler(callbacks, variables, values_of, self.guarded).install(scip)
        tree = TreeWatcher(scip, callbacks, variables, values_of)

        def on_node(_: Model, event: Any) -> None:
            with self.guarded():
                if self._failure is None:
                    tree.take(event)

        scip.attachEventHandlerCallback(on_node, list(NODE_EVENTS), name="tree")
        return tree

    def _add_start(self, start: Values) -> bool:
        solution = self._scip.createOrigSol()
        for name, value in start.items():
            if name in self._variables:
                self._scip.setSolVal(solution, self._variables[name], value)
        is_feasible = bool(self._scip.checkSol(solution, printreason=False, original=True))
        self._scip.addSol(solution)
        return is_feasible

    def _on_pulse(self, scip: Model, event: Any) -> None:
        with self.guarded():
            clock = self._task.clock
            if self._failure is not None or clock.stopped:
                scip.interruptSolve()
            elif event.getType() == SCIP_EVENTTYPE.BESTSOLFOUND:
                self._task.on_progress(Progress(values=self._best_values()))
            elif clock.seconds >= self._next_report:
                self._next_report = clock.seconds + REPORT_EVERY_SECONDS
                self._task.on_progress(Progress(self._bound(), nodes=scip.getNTotalNodes()))

    def _bound(self) -> float | None:
        bound = self._scip.getDualbound()
        return None if self._scip.isInfinity(abs(bound)) or math.isnan(bound) else float(bound)

    def _best_values(self) -> Values:
        best = self._scip.getBestSol()
        values = {name: self._scip.getSolVal(best, x) for name, x in self._variables.items()}
        return {name: value for name, value in values.items() if value}
