"""A cut, written as in the papers, and the registry entry of a family of cuts."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pulp

from engine.cuts.point import Point
from engine.formulations.model import Key, Model
from engine.preprocess.graph import Graph
from engine.problem.features import ARC_FEATURES, Feature
from engine.problem.network import Arc
from engine.registry.entry import Entry
from engine.runs.events import CutRecord, Term, Witness


class Arcs(NamedTuple):
    """A block of arcs on the left side of a cut: `weight` times x(tails : heads).

    With `one_to_one`, the block has only the arcs from `tails[k]` to `heads[k]`.
    """

    tails: Sequence[int]
    heads: Sequence[int]
    weight: float = 1.0
    one_to_one: bool = False


def inside(S: Sequence[int]) -> Arcs:
    """Return x(S), the arcs that have both ends in S."""
    return Arcs(S, S)


def along(path: Sequence[int]) -> Arcs:
    """Return the arcs from each node of a path to the next."""
    return Arcs(path[:-1], path[1:], one_to_one=True)


@dataclass(frozen=True, eq=False)
class Cut:
    """The inequality: sum of `arcs` + sum of `other_terms` <= `limit`.

    `sets` and `path` are its witness, which the app draws. They hold nodes of the graph, so they
    may contain E.
    """

    equation: str
    """Its number in the paper that its family cites, such as "(15)". Saved runs store this."""
    arcs: Sequence[Arcs]
    limit: float
    sets: Mapping[str, Iterable[int]] = field(default_factory=dict)
    path: Sequence[int] = ()
    other_terms: Mapping[Key, float] = field(default_factory=dict)
    """The coefficients of variables other than the arc flows."""

    def value(self, point: Point) -> float:
        """Return the left side at a point."""
        flows = (weight * point.x[arc] for arc, weight in self.coefficients(point.graph).items())
        others = (weight * point.values.get(key, 0) for key, weight in self.other_terms.items())
        return float(sum(flows) + sum(others))

    def violation(self, point: Point) -> float:
        """Return the left side minus the right side. It is positive if the point is cut off."""
        return self.value(point) - self.limit

    def coefficients(self, graph: Graph) -> dict[Arc, float]:
        """Return the nonzero coefficients of the arcs that preprocessing kept, sorted by arc."""
        weights = np.zeros(graph.allowed.shape)
        for S, T, weight, one_to_one in self.arcs:
            rows = np.array(S, int) if one_to_one else np.array(S, int)[:, None]
            weights[rows, list(T)] += weight
        tails, heads = np.nonzero(weights * graph.allowed)
        arcs = zip(tails.tolist(), heads.tolist(), strict=True)
        return dict(zip(arcs, weights[tails, heads].tolist(), strict=True))

    def row(self, model: Model) -> pulp.LpConstraint:
        """Return the cut as a PuLP constraint on the variables that the model has."""
        terms = []
        for arc, weight in self.coefficients(model.graph).items():
            terms += [(x, weight) for x in model.flow_variables(arc)]
        for key, weight in self.other_terms.items():
            if key in model.variables:
                terms.append((model[key], weight))
        return pulp.LpConstraint(terms, pulp.LpConstraintLE, rhs=self.limit)

    def terms(self, point: Point) -> tuple[Term, ...]:
        """Return the terms that are not 0 at a point, in the original instance's stop numbers.

        An arc that is in two blocks appears twice.
        """
        arc_terms = point.arc_terms
        terms = []
        for S, T, weight, one_to_one in self.arcs:
            if one_to_one:
                block = [arc_terms[i][j] for i, j in zip(S, T, strict=True) if j in arc_terms[i]]
            else:
                heads = set(T)
                block = [term for i in S for j, term in arc_terms[i].items() if j in heads]
            if weight != 1:
                block = [term._replace(weight=weight) for term in block]
            terms += block
        for key, weight in self.other_terms.items():
            if value := round(point.values.get(key, 0), 6):
                terms.append(Term(key[0], key[1:], float(weight), value))
        return tuple(terms)

    def witness(self, graph: Graph) -> Witness:
        """Return the cut's sets and path, in the original instance's stop numbers."""

        def numbers(nodes: Iterable[int]) -> tuple[int, ...]:
            return tuple(map(graph.stop_numbers.__getitem__, nodes))

        sets = tuple((name, numbers(nodes)) for name, nodes in self.sets.items())
        return Witness(sets, numbers(self.path))

    def record(
        self, family: str, graph: Graph, violation: float, point: Point | None = None
    ) -> CutRecord:
        """Return what a run stores about the cut. With a point, that includes its terms there."""
        limit = float(self.limit)
        terms = self.terms(point) if point else ()
        witness = self.witness(graph)
        return CutRecord(family, self.equation, witness, limit + violation, limit, terms)


def stops_of_sets(*names: str) -> Callable[[Cut], list[int]]:
    """Return a function that lists the stops in a cut's sets with these names, set by set."""
    return lambda cut: [stop for name in names for stop in cut.sets[name]]


@dataclass(frozen=True)
class CutTemplate:
    """How to make an inequality of a family from the stops that a student clicks, in order.

    The family's side conditions are not enforced, so that a student can see why they are needed.
    """

    prompt: str
    """Tells the student what to click."""
    cuts: Callable[[Graph, list[int]], Iterable[Cut]]
    """Gives the cuts that the clicked nodes can stand for. The most violated one is taken."""
    clicks: Callable[[Cut], Sequence[int]] = lambda cut: cut.path
    """Gives the stops to click for a cut that the separation routine found, or a similar one."""
    min_clicks: int = 2
    """The number of clicks that an inequality needs at least."""
    takes_depot: bool = False
    """Whether the depot may be clicked. As the first click it is 0, and as a later one it is E."""
    is_always_valid: bool = False
    """Whether the inequality is valid whatever is clicked."""


@dataclass(frozen=True, kw_only=True)
class CutFamily(Entry):
    """The registry entry of a family of cuts: its description and its separation routine."""

    handles: frozenset[Feature] = ARC_FEATURES
    separate: Callable[[Point], Iterator[Cut]]
    """Yields valid cuts that the point may violate. The caller measures them and drops repeats."""
    symbols: tuple[str, ...] = ()
    """Sentences that define the symbols of `latex`. Like the next two fields, they are Markdown
    with LaTeX between dollar signs."""
    conditions: str = ""
    """What the sets or the path must satisfy for the inequality to hold."""
    proof: str = ""
    """A short proof that it holds under these conditions."""
    as_added: str = ""
    """The LaTeX of the form in which its cuts are added, if that differs from `latex`."""
    template: CutTemplate | None = None
    """How a student can make its cuts by clicking, if that is possible."""
    only_for: tuple[str, ...] = ()
    """The formulations that have the variables it needs. It is empty if the arcs are enough."""
    needs_times: bool = False
    """Whether it needs a formulation that has start-time variables."""
    keeps_every_plan: bool = True
    """False for an optimality cut, which may remove feasible plans but keeps an optimal one."""
