"""The asymmetric representatives formulation, (27)-(39) of Aziez et al. (2020).

Cluster k is the route whose first request, in the chosen order, is request k. It has variables
only for later requests, and, as in (45), only for those that are compatible with k.
"""

from itertools import combinations

from engine.formulations.formulation import Formulation
from engine.formulations.limit import require_room
from engine.formulations.loads import add_loads, load_algebra
from engine.formulations.model import Model, total
from engine.formulations.request_order import OrderProblem, search_order
from engine.formulations.request_order_model import solve_order
from engine.formulations.times import add_times, time_algebra
from engine.formulations.vehicles import (
    Assignable,
    add_vehicles,
    count_arc_variables,
    vehicle_algebra,
)
from engine.method import Option, RowGroup
from engine.preprocess import incompatible_pairs
from engine.preprocess.graph import Graph
from engine.problem.instance import Instance
from engine.runs.settings import Settings
from engine.transform.delivery_copies import AS_PDPTW


def check_size(graph: Graph, settings: Settings) -> None:
    _clusters_that_fit(graph, _order_requests(Model(FORMULATION.name, graph), settings))


def build(graph: Graph, settings: Settings) -> Model:
    model = Model(FORMULATION.name, graph)
    model.representatives = _order_requests(model, settings)
    clusters = _clusters_that_fit(graph, model.representatives)

    add_vehicles(model, clusters)
    model.add("fleet", total(model["y", k, k] for k in clusters) <= graph.vehicles)
    _open_only_with_representative(model, clusters)
    _keep_incompatible_apart(model, clusters)
    add_times(model, by_vehicle=True)
    add_loads(model)
    model.minimise_cost()
    return model


def _clusters_that_fit(graph: Graph, order: list[int]) -> Assignable:
    clusters = {
        k: [r for r in order[position:] if not graph.incompatible[k, r]]
        for position, k in enumerate(order)
    }
    require_room(graph, "representatives", count_arc_variables(graph, clusters))
    return clusters


def _order_requests(model: Model, settings: Settings) -> list[int]:
    if settings.request_order == "given":
        return list(range(len(model.graph.requests)))
    problem = OrderProblem.of(model.graph)
    order = search_order(problem, model.graph.clock, worst=settings.request_order == "worst")
    if settings.request_order == "exact":
        order, notice = solve_order(problem, order, model.graph.clock, str(settings.solver))
        model.notices.append(notice)
    return order


def _open_only_with_representative(model: Model, clusters: Assignable) -> None:
    for position, (k, (_, *others)) in enumerate(clusters.items(), 1):
        if others:
            members = total(model["y", r, k] for r in others)
            model.add(f"open_{k}", members <= (len(clusters) - position) * model["y", k, k])


def _keep_incompatible_apart(model: Model, clusters: Assignable) -> None:
    for k, requests in clusters.items():
        for r, s in combinations(requests, 2):
            if model.graph.incompatible[r, s]:
                model.add(f"apart_{r}_{s}_{k}", model["y", r, k] + model["y", s, k] <= 1)


def algebra(instance: Instance, settings: Settings) -> tuple[RowGroup, ...]:
    apart = RowGroup(
        "(34)",
        "Incompatible requests stay apart",
        r"y_{rk} + y_{r'k} \le 1 \quad (r, r') \in W,\ k \in R",
    )
    return (
        *vehicle_algebra(27, "R", "cluster"),
        RowGroup("(31)", "Fleet size", r"\sum_{k \in R} y_{kk} \le |K|"),
        RowGroup("(32)", "One cluster per request", r"\sum_{k \le r} y_{rk} = 1 \quad r \in R"),
        RowGroup(
            "(33)",
            "A cluster is open only with its representative",
            r"\sum_{r > k} y_{rk} \le (|R| - k)\, y_{kk} \quad k \in R",
        ),
        *([apart] if incompatible_pairs.RULE.name in (settings.preprocess or ()) else []),
        *time_algebra(instance, settings, ("(35)", "(36)", "(37)", ""), by_vehicle=True),
        *load_algebra(instance, by_vehicle=True),
        RowGroup("(38)", "Binary choices", r"x_{ij}^k,\ y_{rk} \in \{0, 1\}"),
    )


REQUEST_ORDER = Option(
    name="request_order",
    title="Request order",
    explanation="A cluster has arcs only for later requests, so the order sets the model's size.",
    latex=r"\min \sum_k \Big( \sum_{i < j} e_{ij} z_{ij}^k + \sum_j e_j v_j^k \Big)",
    citation="Aziez et al. (2020), (40)-(48) and section 6.2.1",
    default="best",
    choices=(
        ("given", "As given"),
        ("worst", "Worst found"),
        ("best", "Best found"),
        ("exact", "Best, proven"),
    ),
)

FORMULATION = Formulation(
    name="arf",
    title="Representatives",
    explanation="Each route is named after its first request, so no two routes can swap.",
    latex=r"x_{ij}^k = 1 \iff \text{the route of request } k \text{ goes from } i \text{ to } j",
    citation="Aziez et al. (2020), section 3.3",
    correction=(
        "The model for the exact order of the requests gets (44), which the paper leaves out. It "
        "is used for up to 7 requests."
    ),
    build=build,
    check_size=check_size,
    per_arc=lambda instance, _, share: share**2 * len(instance.requests) / 3,
    algebra=algebra,
    options=(REQUEST_ORDER, AS_PDPTW),
)
