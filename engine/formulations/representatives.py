"""The asymmetric representatives formulation, (27)-(39) of Aziez et al. (2020).

The requests are put in an order. Cluster k is the route whose first request in that order is k, its
representative. So a cluster has variables only for k and later requests. As in (45), it has none
for a request that is incompatible with k.
"""

from itertools import combinations

from engine.formulations.formulation import Formulation
from engine.formulations.linear import total
from engine.formulations.loads import add_loads, load_algebra
from engine.formulations.model import Model
from engine.formulations.request_order import OrderProblem, search_order
from engine.formulations.request_order_model import solve_order
from engine.formulations.rides import add_ride_limits, add_route_duration
from engine.formulations.size_limit import require_within_size_limit
from engine.formulations.symbols import CLUSTER_FLOW, define
from engine.formulations.times import add_mtz_times, add_precedence, add_start_times, time_algebra
from engine.formulations.vehicles import (
    Assignable,
    Assignment,
    add_one_vehicle_per_request,
    add_vehicle_flows,
    count_arc_variables,
    vehicle_algebra,
    vehicle_binary_algebra,
)
from engine.preprocess import incompatible_pairs
from engine.preprocess.graph import Graph
from engine.problem.instance import Instance
from engine.registry.algebra import ConstraintGroup
from engine.registry.option import Option
from engine.runs.settings import Settings
from engine.transform.delivery_copies import AS_PDPTW


def check_size(graph: Graph, settings: Settings) -> None:
    """Raise ModelTooLargeError if the model would exceed the size limit."""
    order = _order_requests(Model(FORMULATION.name, graph), settings)
    _check_clusters_size(graph, _clusters(graph, order))


def build(graph: Graph, settings: Settings) -> Model:
    """Order the requests, and build the model for that order."""
    model = Model(FORMULATION.name, graph)
    model.representatives = _order_requests(model, settings)
    clusters = _clusters(graph, model.representatives)
    _check_clusters_size(graph, clusters)

    y = add_vehicle_flows(model, clusters)  # Aziez (28)-(30), (38)
    model.minimise_cost()  # Aziez (27)
    add_one_vehicle_per_request(model, y, clusters)  # Aziez (32)
    model.add("fleet", total(y[k, k] for k in clusters) <= graph.vehicles)  # Aziez (31)
    _open_only_with_representative(model, y, clusters)  # Aziez (33)
    _separate_incompatible_requests(model, y, clusters)  # Aziez (34)
    add_start_times(model)  # Aziez (36), (39)
    add_mtz_times(model, by_vehicle=True)  # Aziez (35)
    add_precedence(model)  # Aziez (37)
    add_ride_limits(model)  # Not in this paper; Ropke (10), (11)
    add_route_duration(model)  # Ours
    add_loads(model)  # Not in this paper; Ropke (8), (13)
    return model


def _clusters(graph: Graph, order: list[int]) -> Assignable:
    """Return the requests that each cluster may serve. Its representative comes first."""
    return {
        k: [r for r in order[position:] if not graph.incompatible[k, r]]
        for position, k in enumerate(order)
    }


def _check_clusters_size(graph: Graph, clusters: Assignable) -> None:
    require_within_size_limit(graph, "representatives", count_arc_variables(graph, clusters))


def _order_requests(model: Model, settings: Settings) -> list[int]:
    """Return the order that the settings ask for. The exact order adds a notice to the model."""
    if settings.request_order == "given":
        return list(range(len(model.graph.requests)))
    problem = OrderProblem.of(model.graph)
    order = search_order(problem, model.graph.clock, worst=settings.request_order == "worst")
    if settings.request_order == "exact":
        order, notice = solve_order(problem, order, model.graph.clock, str(settings.solver))
        model.notices.append(notice)
    return order


