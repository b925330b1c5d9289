"""The compact two-index formulation, (1)-(14) of Furtado et al. (2017), with its variable fixings.

The paper's B_i is S_i here, and its window [e_i, l_i] is [a_i, b_i]. A route begins at a pickup, so
only pickups are used as labels. With several pickups per request, the paper's constant n becomes
the number of pickups. The paper's M = l_i - e_j in (4) lacks the travel time, and would remove
feasible plans. The M of `engine.formulations.times` is used instead.
"""

from engine.formulations.degrees import (
    add_arc_variables,
    add_degrees,
    add_fleet_limit,
    binary_algebra,
    degree_algebra,
)
from engine.formulations.formulation import Formulation
from engine.formulations.labels import add_route_labels, label_algebra
from engine.formulations.loads import add_loads, load_algebra
from engine.formulations.model import Model
from engine.formulations.rides import add_ride_limits, add_route_duration
from engine.formulations.size_limit import require_within_size_limit
from engine.formulations.symbols import define
from engine.formulations.times import add_mtz_times, add_precedence, add_start_times, time_algebra
from engine.preprocess.graph import Graph
from engine.problem.features import Feature
from engine.problem.instance import Instance
from engine.problem.network import Network
from engine.problem.numerics import TOLERANCE
from engine.registry.algebra import ConstraintGroup
from engine.runs.settings import Settings


def check_size(graph: Graph, settings: Settings) -> None:
    """Raise ModelTooLargeError if the model would exceed the size limit."""
    require_within_size_limit(graph, "compact two-index", int(graph.allowed.sum()), extra_per_arc=2)


def build(graph: Graph, settings: Settings) -> Model:
    """Build the model. It needs no lazy constraints unless some arcs take no time."""
    check_size(graph, settings)
    model = Model(FORMULATION.name, graph)
    arcs = (arc for arc in graph.arcs if not is_fixed_to_zero(graph.net, *arc))
    pickups = sorted(p for p, _ in graph.pickups_and_deliveries)

    x = add_arc_variables(model, arcs)  # Furtado (14)
    model.minimise_cost()  # Furtado (1)
    add_degrees(model, x)  # Furtado (2), (3)
    add_fleet_limit(model, x)  # Not in this paper; Aziez (14)
    add_start_times(model)  # Furtado (6)
    add_mtz_times(model, by_vehicle=False)  # Furtado (4), corrected
    add_precedence(model)  # Furtado (8)
    add_ride_limits(model)  # Not in this paper; Ropke (10), (11)
    add_route_duration(model)  # Ours
    add_loads(model)  # Furtado (5), (7)
    add_route_labels(model, pickups)  # Furtado (9)-(13)
    return model


def is_fixed_to_zero(net: Network, i: int, j: int) -> bool:
    """Return whether section 4 of the paper fixes x_ij to 0.

    The paper's node n + 1 is read as the end depot.
    """
    i_is_pickup = net.delivery[i] not in (i, -1)
    j_is_pickup = net.delivery[j] not in (j, -1)
    if i == net.start:
        return not j_is_pickup  # A route begins with a pickup.
    if j == net.end:
        return i_is_pickup  # A route ends with a delivery.
    if net.delivery[j] == i:
        return True  # A pickup cannot follow its own delivery.
    if net.earliest[i] + net.tau[i, j] > net.latest[j] + TOLERANCE:
        return True
    # Two loads are on board together, unless i is unloaded before j is loaded, or j delivers i.
    are_both_on_board = (i_is_pickup or not j_is_pickup) and net.delivery[i] != j
    return are_both_on_board and abs(net.load[i]) + abs(net.load[j]) > net.capacity + TOLERANCE


def algebra(instance: Instance, settings: Settings) -> tuple[ConstraintGroup, ...]:
    """Return the formulas of the model, as it is built for this instance and these settings."""
    return (
        *degree_algebra(1),
        *time_algebra(instance, settings, mtz="(4)", windows="(6)", precedence="(8)"),
        *load_algebra(instance, mtz="(5)", capacity="(7)"),
        *label_algebra(9, "P"),
        _fixing_algebra(instance),
        binary_algebra("(14)"),
    )


def _fixing_algebra(instance: Instance) -> ConstraintGroup:
    """Return the formulas of `is_fixed_to_zero`."""
    lines = [
        r"x_{0,d_r} = x_{p,E} = x_{d_r,p} &= 0 && p \in P_r",
        r"x_{ij} &= 0 && a_i + s_i + t_{ij} > b_j;\ i, j \in N",
    ]
    meaning = "Arcs that break the order of a request, or always arrive too late, are not used."
    symbols = define("x request depot window s t N")
    if Feature.CAPACITY in instance.features:
        lines.append(r"x_{ij} &= 0 && |q_i| + |q_j| > Q, \text{ both on board}")
        meaning += (
            " Nor are arcs between two loads that do not fit together. Both loads are on board "
            "unless $j$ is the delivery of $i$, or $i$ is a delivery and $j$ is a pickup."
        )
        symbols += define("q Q")
    return ConstraintGroup(
        name="fixed",
        title="Variables fixed to 0",
        latex=r"\begin{aligned} " + r" \\ ".join(lines) + r" \end{aligned}",
        meaning=meaning,
        symbols=symbols,
    )


FORMULATION = Formulation(
    name="furtado",
    title="Route labels (Furtado)",
    explanation="Labels each stop with its route's first stop, and so needs no lazy constraints.",
    latex=r"v_i = j \iff \text{the route of } i \text{ begins at pickup } j",
    citation="Furtado et al. (2017), section 3",
    correction=(
        "M includes the travel time. The variable fixings read 2n+1 for n+1, and those on capacity "
        "apply only to two different loads. As printed, each of these removes feasible plans. "
        "The constant n is replaced by the number of pickups."
    ),
    build=build,
    check_size=check_size,
    size_per_arc=lambda *_: 3,
    algebra=algebra,
)
