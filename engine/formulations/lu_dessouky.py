"""The formulation of Lu and Dessouky (2004), derived from section 2.3 of Furtado et al. (2017).

With m vehicles there are m + 1 copies of the depot, and vehicle k drives from copy k to copy k + 1.
So all the routes together form one tour, and b_ij = 1 says that i comes before j on it. The arc
that closes the tour is always used, so it has no variable. Furtado et al. describe the model in
words, so its constraints have no equation numbers.
"""

import math
from itertools import combinations, permutations

from engine.formulations.formulation import Formulation
from engine.formulations.linear import Linear, total, weighted_sum
from engine.formulations.model import Key, Model
from engine.formulations.rides import add_ride_limits, add_route_duration
from engine.formulations.size_limit import require_within_size_limit
from engine.formulations.symbols import TOUR_FLOW, define
from engine.formulations.times import add_mtz_times, add_precedence, add_start_times, time_algebra
from engine.preprocess.graph import Graph
from engine.problem.features import Feature
from engine.problem.instance import Instance
from engine.problem.network import Arc
from engine.problem.plan import Plan
from engine.registry.algebra import ConstraintGroup
from engine.runs.settings import Settings

ByPair = dict[Arc, Linear]
"""Variables that are indexed by two nodes."""


def check_size(graph: Graph, settings: Settings) -> None:
    """Raise ModelTooLargeError if the model would exceed the size limit."""
    nodes = len(graph.stops) + graph.vehicles + 1
    at_depot = int(graph.allowed[graph.start].sum() + graph.allowed[:, graph.end].sum())
    arcs = int(graph.allowed.sum()) + (graph.vehicles - 1) * at_depot
    require_within_size_limit(graph, "Lu and Dessouky", arcs + nodes**2, extra=2 * arcs * nodes)


def build(graph: Graph, settings: Settings) -> Model:
    """Build the model. The copies of the depot are numbered after all other nodes."""
    check_size(graph, settings)
    depots = [graph.end + 1 + k for k in range(graph.vehicles + 1)]
    nodes = [*graph.stops, *depots]
    model = Model(FORMULATION.name, graph)

    x = _add_arc_variables(model, depots)
    model.minimise_cost()
    _add_degrees(model, x, nodes, depots)
    b = _add_order_variables(model, nodes, depots)
    _link_order_to_arcs(model, x, b, nodes)
    _add_pairing(model, b, depots)
    _add_capacity(model, b)
    add_start_times(model)  # As Furtado (6)
    add_mtz_times(model, by_vehicle=False)  # As Furtado (4), corrected
    add_precedence(model)  # As Furtado (8)
    add_ride_limits(model)  # As Ropke (10), (11)
    add_route_duration(model)  # Ours
    model.encoders.append(lambda plan: _encode(plan, depots))
    return model


def _add_arc_variables(model: Model, depots: list[int]) -> ByPair:
    """Add x_ij for each arc of the tour. An idle vehicle goes straight to the next depot copy."""
    graph, K = model.graph, range(model.graph.vehicles)
    x = {(depots[k], depots[k + 1]): model.binary("idle", k) for k in K}
    for i, j in graph.arcs:
        if i == graph.start:
            for k in K:
                x[depots[k], j] = model.arc_variable(i, j, k)
        elif j == graph.end:
            for k in K:
                x[i, depots[k + 1]] = model.arc_variable(i, j, k)
        else:
            x[i, j] = model.arc_variable(i, j)
    return x


def _add_degrees(model: Model, x: ByPair, nodes: list[int], depots: list[int]) -> None:
    """Require that the tour enters and leaves each node once, apart from its two ends."""
    for i in nodes:
        if i != depots[0]:
            model.add(f"enter_{i}", total(x[j, i] for j in nodes if (j, i) in x) == 1)
        if i != depots[-1]:
            model.add(f"leave_{i}", total(x[i, j] for j in nodes if (i, j) in x) == 1)


def _add_order_variables(model: Model, nodes: list[int], depots: list[int]) -> ByPair:
    """Add b_ij for each two nodes. Where their order is known, the bounds fix it."""
    known = {*model.graph.pickups_and_deliveries, *combinations(depots, 2)}
    for i in model.graph.stops:
        known |= {(depots[0], i), (i, depots[-1])}
    b = {}
    for i, j in permutations(nodes, 2):
        low = 1 if (i, j) in known else 0
        high = 0 if (j, i) in known else 1
        b[i, j] = model.continuous("b", (i, j), low, high)
    return b


def _link_order_to_arcs(model: Model, x: ByPair, b: ByPair, nodes: list[int]) -> None:
    """If arc (i, j) is used, i comes before j, and any other node is before both or neither."""
    for i, j in x:
        unused = 1 - x[i, j]
        model.add(f"before_{i}_{j}", x[i, j] <= b[i, j])
        model.add(f"not_after_{i}_{j}", x[i, j] <= 1 - b[j, i])
        for k in nodes:
            if k not in (i, j):
                # |b_ki - b_kj| <= 1 - x_ij
                difference = b[k, i] - b[k, j]
                model.add(f"keep_{k}_{i}_{j}", difference <= unused)
                model.add(f"gain_none_{k}_{i}_{j}", -difference <= unused)


def _add_pairing(model: Model, b: ByPair, depots: list[int]) -> None:
    """Keep a pickup and its delivery on one route: no copy of the depot lies between them."""
    for p, d in model.graph.pickups_and_deliveries:
        for k in depots[1:-1]:
            model.add(f"same_route_{p}_{k}", b[p, k] == b[d, k])