def _open_only_with_representative(model: Model, y: Assignment, clusters: Assignable) -> None:
    """Let a cluster serve other requests only if it serves its representative."""
    for position, k in enumerate(clusters, 1):
        others = clusters[k][1:]
        later = len(clusters) - position  # This is the paper's |R| - k.
        if others:
            model.add(f"open_{k}", total(y[r, k] for r in others) <= later * y[k, k])  # Aziez (33)


def _separate_incompatible_requests(model: Model, y: Assignment, clusters: Assignable) -> None:
    """Forbid two incompatible requests in one cluster."""
    for k, requests in clusters.items():
        for r, s in combinations(requests, 2):
            if model.graph.incompatible[r, s]:
                model.add(f"apart_{r}_{s}_{k}", y[r, k] + y[s, k] <= 1)  # Aziez (34)


def algebra(instance: Instance, settings: Settings) -> tuple[ConstraintGroup, ...]:
    """Return the formulas of the model, as it is built for this instance and these settings."""
    groups = [*vehicle_algebra(27, "R", "cluster"), _FLEET, _ASSIGNMENT, _REPRESENTATIVE]
    if incompatible_pairs.RULE.name in (settings.preprocess or ()):
        groups.append(_INCOMPATIBLE)
    return (
        *groups,
        *time_algebra(
            instance, settings, flow=CLUSTER_FLOW, mtz="(35)", windows="(36)", precedence="(37)"
        ),
        *load_algebra(instance, flow=CLUSTER_FLOW),
        vehicle_binary_algebra("(38)", "cluster"),
    )


_FLEET = ConstraintGroup(
    name="fleet",
    equation="(31)",
    title="Fleet size",
    latex=r"\sum_{k \in R} y_{kk} \le |K|",
    meaning="No more clusters are open than there are vehicles.",
    symbols=define("y_cluster R_ordered K"),
    constraints=("fleet",),
)

_ASSIGNMENT = ConstraintGroup(
    name="assignment",
    equation="(32)",
    title="One cluster per request",
    latex=r"\sum_{k \le r} y_{rk} = 1 \quad r \in R; \quad y_{rk} = 0 \quad k > r",
    meaning="Each request is in its own cluster, or in the cluster of one earlier request.",
    symbols=define("y_cluster R_ordered"),
    constraints=("serve_r",),
)

_REPRESENTATIVE = ConstraintGroup(
    name="representative",
    equation="(33)",
    title="A cluster needs its representative",
    latex=r"\sum_{r > k} y_{rk} \le (|R| - k)\, y_{kk} \quad k \in R",
    meaning="Cluster $k$ can serve later requests only if it serves request $k$ itself.",
    symbols=define("y_cluster R_ordered"),
    constraints=("open_k",),
)

_INCOMPATIBLE = ConstraintGroup(
    name="incompatible",
    equation="(34)",
    title="Incompatible requests stay apart",
    latex=(
        r"y_{rk} + y_{r'k} \le 1 \quad (r, r') \in I,\ k \in R;"
        r" \quad y_{rk} = 0 \quad (r, k) \in I"
    ),
    meaning="Two requests that cannot share a route are never in the same cluster.",
    symbols=define("y_cluster incompatible R_ordered"),
    constraints=("apart_r_s_k",),
)


REQUEST_ORDER = Option(
    name="request_order",
    title="Request order",
    explanation=(
        "A cluster has arcs only for later requests, so the order sets the model's size, and also "
        "affects its LP bound."
    ),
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
    explanation="Each route is named after its first request, which removes the symmetry.",
    latex=r"x_{ij}^k = 1 \iff \text{the route of request } k \text{ goes from } i \text{ to } j",
    citation="Aziez et al. (2020), section 3.3",
    correction=(
        "The model that finds the best order of the requests includes constraint (44), which the "
        "paper omits. That model is used for up to 7 requests."
    ),
    build=build,
    check_size=check_size,
    size_per_arc=lambda instance, _, share: share**2 * len(instance.requests) / 3,
    algebra=algebra,
    options=(REQUEST_ORDER, AS_PDPTW),
)
