"""The formulation of Lu and Dessouky (2004), derived from section 2.3 of Furtado et al. (2017).

With m vehicles there are m + 1 copies of the depot, and vehicle k drives from copy k to copy k + 1.
So all the routes together are one tour, and b_ij says that i comes before j on it. The arc that
closes the tour is always used, and has no variable.
"""

import math
from itertools import permutations

import pulp

from engine.formulations.formulation import Formulation
from engine.formulations.limit import require_room
from engine.formulations.model import Key, Model, total
from engine.formulations.times import add_times, time_algebra
from engine.method import RowGroup
from engine.preprocess.graph import Graph
from engine.problem.features import Feature
from engine.problem.instance import Instance
from engine.problem.network import Arc
from engine.problem.plan import Plan
from engine.runs.settings import Settings

Tour = dict[Arc, pulp.LpVariable]


def check_size(graph: Graph, settings: Settings) -> None:
    nodes = len(graph.stops) + graph.vehicles + 1
    at_depot = int(graph.allowed[graph.start].sum() + graph.allowed[:, graph.end].sum())
    arcs = int(graph.allowed.sum()) + (graph.vehicles - 1) * at_depot
    require_room(graph, "Lu and Dessouky", arcs + nodes**2, more_rows=2 * arcs * nodes)


def build(graph: Graph, settings: Settings) -> Model:
    check_size(graph, settings)
    depots = [graph.end + 1 + k for k in range(graph.vehicles + 1)]
    nodes = [*graph.stops, *depots]

    model = Model(FORMULATION.name, graph)
    x = _add_tour(model, nodes, depots)
    _add_order(model, x, nodes, depots)
    _add_requests(model, depots)
    _add_capacity(model)
    add_times(model, by_vehicle=False)
    model.minimise_cost()
    model.encoders.append(lambda plan: _encode(plan, depots))
    return model


def _add_tour(model: Model, nodes: list[int], depots: list[int]) -> Tour:
    graph = model.graph
    x: Tour = {(depots[k], depots[k + 1]): model.binary("idle", k) for k in range(graph.vehicles)}
    for i, j in graph.arcs:
        if i != graph.start and j != graph.end:
            x[i, j] = model.arc_variable(i, j)
        for k in range(graph.vehicles) if i == graph.start or j == graph.end else ():
            arc = (depots[k], j) if i == graph.start else (i, depots[k + 1])
            x[arc] = model.arc_variable(i, j, k)
    for i in nodes:
        if i != depots[0]:
            model.add(f"enter_{i}", total(x[j, i] for j in nodes if (j, i) in x) == 1)
        if i != depots[-1]:
            model.add(f"leave_{i}", total(x[i, j] for j in nodes if (i, j) in x) == 1)
    return x


def _add_order(model: Model, x: Tour, nodes: list[int], depots: list[int]) -> None:
    """Along an arc (i, j), what is before i is what is before j, apart from i itself."""
    known = {
        *model.graph.pickups_and_deliveries,
        *((i, j) for i in depots for j in depots if i < j),
    }
    known |= {arc for i in model.graph.stops for arc in ((depots[0], i), (i, depots[-1]))}
    b = {
        (i, j): model.continuous("b", (i, j), (i, j) in known, (j, i) not in known)
        for i, j in permutations(nodes, 2)
    }
    for (i, j), used in x.items():
        model.add(f"before_{i}_{j}", used <= b[i, j])
        model.add(f"not_after_{i}_{j}", used + b[j, i] <= 1)
        for k in nodes:
            if k not in (i, j):
                for name, sign in (("keep", 1), ("gain_none", -1)):
                    terms = [(b[k, i], sign), (b[k, j], -sign), (used, 1)]
                    row = pulp.LpConstraint(terms, pulp.LpConstraintLE, rhs=1)
                    model.add(f"{name}_{k}_{i}_{j}", row)


def _add_requests(model: Model, depots: list[int]) -> None:
    """Two stops are on one route if no depot lies between them."""
    for p, d in model.graph.pickups_and_deliveries:
        for k in depots[1:-1]:
            model.add(f"same_route_{p}_{k}", model["b", p, k] == model["b", d, k])


def _add_capacity(model: Model) -> None:
    """The earlier routes have delivered all that they collected, so they add nothing."""
    graph, q = model.graph, model.net.load.tolist()
    for j, _ in graph.pickups_and_deliveries if math.isfinite(model.net.capacity) else ():
        before = pulp.LpAffineExpression((model["b", i, j], q[i]) for i in graph.stops if i != j)
        model.add(f"capacity_{j}", before + q[j] <= model.net.capacity)


def _encode(plan: Plan, depots: list[int]) -> dict[Key, float]:
    tour = [i for k, route in enumerate(plan.routes) for i in (depots[k], *route.stops)]
    tour += depots[len(plan.routes) :]
    values: dict[Key, float] = {("idle", k): 1 for k in range(len(plan.routes), len(depots) - 1)}
    return values | {("b", i, j): 1 for place, j in enumerate(tour) for i in tour[:place]}


def algebra(instance: Instance, settings: Settings) -> tuple[RowGroup, ...]:
    capacity = RowGroup("", "Capacity", r"q_j + \sum_i q_i\, b_{ij} \le Q \quad j \in P")
    return (
        RowGroup("", "Total cost", r"\min \sum_{(i,j) \in \tilde A} c_{ij} x_{ij}"),
        RowGroup(
            "",
            "One tour through the stops and the depots",
            r"\sum_j x_{ji} = \sum_j x_{ij} = 1 \quad i \in N \cup \{o_0, \dots, o_m\}",
        ),
        RowGroup("", "An arc orders its ends", r"x_{ij} \le b_{ij}, \quad x_{ij} \le 1 - b_{ji}"),
        RowGroup(
            "",
            "The order passes along an arc",
            r"|b_{ki} - b_{kj}| \le 1 - x_{ij} \quad k \ne i, j",
        ),
        RowGroup(
            "",
            "Known orders, whose reverse is 0",
            r"b_{p,d_r} = b_{o_0,i} = b_{i,o_m} = 1, \quad b_{o_k,o_l} = 1 \quad k < l",
        ),
        RowGroup("", "No depot within a request", r"b_{p,o_k} = b_{d_r,o_k} \quad p \in P_r"),
        *([capacity] if Feature.CAPACITY in instance.features else []),
        *time_algebra(instance, settings, ("", "", "", ""), by_vehicle=False),
        RowGroup("", "Binary choices", r"x_{ij} \in \{0, 1\}, \quad 0 \le b_{ij} \le 1"),
    )


FORMULATION = Formulation(
    name="lu-dessouky",
    title="One tour (Lu and Dessouky)",
    explanation="Joins all routes into one tour, and says of any two stops which comes first.",
    latex=r"b_{ij} = 1 \iff i \text{ comes before } j \text{ on the tour}",
    citation="Lu and Dessouky (2004), as described by Furtado et al. (2017), section 2.3",
    build=build,
    check_size=check_size,
    per_arc=lambda instance, *_: 2 * len(instance.stops),
    algebra=algebra,
)
