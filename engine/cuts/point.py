"""A solution of a relaxation, as the separators see it."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from engine.cuts.min_cut import ZERO, Flooding, Support, push_flow
from engine.formulations.model import Key, Model
from engine.preprocess.graph import Graph
from engine.problem.network import Arc, Floats, Network
from engine.runs.events import Flow, Term
from engine.solvers.solver import Values

LEAST_VIOLATION = 1e-3
"""A cut that is violated by less is not worth a row."""
FEWEST_CUTS, MOST_CUTS, STOPS_PER_CUT = 10, 30, 4


@dataclass(frozen=True)
class Point:
    graph: Graph
    x: Floats
    """x[i, j], summed over the vehicles."""
    values: Mapping[Key, float] = field(default_factory=dict)
    """The model's own variables; those left out are 0."""
    units: Network | None = None
    """The times and loads that its model is written in, to save working them out again."""

    @classmethod
    def of(cls, model: Model, solution: Values) -> "Point":
        x = np.zeros(model.graph.allowed.shape)
        values = {model.keys[name]: value for name, value in solution.items() if name in model.keys}
        for (letter, *indices), value in values.items():
            if letter == "x":
                x[indices[0], indices[1]] += value
        return cls(model.graph, x, values, model.net)

    @property
    def quota(self) -> int:
        """The most cuts that one family adds in one round."""
        return min(max(FEWEST_CUTS, len(self.graph.stops) // STOPS_PER_CUT), MOST_CUTS)

    @cached_property
    def forward(self) -> Support:
        return Support.of(self.x)

    @cached_property
    def backward(self) -> Support:
        """The support with every arc reversed."""
        return Support.of(self.x.T)

    @cached_property
    def leaving(self) -> list[dict[int, Term]]:
        """By tail and head, each arc with flow as a term. Hundreds of cuts share these."""
        number, terms = self.graph.stop_numbers, [dict[int, Term]() for _ in self.x]
        for i, j in np.argwhere(self.x > ZERO).tolist():
            terms[i][j] = Term("x", (number[i], number[j]), 1.0, round(float(self.x[i, j]), 6))
        return terms

    @cached_property
    def links(self) -> Floats:
        """x[i, j] + x[j, i]."""
        return np.ascontiguousarray(self.x + self.x.T)

    @cached_property
    def is_integer(self) -> bool:
        return bool(np.abs(self.x - self.x.round()).max() < 1e-6)

    @property
    def flow(self) -> Flow:
        """Between the stops that users know, so without the arcs among a stop's stand-ins."""
        number, flow = self.graph.stop_numbers, Counter[Arc]()
        for i, j in np.argwhere(self.x > ZERO).tolist():
            flow.update({(number[i], number[j]): float(self.x[i, j])})
        return tuple((i, j, round(value, 6)) for (i, j), value in flow.items() if i != j)

    def trapped(
        self,
        support: Support,
        sources: Sequence[int],
        sink: int,
        *,
        need: float = 1,
        closed: Sequence[int] = (),
    ) -> list[int]:
        """A set around the sources, without the sink, that less than `need` leaves; else empty."""
        self.graph.clock.check()
        flood, enough = Flooding.of(support), need - LEAST_VIOLATION
        nodes = np.array(sources, np.int64), sink, np.array(closed, np.int64)
        is_trapped = push_flow(support, flood, *nodes, enough) < enough
        return flood.side.nonzero()[0].tolist() if is_trapped else []
