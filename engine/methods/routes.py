"""A run of the route formulation: list the routes if they are few, and price them if not."""

from engine.heuristics.route_hunter import RouteHunter
from engine.method import RowGroup
from engine.methods.alns import warm_start
from engine.methods.procedure import Procedure
from engine.partition.columns import Columns
from engine.preprocess.graph import Graph
from engine.preprocess.reduce import reduce_graph
from engine.preprocess.registry import RULES
from engine.problem.instance import Instance
from engine.routes.branches import Branches
from engine.routes.degree_bound import degree_bound
from engine.routes.labelling import Labelling
from engine.routes.pricer import AllRoutes, OutOfRoom, Pricer
from engine.routes.set_search import SetSearch, suits_set_search
from engine.runs.recorder import Recorder
from engine.runs.settings import Settings
from engine.solvers.registry import SOLVERS

MOST_LISTING_LABELS = 2_000_000
MOST_STOPS_TO_HUNT = 1_500
"""Beyond, one move of the hunter, or the degree bound, could take seconds and cannot be stopped."""
WARM_START_ITERATIONS = 60
"""Per request."""


def run_routes(settings: Settings, run: Recorder) -> None:
    warm_start(settings, run, WARM_START_ITERATIONS, recombine=False)
    prove_by_routes(Graph(run.instance, run.clock), settings, run)


def prove_by_routes(graph: Graph, settings: Settings, run: Recorder) -> None:
    pricer = _choose_pricer(graph, settings, run)
    if isinstance(pricer, AllRoutes):
        run.stage("root", f"Solving the relaxation over all {pricer.columns.size:,} routes")
        branches = Branches(graph, run, pricer, None, pricer.columns)
    else:
        run.stage("root", "Solving the relaxation by column generation")
        is_huge = len(graph.stops) > MOST_STOPS_TO_HUNT
        if not is_huge:
            run.prove(degree_bound(graph))
        hunter = RouteHunter(graph.given, settings.seed)
        known = Columns.of(graph.given, (r.stops for r in run.plan.routes) if run.plan else ())
        first = hunter.lone_routes().plus(known)
        branches = Branches(graph, run, pricer, None if is_huge else hunter, first)
    branches.solve_relaxation()
    if not (settings.root_only or branches.is_closed or branches.has_no_plan):
        run.stage("search", "Choosing among the routes within the gap")
        branches.search(SOLVERS[str(settings.solver)])
    if branches.has_no_plan:
        run.prove_fleet_too_small(graph.vehicles)


def room(settings: Settings) -> float:
    """The bytes that the search for routes may take. The rest is for everything else."""
    return 0.7 * (settings.memory_limit - 0.4) * 1e9


def _choose_pricer(graph: Graph, settings: Settings, run: Recorder) -> Pricer:
    if suits_set_search(graph):
        speed = run.instance.base_speed
        return SetSearch(graph.given, room(settings), settings.threads or 1, run.clock, speed)
    run.stage("model", "Listing the routes")
    reduce_graph(graph, RULES)
    labelling = Labelling(graph, room(settings))
    try:
        return AllRoutes(graph.given, labelling.list_routes(MOST_LISTING_LABELS))
    except OutOfRoom:
        return labelling


def algebra(instance: Instance, settings: Settings) -> tuple[RowGroup, ...]:
    return (
        RowGroup("", "Total cost", r"\min \sum_{F \in \Omega} c_F \lambda_F"),
        RowGroup("", "One route per request", r"\sum_{F \ni r} \lambda_F = 1 \quad r \in R"),
        RowGroup("", "Fleet size", r"1 \le \sum_{F \in \Omega} \lambda_F \le |K|"),
        RowGroup(
            "",
            "Subset rows, in the integer search",
            r"\sum_{F : |F \cap T| \ge 2} \lambda_F \le 1 \quad T \subseteq R,\ |T| = 3",
            lazy=True,
        ),
        RowGroup("", "Binary choices", r"\lambda_F \in \{0, 1\} \quad F \in \Omega"),
    )


ROUTES = Procedure(
    name="routes",
    title="Route formulation",
    explanation="One variable per feasible route: a huge model, with a nearly exact relaxation.",
    latex=r"\lambda_F = 1 \iff \text{some vehicle drives the feasible route } F \in \Omega",
    citation="Set partitioning; the routes within the gap as in Baldacci et al. (2011)",
    algebra=algebra,
    run=run_routes,
    why_no_toggles="Whole routes are feasible by construction, so no rule or arc cut is needed.",
    solver="highs",
)
