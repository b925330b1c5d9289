"""Sub-problems I, II and III: the precedence model of a few tours, with some choices fixed.

Appendices A and B of Dondo et al. (2008) write out the constraints that remain. Here the fixed
choices are put into the data, and the model then leaves out what it does not need.
"""

from dataclasses import dataclass, replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from engine.alns.operators import TUNED
from engine.general_alns.data import general_problem
from engine.general_alns.state import GeneralSearchState
from engine.precedence import symmetry
from engine.precedence.constraints import build
from engine.precedence.data import PrecedenceData
from engine.precedence.encoding import decode, encode
from engine.precedence.model import PrecedenceModel
from engine.precedence.rules import preprocess, rules_for
from engine.problem.check import check_plan
from engine.problem.features import Feature
from engine.problem.instance import Instance
from engine.problem.network import Bools
from engine.problem.plan import Plan, Route, depot_of
from engine.problem.triangle import find_triangle_violation
from engine.runs.result import OPTIMALITY_GAP
from engine.runs.settings import Settings
from engine.runtime.clock import Clock, Interrupted
from engine.solvers import highs
from engine.solvers.registry import SOLVERS
from engine.solvers.solver import SolverOutcome, SolverProgress

WARM_START_ITERATIONS_PER_REQUEST = 200
"""The ALNS iterations for each request that is free to move."""
MAX_STOPS = 120
"""A larger sub-problem is left to the ALNS, as is one that lacks a road or breaks the triangle
inequality."""
MAX_START_SECONDS = 30
"""How long a step waits for the process of HiGHS to start."""


@dataclass(frozen=True)
class SubProblem:
    """Some tours, and the requests that may move within or between them."""

    tours: tuple[Route, ...]
    free: tuple[tuple[int, tuple[int, ...]], ...]
    """Each request that may move, with the positions in `tours` of the tours that it may join.
    All other stops keep their tours and their order."""


class SubProblemResult(NamedTuple):
    """The best tours found for a sub-problem, in the order of its own tours."""

    tours: tuple[Route, ...]
    source: str
    """The name of the method that found the tours. It is empty if they did not change."""
    proven: bool
    """Whether the tours are proven optimal for the sub-problem."""


class _Restriction(NamedTuple):
    """A sub-problem as an instance of its own, in which each tour is a vehicle type."""

    instance: Instance
    may_serve: Bools
    """`may_serve[r, v]` is true if request r may be on tour v."""
    is_fixed: Bools
    """For each request, whether it keeps its tour and its order among the other fixed requests."""


def solve_subproblem(
    whole: Instance, problem: SubProblem, settings: Settings, clock: Clock
) -> SubProblemResult:
    """Improve the tours with the ALNS and then with a solver.

    The solver has only `settings.step_seconds`, so the result may not be optimal.
    """
    restriction = _restrict(whole, problem)
    instance = restriction.instance
    best = Plan(tuple(Route(tour.stops, v) for v, tour in enumerate(problem.tours)))
    cost = check_plan(instance, best).objective or 0.0
    source = ""

    def keep_if_better(plan: Plan, found_by: str) -> None:
        nonlocal best, cost, source
        verdict = check_plan(instance, plan)
        objective = verdict.objective or 0.0
        if verdict.feasible and objective < cost * (1 - OPTIMALITY_GAP):
            best, cost, source = plan, objective, found_by

    data = None
    has_all_roads = Feature.MISSING_ROADS not in instance.features
    if len(instance.stops) <= MAX_STOPS and has_all_roads and not find_triangle_violation(instance):
        data = _precedence_data(restriction, best, clock)
    if settings.warm_start or data is None:
        keep_if_better(_run_alns(restriction, best, settings.seed, clock), "ALNS")

    is_proven = False
    if data is not None and not clock.is_over:
        model = build(data, cost)
        has_choices = bool(model.S) or len(model.Y) != len(instance.requests)
        if has_choices:
            outcome = _run_solver(model, best, settings, clock)
            if outcome.values is not None:
                keep_if_better(decode(model, outcome.values), SOLVERS[str(settings.solver)].title)
            is_proven = (outcome.bound or 0) >= cost * (1 - 10 * OPTIMALITY_GAP)
        else:
            is_proven = True

    stops = {route.vehicle_type: route.stops for route in best.routes}
    tours = (replace(tour, stops=stops.get(v, ())) for v, tour in enumerate(problem.tours))
    return SubProblemResult(tuple(tours), source, is_proven)


