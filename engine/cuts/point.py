"""A solution of an LP relaxation, in the form that the separation routines work on."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from engine.cuts.min_cut import FLOW_TOLERANCE, MaxFlowBuffers, SupportGraph, push_flow
from engine.formulations.model import Key, Model
from engine.preprocess.graph import Graph
from engine.problem.network import Arc, Floats, Network
from engine.runs.events import Flow, Term
from engine.solvers.solver import Values

MIN_VIOLATION = 1e-3
"""A cut that is violated by less than this is not worth adding."""
STOPS_PER_CUT = 4
"""In one round, a family may add one cut for this many stops, within the two limits below."""
MIN_CUTS_PER_FAMILY = 10
MAX_CUTS = 30


@dataclass(frozen=True)
class Point:
    """The values of a model's variables, which may be fractional."""

    graph: Graph
    x: Floats
    """x[i, j] is the flow on the arc (i, j), summed over the vehicles."""
    values: Mapping[Key, float] = field(default_factory=dict)
    """The value of each variable of the model. A variable that is missing is 0."""
    model_net: Network | None = None
    """The times and loads in the model's units. If it is None, they are computed when needed."""

    @classmethod
    def of(cls, model: Model, solution: Values) -> "Point":
        """Return the point of a solution that gives its values by the names of the variables."""
        x = np.zeros(model.graph.allowed.shape)
        values = {model.keys[name]: value for name, value in solution.items() if name in model.keys}
        for (letter, *indices), value in values.items():
            if letter == "x":
                x[indices[0], indices[1]] += value
        return cls(model.graph, x, values, model.net)

    @property
    def max_cuts(self) -> int:
        """The most cuts that one family adds in one round."""
        return min(max(MIN_CUTS_PER_FAMILY, len(self.graph.stops) // STOPS_PER_CUT), MAX_CUTS)

    @cached_property
    def forward(self) -> SupportGraph:
        """The support graph: the arcs that have flow."""
        return SupportGraph.of(self.x)

    @cached_property
    def backward(self) -> SupportGraph:
        """The support graph with every arc reversed."""
        return SupportGraph.of(self.x.T)

    @cached_property
    def arc_terms(self) -> list[dict[int, Term]]:
        """`arc_terms[i][j]` is the term for the arc (i, j), if that arc has flow.

        The terms are made once, because the records of hundreds of cuts share them.
        """
        number = self.graph.stop_numbers
        terms: list[dict[int, Term]] = [{} for _ in self.x]
        for i, j in np.argwhere(self.x > FLOW_TOLERANCE).tolist():
            terms[i][j] = Term("x", (number[i], number[j]), 1.0, round(float(self.x[i, j]), 6))
        return terms

    @cached_property
    def edge_flow(self) -> Floats:
        """The flow between each two nodes in either direction: x[i, j] + x[j, i]."""
        return np.ascontiguousarray(self.x + self.x.T)

    @cached_property
    def is_integer(self) -> bool:
        """Whether the flow on every arc is an integer, within a tolerance."""
        return bool(np.abs(self.x - self.x.round()).max() < 1e-6)

    @property
    def flow(self) -> Flow:
        """The arc flows, in the stop numbers of the original instance.

        An added stop counts as the stop that it stands for, so arcs between copies are left out.
        """
        number = self.graph.stop_numbers
        flow = Counter[Arc]()
        for i, j in np.argwhere(self.x > FLOW_TOLERANCE).tolist():
            flow.update({(number[i], number[j]): float(self.x[i, j])})
        return tuple((i, j, round(value, 6)) for (i, j), value in flow.items() if i != j)

    def min_cut_set(
        self,
        support: SupportGraph,
        sources: Sequence[int],
        sink: int,
        *,
        required: float = 1,
        blocked: Sequence[int] = (),
    ) -> list[int]:
        """Return the source side of a minimum cut, if less than the `required` flow crosses it.

        The set contains the sources and not the sink. It is empty if the maximum flow comes within
        MIN_VIOLATION of what is required. No flow may enter a `blocked` node.
        """
        self.graph.clock.check()
        buffers = MaxFlowBuffers.of(support)
        target = required - MIN_VIOLATION
        flow = push_flow(
            support, buffers, np.array(sources, np.int64), sink, np.array(blocked, np.int64), target
        )
        return buffers.source_side.nonzero()[0].tolist() if flow < target else []
