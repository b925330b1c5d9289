"""What preprocessing did to an instance: every arc, window and pair of requests, with its reason.

A mixed fleet counts as its largest vehicle, so that no dummy stop appears.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.clock import Clock
from engine.precedence.rules import narrow
from engine.precedence.scope import Scope
from engine.preprocess.graph import Incompatibility, Tightening
from engine.preprocess.reduce import reduce_graph
from engine.problem.instance import Instance, Location
from engine.problem.network import Arc, Ints
from engine.runs.events import RuleEffect
from engine.transform.graphs import plain_graph

KEPT, NO_ARC = -1, -2
Window = tuple[float, float]


@dataclass(frozen=True, eq=False)
class Reduction:
    stops: tuple[int, ...]
    """The depot, then the others: the rows and columns of `fate`."""
    fate: Ints
    """By arc: the position in `effects` of the rule that removed it, or KEPT, or NO_ARC."""
    effects: tuple[RuleEffect, ...]
    windows: dict[int, tuple[Window, Window]]
    """By stop: before and after. An open window ends where no schedule can reach."""
    tightenings: tuple[Tightening, ...]
    incompatibilities: tuple[Incompatibility, ...]

    @property
    def arcs_before(self) -> int:
        return int((self.fate != NO_ARC).sum())

    @property
    def arcs_left(self) -> list[Arc]:
        return [(self.stops[i], self.stops[j]) for i, j in np.argwhere(self.fate == KEPT).tolist()]


def reduction(instance: Instance, rules: Sequence[str], clock: Clock) -> Reduction:
    graph = plain_graph(instance, clock)
    fate = np.where(graph.allowed, KEPT, NO_ARC)
    effects = reduce_graph(graph, rules)
    for removal in graph.removals:
        fate[removal.arcs] = [effect.rule for effect in effects].index(removal.rule)
    return Reduction(
        (graph.start, *graph.stops),
        fate[np.ix_([graph.start, *graph.stops], [graph.end, *graph.stops])],
        effects,
        {
            k: _before_and_after(
                instance.locations[k], graph.window(k), float(graph.given.latest[k])
            )
            for k in graph.stops
        },
        tuple(graph.tightenings),
        tuple(graph.incompatibilities),
    )


def narrowing(instance: Instance, rules: Sequence[str], clock: Clock) -> Reduction:
    """The same for the rules of the precedence model, which has no arcs."""
    scope = Scope(instance, clock)
    given, effects = scope.latest.tolist(), narrow(scope, rules)
    after = list(zip(scope.earliest.tolist(), scope.latest.tolist(), strict=True))
    return Reduction(
        (),
        np.zeros((0, 0), np.int64),
        effects,
        {k: _before_and_after(instance.locations[k], after[k], given[k]) for k in scope.stops},
        tuple(scope.tightenings),
        tuple(scope.incompatibilities),
    )


def _before_and_after(place: Location, after: Window, horizon: float) -> tuple[Window, Window]:
    """Every window is ended where no schedule can reach, which is no rule's doing."""
    opens, closes = max(after[0], place.earliest), after[1]
    stated = horizon if place.latest == math.inf else place.latest
    return (place.earliest, stated), (opens, stated if closes == horizon else closes)
