"""The integer search of an arc formulation.

A solver without callbacks cannot add lazy constraints during its search. If its solution violates
some, they are added to the model, and the model is solved again. Each of these models is a
relaxation of the whole problem, so its bound is valid even if its solution is rejected.
"""

from engine.cuts import lone_request
from engine.cuts.lazy import is_plan, lazy_constraints, plan_at
from engine.cuts.point import Point
from engine.errors import SolverError
from engine.formulations.encode import encode_plan
from engine.formulations.model import Model
from engine.methods.solver_run import run_solver
from engine.problem.plan import Plan
from engine.runs.events import Candidate, LazyRows
from engine.runs.recorder import Recorder
from engine.runs.result import OPTIMALITY_GAP
from engine.runs.settings import Settings
from engine.runtime.clock import Interrupted
from engine.solvers.registry import SOLVERS
from engine.solvers.solver import (
    Callbacks,
    Solver,
    SolverOutcome,
    SolverProgress,
    SolverTask,
    Values,
)


def search(
    model: Model, settings: Settings, run: Recorder, callbacks: Callbacks | None = None
) -> None:
    """Search until the run is solved. Raises Interrupted if the clock ends it first."""
    solver = SOLVERS[str(settings.solver)]
    while True:
        outcome = _solve_once(model, solver, settings, run, callbacks)
        if outcome.status == "infeasible":
            run.record_fleet_too_small()
            return
        rejected: Point | None = None
        if outcome.values is not None:
            point = _integer_point(model, outcome.values)
            if not offer_point(point, solver.title, run):
                rejected = point
        if outcome.bound is not None:
            run.record_bound(outcome.bound)
        if run.is_solved:
            return
        if outcome.status == "stopped":
            raise Interrupted
        if rejected is None:
            raise SolverError(f"{solver.title} ended without closing the gap.")
        _add_lazy_constraints(model, rejected, run)


def offer_point(point: Point, source: str, run: Recorder) -> bool:
    """Offer an integer point to the recorder, and return whether it is a feasible plan."""
    plan = point.graph.added_stops.to_original(plan_at(point))
    return is_plan(point) and run.offer_plan(plan, source).feasible


def _solve_once(
    model: Model, solver: Solver, settings: Settings, run: Recorder, callbacks: Callbacks | None
) -> SolverOutcome:
    def on_progress(progress: SolverProgress, at: float | None) -> None:
        if progress.values is not None:
            offer_point(_integer_point(model, progress.values), solver.title, run)
        elif (objective := progress.objective) is not None and (
            run.objective is None or objective < run.objective * (1 - OPTIMALITY_GAP)
        ):
            run.emit(Candidate, at, objective=objective, nodes=run.nodes)
        if progress.bound is not None:
            run.record_bound(progress.bound, at)

    run.clock.check()
    start = None
    if run.plan is not None and settings.warm_start:
        start = _start_values(model, settings, run.plan)
    task = SolverTask(model.problem, run.clock, start, settings.seed, callbacks=callbacks)
    return run_solver(solver, task, run, on_progress)


def _start_values(model: Model, settings: Settings, plan: Plan) -> Values:
    """Return the incumbent as values of the model's variables."""
    graph = model.graph
    routes = [route.stops for route in graph.added_stops.to_transformed(plan).routes]
    if lone_request.FAMILY.name in (settings.cuts or ()):
        # Aziez (58) allows only one route for a request that is served alone, so use that route.
        for k, stops in enumerate(routes):
            requests = set(graph.net.request[list(stops)].tolist())
            if len(requests) == 1:
                routes[k] = graph.small_routes.cheapest(*requests) or stops
    return encode_plan(model, Plan.from_stops(routes))


def _integer_point(model: Model, values: Values) -> Point:
    return Point(model.graph, Point.of(model, values).x.round())


def _add_lazy_constraints(model: Model, point: Point, run: Recorder) -> None:
    distinct = {
        (*cut.coefficients(model.graph).items(), cut.limit): (family, cut)
        for family, cut in lazy_constraints(point)
    }
    records = []
    for family, cut in distinct.values():
        number = model.problem.numConstraints()
        model.add(f"lazy_{family.replace('-', '_')}_{number}", cut.row(model))
        records.append(cut.record(family, model.graph, cut.violation(point)))
        run.family_statistics.search_cuts[family] += 1
    if not any(record.value > record.limit + 0.5 for record in records):
        raise SolverError("The solver returned a solution that violates the model's constraints.")
    run.emit(LazyRows, cuts=tuple(records))
