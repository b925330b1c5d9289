"""The check of whether an inequality is valid, which means that no feasible plan violates it.

It searches for a plan that violates the inequality. The ALNS tries first. Then branch-and-cut
solves an exact model that has the negated inequality as one more constraint. The first such plan
that passes the plan checker is a counterexample. If the model is infeasible, the inequality is
valid for this instance.
"""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from engine.alns.operators import TUNED
from engine.alns.search import Alns
from engine.alns.state import SearchState
from engine.analysis.inequality import Inequality
from engine.cuts.registry import FAMILIES
from engine.errors import ModelTooLargeError, SolverError
from engine.methods.arcs import build_model, search_tree, solve_root
from engine.methods.prepared import PreparedInstance
from engine.methods.warm_start import tuned_operators
from engine.pipeline.configure import configure
from engine.preprocess.graph import Graph
from engine.problem.check import check_plan
from engine.problem.instance import Instance
from engine.problem.plan import Plan
from engine.runs.recorder import Recorder
from engine.runs.settings import MAX_TIME_LIMIT, Settings
from engine.runtime.clock import Clock, Interrupted

VALID_FAMILIES = tuple(name for name, family in FAMILIES.items() if family.keeps_every_plan)
EXACT_SETTINGS = Settings(method="two-index", solver="scip", cuts=VALID_FAMILIES, warm_start=False)
"""These exclude no feasible plan: no preprocessing rule does, and optimality cuts are off."""
ALNS_TIME_SHARE = 0.2
ITERATIONS_PER_REQUEST = 40
_VERDICTS = ("invalid", "undecided", "valid")
"""Of the verdicts on its two halves, an equation gets the one that comes first here."""


@dataclass(frozen=True)
class ValidityResult:
    """Whether an inequality is valid for an instance, with a counterexample if it is not."""

    inequality: Inequality
    verdict: Literal["valid", "invalid", "undecided"]
    plan: Plan | None = None
    """If the inequality is invalid, a feasible plan that violates it."""
    cost: float | None = None
    """The objective value of that plan."""
    why_undecided: str = ""
    """If the check is undecided for a reason other than time, the message of the error."""


def check_validity(instance: Instance, inequality: Inequality, clock: Clock) -> ValidityResult:
    """Prove the inequality valid or find a counterexample, as far as the clock allows."""
    results = []
    halves = inequality.halves()
    for done, half in enumerate(halves):
        results.append(_check_half(instance, half, clock.sub_clock(1 / (len(halves) - done))))
        if results[-1].verdict == "invalid":
            break
    decisive = min(results, key=lambda each: _VERDICTS.index(each.verdict))
    return replace(decisive, inequality=inequality)


def _check_half(instance: Instance, inequality: Inequality, clock: Clock) -> ValidityResult:
    """Check an inequality that is not an equation."""
    run: Recorder = Recorder(instance, clock.sub_clock(1, until=lambda: run.plan is not None))
    error_message = ""
    try:
        prepared = PreparedInstance(instance, run.clock)
        plan = _search_with_alns(prepared.graph, inequality, clock.sub_clock(ALNS_TIME_SHARE))
        if plan:
            run.offer_plan(plan, "ALNS")
        else:
            _search_exactly(prepared, inequality, run)
    except (Interrupted, ModelTooLargeError, SolverError) as error:
        error_message = str(error)
    if run.plan is not None and inequality.removes(instance, run.plan):
        return ValidityResult(inequality, "invalid", run.plan, run.objective)
    if run.status == "infeasible":
        return ValidityResult(inequality, "valid")
    return ValidityResult(inequality, "undecided", why_undecided=error_message)


def _search_with_alns(graph: Graph, inequality: Inequality, clock: Clock) -> Plan | None:
    """Look for a counterexample with the ALNS, in which arcs with larger coefficients cost less.

    Return the last one found. There is no search if a mixed fleet has added dummy requests.
    """
    if graph.added_stops.dummies:
        return None
    net = graph.original_net
    weights = inequality.with_integer_weights().weight_matrix(graph)
    # The penalty is minus the weight, shifted so that it is not negative. Every stop is left once
    # and entered once, so a shift of all its outgoing or incoming arcs favours no plan.
    penalty = weights.max(axis=1, keepdims=True) - weights
    penalty[net.start] = -weights[net.start]
    penalty[:, graph.stops] += np.maximum(0, weights[net.start, graph.stops])
    penalised_net = net._replace(cost=net.cost + 4 * (net.cost.max() + 1) * penalty)
    operators = tuned_operators(recombine=False)
    state = SearchState(penalised_net, graph.vehicles, TUNED, operators, 0)
    iterations = ITERATIONS_PER_REQUEST * len(graph.requests)
    counterexample = None
    for plan in Alns(state, clock, iterations).run():
        if (
            isinstance(plan, Plan)
            and inequality.removes(graph.instance, plan)
            and check_plan(graph.instance, plan).feasible
        ):
            counterexample = plan
    return counterexample


def _search_exactly(prepared: PreparedInstance, inequality: Inequality, run: Recorder) -> None:
    """Record in `run` a plan that violates the inequality, or the proof that there is none."""
    settings, _ = configure(run.instance, EXACT_SETTINGS.replace(time_limit=MAX_TIME_LIMIT))
    model = build_model(prepared, settings, run)
    negation = inequality.negation().as_cut(model.graph)
    if negation.arcs:
        model.add("broken", negation.row(model))
    elif negation.limit < 0:
        run.record_infeasibility("No feasible plan uses any arc of the inequality.")
        return
    loop = solve_root(model, settings, run)
    if not run.is_solved:
        search_tree(model, loop, settings, run)
