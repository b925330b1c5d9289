"""Sub-problems I, II and III: the precedence model of a few tours, with some choices frozen.

Appendices A and B write out what is left of the rows. Here the model does that by itself.
"""

from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from engine.clock import Clock, Interrupted
from engine.heuristics.general_workshop import GeneralWorkshop
from engine.heuristics.operators import TUNED
from engine.heuristics.terms import terms_of
from engine.precedence import symmetry
from engine.precedence.coding import decode, encode
from engine.precedence.rows import build
from engine.precedence.rules import narrow, rules_for
from engine.precedence.scope import Scope
from engine.problem.check import check_plan
from engine.problem.instance import Instance
from engine.problem.network import Flags
from engine.problem.plan import Plan, Route, depot_of
from engine.problem.triangle import short_cut
from engine.runs.result import OPTIMALITY_GAP
from engine.runs.settings import Settings
from engine.solvers.registry import SOLVERS
from engine.solvers.solver import Outcome

ITERATIONS = 200
"""Of the warm start, for each request that is free."""
MOST_STOPS = 120
"""A larger sub-problem is left to the ALNS, as is one that breaks the triangle inequality."""


@dataclass(frozen=True)
class SubProblem:
    tours: tuple[Route, ...]
    free: tuple[tuple[int, tuple[int, ...]], ...]
    """Each request that may take other places, with the positions of the tours that it may join.
    All other stops keep their tours and their order."""


class Answer(NamedTuple):
    tours: tuple[Route, ...]
    source: str
    """What found them; empty if they are the same as before."""
    proven: bool


def solve_subproblem(
    whole: Instance, problem: SubProblem, settings: Settings, clock: Clock
) -> Answer:
    """The solver gets `settings.step_seconds`, so its answer need not be the best there is."""
    instance, may_serve, is_fixed = _as_instance(whole, problem)
    best = Plan(tuple(Route(tour.stops, v) for v, tour in enumerate(problem.tours)))
    cost, source = check_plan(instance, best).objective or 0.0, ""

    def offer(plan: Plan, by: str) -> None:
        nonlocal best, cost, source
        verdict = check_plan(instance, plan)
        if verdict.feasible and (verdict.objective or 0.0) < cost * (1 - OPTIMALITY_GAP):
            best, cost, source = plan, verdict.objective or 0.0, by

    is_proven, is_modelled = False, len(instance.stops) <= MOST_STOPS and not short_cut(instance)
    scope = _scope(instance, best, may_serve, is_fixed, clock) if is_modelled else None
    if settings.warm_start or scope is None:
        offer(_annealed(instance, best, may_serve, is_fixed, settings.seed, clock), "ALNS")
    if scope is not None and not clock.over:
        model, solver = build(scope, cost), SOLVERS[str(settings.solver)]
        is_proven = not model.S and len(model.Y) == len(is_fixed)  # Nothing is left to choose.
        if not is_proven:
            time = clock.part(1, settings.step_seconds or 0)
            outcome = Outcome("stopped")
            with suppress(Interrupted):  # The end of this step's time is not that of the run.
                outcome = solver.run(model.task(time, encode(model, best), settings.seed))
            if outcome.values is not None:
                offer(decode(model, outcome.values), solver.title)
            is_proven = (outcome.bound or 0) >= cost * (1 - 10 * OPTIMALITY_GAP)
    stops = {route.vehicle_type: route.stops for route in best.routes}
    tours = (replace(tour, stops=stops.get(v, ())) for v, tour in enumerate(problem.tours))
    return Answer(tuple(tours), source, is_proven)


def _as_instance(whole: Instance, problem: SubProblem) -> tuple[Instance, Flags, Flags]:
    """Each tour is a vehicle type. With it, which may serve each request, and which are fixed."""
    tour_of = {stop: v for v, tour in enumerate(problem.tours) for stop in tour.stops}
    kept = {r: request for r, request in enumerate(whole.requests) if request.stops[0] in tour_of}
    fleet = tuple(
        replace(whole.fleet[t.vehicle_type], count=1, depot=depot_of(whole, t), other_depots=())
        for t in problem.tours
    )
    free = dict(problem.free)
    candidates = (free.get(r, (tour_of[request.stops[0]],)) for r, request in kept.items())
    may_serve = np.array([[v in own for v in range(len(fleet))] for own in candidates])
    instance = replace(whole, requests=tuple(kept.values()), fleet=fleet)
    return instance, may_serve, np.array([r not in free for r in kept])


def _scope(
    instance: Instance, plan: Plan, may_serve: Flags, is_fixed: Flags, clock: Clock
) -> Scope:
    scope = Scope(instance, clock)
    scope.may_serve &= may_serve
    for route in plan.routes:
        for i, j in combinations((i for i in route.stops if is_fixed[scope.position[i]]), 2):
            scope.before[i, j] = True
    narrow(scope, [name for name in rules_for(instance) if name != symmetry.RULE.name])
    return scope


def _annealed(
    instance: Instance, plan: Plan, may_serve: Flags, is_fixed: Flags, seed: int, clock: Clock
) -> Plan:
    """A start for the solver, from an ALNS that keeps within the sub-problem."""
    terms = terms_of(instance)._replace(may_serve=may_serve.T.copy(), is_pinned=is_fixed)
    shop = GeneralWorkshop(instance, TUNED, TUNED.operators, seed, terms)
    shop.load(best := shop.routes_of(plan))
    least, length, done = shop.cost, ITERATIONS * int((~is_fixed).sum()), 0
    hottest = TUNED.hottest(max(0.0, least - shop.fixed_cost(best)), len(is_fixed))
    while done < length and not clock.over:
        done += shop.anneal(least, hottest * TUNED.cooling ** (done / length), 1.0, shop.stride)
        if shop.cost < least * (1 - 1e-9):
            best, least = shop.routes, shop.cost
    return shop.plan(best)
