"""The method `routes`: set partitioning, with all routes listed or with column generation."""

import numpy as np

from engine.column_heuristics.pricer import HeuristicPricer
from engine.errors import ModelTooLargeError
from engine.methods.method import ExportedModel, Method
from engine.methods.prepared import PreparedInstance
from engine.methods.warm_start import warm_start
from engine.partition.columns import Columns
from engine.partition.model import partition_model
from engine.preprocess.registry import RULES
from engine.problem.features import MPDPTW_FEATURES, NETWORK_FEATURES, Feature
from engine.problem.instance import Instance
from engine.registry.algebra import ConstraintGroup, Glossary
from engine.routes.branches import FleetSizeBranches
from engine.routes.degree_bound import degree_bound
from engine.routes.labelling import Labelling
from engine.routes.pricer import AllRoutes, MemoryLimitExceeded, Pricer
from engine.routes.set_search import SetSearch, windows_never_bind
from engine.runs.recorder import Recorder
from engine.runs.settings import Settings
from engine.solvers.registry import SOLVERS

MAX_LISTING_LABELS = 2_000_000
MAX_STOPS_FOR_HEURISTIC_PRICING = 1_500
"""With more stops, one move of the heuristic pricer or the degree bound could take seconds, and
neither can be interrupted."""
WARM_START_ITERATIONS_PER_REQUEST = 60


def run_routes(prepared: PreparedInstance, settings: Settings, run: Recorder) -> None:
    """Find a first plan, and then solve the route formulation."""
    warm_start(prepared, settings, run, WARM_START_ITERATIONS_PER_REQUEST, recombine=False)
    solve_route_formulation(prepared, settings, run)


def solve_route_formulation(prepared: PreparedInstance, settings: Settings, run: Recorder) -> None:
    """Solve the LP relaxation, and then search among the routes with a small reduced cost."""
    graph = prepared.graph
    pricer = _choose_pricer(prepared, settings, run)
    if isinstance(pricer, AllRoutes):
        run.stage("root", f"Solving the relaxation over all {pricer.columns.size:,} routes")
        branches = FleetSizeBranches(graph, run, pricer, None, pricer.columns)
    else:
        run.stage("root", "Solving the relaxation by column generation")
        is_huge = len(graph.stops) > MAX_STOPS_FOR_HEURISTIC_PRICING
        if not is_huge:
            run.record_bound(degree_bound(graph))
        heuristic = HeuristicPricer(graph.original_net, settings.seed)
        incumbent_routes = [route.stops for route in run.plan.routes] if run.plan else []
        known = Columns.of(graph.original_net, incumbent_routes)
        first = heuristic.single_request_routes().plus(known)
        branches = FleetSizeBranches(graph, run, pricer, None if is_huge else heuristic, first)
    branches.solve_relaxation()
    if not (settings.root_only or branches.is_closed or branches.has_no_plan):
        run.stage("search", "Choosing among the routes within the gap")
        branches.search(SOLVERS[str(settings.solver)])
    if branches.has_no_plan:
        run.record_fleet_too_small()


def suits_set_search(prepared: PreparedInstance) -> bool:
    """Return whether routes can be priced by a search over sets of requests, instead of labels."""
    if Feature.MISSING_ROADS in prepared.instance.features:
        return False  # The search reads only the costs, which do not show that a road is missing.
    return windows_never_bind(prepared.graph) and prepared.triangle_violation is None


def pricing_bytes(settings: Settings) -> float:
    """Return the memory that pricing may use. The rest of the limit is for everything else."""
    return 0.7 * (settings.memory_limit - 0.4) * 1e9


def _choose_pricer(prepared: PreparedInstance, settings: Settings, run: Recorder) -> Pricer:
    net, max_bytes = prepared.graph.original_net, pricing_bytes(settings)
    if suits_set_search(prepared):
        return SetSearch(net, max_bytes, settings.threads or 1, run.clock, run.instance.base_speed)
    run.stage("model", "Listing the routes")
    prepared.preprocess_graph(RULES)
    labelling = Labelling(prepared.graph, max_bytes)
    try:
        return AllRoutes(net, labelling.list_routes(MAX_LISTING_LABELS))
    except MemoryLimitExceeded:
        return labelling


