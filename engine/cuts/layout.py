"""Between a model's variables and the arcs: a solution as a Point, and a cut as a sparse row."""

import numpy as np

from engine.cuts.cut import Cut
from engine.cuts.point import Point
from engine.formulations.model import Model
from engine.kernel import kernel
from engine.problem.network import Floats, Ints
from engine.solvers.solver import Row


class Layout:
    """Columns are in the order of `names`. The model must have named its flows before `row` is
    used. An arc whose variable is fixed at 0 is left out of the rows."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.names = [variable.name for variable in model.problem.variables()]
        column = {name: k for k, name in enumerate(self.names)}
        self._keys = [model.keys.get(name, ("",)) for name in self.names]
        self._column = {key: k for k, key in enumerate(self._keys)}

        flows = [
            (*arc, column[x.name])
            for arc in model.arc_variables
            for x in model.flow_variables(arc)
            if x.upBound
        ]
        self._tails, self._heads, self._columns = np.array(flows, np.int64).reshape(-1, 3).T.copy()
        self._arc = np.full(model.graph.allowed.shape, -1, np.int64)
        self._arc[self._tails, self._heads] = np.arange(len(flows))

    def point(self, values: Floats) -> Point:
        x = np.zeros(self._arc.shape)
        np.add.at(x, (self._tails, self._heads), values[self._columns])
        used = np.flatnonzero(values)
        keys = map(self._keys.__getitem__, used.tolist())
        own = dict(zip(keys, values[used].tolist(), strict=True))
        return Point(self.model.graph, x, own, self.model.net)

    def row(self, cut: Cut) -> Row:
        """Equal to the cut wherever the degree rows hold, but often much shorter."""
        blocks: list[int] = []
        for S, T, _, one_to_one in cut.arcs:
            blocks += (len(S), len(T), one_to_one, *S, *T)
        weights = np.array([block.weight for block in cut.arcs], float)
        graph = self.model.graph
        arcs, values, shift = shortest_row(
            np.array(blocks, np.int64), weights, self._arc, self._tails, self._heads, graph.start
        )
        columns, values = self._columns[arcs], values.copy()
        if others := {self._column[k]: w for k, w in cut.others.items() if k in self._column}:
            columns = np.concatenate((columns, np.fromiter(others, np.int64)))
            values = np.concatenate((values, np.fromiter(others.values(), float)))
        # A variable that is in no row has no column, and is free to take whichever bound helps.
        free = (k for k in cut.others if k in self.model.variables and k not in self._column)
        ends = ((cut.others[k], self.model[k].lowBound, self.model[k].upBound) for k in free)
        relief = sum(min(weight * low, weight * high) for weight, low, high in ends)
        return Row(columns, values, cut.limit - shift - relief)


@kernel
def shortest_row(
    blocks: Ints, weights: Floats, arc: Ints, tails: Ints, heads: Ints, start: int
) -> tuple[Ints, Floats, int]:
    """Sum the blocks. Then subtract a stop's degree row wherever that leaves fewer terms."""
    row, at = np.zeros(len(tails)), 0
    for weight in weights:
        S, T, one_to_one = blocks[at], blocks[at + 1], blocks[at + 2]
        for a in range(S):
            for b in range(a if one_to_one else 0, a + 1 if one_to_one else T):
                index = arc[blocks[at + 3 + a], blocks[at + 3 + S + b]]
                if index >= 0:
                    row[index] += weight
        at += 3 + S + T

    shift = 0
    for nodes in (tails, heads):
        gain = np.zeros(len(arc), np.int64)
        for a in range(len(row)):
            gain[nodes[a]] += 1 if row[a] == 1 else -1 if row[a] == 0 else 0
        gain[start] = gain[-1] = 0
        for a in range(len(row)):
            row[a] -= gain[nodes[a]] > 0
        for node in range(len(gain)):
            shift += 1 if gain[node] > 0 else 0
    used, count = np.empty(len(row), np.int64), 0
    for a in range(len(row)):
        if row[a] != 0:
            used[count], row[count], count = a, row[a], count + 1
    return used[:count], row[:count], shift
