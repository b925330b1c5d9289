"""The compact two-index formulation, (1)-(14) of Furtado et al. (2017), with its fixings.

A route begins at a pickup, so only pickups need a label. With several pickups per request, the
paper's constant n becomes the number of pickups. Its M = l_i - e_j lacks the travel time, and
would remove feasible plans; the time rows here are those of `engine.formulations.times`.
"""

from engine.formulations.degrees import add_degrees, binary_algebra, degree_algebra
from engine.formulations.formulation import Formulation
from engine.formulations.labels import add_route_labels, label_algebra
from engine.formulations.limit import require_room
from engine.formulations.loads import add_loads, load_algebra
from engine.formulations.model import Model
from engine.formulations.times import add_times, time_algebra
from engine.method import RowGroup
from engine.preprocess.graph import Graph
from engine.problem.amounts import TOLERANCE
from engine.problem.instance import Instance
from engine.problem.network import Network
from engine.runs.settings import Settings


def check_size(graph: Graph, settings: Settings) -> None:
    require_room(graph, "compact two-index", int(graph.allowed.sum()), 2)


def build(graph: Graph, settings: Settings) -> Model:
    check_size(graph, settings)
    model = Model(FORMULATION.name, graph)
    add_degrees(model, (arc for arc in graph.arcs if not is_fixed(graph.net, *arc)))
    add_times(model, by_vehicle=False)
    add_loads(model)
    add_route_labels(model, sorted(p for p, _ in graph.pickups_and_deliveries))
    model.minimise_cost()
    return model


def is_fixed(net: Network, i: int, j: int) -> bool:
    """The fixings to 0 of section 4. The paper's node n + 1 is read as the end depot."""
    i_is_pickup, j_is_pickup = net.delivery[i] not in (i, -1), net.delivery[j] not in (j, -1)
    if i == net.start or j == net.end:
        return i_is_pickup or (i == net.start and not j_is_pickup)
    if net.delivery[j] == i or net.earliest[i] + net.tau[i, j] > net.latest[j] + TOLERANCE:
        return True
    # Both loads are on board at once, unless i is delivered first, or they are one and the same.
    together = (i_is_pickup or not j_is_pickup) and net.delivery[i] != j
    return together and abs(net.load[i]) + abs(net.load[j]) > net.capacity + TOLERANCE


def algebra(instance: Instance, settings: Settings) -> tuple[RowGroup, ...]:
    return (
        *degree_algebra(1),
        *time_algebra(instance, settings, ("(4)", "(6)", "(8)", ""), by_vehicle=False),
        *load_algebra(instance, ("(5)", "(7)"), by_vehicle=False),
        *label_algebra(9, "P"),
        RowGroup(
            "",
            "Fixings",
            r"\begin{aligned} x_{0,d_r} = x_{p,E} = x_{d_r,p} &= 0 && p \in P_r \\"
            r"x_{ij} &= 0 && a_i + s_i + t_{ij} > b_j \\"
            r"x_{ij} &= 0 && |q_i| + |q_j| > Q, \text{ both on board} \end{aligned}",
        ),
        binary_algebra("(14)"),
    )


FORMULATION = Formulation(
    name="furtado",
    title="Route labels (Furtado)",
    explanation="Each stop carries the number of its route's first stop, so no row need be lazy.",
    latex=r"v_i = j \iff \text{the route of } i \text{ begins at pickup } j",
    citation="Furtado et al. (2017), section 3",
    correction=(
        "M includes the travel time, the fixings read 2n+1 for n+1, and those on capacity are for "
        "two different loads. As printed, each removes feasible plans. Labels count the pickups."
    ),
    build=build,
    check_size=check_size,
    per_arc=lambda *_: 3,
    algebra=algebra,
)
