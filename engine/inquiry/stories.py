"""Why one arc, pair of requests or window came out of preprocessing as it did."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from engine.clock import Clock
from engine.inquiry.attempts import Attempt, attempt_route, attempt_routes
from engine.preprocess import incompatible_arcs, pair_arcs, request_arcs
from engine.preprocess.graph import Graph
from engine.preprocess.reduce import reduce_graph
from engine.problem.instance import Instance
from engine.problem.network import Arc
from engine.transform.graphs import plain_graph

_BY_ENUMERATION = {rule.RULE.name for rule in (incompatible_arcs, request_arcs, pair_arcs)}


class ArcStory(NamedTuple):
    rule: str | None
    """None if the arc is left."""
    reason: str
    attempt: Attempt | None
    """At a route that uses the arc and serves its one or two requests, where that tells more."""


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
        is_stated = closes == graph.instance.locations[graph.stop_numbers[node]].latest
        limit = f"{graph.name(node)} {'closes at' if is_stated else 'is never needed after'}"
        words = f"{limit} {closes:g}, and {_way(graph, path[:k], trips)}"
        sums.append((closes - sum(trips), words))
    return min(sums)


def _way(graph: Graph, path: Sequence[int], trips: Sequence[float]) -> str:
    stops = " → ".join(graph.name(node).split()[-1] for node in path)
    return f"{stops} takes {' + '.join(f'{trip:.2f}' for trip in trips)} with service"


def _requests_at(graph: Graph, arc: Arc) -> list[int]:
    return sorted({int(graph.net.request[stop]) for stop in arc if stop != graph.start})