def _export(prepared: PreparedInstance, settings: Settings) -> ExportedModel:
    graph = prepared.graph
    prepared.preprocess_graph(RULES)
    try:
        columns = Labelling(graph, pricing_bytes(settings)).list_routes(MAX_LISTING_LABELS)
    except MemoryLimitExceeded:
        raise ModelTooLargeError(
            f"There are too many routes to write: listing them takes over {MAX_LISTING_LABELS:,} "
            "partial routes. Export an arc formulation, or use fewer requests."
        ) from None
    no_cuts = np.zeros((0, 3), np.int64)
    return ExportedModel(partition_model(graph.original_net, columns, (1, graph.vehicles), no_cuts))


_define = Glossary(
    routes=(r"\Omega", "the set of all feasible routes"),
    chosen=(r"\lambda_F", "1 if a vehicle drives route $F$, and 0 if not"),
    c=("c_F", "the cost of route $F$"),
    R=("R", "the set of requests"),
    serves=(r"F \ni r", "route $F$ serves request $r$"),
    K=("K", "the set of vehicles, so $|K|$ is their number"),
    T=(r"|F \cap T|", "the number of requests of the set $T$ that route $F$ serves"),
)


def algebra(instance: Instance, settings: Settings) -> tuple[ConstraintGroup, ...]:
    """Return the set partitioning model as formulas."""
    fleet = "At least one route is driven, and no more routes than there are vehicles."
    if Feature.VEHICLE_COST in instance.features:
        fleet += (
            " If a warm start has found a plan, $|K|$ is lowered to the number of vehicles whose "
            "fixed costs the cost of that plan could pay."
        )
    return (
        ConstraintGroup(
            name="objective",
            title="Total cost",
            latex=r"\min \sum_{F \in \Omega} c_F \lambda_F",
            meaning="Minimise the total cost of the routes that are driven.",
            symbols=_define("chosen c routes"),
        ),
        ConstraintGroup(
            name="partition",
            title="One route per request",
            latex=r"\sum_{F \ni r} \lambda_F = 1 \quad r \in R",
            meaning="Exactly one of the driven routes serves each request.",
            symbols=_define("chosen serves R"),
        ),
        ConstraintGroup(
            name="fleet",
            title="Fleet size",
            latex=r"1 \le \sum_{F \in \Omega} \lambda_F \le |K|",
            meaning=fleet,
            symbols=_define("chosen routes K"),
        ),
        ConstraintGroup(
            name="subset-row",
            title="Subset-row cuts",
            latex=r"\sum_{F : |F \cap T| \ge 2} \lambda_F \le 1 \quad T \subseteq R,\ |T| = 3",
            meaning="Of any three requests, at most one driven route can serve two or more.",
            symbols=_define("chosen T R"),
            in_bound="no",
            lazy=True,
            is_optional=True,
        ),
        ConstraintGroup(
            name="binary",
            title="Binary variables",
            latex=r"\lambda_F \in \{0, 1\} \quad F \in \Omega",
            meaning="A route is either driven or not.",
            symbols=_define("chosen routes"),
            in_bound="relaxed",
        ),
    )


ROUTES = Method(
    name="routes",
    title="Route formulation",
    explanation="Has one variable per feasible route. The model is huge, but its bound is strong.",
    latex=r"\lambda_F = 1 \iff \text{some vehicle drives the feasible route } F \in \Omega",
    citation="Set partitioning; the routes within the gap as in Baldacci et al. (2011)",
    handles=MPDPTW_FEATURES | NETWORK_FEATURES,
    algebra=algebra,
    run=run_routes,
    export=_export,
    default_solver="highs",
    why_no_toggles="Every route of this model is feasible, so it needs no rules or cuts on arcs.",
)
