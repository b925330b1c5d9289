"""The methods that solve an arc formulation: warm start, preprocessing, model, cuts and search."""

from functools import partial

from engine.alns.operators import FEW_REQUESTS
from engine.cuts.cut import CutFamily
from engine.cuts.registry import FAMILIES
from engine.cuts.root_loop import RootLoop
from engine.formulations.added_stops import printed_model
from engine.formulations.formulation import Formulation
from engine.formulations.liftings import Lifting
from engine.formulations.model import Model, size_of
from engine.formulations.registry import FORMULATIONS
from engine.formulations.size_forecast import may_be_too_large
from engine.formulations.units import in_model_units
from engine.methods.arc_search import offer_point, search
from engine.methods.branch_and_cut import BranchAndCut
from engine.methods.method import ExportedModel, Method
from engine.methods.prepared import PreparedInstance
from engine.methods.size_check import SizeCheck
from engine.methods.warm_start import warm_start
from engine.preprocess.graph import Graph
from engine.preprocess.rule import Rule
from engine.problem.numerics import TOLERANCE
from engine.registry.entry import Entry
from engine.runs.events import CutRound, LazyRows, ModelBuilt, Preprocessed
from engine.runs.recorder import Recorder
from engine.runs.settings import Settings
from engine.solvers.registry import SOLVERS

ROOT_SHARE = 0.5
"""No round of cuts begins after this share of the time limit, unless only the root is solved."""
ROOT_LOOP_ENDED_EARLY = "The cutting-plane loop ended early, to leave time for the integer search."
WARM_START_ITERATIONS_PER_REQUEST = 300
WARM_START_SECONDS = 8.0


def run_arcs(prepared: PreparedInstance, settings: Settings, run: Recorder) -> None:
    """Solve the instance with the formulation that `settings.method` names."""
    # With many requests, annealing makes better use of a short time than recombination does.
    is_small = len(prepared.graph.requests) <= FEW_REQUESTS
    iterations = WARM_START_ITERATIONS_PER_REQUEST * (1 if is_small else 3)
    warm_start(
        prepared, settings, run, iterations, recombine=is_small, max_seconds=WARM_START_SECONDS
    )
    model = build_model(prepared, settings, run)
    loop = solve_root(model, settings, run)
    if not (settings.root_only or run.is_solved):
        search_tree(model, loop, settings, run)


def build_model(prepared: PreparedInstance, settings: Settings, run: Recorder) -> Model:
    """Preprocess the graph, and build the formulation on it."""
    graph = prepared.model_graph
    run.stage("preprocess", "Preprocessing")
    effects = prepared.preprocess_graph(settings.preprocess or ())
    arcs_after = int(graph.allowed.sum())
    arcs_before = arcs_after + sum(effect.arcs_removed for effect in effects)
    run.emit(Preprocessed, arcs_before=arcs_before, arcs_after=arcs_after, effects=effects)
    if undecided := graph.small_routes.undecided:
        run.notice(
            f"{undecided} of the requests or pairs of requests had too many stop orders to "
            "enumerate, so preprocessing removed nothing for them."
        )

    run.stage("model", "Building the model")
    model = FORMULATIONS[settings.method].build(graph, settings)
    for notice in model.notices:
        run.notice(notice)
    run.clock.check()
    run.emit(ModelBuilt, size=size_of(model.problem))
    run.clock.check()
    return model


def solve_root(model: Model, settings: Settings, run: Recorder) -> RootLoop:
    """Solve the LP relaxation and add rounds of cuts. Return the loop, which holds the cuts."""
    if settings.cuts:
        run.stage("root", "Solving the relaxation and adding cuts")
    else:
        run.stage("root", "Solving the relaxation")
    optional, built_in = families_of(settings)
    loop = RootLoop(model, optional, built_in, run.family_statistics, single=settings.single_cuts)
    for step in loop.rounds():
        run.record_bound(step.bound)
        # Up to round 0, which is the LP bound, the loop adds only the model's lazy constraints.
        is_round_of_cuts = step.number is not None and step.number > 0
        if step.cuts and not is_round_of_cuts:
            run.emit(LazyRows, cuts=step.cuts)
        if step.number is not None:
            run.root_bound = run.lower_bound
            if step.number == 0:
                run.lp_bound = run.lower_bound
            cuts = step.cuts if is_round_of_cuts else ()
            flow = step.point.flow
            run.emit(CutRound, number=step.number, bound=run.root_bound, flow=flow, cuts=cuts)
            if step.point.is_integer:
                offer_point(step.point, "relaxation", run)
            if run.is_solved:
                break
        if not settings.root_only and run.clock.seconds > ROOT_SHARE * settings.time_limit:
            run.notice(ROOT_LOOP_ENDED_EARLY)
            break
    if loop.infeasible:
        run.record_fleet_too_small()
    return loop


