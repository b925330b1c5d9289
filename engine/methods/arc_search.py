"""The integer search. With a solver that takes no callbacks, lazy rows are added by solving again.

Each solve is of a relaxation of the whole problem, so its bound holds whatever becomes of its
solution.
"""

from engine.clock import Interrupted
from engine.cuts import lone_request
from engine.cuts.lazy import is_plan, lazy_rows, plan_at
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
from engine.solvers.registry import SOLVERS
from engine.solvers.solver import Callbacks, Outcome, Progress, Solver, Task, Values


def search(
    model: Model, settings: Settings, run: Recorder, callbacks: Callbacks | None = None
) -> None:
    """Search until the run is settled. Raises Interrupted if the clock ends it first."""
    solver = SOLVERS[str(settings.solver)]
    while True:
        outcome = _solve_once(model, solver, settings, run, callbacks)
        if outcome.status == "infeasible":
            return run.prove_fleet_too_small(model.graph.vehicles)
        rejected = outcome.values is not None and _take(model, outcome.values, solver, run)
        if outcome.bound is not None:
            run.prove(outcome.bound)
        if run.settled:
            return
        if outcome.status == "stopped":
            raise Interrupted
        if not rejected:
            raise SolverError(f"{solver.title} ended without closing the gap.")
        _forbid(model, outcome.values or {}, run)


def offer_point(point: Point, source: str, run: Recorder) -> bool:
    """Offer an integer point to the run, and tell whether it is a plan."""
    plan = point.graph.stand_ins.take_out(plan_at(point))
    return is_plan(point) and run.offer(plan, source).feasible


def _solve_once(
    model: Model, solver: Solver, settings: Settings, run: Recorder, callbacks: Callbacks | None
) -> Outcome:
    def hear(progress: Progress, at: float | None) -> None:
        if progress.values is not None:
            _take(model, progress.values, solver, run)
        elif (objective := progress.objective) is not None and (
            run.objective is None or objective < run.objective * (1 - OPTIMALITY_GAP)
        ):
            run.emit(Candidate, at, objective=objective, nodes=run.nodes)
        if progress.bound is not None:
            run.prove(progress.bound, at)

    run.clock.check()
    start = _start(model, settings, run.plan) if run.plan and settings.warm_start else None
    task = Task(model.problem, run.clock, start, settings.seed, callbacks=callbacks)
    return run_solver(solver, task, run, hear)


def _start(model: Model, settings: Settings, plan: Plan) -> Values:
    """Where lone requests are held to one cheapest route, a start must take that very one."""
    graph = model.graph
    routes = [route.stops for route in graph.stand_ins.put_in(plan).routes]
    for k, stops in enumerate(routes if lone_request.FAMILY.name in (settings.cuts or ()) else ()):
        if len(requests := set(graph.net.request[list(stops)].tolist())) == 1:
            routes[k] = graph.small_routes.cheapest(*requests) or stops
    return encode_plan(model, Plan.from_stops(routes))


def _integer_point(model: Model, values: Values) -> Point:
    return Point(model.graph, Point.of(model, values).x.round())


def _take(model: Model, values: Values, solver: Solver, run: Recorder) -> bool:
    """Offer a solution to the checker, and tell whether it was rejected."""
    return not offer_point(_integer_point(model, values), solver.title, run)


def _forbid(model: Model, values: Values, run: Recorder) -> None:
    point = _integer_point(model, values)
    rows = {
        (*cut.coefficients(model.graph).items(), cut.limit): (f, cut) for f, cut in lazy_rows(point)
    }
    records = []
    for family, cut in rows.values():
        number = model.problem.numConstraints()
        model.add(f"lazy_{family.replace('-', '_')}_{number}", cut.row(model))
        records.append(cut.record(family, model.graph, cut.violation(point)))
        run.tally.search_cuts[family] += 1
    if not any(record.value > record.limit + 0.5 for record in records):
        raise SolverError("The solver returned a solution that breaks the model's own rows.")
    run.emit(LazyRows, cuts=tuple(records))
