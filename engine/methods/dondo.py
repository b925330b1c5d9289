"""The method `dondo`: warm start, preprocessing, LP relaxation and integer search."""

import math

from engine.errors import SolverError
from engine.formulations.model import size_of
from engine.formulations.size_limit import MAX_MODEL_SIZE
from engine.methods.method import ExportedModel, Method
from engine.methods.prepared import PreparedInstance
from engine.methods.size_check import SizeCheck
from engine.methods.solver_run import run_solver
from engine.methods.warm_start import warm_start
from engine.precedence.algebra import algebra
from engine.precedence.constraints import build
from engine.precedence.data import PrecedenceData, require_supported
from engine.precedence.encoding import decode, encode, exclude, orderings
from engine.precedence.model import PrecedenceModel, estimate_size, require_within_size_limit
from engine.precedence.rule import PrecedenceRule
from engine.problem.features import ALL_FEATURES, Feature
from engine.runs.events import CutRound, ModelBuilt, Preprocessed
from engine.runs.recorder import Recorder
from engine.runs.settings import Settings
from engine.runtime.clock import Interrupted
from engine.solvers.registry import SOLVERS
from engine.solvers.relaxation import Relaxation
from engine.solvers.solver import SolverProgress

WARM_START_ITERATIONS_PER_REQUEST = 300


def run_dondo(prepared: PreparedInstance, settings: Settings, run: Recorder) -> None:
    """Find a first plan, and then solve the precedence model."""
    warm_start(prepared, settings, run, WARM_START_ITERATIONS_PER_REQUEST, recombine=True)
    solve_precedence_model(prepared, settings, run)


def solve_precedence_model(prepared: PreparedInstance, settings: Settings, run: Recorder) -> None:
    """Preprocess, build the model, solve its relaxation, and search for the optimum."""
    run.stage("preprocess", "Preprocessing")
    effects = prepared.preprocess_precedence(settings.preprocess or ())
    run.emit(Preprocessed, arcs_before=0, arcs_after=0, effects=effects)
    data = prepared.precedence_data
    if not _every_request_has_a_vehicle(data):
        run.record_fleet_too_small()
        return

    run.stage("model", "Building the model")
    model = build(data)
    run.emit(ModelBuilt, size=size_of(model.problem))
    _solve_relaxation(model, run)
    if settings.root_only or run.is_solved:
        return
    run.stage("search", f"Searching with {SOLVERS[str(settings.solver)].title}")
    if run.objective is not None:
        model = build(data, run.objective)  # The incumbent's cost allows a smaller big M.
    search(model, settings, run)


def search(model: PrecedenceModel, settings: Settings, run: Recorder) -> None:
    """Search until the run is solved. Raises Interrupted if the clock ends it first.

    A big M times the solver's tolerance can hide a little cost or lateness. So a solution can be
    infeasible, or more expensive than the solver claims. It is then excluded, and the model is
    solved again.
    """
    solver = SOLVERS[str(settings.solver)]
    start = None
    if run.plan is not None and settings.warm_start:
        start = encode(model, run.plan)
    has_excluded = False

    def on_progress(progress: SolverProgress, at: float | None = None) -> None:
        if progress.values is not None:
            run.offer_plan(decode(model, progress.values), solver.title)
        if progress.bound is not None:
            # The solver's bound ignores the excluded solutions. None is below the incumbent.
            excluded = run.objective if has_excluded and run.objective is not None else math.inf
            run.record_bound(min(progress.bound, excluded), at)

    while True:
        outcome = run_solver(solver, model.task(run.clock, start, settings.seed), run, on_progress)
        if outcome.status == "infeasible":
            if has_excluded and run.objective is not None:
                run.record_bound(run.objective)
            else:
                run.record_fleet_too_small()
            return
        on_progress(SolverProgress(outcome.bound, values=outcome.values))
        if run.is_solved:
            return
        if outcome.status == "stopped":
            raise Interrupted
        if outcome.values is None:
            raise SolverError(f"{solver.title} ended without closing the gap.")
        exclude(model, outcome.values)
        has_excluded, start = True, None


def _solve_relaxation(model: PrecedenceModel, run: Recorder) -> None:
    run.stage("root", "Solving the relaxation")
    relaxation = Relaxation(model.problem, run.clock)
    bound = relaxation.solve()
    if bound is None:
        run.record_fleet_too_small()
        return
    run.record_bound(bound)
    run.lp_bound = run.root_bound = run.lower_bound
    names = (variable.name for variable in model.problem.variables())
    values = dict(zip(names, relaxation.solution().tolist(), strict=True))
    run.emit(lambda seconds: orderings(model, values, seconds))
    run.emit(CutRound, number=0, bound=run.root_bound, flow=(), cuts=())


def _every_request_has_a_vehicle(data: PrecedenceData) -> bool:
    return bool(data.may_serve.any(axis=1).all())


def _may_be_too_large(prepared: PreparedInstance, settings: Settings) -> bool:
    return estimate_size(prepared.precedence_data) > MAX_MODEL_SIZE


def _count_size(prepared: PreparedInstance, settings: Settings) -> None:
    prepared.preprocess_precedence(settings.preprocess or ())
    if _every_request_has_a_vehicle(prepared.precedence_data):  # Otherwise no model is needed.
        require_within_size_limit(prepared.precedence_data)


def _export(prepared: PreparedInstance, settings: Settings) -> ExportedModel:
    prepared.preprocess_precedence(settings.preprocess or ())
    return ExportedModel(build(prepared.precedence_data).problem)


DONDO = Method(
    name="dondo",
    title="Precedence model",
    explanation="Assigns requests to vehicles and orders each pair of stops. It has no arcs.",
    latex=r"S_{ij} = 1 \iff i \text{ comes before } j, \text{ if one vehicle serves both}",
    citation="Dondo et al. (2008), section 3",
    handles=ALL_FEATURES - {Feature.MISSING_ROADS},
    run=run_dondo,
    algebra=algebra,
    export=_export,
    toggles=(PrecedenceRule,),
    default_solver="cbc",
    check_instance=require_supported,
    size_check=SizeCheck(_may_be_too_large, _count_size),
    why_no_toggles="This model has no arc variables, so cuts and rules on arcs do not apply.",
    is_fallback=True,
)
