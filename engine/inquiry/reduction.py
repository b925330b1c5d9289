"""What preprocessing did to an instance: every arc, window and pair of requests, with its reason.

A mixed fleet counts as its largest vehicle, so that no dummy stop appears.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.inquiry.attempts import Attempt, attempt_route
from engine.preprocess import incompatible_arcs, pair_arcs, request_arcs
from engine.preprocess.graph import Graph, Incompatibility, Tightening
from engine.preprocess.reduce import reduce_graph
from engine.problem.instance import Instance
from engine.problem.network import Arc, Ints
from engine.runs.clock import Clock
from engine.runs.events import RuleEffect
from engine.transform.graphs import plain_graph

KEPT, NO_ARC = -1, -2
_BY_ENUMERATION = {rule.RULE.name for rule in (incompatible_arcs, request_arcs, pair_arcs)}


@dataclass(frozen=True, eq=False)
class Reduction:
    stops: tuple[int, ...]
    """The depot, then the others: the rows and columns of `fate`."""
    fate: Ints
    """By arc: the position in `effects` of the rule that removed it, or KEPT, or NO_ARC."""
    effects: tuple[RuleEffect, ...]
    windows: dict[int, tuple[tuple[float, float], tuple[float, float]]]
    """By stop: before and after. An open window ends where no schedule can reach."""
    tightenings: tuple[Tightening, ...]
    incompatibilities: tuple[Incompatibility, ...]

    @property
    def arcs_before(self) -> int:
        return int((self.fate != NO_ARC).sum())

    @property
    def arcs_left(self) -> list[Arc]:
        return [(self.stops[i], self.stops[j]) for i, j in np.argwhere(self.fate == KEPT).tolist()]


class ArcStory(NamedTuple):
    rule: str | None
    """None if the arc is left."""
    reason: str
    attempt: Attempt | None
    """At a route that uses the arc and serves its one or two requests, where that tells more."""


def reduction(instance: Instance, rules: Sequence[str], clock: Clock) -> Reduction:
    graph = plain_graph(instance, clock)
    fate = np.where(graph.allowed, KEPT, NO_ARC)
    before = {stop: graph.window(stop) for stop in graph.stops}
    effects = reduce_graph(graph, rules)
    for removal in graph.removals:
        fate[removal.arcs] = [effect.rule for effect in effects].index(removal.rule)
    return Reduction(
        (graph.start, *graph.stops),
        fate[np.ix_([graph.start, *graph.stops], [graph.end, *graph.stops])],
        effects,
        {stop: (window, graph.window(stop)) for stop, window in before.items()},
        tuple(graph.tightenings),
        tuple(graph.incompatibilities),
    )


def arc_story(instance: Instance, rules: Sequence[str], arc: Arc, clock: Clock) -> ArcStory:
    graph = plain_graph(instance, clock)
    reduce_graph(graph, rules)
    i, j = arc[0], graph.end if arc[1] == graph.start else arc[1]
    rule, reason = graph.why_removed(i, j) or (None, "")
    if rule is not None and rule not in _BY_ENUMERATION:
        return ArcStory(rule, reason, None)
    return ArcStory(rule, reason, attempt_route(graph, _requests_at(graph, arc), (i, j)))


def pair_story(instance: Instance, pair: tuple[int, int], clock: Clock) -> Attempt | None:
    """At one route for two requests, given by their positions."""
    return attempt_route(plain_graph(instance, clock), pair)


def _requests_at(graph: Graph, arc: Arc) -> list[int]:
    return sorted({int(graph.net.request[stop]) for stop in arc if stop != graph.start})
