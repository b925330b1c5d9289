"""The callbacks of branch-and-cut: check solutions, separate cuts, and record the tree."""

from collections import Counter
from collections.abc import Sequence

from engine.cuts.column_map import ColumnMap
from engine.cuts.cut import CutFamily
from engine.cuts.lazy import is_plan, lazy_constraints
from engine.cuts.point import MAX_CUTS, Point
from engine.cuts.separator import Separator, ViolatedCut
from engine.errors import SolverError
from engine.formulations.model import Model
from engine.problem.network import Floats
from engine.runs.events import Branch, LazyRows, TreeNode
from engine.runs.recorder import Recorder
from engine.solvers.solver import NodeReport, SparseRow

NODES_WITH_FLOW = 300
"""The LP solution is recorded for this many nodes, so that the app can draw it."""
ROUNDS_PER_NODE = 3


class BranchAndCut:
    """Implements the protocol `Callbacks` for an arc formulation."""

    def __init__(
        self,
        model: Model,
        families: Sequence[CutFamily],
        root_cuts: Sequence[ViolatedCut],
        best_bound: bool,
        run: Recorder,
    ) -> None:
        self._model, self._families, self._run = model, families, run
        self._column_map = ColumnMap(model)
        self._separator = Separator(self._column_map, run.family_statistics, at_root=False)
        self.names: Sequence[str] = self._column_map.names
        self.first_cuts: Sequence[SparseRow] = [
            self._column_map.row(found.cut) for found in root_cuts
        ]
        self.best_bound = best_bound
        self._rounds: Counter[int] = Counter()
        self._nodes_with_flow = 0

    def accepts(self, values: Floats) -> bool:
        """Return whether an integer solution is a feasible plan."""
        return is_plan(self._integer_point(values))

    def lazy_constraints(self, values: Floats) -> Sequence[SparseRow]:
        """Return constraints that cut off an integer solution, unless it is a feasible plan."""
        if is_plan(point := self._integer_point(values)):
            return []
        found = self._separator.select_violated(lazy_constraints(point), values, set(), MAX_CUTS)
        if not found:
            raise SolverError(
                "The solver returned a solution that violates the model's constraints."
            )
        self._run.emit(LazyRows, cuts=self._separator.records(found))
        return [each.row for each in found]

    def cuts(self, values: Floats, node: int) -> Sequence[SparseRow]:
        """Separate cuts at a fractional solution, for a few rounds at each node."""
        self._rounds[node] += 1
        if self._rounds[node] > ROUNDS_PER_NODE:
            return []
        found = self._separator.separate(self._families, values, self._column_map.point(values))
        return [each.row for each in found]

    def wants_values(self) -> bool:
        """Return whether the report of the next node should include its LP solution."""
        return self._nodes_with_flow < NODES_WITH_FLOW

    def on_node(self, report: NodeReport) -> None:
        """Record a node that the solver has finished with."""
        self._rounds.pop(report.number, None)
        flow = None
        if report.values is not None:
            flow = self._column_map.point(report.values).flow
            self._nodes_with_flow += 1
        self._run.emit(
            TreeNode,
            number=report.number,
            parent=report.parent,
            depth=report.depth,
            branch=self._branch(*report.branch) if report.branch else None,
            bound=report.bound,
            fate=report.fate,
            flow=flow,
        )

    def _branch(self, name: str, value: int) -> Branch:
        letter, *indices = self._model.keys[name]
        number = self._model.graph.stop_numbers
        arc = (number[indices[0]], number[indices[1]]) if letter in ("x", "flow") else None
        return Branch(name, value, arc)

    def _integer_point(self, values: Floats) -> Point:
        return Point(self._model.graph, self._column_map.point(values).x.round())
