"""A beam search for one route that serves a few requests, to illustrate a preprocessing rule.

If a rule found no feasible route, the best attempt shows what goes wrong. An attempt proves
nothing: the rules examine every order of the stops, and this search only the promising ones.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from engine.preprocess.graph import Graph
from engine.problem.check import Violation, check_plan
from engine.problem.network import Arc
from engine.problem.plan import Plan, Route

BEAM_WIDTH = 400
MAX_CHECKED_ROUTES = 120


class Attempt(NamedTuple):
    """A route, and what the plan checker finds wrong with it."""

    route: Route
    violations: tuple[Violation, ...]
    """Empty if the route is feasible."""


class _PartialRoute(NamedTuple):
    excess: float
    """The total lateness and overload so far. It comes first, so that routes are sorted by it."""
    time: float
    load: float
    nodes: tuple[int, ...]


def attempt_route(graph: Graph, requests: Sequence[int], arc: Arc | None = None) -> Attempt | None:
    """Return the first feasible route of `attempt_routes`, or else its best one, or else None."""
    attempts = attempt_routes(graph, requests, arc)
    return min(attempts, key=lambda attempt: bool(attempt.violations), default=None)


def attempt_routes(graph: Graph, requests: Sequence[int], arc: Arc | None = None) -> list[Attempt]:
    """Return routes for the requests at these positions, sorted by lateness plus overload.

    In each route the pickups come before their delivery, and `arc` is used if it is given.
    """
    net = graph.original_net
    chosen = tuple(graph.requests[r] for r in requests)
    stops = [stop for request in chosen for stop in request.stops]
    pickups_of = {request.deliveries[0]: set(request.pickups) for request in chosen}
    beam = [_PartialRoute(0.0, float(net.earliest[net.start]), 0.0, (net.start,))]
    for position in range(len(stops) + 1):
        graph.clock.check()
        candidates = stops if position < len(stops) else [net.end]
        extended = []
        for excess, time, load, nodes in beam:
            i = nodes[-1]
            visited = set(nodes)
            for j in candidates:
                if j in visited or not pickups_of.get(j, set()) <= visited:
                    continue
                if arc is not None and not _allows_arc(arc, i, j, pickups_of, visited):
                    continue
                start = max(time + net.tau[i, j], net.earliest[j])
                new_load = load + net.load[j]
                added = max(0.0, start - net.latest[j]) + max(0.0, new_load - net.capacity)
                extended.append(_PartialRoute(excess + added, start, new_load, (*nodes, j)))
        beam = sorted(extended)[:BEAM_WIDTH]
    subinstance = replace(graph.instance, requests=chosen)
    routes = (Route(partial.nodes[1:-1]) for partial in beam[:MAX_CHECKED_ROUTES])
    return [Attempt(route, check_plan(subinstance, Plan((route,))).violations) for route in routes]


def _allows_arc(
    arc: Arc, i: int, j: int, pickups_of: dict[int, set[int]], visited: set[int]
) -> bool:
    """Return whether the route can still contain `arc` after a step from i to j."""
    tail, head = arc
    if (i == tail) != (j == head):
        return False
    # The head must come straight after the tail, so its pickups must have been visited by then.
    return j != tail or pickups_of.get(head, set()) <= {*visited, j}
