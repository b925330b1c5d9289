"""A good try at one route for a few requests, to show by example why a rule found none.

It proves nothing: the rules go through every order, and this only through the promising ones.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from engine.preprocess.graph import Graph
from engine.problem.check import Violation, check_plan
from engine.problem.network import Arc
from engine.problem.plan import Plan, Route

BEAM, FINALISTS = 400, 120


class Attempt(NamedTuple):
    route: Route
    violations: tuple[Violation, ...]
    """None at all if the route is feasible."""


class _Partial(NamedTuple):
    excess: float
    """Lateness and overload so far."""
    time: float
    load: float
    nodes: tuple[int, ...]


def attempt_route(graph: Graph, requests: Sequence[int], arc: Arc | None = None) -> Attempt | None:
    """Pickups come before their delivery, and the arc is used. None if no such order was found."""
    attempts = attempt_routes(graph, requests, arc)
    return min(attempts, key=lambda attempt: bool(attempt.violations), default=None)


def attempt_routes(graph: Graph, requests: Sequence[int], arc: Arc | None = None) -> list[Attempt]:
    """The least late first."""
    net, chosen = graph.given, tuple(graph.requests[r] for r in requests)
    stops = [stop for request in chosen for stop in request.stops]
    needs = {request.deliveries[0]: set(request.pickups) for request in chosen}
    beam = [_Partial(0.0, float(net.earliest[net.start]), 0.0, (net.start,))]
    for choices in [stops] * len(stops) + [[net.end]]:
        graph.clock.check()
        longer = []
        for excess, time, load, nodes in beam:
            i, visited = nodes[-1], set(nodes)
            for j in choices:
                if j in visited or not needs.get(j, set()) <= visited:
                    continue
                if arc is not None and not _keeps(arc, i, j, needs, visited):
                    continue
                start, carried = max(time + net.tau[i, j], net.earliest[j]), load + net.load[j]
                over = max(0.0, start - net.latest[j]) + max(0.0, carried - net.capacity)
                longer.append(_Partial(excess + over, start, carried, (*nodes, j)))
        beam = sorted(longer)[:BEAM]
    alone = replace(graph.instance, requests=chosen)
    routes = (Route(partial.nodes[1:-1]) for partial in beam[:FINALISTS])
    return [Attempt(route, check_plan(alone, Plan((route,))).violations) for route in routes]


def _keeps(arc: Arc, i: int, j: int, needs: dict[int, set[int]], visited: set[int]) -> bool:
    """Whether a step from i to j leaves the arc possible."""
    tail, head = arc
    return (i == tail) == (j == head) and (j != tail or needs.get(head, set()) <= {*visited, j})