def _add_capacity(model: Model, b: ByPair) -> None:
    """Limit the load after each pickup. Earlier routes deliver all their loads, so they add 0."""
    graph, q, Q = model.graph, model.net.load.tolist(), model.net.capacity
    if math.isinf(Q):
        return
    for j, _ in graph.pickups_and_deliveries:
        on_board = weighted_sum((q[i], b[i, j]) for i in graph.stops if i != j)
        model.add(f"capacity_{j}", on_board + q[j] <= Q)


def _encode(plan: Plan, depots: list[int]) -> dict[Key, float]:
    """Return the plan's values of b, and of the variables of idle vehicles."""
    tour: list[int] = []
    for k, route in enumerate(plan.routes):
        tour += [depots[k], *route.stops]
    tour += depots[len(plan.routes) :]
    values: dict[Key, float] = {("idle", k): 1 for k in range(len(plan.routes), len(depots) - 1)}
    return values | {("b", i, j): 1 for i, j in combinations(tour, 2)}


def algebra(instance: Instance, settings: Settings) -> tuple[ConstraintGroup, ...]:
    """Return the formulas of the model, as it is built for this instance and these settings."""
    groups = list(_TOUR)
    if Feature.CAPACITY in instance.features:
        groups.append(_CAPACITY)
    return (*groups, *time_algebra(instance, settings, flow=TOUR_FLOW), _BINARY)


_TOUR = (
    ConstraintGroup(
        name="objective",
        title="Total cost",
        latex=r"\min \sum_{(i,j) \in \tilde A} c_{ij} x_{ij}",
        meaning="Minimise the cost of one tour that joins all the routes.",
        symbols=define("x c tour_arcs copies A depot"),
    ),
    ConstraintGroup(
        name="degree",
        title="Degree constraints",
        latex=(
            r"\sum_j x_{ji} = 1 \quad i \in \tilde V \setminus \{o_0\};"
            r" \quad \sum_j x_{ij} = 1 \quad i \in \tilde V \setminus \{o_m\}"
        ),
        meaning="The tour runs from $o_0$ to $o_m$, and enters and leaves every other node once.",
        symbols=define("x tour_nodes copies"),
        constraints=("enter_i", "leave_i"),
    ),
    ConstraintGroup(
        name="order",
        title="A used arc fixes the order of its ends",
        latex=r"x_{ij} \le b_{ij}, \quad x_{ij} \le 1 - b_{ji} \quad (i, j) \in \tilde A",
        meaning="If the tour goes from $i$ to $j$, then $i$ is before $j$, and not the reverse.",
        symbols=define("x before tour_arcs copies A depot"),
        constraints=("before_i_j", "not_after_i_j"),
    ),
    ConstraintGroup(
        name="same-order",
        title="Consecutive nodes have the same predecessors",
        latex=(
            r"|b_{ki} - b_{kj}| \le 1 - x_{ij}"
            r" \quad (i, j) \in \tilde A,\ k \in \tilde V \setminus \{i, j\}"
        ),
        meaning="If the tour goes from $i$ to $j$, any other node is before both or neither.",
        symbols=define("x before tour_arcs tour_nodes copies A depot"),
        constraints=("keep_k_i_j", "gain_none_k_i_j"),
    ),
    ConstraintGroup(
        name="known-order",
        title="Known orders",
        latex=(
            r"0 \le b_{ij} \le 1; \quad b_{p,d_r} = b_{o_0,i} = b_{i,o_m} = b_{o_k,o_l} = 1"
            r" \quad p \in P_r,\ i \in N,\ k < l; \quad \text{their reverses are } 0"
        ),
        meaning=(
            "A pickup is before its delivery, every stop is between the first and the last copy "
            "of the depot, and the copies are in their own order."
        ),
        symbols=define("before request copies N"),
        bounds=("b",),
    ),
    ConstraintGroup(
        name="pairing",
        title="No depot within a request",
        latex=r"b_{p,o_k} = b_{d_r,o_k} \quad p \in P_r,\ 0 < k < m",
        meaning="No copy of the depot is between a pickup and its delivery, so they share a route.",
        symbols=define("before request copies"),
        constraints=("same_route_p_k",),
    ),
)

_CAPACITY = ConstraintGroup(
    name="capacity",
    title="Capacity",
    latex=r"q_j + \sum_{i \in N} q_i\, b_{ij} \le Q \quad j \in P",
    meaning="After each pickup, what has been loaded and not yet delivered fits into a vehicle.",
    symbols=define("before q Q N P"),
    constraints=("capacity_j",),
)

_BINARY = ConstraintGroup(
    name="binary",
    title="Binary variables",
    latex=r"x_{ij} \in \{0, 1\} \quad (i, j) \in \tilde A",
    meaning="An arc is either on the tour or not.",
    symbols=define("x tour_arcs copies A depot"),
    in_bound="relaxed",
    bounds=("x", "idle"),
)


FORMULATION = Formulation(
    name="lu-dessouky",
    title="One tour (Lu and Dessouky)",
    explanation="Joins all routes into one tour, and decides the order of every two stops.",
    latex=r"b_{ij} = 1 \iff i \text{ comes before } j \text{ on the tour}",
    citation="Lu and Dessouky (2004), as described by Furtado et al. (2017), section 2.3",
    build=build,
    check_size=check_size,
    size_per_arc=lambda instance, *_: 2 * len(instance.stops),
    algebra=algebra,
)
