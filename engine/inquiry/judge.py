"""Is an inequality valid? It is if and only if no feasible plan breaks it.

So we optimise over the plans that do: first with the ALNS, then by branch-and-cut on an exact model
with the opposite inequality as one more row. The first plan to pass the checker refutes the
inequality, and an infeasible model proves it.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from engine.clock import Clock, Interrupted
from engine.configure import configure
from engine.cuts.registry import FAMILIES
from engine.errors import ModelTooLargeError, SolverError
from engine.heuristics.alns import Alns
from engine.heuristics.operators import TUNED
from engine.heuristics.workshop import Workshop
from engine.inquiry.inequality import Inequality
from engine.methods.alns import tuned_operators
from engine.methods.arcs import build_model, search_tree, solve_root
from engine.preprocess.graph import Graph
from engine.problem.check import check_plan
from engine.problem.instance import Instance
from engine.problem.plan import Plan
from engine.runs.recorder import Recorder
from engine.runs.settings import LONGEST_RUN, Settings
from engine.transform.graphs import graph_of

VALID_FAMILIES = tuple(name for name, family in FAMILIES.items() if family.keeps_every_plan)
EXACT = Settings(method="two-index", solver="scip", cuts=VALID_FAMILIES, warm_start=False)
"""Every rule keeps every feasible plan too."""
HEURISTIC_SHARE, ITERATIONS_PER_REQUEST = 0.2, 40


@dataclass(frozen=True)
class Ruling:
    inequality: Inequality
    verdict: Literal["valid", "invalid", "undecided"]
    plan: Plan | None = None
    """If it is invalid: a feasible plan that it removes."""
    cost: float | None = None
    obstacle: str = ""
    """If it is undecided, but not for lack of time: what went wrong."""


def judge(instance: Instance, inequality: Inequality, clock: Clock) -> Ruling:
    run: Recorder = Recorder(instance, clock.part(1, until=lambda: run.plan is not None))
    obstacle = ""
    try:
        graph = graph_of(instance, run.clock)
        if plan := _tempted_plan(graph, inequality, clock.part(HEURISTIC_SHARE)):
            run.offer(plan, "ALNS")
        else:
            _search_exactly(graph, inequality, run)
    except (Interrupted, ModelTooLargeError, SolverError) as error:
        obstacle = str(error)
    if run.plan is not None and inequality.removes(instance, run.plan):
        return Ruling(inequality, "invalid", run.plan, run.objective)
    if run.status == "infeasible":
        return Ruling(inequality, "valid")
    return Ruling(inequality, "undecided", obstacle=obstacle)


def _tempted_plan(graph: Graph, inequality: Inequality, clock: Clock) -> Plan | None:
    """The ALNS, with each arc the cheaper the more it adds to the left side."""
    if graph.stand_ins.dummies:
        return None
    net, weights = graph.given, inequality.in_whole_numbers().on_nodes(graph)
    # Every stop is entered once and left once, so these shifts favour no plan over another.
    missed = weights.max(axis=1, keepdims=True) - weights
    missed[net.start] = -weights[net.start]
    missed[:, graph.stops] += np.maximum(0, weights[net.start, graph.stops])
    tempting = net._replace(cost=net.cost + 4 * (net.cost.max() + 1) * missed)
    operators = tuned_operators(recombine=False)
    iterations = ITERATIONS_PER_REQUEST * len(graph.requests)
    found = None
    for plan in Alns(
        Workshop(tempting, graph.vehicles, TUNED, operators, 0), clock, iterations
    ).run():
        if isinstance(plan, Plan) and inequality.removes(graph.instance, plan):
            found = plan if check_plan(graph.instance, plan).feasible else found
    return found


def _search_exactly(graph: Graph, inequality: Inequality, run: Recorder) -> None:
    settings, _ = configure(run.instance, EXACT.replace(time_limit=LONGEST_RUN))
    model = build_model(graph, settings, run)
    broken = inequality.broken().as_cut(graph)
    if broken.arcs:
        model.add("broken", broken.row(model))
    elif broken.limit < 0:
        return run.prove_infeasible("No feasible plan uses any of its arcs.")
    loop = solve_root(model, settings, run)
    if not run.settled:
        search_tree(model, loop, settings, run)
