"""A cut, written as in the papers: sums over blocks of arcs, at most a limit."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pulp

from engine.cuts.point import Point
from engine.entry import Entry
from engine.formulations.model import Key, Model
from engine.preprocess.graph import Graph
from engine.problem.features import ARC_FEATURES, Feature
from engine.problem.network import Arc
from engine.runs.events import CutRecord, Term, Witness


class Arcs(NamedTuple):
    """`weight` times x(tails : heads); or, `one_to_one`, only from each tail to its own head."""

    tails: Sequence[int]
    heads: Sequence[int]
    weight: float = 1.0
    one_to_one: bool = False


def inside(S: Sequence[int]) -> Arcs:
    """x(S)."""
    return Arcs(S, S)


def along(path: Sequence[int]) -> Arcs:
    return Arcs(path[:-1], path[1:], one_to_one=True)


@dataclass(frozen=True, eq=False)
class Cut:
    """sum of `arcs` + sum of `others` <= `limit`. The witness is in nodes, so it may hold E."""

    equation: str
    arcs: Sequence[Arcs]
    limit: float
    sets: Mapping[str, Iterable[int]] = field(default_factory=dict)
    path: Sequence[int] = ()
    others: Mapping[Key, float] = field(default_factory=dict)
    """Coefficients of variables other than the arc flows."""

    def value(self, point: Point) -> float:
        flows = (weight * point.x[arc] for arc, weight in self.coefficients(point.graph).items())
        rest = (weight * point.values.get(key, 0) for key, weight in self.others.items())
        return float(sum(flows) + sum(rest))

    def violation(self, point: Point) -> float:
        return self.value(point) - self.limit

    def coefficients(self, graph: Graph) -> dict[Arc, float]:
        """By arc, for the arcs that preprocessing has left, in a fixed order."""
        weights = np.zeros(graph.allowed.shape)
        for S, T, weight, one_to_one in self.arcs:
            weights[np.array(S, int) if one_to_one else np.array(S, int)[:, None], list(T)] += (
                weight
            )
        tails, heads = np.nonzero(weights * graph.allowed)
        arcs = zip(tails.tolist(), heads.tolist(), strict=True)
        return dict(zip(arcs, weights[tails, heads].tolist(), strict=True))

    def row(self, model: Model) -> pulp.LpConstraint:
        terms = [
            (x, weight)
            for arc, weight in self.coefficients(model.graph).items()
            for x in model.flow_variables(arc)
        ]
        terms += [(model[key], w) for key, w in self.others.items() if key in model.variables]
        return pulp.LpConstraint(terms, pulp.LpConstraintLE, rhs=self.limit)

    def terms(self, point: Point) -> tuple[Term, ...]:
        """Those that are not 0 at the point, in the stop numbers that users know. An arc that is
        in two blocks comes twice."""
        leaving, terms = point.leaving, []
        for S, T, weight, one_to_one in self.arcs:
            if one_to_one:
                block = [leaving[i][j] for i, j in zip(S, T, strict=True) if j in leaving[i]]
            else:
                heads = set(T)
                block = [term for i in S for j, term in leaving[i].items() if j in heads]
            terms += block if weight == 1 else [term._replace(weight=weight) for term in block]
        for key, weight in self.others.items():
            if value := round(point.values.get(key, 0), 6):
                terms.append(Term(key[0], key[1:], float(weight), value))
        return tuple(terms)

    def witness(self, graph: Graph) -> Witness:
        def numbers(nodes: Iterable[int]) -> tuple[int, ...]:
            return tuple(map(graph.stop_numbers.__getitem__, nodes))

        sets = tuple((name, numbers(nodes)) for name, nodes in self.sets.items())
        return Witness(sets, numbers(self.path))

    def record(
        self, family: str, graph: Graph, violation: float, point: Point | None = None
    ) -> CutRecord:
        """With its terms at the point, if one is given."""
        limit, terms = float(self.limit), self.terms(point) if point else ()
        witness = self.witness(graph)
        return CutRecord(family, self.equation, witness, limit + violation, limit, terms)


def members(*names: str) -> Callable[[Cut], list[int]]:
    """The stops of a cut's sets of these names, one set after the other."""
    return lambda cut: [stop for name in names for stop in cut.sets[name]]


@dataclass(frozen=True)
class Sketch:
    """How to make one of a family's inequalities from a few stops, clicked one after the other.

    The family's conditions are not enforced: a student should find out what breaking them does.
    """

    prompt: str
    cuts: Callable[[Graph, list[int]], Iterable[Cut]]
    """Where the stops can be read in several ways, the most violated reading is taken."""
    clicks: Callable[[Cut], Sequence[int]] = lambda cut: cut.path
    """The stops to click for a cut that the separator has found, or for one like it."""
    fewest: int = 2
    takes_depot: bool = False
    """Clicked first, the depot is the start of a route; later, it is the end."""
    is_always_valid: bool = False
    """Whether the family has no conditions that clicks could break."""


@dataclass(frozen=True, kw_only=True)
class Family(Entry):
    handles: frozenset[Feature] = ARC_FEATURES
    separate: Callable[[Point], Iterator[Cut]]
    """Yields valid cuts that the point may violate. The loop measures them and drops repeats."""
    as_added: str = ""
    """The formula that its cuts are added in, where that is not the one in `latex`."""
    sketch: Sketch | None = None
    only_for: tuple[str, ...] = ()
    """The formulations that have the variables it needs; empty if the arcs are enough."""
    needs_times: bool = False
    keeps_every_plan: bool = True
    """False for an optimality cut, which only keeps some optimal plan."""
