"""Lists the constraints of the route formulation, on the routes that the optimum of its LP uses."""

from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

from engine.analysis.listed_constraints import (
    TOLERANCE,
    Addend,
    ListedConstraint,
    bounded,
    constant,
    shortened,
)
from engine.analysis.model_reader import ListedModel, Located
from engine.methods.prepared import PreparedInstance
from engine.methods.routes import solve_route_formulation
from engine.preprocess.graph import Graph
from engine.problem.network import Arc
from engine.registry.algebra import ConstraintGroup
from engine.runs.events import CutRound, FractionalRoutes
from engine.runs.recorder import Recorder
from engine.runs.settings import Settings

REMARK = (
    "Only the routes that the LP point uses are written, each with its stops as the subscript. "
    "All other routes have the value 0."
)


class _UsedRoute(NamedTuple):
    """A route with a positive value at the LP point."""

    stops: tuple[int, ...]
    requests: frozenset[int]
    arcs: tuple[Arc, ...]
    cost: float
    variable: Addend


def list_route_model(prepared: PreparedInstance, settings: Settings) -> ListedModel | None:
    """Solve the LP relaxation of the route formulation. Return None if it has no solution."""
    run = Recorder(prepared.instance, prepared.clock)
    solve_route_formulation(prepared, settings, run)
    solutions = [event for event in run.events if isinstance(event, FractionalRoutes)]
    if not solutions:
        return None
    solved = next(event for event in run.events if isinstance(event, CutRound))
    graph = prepared.graph
    routes = [_used(graph, stops, value) for stops, value in solutions[0].routes if value > 0]

    def read(group: ConstraintGroup) -> tuple[int | None, list[Located]]:
        sizes = {"partition": len(graph.requests), "fleet": 1}
        return sizes.get(group.name), list(_constraints(graph, routes, group.name))

    numbers = {stop: int(graph.net.request[stop]) + 1 for stop in graph.stops}
    return ListedModel(solved.bound, solved.flow, read, numbers, (REMARK,))


def _used(graph: Graph, stops: tuple[int, ...], value: float) -> _UsedRoute:
    net = graph.original_net
    cost = sum(float(net.cost[arc]) for arc in pairwise((net.start, *stops, net.end)))
    arcs = tuple(pairwise((net.start, *stops, net.start)))
    variable = Addend(1.0, rf"\lambda_{{({','.join(map(str, stops))})}}", value)
    return _UsedRoute(stops, frozenset(net.request[list(stops)].tolist()), arcs, cost, variable)


def _constraints(graph: Graph, routes: list[_UsedRoute], group: str) -> Iterator[Located]:
    if group == "objective":
        for stop in graph.stops:
            visiting = [route for route in routes if stop in route.stops]
            costs = shortened([route.variable._replace(weight=route.cost) for route in visiting])
            yield [stop], ListedConstraint((costs,), arcs=_arcs(visiting))
    elif group == "partition":
        for r, request in enumerate(graph.requests):
            serving = [route for route in routes if r in route.requests]
            yield request.stops, ListedConstraint((_sum(serving), constant(1)), "=", _arcs(serving))
    elif group == "fleet":
        sides = (constant(1), _sum(routes), constant(graph.vehicles))
        yield None, ListedConstraint(sides, "<=", tuple(route.arcs[0] for route in routes))
    elif group == "subset-row":
        yield from _violated_subset_rows(graph, routes)
    else:
        for route in routes:
            bounds = bounded(route.variable, 0, 1, is_binary=True)
            yield route.stops, bounds._replace(arcs=route.arcs)


def _violated_subset_rows(graph: Graph, routes: list[_UsedRoute]) -> Iterator[Located]:
    fractional = [route for route in routes if route.variable.value < 1 - TOLERANCE]
    for T in combinations(sorted({r for route in fractional for r in route.requests}), 3):
        graph.clock.check()
        counted = [route for route in fractional if len(route.requests.intersection(T)) >= 2]
        caption = rf"T = \{{{', '.join(str(r + 1) for r in T)}\}}"
        cut = ListedConstraint((_sum(counted), constant(1)), "<=", _arcs(counted), caption)
        if cut.status == "violated":
            yield [stop for r in T for stop in graph.requests[r].stops], cut


def _sum(routes: Sequence[_UsedRoute]) -> tuple[Addend, ...]:
    return shortened([route.variable for route in routes])


def _arcs(routes: Sequence[_UsedRoute]) -> tuple[Arc, ...]:
    return tuple(dict.fromkeys(arc for route in routes for arc in route.arcs))
