"""What preprocessing did to an instance: every arc, window and pair of requests, with its reason.

A mixed fleet counts as its largest vehicle, so that no dummy stop appears.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from engine.inquiry.attempts import Attempt, attempt_route, attempt_routes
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


def window_story(instance: Instance, stop: int, clock: Clock) -> list[tuple[float, str]]:
    """The earliest and the latest start that were found with the stop's request alone on its
    route, each with its sum."""
    graph = plain_graph(instance, clock)
    attempts = attempt_routes(graph, [int(graph.net.request[stop])])
    routes = [(graph.start, *a.route.stops, graph.end) for a in attempts if not a.violations]
    earliest = [_earliest(graph, route[: route.index(stop) + 1]) for route in routes]
    latest = [_latest(graph, route[route.index(stop) :]) for route in routes]
    return [min(earliest), max(latest)] if routes else []


def _earliest(graph: Graph, path: Sequence[int]) -> tuple[float, str]:
    """The window that holds the vehicle back last, and the trips from there."""
    sums = []
    for k, node in enumerate(path):
        trips = [float(graph.net.tau[arc]) for arc in pairwise(path[k:])]
        opens = graph.window(node)[0]
        words = f"{graph.name(node)} opens at {opens:g}, and {_way(graph, path[k:], trips)}"
        sums.append((opens + sum(trips), words))
    return max(sums)


def _latest(graph: Graph, path: Sequence[int]) -> tuple[float, str]:
    sums = []
    for k, node in enumerate(path, 1):
        trips = [float(graph.net.tau[arc]) for arc in pairwise(path[:k])]
        closes = graph.window(node)[1]
        words = f"{graph.name(node)} closes at {closes:g}, and {_way(graph, path[:k], trips)}"
        sums.append((closes - sum(trips), words))
    return min(sums)


def _way(graph: Graph, path: Sequence[int], trips: Sequence[float]) -> str:
    stops = " → ".join(graph.name(node).split()[-1] for node in path)
    return f"{stops} takes {' + '.join(f'{trip:.2f}' for trip in trips)} with service"


def _requests_at(graph: Graph, arc: Arc) -> list[int]:
    return sorted({int(graph.net.request[stop]) for stop in arc if stop != graph.start})