def _restrict(whole: Instance, problem: SubProblem) -> _Restriction:
    """Keep only the vehicles and the requests of the sub-problem's tours."""
    tour_of = {stop: v for v, tour in enumerate(problem.tours) for stop in tour.stops}
    kept = {r: request for r, request in enumerate(whole.requests) if request.stops[0] in tour_of}
    fleet = tuple(
        replace(whole.fleet[t.vehicle_type], count=1, depot=depot_of(whole, t), other_depots=())
        for t in problem.tours
    )
    free = dict(problem.free)
    may_serve = []
    for r, request in kept.items():
        own_tour = tour_of[request.stops[0]]
        candidates = free.get(r, (own_tour,))
        may_serve.append([v in candidates for v in range(len(fleet))])
    return _Restriction(
        instance=replace(whole, requests=tuple(kept.values()), fleet=fleet),
        may_serve=np.array(may_serve),
        is_fixed=np.array([r not in free for r in kept]),
    )


def _precedence_data(restriction: _Restriction, plan: Plan, clock: Clock) -> PrecedenceData:
    """Return preprocessed data in which the fixed stops keep the order that they have in `plan`."""
    data = PrecedenceData(restriction.instance, clock)
    data.may_serve &= restriction.may_serve
    for route in plan.routes:
        fixed_stops = [i for i in route.stops if restriction.is_fixed[data.request_of[i]]]
        for i, j in combinations(fixed_stops, 2):
            data.before[i, j] = True
    # Each tour has its own vehicle type, so there is no symmetry to break.
    rules = [name for name in rules_for(restriction.instance) if name != symmetry.RULE.name]
    preprocess(data, rules)
    return data


def _run_solver(
    model: PrecedenceModel, start: Plan, settings: Settings, clock: Clock
) -> SolverOutcome:
    """Run the solver for the time of one step. The end of that time does not end the search."""
    solver = SOLVERS[str(settings.solver)]
    seconds = settings.step_seconds or 0
    # Starting the process of HiGHS can take longer than a step, which begins at its first report.
    is_starting = solver is highs.SOLVER
    step_clock = clock.sub_clock(1, seconds + (MAX_START_SECONDS if is_starting else 0))

    def on_progress(_: SolverProgress) -> None:
        nonlocal is_starting
        if is_starting:
            is_starting = False
            step_clock.restart()
            step_clock.time_limit = min(seconds, clock.remaining)

    try:
        task = model.task(step_clock, encode(model, start), settings.seed)
        return solver.run(replace(task, on_progress=on_progress))
    except Interrupted:
        return SolverOutcome("stopped")


def _run_alns(restriction: _Restriction, plan: Plan, seed: int, clock: Clock) -> Plan:
    """Return the best plan of a short ALNS that starts from `plan` and keeps the restriction."""
    instance, may_serve, is_fixed = restriction
    problem = general_problem(instance)
    data = problem.data._replace(may_serve=may_serve.T.copy(), is_pinned=is_fixed)
    state = GeneralSearchState(problem._replace(data=data), TUNED, TUNED.operators, seed)
    best = state.routes_of(plan)
    state.load(best)
    best_cost = state.cost
    variable_cost = max(0.0, best_cost - state.fixed_cost(best))
    start_temperature = TUNED.start_temperature(variable_cost, len(is_fixed))
    iterations = WARM_START_ITERATIONS_PER_REQUEST * int((~is_fixed).sum())
    done = 0
    while done < iterations and not clock.is_over:
        temperature = start_temperature * TUNED.cooling ** (done / iterations)
        done += state.anneal(best_cost, temperature, 1.0, state.iterations_per_check)
        if state.cost < best_cost * (1 - 1e-9):
            best, best_cost = state.routes, state.cost
    return state.plan(best)
