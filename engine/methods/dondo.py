"""A run of the precedence model: warm start, rules, relaxation, integer search."""

import math
from contextlib import suppress

from engine.clock import Interrupted
from engine.errors import SolverError
from engine.formulations.limit import COUNT_SHARE, MOST_VARIABLES_AND_ROWS
from engine.formulations.model import size_of
from engine.methods.alns import warm_start
from engine.methods.procedure import Procedure
from engine.methods.solver_run import run_solver
from engine.precedence.algebra import algebra
from engine.precedence.coding import decode, encode, exclude, orderings
from engine.precedence.model import PrecedenceModel, require_room, variables_and_rows
from engine.precedence.rows import build
from engine.precedence.rules import narrow
from engine.precedence.scope import Scope
from engine.problem.features import ALL_FEATURES
from engine.runs.events import CutRound, ModelBuilt, Preprocessed
from engine.runs.recorder import Recorder
from engine.runs.settings import Settings
from engine.solvers.registry import SOLVERS
from engine.solvers.relaxation import Relaxation
from engine.solvers.solver import Progress

WARM_START_ITERATIONS = 300
"""Per request."""
NO_PLAN = "No plan serves every request with this fleet."


def run_dondo(settings: Settings, run: Recorder) -> None:
    _refuse_if_too_large(settings, run)
    warm_start(settings, run, WARM_START_ITERATIONS, recombine=True)
    prove_by_precedence(settings, run)


def _refuse_if_too_large(settings: Settings, run: Recorder) -> None:
    """At once, and not after the warm start."""
    with suppress(Interrupted):
        scope = Scope(run.instance, run.clock.part(COUNT_SHARE))
        if variables_and_rows(scope) > MOST_VARIABLES_AND_ROWS:
            narrow(scope, settings.preprocess or ())
            if scope.may_serve.any(axis=1).all():  # Otherwise the answer needs no model.
                require_room(scope)


def prove_by_precedence(settings: Settings, run: Recorder) -> None:
    run.stage("preprocess", "Preprocessing")
    scope = Scope(run.instance, run.clock)
    effects = narrow(scope, settings.preprocess or ())
    run.emit(Preprocessed, arcs_before=0, arcs_after=0, effects=effects)
    if not scope.may_serve.any(axis=1).all():
        return run.prove_infeasible(NO_PLAN)

    run.stage("model", "Building the model")
    model = build(scope)
    run.emit(ModelBuilt, size=size_of(model.problem))
    _solve_relaxation(model, run)
    if not (settings.root_only or run.settled):
        run.stage("search", f"Searching with {SOLVERS[str(settings.solver)].title}")
        search(model if run.objective is None else build(scope, run.objective), settings, run)


def _solve_relaxation(model: PrecedenceModel, run: Recorder) -> None:
    run.stage("root", "Solving the relaxation")
    relaxation = Relaxation(model.problem, run.clock)
    if (bound := relaxation.solve()) is None:
        return run.prove_infeasible(NO_PLAN)
    run.prove(bound)
    run.lp_bound = run.root_bound = run.lower_bound
    names = (variable.name for variable in model.problem.variables())
    values = dict(zip(names, relaxation.solution().tolist(), strict=True))
    run.emit(lambda seconds: orderings(model, values, seconds))
    run.emit(CutRound, number=0, bound=run.root_bound, flow=(), cuts=())


def search(model: PrecedenceModel, settings: Settings, run: Recorder) -> None:
    """A big M times the solver's tolerance can hide a little cost or lateness. A solution that
    proves dearer than claimed, or infeasible, is excluded, and the model is solved again."""
    solver = SOLVERS[str(settings.solver)]
    start = encode(model, run.plan) if run.plan and settings.warm_start else None

    def hear(progress: Progress, at: float | None = None) -> None:
        if progress.values is not None:
            run.offer(decode(model, progress.values), solver.title)
        if progress.bound is not None:
            # What has been excluded is no cheaper than the best plan.
            best = run.objective if has_excluded and run.objective is not None else math.inf
            run.prove(min(progress.bound, best), at)

    has_excluded = False
    while True:
        outcome = run_solver(solver, model.task(run.clock, start, settings.seed), run, hear)
        if outcome.status == "infeasible":
            if has_excluded and run.objective is not None:
                return run.prove(run.objective)
            return run.prove_infeasible(NO_PLAN)
        hear(Progress(outcome.bound, values=outcome.values))
        if run.settled:
            return
        if outcome.status == "stopped":
            raise Interrupted
        if outcome.values is None:
            raise SolverError(f"{solver.title} ended without closing the gap.")
        exclude(model, outcome.values)
        has_excluded, start = True, None


DONDO = Procedure(
    name="dondo",
    title="Precedence model",
    explanation="No arcs: assigns requests to vehicles, and says of two stops which comes first.",
    latex=r"S_{ij} = 1 \iff i \text{ comes before } j, \text{ if one vehicle serves both}",
    citation="Dondo et al. (2008), section 3",
    handles=ALL_FEATURES,
    algebra=algebra,
    run=run_dondo,
    why_no_toggles="The cut families are written on arcs, and this model has none.",
    solver="cbc",
)
