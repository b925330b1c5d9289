"""Lazy constraints: read a plan from an integer point, or find constraints that cut it off.

Some formulations leave these constraints out by design. The others need them only where the time
constraints let an infeasible solution through. That can happen when stops share a place and have no
service time, or when a big M multiplies the solver's tolerance.
"""

import numpy as np

from engine.cuts import capacity, infeasible_path, pairing, subtour
from engine.cuts.cut import Cut
from engine.cuts.point import Point
from engine.problem.check import check_plan
from engine.problem.plan import Plan


def plan_at(point: Point) -> Plan:
    """Return the routes that leave the depot. The stops of a subtour are in none of them."""
    graph = point.graph
    successor = point.x.argmax(axis=1).tolist()
    routes = []
    for stop in np.flatnonzero(point.x[graph.start] > 0.5).tolist():
        route: list[int] = []
        while stop not in (graph.start, graph.end) and len(route) <= len(graph.stops):
            route.append(stop)
            stop = successor[stop]
        routes.append(route)
    return Plan.from_stops(routes)


def is_plan(point: Point) -> bool:
    """Return whether an integer point is a feasible plan."""
    return check_plan(point.graph.instance_to_check, plan_at(point)).feasible


def lazy_constraints(point: Point) -> list[tuple[str, Cut]]:
    """Return valid cuts that remove an infeasible integer point, each with its family's name."""
    cuts = []
    for family in (subtour.FAMILY, pairing.FAMILY, capacity.FAMILY, infeasible_path.FAMILY):
        cuts += [(family.name, cut) for cut in family.separate(point)]
    if cuts:
        return cuts

    # The path test can miss an infeasible path. So forbid each route that the plan checker rejects.
    graph = point.graph
    plan = plan_at(point)
    for violation in check_plan(graph.instance_to_check, plan).violations:
        if violation.route:
            path = [graph.start, *plan.routes[violation.route - 1].stops, graph.end]
            cuts.append((infeasible_path.FAMILY.name, infeasible_path.cut_for(path)))
    return cuts
