"""Turn SCIP's events into one report for each node of its search tree."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from pyscipopt import SCIP_EVENTTYPE, SCIP_LPSOLSTAT, Model

from engine.problem.network import Floats
from engine.runs.events import Fate
from engine.solvers.solver import Callbacks, NodeReport

NODE_EVENTS = (SCIP_EVENTTYPE.LPEVENT, SCIP_EVENTTYPE.NODESOLVED)


class TreeWatcher:
    """Follows SCIP's search tree, and reports each node to the callbacks once.

    SCIP sends no event when it prunes a node that is waiting in the queue. `close` reports those
    nodes at the end.
    """

    def __init__(
        self,
        scip: Model,
        callbacks: Callbacks,
        variables: Sequence[Any],
        values_of: Callable[[Any], Floats],
    ) -> None:
        self._scip = scip
        self._callbacks = callbacks
        self._variables = variables
        self._values_of = values_of
        self._names: dict[str, str] = {}
        root = NodeReport(
            number=1, parent=None, depth=0, branch=None, bound=None, fate="open", values=None
        )
        self._open_nodes = {root.number: root}

    def on_event(self, event: Any) -> None:
        """Store the relaxation of the current node, or report that node if it is finished."""
        node = self._scip.getFocusNode()
        if node is None or node.getNumber() not in self._open_nodes:
            return
        report = self._open_nodes[node.getNumber()]
        kind = event.getType()
        if kind & SCIP_EVENTTYPE.LPEVENT:
            self._open_nodes[report.number] = self._with_relaxation(report)
            return

        del self._open_nodes[report.number]
        fate = self._fate(kind)
        if fate == "branched":
            for child in self._scip.getChildren():
                self._open_nodes[child.getNumber()] = NodeReport(
                    number=child.getNumber(),
                    parent=report.number,
                    depth=report.depth + 1,
                    branch=self._branch(child),
                    bound=report.bound,
                    fate="open",
                    values=None,
                )
        self._callbacks.on_node(replace(report, fate=fate))

    def close(self, is_complete: bool) -> None:
        """Report the remaining nodes. If the search is complete, all of them were pruned."""
        incumbent_cost = self._scip.getPrimalbound()
        for report in self._open_nodes.values():
            is_pruned = is_complete or (report.bound is not None and report.bound >= incumbent_cost)
            self._callbacks.on_node(replace(report, fate="pruned" if is_pruned else "open"))

    def _with_relaxation(self, report: NodeReport) -> NodeReport:
        scip = self._scip
        status = scip.getLPSolstat()
        if status == SCIP_LPSOLSTAT.OBJLIMIT:
            return replace(report, bound=scip.getPrimalbound())
        if status != SCIP_LPSOLSTAT.OPTIMAL:
            return report
        values = self._values_of(None) if self._callbacks.wants_values() else None
        return replace(report, bound=scip.getSolObjVal(None), values=values)

    def _fate(self, kind: int) -> Fate:
        if kind == SCIP_EVENTTYPE.NODEBRANCHED:
            return "branched"
        if kind == SCIP_EVENTTYPE.NODEFEASIBLE:
            return "integer"
        return "infeasible" if self._scip.getLPSolstat() == SCIP_LPSOLSTAT.INFEASIBLE else "pruned"

    def _branch(self, child: Any) -> tuple[str, int] | None:
        """Return the variable and value that a child fixes, or None for any other branching."""
        if not self._names:
            pairs = zip(self._variables, self._callbacks.names, strict=True)
            self._names = {self._scip.getTransformedVar(x).name: name for x, name in pairs}
        variables, bounds, _ = child.getParentBranchings() or ([], [], [])
        if len(variables) != 1 or variables[0].name not in self._names:
            return None
        return self._names[variables[0].name], round(bounds[0])
