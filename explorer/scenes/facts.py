"""The facts of a run: the numbers that a lesson may quote by name."""

import math

from engine.problem.check import check_plan
from engine.problem.costs import Costs
from engine.problem.instance import Instance
from engine.problem.schedule import schedule_route
from engine.runs.events import Flow, FractionalRoutes, ModelBuilt, Orderings, Preprocessed
from engine.runs.result import relative_gap
from explorer.figures.formatting import Share, format_list
from explorer.figures.orderings import split_requests
from explorer.figures.relaxation_map import is_fractional
from explorer.state.runs import Runs


def run_facts(instance: Instance, runs: Runs) -> dict[str, float | str]:
    """Return the facts by name. Those that are not known yet are left out."""
    root = runs.root
    search = runs.search
    best = runs.best_known
    facts: dict[str, float | str] = {
        "stops": len(instance.stops),
        "requests": len(instance.requests),
    }
    facts["fleet"] = instance.vehicles
    if preprocessed := root.last(Preprocessed):
        facts |= {"arcs_before": preprocessed.arcs_before, "arcs": preprocessed.arcs_after}
    if model := root.last(ModelBuilt):
        facts |= {"variables": model.size.variables, "rows": model.size.rows}
    if relaxation := root.last(FractionalRoutes):
        facts["routes_used"] = len(relaxation.routes)
    if point := root.last(Orderings):
        facts["split_requests"] = len(split_requests(point))
        facts |= {"open_orders": len(point.orders), "known_orders": len(point.known_orders)}
    if rounds := root.rounds:
        lp, last = rounds[0], rounds[-1]
        unreachable = _unreachable_stops(instance, lp.flow)
        facts |= {
            "lp_bound": lp.bound,
            "root_bound": last.bound,
            "rounds": len(rounds) - 1,
            "cuts": sum(len(each.cuts) for each in rounds),
            "fractional_arcs": sum(is_fractional(value) for *_, value in lp.flow),
            "stranded": len(unreachable),
            "stranded_stops": format_list(unreachable, instance.depots[0]),
        }
        if best and best.proven:
            facts["lp_gap"] = Share(relative_gap(best.cost, lp.bound) or 0)
            facts["root_gap"] = Share(relative_gap(best.cost, last.bound) or 0)
            if gap := best.gap_above(lp.bound):
                facts["gap_closed"] = Share((last.bound - lp.bound) / gap)
    if best and best.proven:
        facts["optimum"] = best.cost
    if search and search.result:
        facts |= {"nodes": search.nodes, "seconds": search.seconds, "status": search.result.status}
    if search and search.result and search.plan:
        used = len(search.plan.routes)
        facts |= {"vehicles": used, "labellings": math.perm(instance.vehicles, used)}
        costs = check_plan(instance, search.plan).costs or Costs()
        waits = (v.wait for route in search.plan.routes for v in schedule_route(instance, route))
        facts |= {"distance": costs.distance, "duration": costs.duration, "waiting": sum(waits)}
    return facts


def _unreachable_stops(instance: Instance, flow: Flow) -> list[int]:
    """Return the stops that cannot be reached from a depot along arcs with flow."""
    reached = set(instance.depots)
    while further := {j for i, j, _ in flow if i in reached} - reached:
        reached |= further
    return [stop for stop in instance.stops if stop not in reached]
