"""Translation between the arcs of the graph and the columns of the solver's matrix."""

import numpy as np

from engine.cuts.cut import Cut
from engine.cuts.point import Point
from engine.formulations.model import Model
from engine.problem.network import Floats, Ints
from engine.runtime.kernel import kernel
from engine.solvers.solver import SparseRow


class ColumnMap:
    """Turns a solver's solution into a Point, and a cut into a sparse row for the solver.

    The columns are in the order of `names`. To use `row`, call `Model.name_flows` before making the
    map, so that each arc has one column. An arc whose variable is fixed at 0 is left out of rows.
    """

    def __init__(self, model: Model) -> None:
        self.model = model
        self.names = [variable.name for variable in model.problem.variables()]
        column_of_name = {name: column for column, name in enumerate(self.names)}
        self._keys = [model.keys.get(name, ("",)) for name in self.names]
        self._column_of_key = {key: column for column, key in enumerate(self._keys)}

        flows = []
        for arc in model.arc_variables:
            for x in model.flow_variables(arc):
                if x.upBound:
                    flows.append((*arc, column_of_name[x.name]))
        self._tails, self._heads, self._columns = np.array(flows, np.int64).reshape(-1, 3).T.copy()
        self._arc_index = np.full(model.graph.allowed.shape, -1, np.int64)
        self._arc_index[self._tails, self._heads] = np.arange(len(flows))

    def point(self, values: Floats) -> Point:
        """Return the point of a solution that has one value for each column."""
        x = np.zeros(self._arc_index.shape)
        np.add.at(x, (self._tails, self._heads), values[self._columns])
        nonzero = np.flatnonzero(values)
        keys = map(self._keys.__getitem__, nonzero.tolist())
        value_of_key = dict(zip(keys, values[nonzero].tolist(), strict=True))
        return Point(self.model.graph, x, value_of_key, self.model.net)

    def row(self, cut: Cut) -> SparseRow:
        """Return a row that equals the cut given the degree constraints, but is often sparser."""
        blocks: list[int] = []
        for S, T, _, one_to_one in cut.arcs:
            blocks += (len(S), len(T), one_to_one, *S, *T)
        weights = np.array([block.weight for block in cut.arcs], float)
        arcs, values, subtracted = sparse_arc_row(
            np.array(blocks, np.int64),
            weights,
            self._arc_index,
            self._tails,
            self._heads,
            self.model.graph.start,
        )
        columns = self._columns[arcs]
        values = values.copy()

        others: dict[int, float] = {}
        without_column = []
        for key, weight in cut.other_terms.items():
            if key in self._column_of_key:
                others[self._column_of_key[key]] = weight
            elif key in self.model.variables:
                # A variable that is in no constraint has no column. It is free to take the bound
                # at which its term is smallest.
                variable = self.model[key]
                without_column.append(min(weight * variable.lowBound, weight * variable.upBound))
        if others:
            columns = np.concatenate((columns, np.fromiter(others, np.int64)))
            values = np.concatenate((values, np.fromiter(others.values(), float)))
        return SparseRow(columns, values, cut.limit - subtracted - sum(without_column))


@kernel
def sparse_arc_row(
    blocks: Ints, weights: Floats, arc_index: Ints, tails: Ints, heads: Ints, start: int
) -> tuple[Ints, Floats, int]:
    """Add up the blocks, and subtract each degree constraint that leaves fewer nonzero terms.

    `blocks` lists for each block: |S|, |T|, whether it is one-to-one, the nodes of S, and those of
    T. Return the arcs, their coefficients, and the number of constraints that were subtracted.
    """
    row = np.zeros(len(tails))
    offset = 0
    for weight in weights:
        size_S, size_T, one_to_one = blocks[offset], blocks[offset + 1], blocks[offset + 2]
        offset_S = offset + 3
        offset_T = offset_S + size_S
        for a in range(size_S):
            first, end = (a, a + 1) if one_to_one else (0, size_T)
            for b in range(first, end):
                arc = arc_index[blocks[offset_S + a], blocks[offset_T + b]]
                if arc >= 0:
                    row[arc] += weight
        offset = offset_T + size_T

    # First the constraints on the flow out of each stop, and then those on the flow into it.
    subtracted = 0
    for nodes in (tails, heads):
        terms_saved = np.zeros(len(arc_index), np.int64)
        for arc in range(len(row)):
            if row[arc] == 1:
                terms_saved[nodes[arc]] += 1
            elif row[arc] == 0:
                terms_saved[nodes[arc]] -= 1
        terms_saved[start] = terms_saved[-1] = 0  # The degree of the depot is not fixed at 1.
        for arc in range(len(row)):
            if terms_saved[nodes[arc]] > 0:
                row[arc] -= 1
        for node in range(len(terms_saved)):
            if terms_saved[node] > 0:
                subtracted += 1

    arcs = np.empty(len(row), np.int64)
    count = 0
    for arc in range(len(row)):
        if row[arc] != 0:
            arcs[count] = arc
            row[count] = row[arc]
            count += 1
    return arcs[:count], row[:count], subtracted
