"""What preprocessing did to an instance: every arc, window and pair of requests, with its reason.

A mixed fleet counts as its largest vehicle, so that no dummy stop appears.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.preprocess.graph import Graph, Incompatibility, Tightening
from engine.preprocess.reduce import reduce_graph
from engine.problem.instance import Instance
from engine.problem.network import Arc, Ints
from engine.runs.clock import Clock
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
        {stop: _before_and_after(graph, stop) for stop in graph.stops},
        tuple(graph.tightenings),
        tuple(graph.incompatibilities),
    )


def _before_and_after(graph: Graph, stop: int) -> tuple[Window, Window]:
    """The graph ends every window where no schedule can reach, which is no rule's doing."""
    place, (opens, closes) = graph.instance.locations[stop], graph.window(stop)
    horizon = float(graph.given.latest[stop])
    stated = horizon if place.latest == math.inf else place.latest
    return (place.earliest, stated), (opens, stated if closes == horizon else closes)
