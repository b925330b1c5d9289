"""A run of an arc formulation: warm start, reduced graph, model, cuts, integer search."""

from engine.cuts.cut import Family
from engine.cuts.registry import FAMILIES
from engine.cuts.root_loop import RootLoop
from engine.formulations.model import Model, size_of
from engine.formulations.registry import FORMULATIONS
from engine.heuristics.operators import FEW_REQUESTS
from engine.methods.alns import warm_start
from engine.methods.arc_search import offer_point, search
from engine.methods.branch_and_cut import BranchAndCut
from engine.preprocess.graph import Graph
from engine.preprocess.reduce import reduce_graph
from engine.runs.events import CutRound, LazyRows, ModelBuilt, Preprocessed
from engine.runs.recorder import Recorder
from engine.runs.settings import Settings
from engine.solvers.registry import SOLVERS
from engine.transform.graphs import graph_of

ROOT_SHARE = 0.5
"""No round of cuts begins after this share of the time limit, unless the root is all there is."""
CUT_SHORT = "The cuts were cut short, to leave time for the integer search."
WARM_START_ITERATIONS = 300
"""Per request."""
WARM_START_SECONDS = 8.0


def run_arcs(graph: Graph, settings: Settings, run: Recorder) -> None:
    # With many requests, annealing makes better use of a short time than recombining does.
    is_small = len(graph.requests) <= FEW_REQUESTS
    iterations = WARM_START_ITERATIONS * (1 if is_small else 3)
    warm_start(settings, run, iterations, recombine=is_small, seconds=WARM_START_SECONDS)
    model = build_model(graph, settings, run)
    loop = solve_root(model, settings, run)
    if not (settings.root_only or run.settled):
        search_tree(model, loop, settings, run)


def build_model(graph: Graph, settings: Settings, run: Recorder) -> Model:
    if settings.as_pdptw:
        graph = graph_of(run.instance, run.clock, as_pdptw=True)
    run.stage("preprocess", "Preprocessing")
    _preprocess(graph, settings, run)

    run.stage("model", "Building the model")
    model = FORMULATIONS[settings.method].build(graph, settings)
    for notice in model.notices:
        run.notice(notice)
    run.clock.check()
    run.emit(ModelBuilt, size=size_of(model.problem))
    run.clock.check()
    return model


def families_of(settings: Settings) -> tuple[list[Family], list[Family]]:
    """The optional families that are on, and those that belong to the formulation."""
    own = FORMULATIONS[settings.method].own_families
    return [FAMILIES[name] for name in settings.cuts or ()], [FAMILIES[name] for name in own]


def search_tree(model: Model, loop: RootLoop, settings: Settings, run: Recorder) -> None:
    solver = SOLVERS[str(settings.solver)]
    run.stage("search", f"Searching with {solver.title}")
    if run.objective is not None:
        loop.fix_dear_variables(run.objective)
    if not solver.takes_callbacks:
        loop.keep_cuts()
        return search(model, settings, run)
    model.name_flows()
    optional, own = families_of(settings)
    best_bound = settings.tree_search == "best-bound"
    callbacks = BranchAndCut(model, [*own, *optional], loop.binding_cuts, best_bound, run)
    search(model, settings, run, callbacks)


def _preprocess(graph: Graph, settings: Settings, run: Recorder) -> None:
    before = int(graph.allowed.sum())
    effects = reduce_graph(graph, settings.preprocess or ())
    run.emit(Preprocessed, arcs_before=before, arcs_after=int(graph.allowed.sum()), effects=effects)
    if undecided := graph.small_routes.undecided:
        run.notice(
            f"{undecided} of the requests or pairs of requests had too many orders to go through, "
            "so preprocessing ruled nothing out for them."
        )


def solve_root(model: Model, settings: Settings, run: Recorder) -> RootLoop:
    run.stage("root", "Solving the relaxation" + (" and adding cuts" if settings.cuts else ""))
    loop = RootLoop(model, *families_of(settings), run.tally, single=settings.single_cuts)
    for step in loop.rounds():
        run.prove(step.bound)
        if step.cuts and not step.number:
            run.emit(LazyRows, cuts=step.cuts)
        if step.number is not None:
            run.root_bound = run.lower_bound
            run.lp_bound = run.lp_bound if step.number else run.lower_bound
            cuts, flow = step.cuts if step.number else (), step.point.flow
            run.emit(CutRound, number=step.number, bound=run.root_bound, flow=flow, cuts=cuts)
            if step.point.is_integer:
                offer_point(step.point, "relaxation", run)
            if run.settled:
                break
        if not settings.root_only and run.clock.seconds > ROOT_SHARE * settings.time_limit:
            run.notice(CUT_SHORT)
            break
    if loop.infeasible:
        run.prove_fleet_too_small(model.graph.vehicles)
    return loop
