"""Explanations of what preprocessing did with one arc, one pair of requests or one time window."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from engine.analysis.attempts import Attempt, attempt_route, attempt_routes
from engine.preprocess import incompatible_arcs, pair_arcs, request_arcs
from engine.preprocess.arithmetic import sum_text, time_text
from engine.preprocess.graph import Graph
from engine.preprocess.preprocessor import preprocess_graph
from engine.problem.instance import Instance
from engine.problem.network import Arc, Network, with_ride_windows
from engine.runtime.clock import Clock
from engine.transform.graphs import plain_graph

_ENUMERATING_RULES = {rule.RULE.name for rule in (incompatible_arcs, request_arcs, pair_arcs)}
"""The rules that enumerate routes. Their reasons are easier to follow with an example route."""


class ArcExplanation(NamedTuple):
    """Which rule removed an arc, and why."""

    rule: str | None
    """None if the arc was kept, and `NO_ROAD` if it never existed."""
    reason: str
    attempt: Attempt | None
    """A route that uses the arc and serves its one or two requests. It is looked for only if the
    arc was kept, or was removed by a rule that enumerates routes."""


def explain_arc(instance: Instance, rules: Sequence[str], arc: Arc, clock: Clock) -> ArcExplanation:
    """Apply the rules, and explain what they did with an arc given by its stop numbers."""
    graph = plain_graph(instance, clock)
    preprocess_graph(graph, rules)
    i, j = arc
    if j == graph.start:
        j = graph.end
    rule, reason = graph.why_removed(i, j) or (None, "")
    if rule is not None and rule not in _ENUMERATING_RULES:
        return ArcExplanation(rule, reason, None)
    requests = sorted({int(graph.net.request[stop]) for stop in arc if stop != graph.start})
    return ArcExplanation(rule, reason, attempt_route(graph, requests, (i, j)))


def explain_pair(instance: Instance, pair: tuple[int, int], clock: Clock) -> Attempt | None:
    """Return the best attempt at one route for the two requests at these positions."""
    return attempt_route(plain_graph(instance, clock), pair)


def explain_window(instance: Instance, stop: int, clock: Clock) -> list[tuple[float, str]]:
    """Return the earliest and the latest start of service found for a stop, each with its reason.

    The routes that are tried serve only the stop's request. If none is feasible, the list is empty.
    """
    graph = plain_graph(instance, clock)
    net = with_ride_windows(graph.net)
    earliest, latest = [], []
    for attempt in attempt_routes(graph, [int(graph.net.request[stop])]):
        if not attempt.violations:
            route = (graph.start, *attempt.route.stops, graph.end)
            position = route.index(stop)
            earliest.append(_earliest_start(graph, net, route[: position + 1]))
            latest.append(_latest_start(graph, net, route[position:]))
    return [min(earliest), max(latest)] if earliest else []


def _earliest_start(graph: Graph, net: Network, path: Sequence[int]) -> tuple[float, str]:
    """Return the earliest start at the path's last node, and which window determines it.

    The windows of `net` are those of the graph, tightened by the ride limits.
    """
    bounds = []
    for k, node in enumerate(path):
        opens, times = float(net.earliest[node]), _times(graph, path[k:])
        verb = (
            "opens at" if opens == graph.window(node)[0] else "must, for a ride limit, wait until"
        )
        text = f"{graph.name(node)} {verb} {time_text(opens)}"
        if times:
            text += f", and {_travel(graph, path[k:])} come after that: {sum_text(opens, times)}"
        bounds.append((opens + sum(times), text))
    return max(bounds)


def _latest_start(graph: Graph, net: Network, path: Sequence[int]) -> tuple[float, str]:
    """Return the latest start at the path's first node, and which window determines it."""
    bounds = []
    for k, node in enumerate(path):
        closes, times = float(net.latest[node]), _times(graph, path[: k + 1])
        location = graph.instance.fleet[0].end_from(graph.start) if node == graph.end else node
        verb = "closes at"
        if closes != graph.window(node)[1]:
            verb = "must, for a ride limit, start by"
        elif closes != graph.instance.hard_window(location)[1]:
            # The graph ends a very wide window at a time that no schedule needs to pass.
            verb = "never needs to be reached after"
        text = f"{graph.name(node)} {verb} {time_text(closes)}"
        if times:
            travel = _travel(graph, path[: k + 1])
            text += f", and {travel} come before that: {sum_text(closes, minus=times)}"
        bounds.append((closes - sum(times), text))
    return min(bounds)


def _times(graph: Graph, path: Sequence[int]) -> list[float]:
    """Return the service and travel time of each arc of a path."""
    return [float(graph.net.tau[arc]) for arc in pairwise(path)]


def _travel(graph: Graph, path: Sequence[int]) -> str:
    stops = " → ".join(graph.name(node).removeprefix("the ").removeprefix("stop ") for node in path)
    return f"the service and travel times of {stops}"
