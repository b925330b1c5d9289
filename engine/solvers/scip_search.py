"""One search in SCIP: load the model, set the parameters, report progress and read the outcome."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from pyscipopt import SCIP_EVENTTYPE, SCIP_PARAMSETTING, Model

from engine.errors import SolverError
from engine.problem.network import Floats
from engine.runtime.operating_system import path_for_c_library
from engine.solvers.process import private_folder, write_model
from engine.solvers.scip_constraint_handler import CallbackHandler
from engine.solvers.scip_tree import NODE_EVENTS, TreeWatcher
from engine.solvers.solver import SOLVER_GAP, SolverOutcome, SolverProgress, SolverTask, Values

REPORT_EVERY_SECONDS = 0.2
PROGRESS_EVENTS = (
    SCIP_EVENTTYPE.PRESOLVEROUND,
    SCIP_EVENTTYPE.LPEVENT,
    SCIP_EVENTTYPE.NODESOLVED,
    SCIP_EVENTTYPE.BESTSOLFOUND,
)

# SCIP does not see the lazy constraints, so turn off the reductions that need the whole model.
BRANCH_AND_CUT = {
    "misc/allowstrongdualreds": False,
    "misc/usesymmetry": 0,
    "constraints/components/maxprerounds": 0,
    "constraints/components/propfreq": -1,
    # Without restarts, the whole search is one tree.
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


class ScipSearch:
    """A SCIP instance that holds the model of one task. It can be run only once."""

    def __init__(self, task: SolverTask) -> None:
        self._task = task
        self._scip = Model()
        self._scip.hideOutput()
        with private_folder("SCIP") as folder:
            columns = write_model(task.problem, folder, task.clock)
            self._scip.readProblem(path_for_c_library(folder / "model.mps"))
        by_column = {variable.name: variable for variable in self._scip.getVars()}
        self._variables = {name: by_column[c] for name, c in columns.items() if c in by_column}
        self._failure: BaseException | None = None
        self._next_report = 0.0

    def run(self) -> SolverOutcome:
        """Solve the task, and then free SCIP's memory."""
        try:
            return self._solve()
        finally:  # The plugins and SCIP refer to each other, so neither would be collected.
            self._scip.free()

    def _solve(self) -> SolverOutcome:
        scip, task = self._scip, self._task
        tree = self._install_callbacks()
        scip.attachEventHandlerCallback(
            self._on_progress_event, list(PROGRESS_EVENTS), name="progress"
        )
        if task.branch_first:
            scip.setSeparating(SCIP_PARAMSETTING.OFF)
            scip.setHeuristics(SCIP_PARAMSETTING.FAST)
        for name in task.branch_first:
            scip.chgVarBranchPriority(self._variables[name], 1)
        if task.cutoff is not None:
            scip.setObjlimit(task.cutoff)
        start_used = None if task.start is None else self._add_start(task.start)
        if task.clock.is_over:
            return SolverOutcome("stopped")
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
        status = scip.getStatus()
        nodes = scip.getNTotalNodes()
        if tree is not None:
            is_complete = self._failure is None and status in ("optimal", "gaplimit", "infeasible")
            tree.close(is_complete)
        if self._failure is not None:
            raise self._failure
        if status == "infeasible":
            return SolverOutcome("infeasible", nodes=nodes)
        if status not in ("optimal", "gaplimit", "timelimit", "userinterrupt"):
            raise SolverError(f"SCIP ended with the status {status}.")
        values = self._best_values() if scip.getNSols() else None
        if status in ("optimal", "gaplimit"):
            return SolverOutcome("optimal", values, self._bound(), nodes, start_used)
        return SolverOutcome("stopped", values, self._bound(), nodes, start_used)

    @contextmanager
    def guarded(self) -> Iterator[None]:
        """Catch an exception in a callback, stop the search, and keep the exception for later.

        An exception cannot pass through SCIP, so it is raised after the search. The callback's
        result is then arbitrary, so nothing that SCIP reports afterwards is trusted.
        """
        try:
            yield
        except BaseException as error:
            self._failure = self._failure or error
            self._scip.interruptSolve()

    def _install_callbacks(self) -> TreeWatcher | None:
        """Set up branch-and-cut if the task has callbacks, and return the watcher of its tree."""
        scip, callbacks = self._scip, self._task.callbacks
        if callbacks is None:
            return None
        scip.setPresolve(SCIP_PARAMSETTING.FAST)
        scip.setSeparating(SCIP_PARAMSETTING.FAST)
        scip.setHeuristics(SCIP_PARAMSETTING.OFF if self._task.start else SCIP_PARAMSETTING.FAST)
        scip.setParams(BRANCH_AND_CUT)
        if callbacks.best_bound:
            scip.setParams(BEST_BOUND)
        variables = [self._variables[name] for name in callbacks.names]
        unfixed = [k for k, variable in enumerate(variables) if variable.getUbOriginal() != 0]

        def values_of(solution: Any) -> Floats:
            values = np.zeros(len(variables))
            values[unfixed] = [scip.getSolVal(solution, variables[k]) for k in unfixed]
            return values

        CallbackHandler(callbacks, variables, values_of, self.guarded).install(scip)
        tree = TreeWatcher(scip, callbacks, variables, values_of)

        def on_node(_: Model, event: Any) -> None:
            with self.guarded():
                if self._failure is None:
                    tree.on_event(event)

        scip.attachEventHandlerCallback(on_node, list(NODE_EVENTS), name="tree")
        return tree

    def _add_start(self, start: Values) -> bool:
        """Give SCIP a warm start, and return whether SCIP finds it feasible."""
        solution = self._scip.createOrigSol()
        for name, value in start.items():
            if name in self._variables:
                self._scip.setSolVal(solution, self._variables[name], value)
        is_feasible = bool(self._scip.checkSol(solution, printreason=False, original=True))
        self._scip.addSol(solution)
        return is_feasible

    def _on_progress_event(self, scip: Model, event: Any) -> None:
        """Stop the search if asked to, or else report a new incumbent or the current bound."""
        with self.guarded():
            clock = self._task.clock
            if self._failure is not None or clock.stopped:
                scip.interruptSolve()
            elif event.getType() == SCIP_EVENTTYPE.BESTSOLFOUND:
                self._task.on_progress(SolverProgress(values=self._best_values()))
            elif clock.seconds >= self._next_report:
                self._next_report = clock.seconds + REPORT_EVERY_SECONDS
                self._task.on_progress(SolverProgress(self._bound(), nodes=scip.getNTotalNodes()))

    def _bound(self) -> float | None:
        bound = self._scip.getDualbound()
        return None if self._scip.isInfinity(abs(bound)) or math.isnan(bound) else float(bound)

    def _best_values(self) -> Values:
        best = self._scip.getBestSol()
        values = {name: self._scip.getSolVal(best, x) for name, x in self._variables.items()}
        return {name: value for name, value in values.items() if value}