def search_tree(model: Model, loop: RootLoop, settings: Settings, run: Recorder) -> None:
    """Run the integer search: branch-and-cut if the solver takes callbacks, else cut-and-branch."""
    solver = SOLVERS[str(settings.solver)]
    run.stage("search", f"Searching with {solver.title}")
    if run.objective is not None:
        loop.fix_by_reduced_cost(run.objective)
    if not solver.takes_callbacks:
        loop.keep_cuts()
        search(model, settings, run)
        return
    model.name_flows()
    optional, built_in = families_of(settings)
    best_bound = settings.tree_search == "best-bound"
    callbacks = BranchAndCut(model, [*built_in, *optional], loop.binding_cuts, best_bound, run)
    search(model, settings, run, callbacks)


def families_of(settings: Settings) -> tuple[list[CutFamily], list[CutFamily]]:
    """Return the optional families that are on, and those that are part of the formulation."""
    built_in = FORMULATIONS[settings.method].own_families
    return [FAMILIES[name] for name in settings.cuts or ()], [FAMILIES[name] for name in built_in]


def _export(prepared: PreparedInstance, settings: Settings) -> ExportedModel:
    prepared.preprocess_graph(settings.preprocess or ())
    model = FORMULATIONS[settings.method].build(prepared.model_graph, settings)
    optional, built_in = families_of(settings)
    if optional or built_in:
        loop = RootLoop(model, optional, built_in)
        for _ in loop.rounds():
            pass
        loop.keep_cuts()
    notices = list(model.notices)
    if reason := _why_file_is_relaxation(prepared.model_graph, settings):
        notices.append(f"{reason}, so its optimum may be only a lower bound.")
    return ExportedModel(model.problem, tuple(notices))


def _why_file_is_relaxation(graph: Graph, settings: Settings) -> str | None:
    """A file cannot hold lazy constraints, so its optimum can be below the true optimum."""
    if FORMULATIONS[settings.method].own_families:
        return "The file has only those lazy constraints that are binding in the relaxation"
    if settings.route_labels is False:
        return "Without route labels the file lacks the lazy pairing constraints"
    if in_model_units(graph) is not graph.net:
        return "The times or loads are so large that the file has them rounded"
    takes_no_time = graph.allowed & (graph.net.tau <= TOLERANCE)
    takes_no_time[graph.start, :] = takes_no_time[:, graph.end] = False
    if takes_no_time.any():
        return "Some arcs take no time, and the file lacks the lazy constraints for them"
    return None


def _method_of(formulation: Formulation) -> Method:
    def forecast_size(prepared: PreparedInstance, settings: Settings) -> bool:
        return may_be_too_large(prepared.instance, formulation, settings, prepared.clock)

    def count_size(prepared: PreparedInstance, settings: Settings) -> None:
        prepared.preprocess_graph(settings.preprocess or ())
        formulation.check_size(prepared.model_graph, settings)

    def why_not_family(family: CutFamily) -> str | None:
        if family.needs_times and not formulation.has_times:
            return "It needs variables for start times, and this formulation has none."
        if family.only_for and formulation.name not in family.only_for:
            titles = " or ".join(FORMULATIONS[name].title.lower() for name in family.only_for)
            return f"It needs the variables of the {titles} formulation."
        return None

    toggles: list[type[Entry]] = [Rule, CutFamily]
    if formulation.has_liftings:
        toggles.append(Lifting)
    return Method(
        name=formulation.name,
        title=formulation.title,
        explanation=formulation.explanation,
        latex=formulation.latex,
        citation=formulation.citation,
        correction=formulation.correction,
        handles=formulation.handles,
        run=run_arcs,
        algebra=partial(printed_model, formulation),
        export=_export,
        options=formulation.options,
        toggles=tuple(toggles),
        built_in_families=formulation.own_families,
        default_solver="cbc",
        size_check=SizeCheck(forecast_size, count_size),
        why_not_family=why_not_family,
    )


ARC_METHODS = tuple(_method_of(formulation) for formulation in FORMULATIONS.values())
"""One method for each formulation in `engine/formulations/registry.py`."""
