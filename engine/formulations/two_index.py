"""The two-index formulation, (11)-(21) of Aziez et al. (2020), with the route labels (22)-(26).

There are exponentially many constraints (15) and (16). So they are lazy: `engine.cuts.lazy` adds
one when an integer solution violates it. They are not in the LP bound.
"""

from engine.formulations.degrees import (
    add_arc_variables,
    add_degrees,
    add_fleet_limit,
    binary_algebra,
    degree_algebra,
    pairing_algebra,
    subtour_algebra,
)
from engine.formulations.formulation import Formulation
from engine.formulations.labels import add_route_labels, label_algebra
from engine.formulations.loads import add_loads, load_algebra
from engine.formulations.model import Model
from engine.formulations.rides import add_ride_limits, add_route_duration
from engine.formulations.size_limit import require_within_size_limit
from engine.formulations.times import add_mtz_times, add_precedence, add_start_times, time_algebra
from engine.preprocess.graph import Graph
from engine.problem.instance import Instance
from engine.registry.algebra import ConstraintGroup
from engine.registry.option import Option
from engine.runs.settings import Settings
from engine.transform.delivery_copies import AS_PDPTW


def check_size(graph: Graph, settings: Settings) -> None:
    """Raise ModelTooLargeError if the model would exceed the size limit."""
    label_constraints = 2 if settings.route_labels else 0
    require_within_size_limit(
        graph, "two-index", int(graph.allowed.sum()), extra_per_arc=label_constraints
    )


def build(graph: Graph, settings: Settings) -> Model:
    """Build the model without its lazy constraints."""
    check_size(graph, settings)
    model = Model(FORMULATION.name, graph)

    x = add_arc_variables(model, graph.arcs)  # Aziez (20)
    model.minimise_cost()  # Aziez (11)
    add_degrees(model, x)  # Aziez (12), (13)
    add_fleet_limit(model, x)  # Aziez (14)
    # Aziez (15) is lazy: see `engine.cuts.subtour`.
    # Aziez (16), corrected, is lazy: see `engine.cuts.pairing`.
    add_start_times(model)  # Aziez (18), (21)
    add_mtz_times(model, by_vehicle=False)  # Aziez (17)
    add_precedence(model)  # Aziez (19)
    add_ride_limits(model)  # Not in this paper; Ropke (10), (11)
    add_route_duration(model)  # Ours
    add_loads(model)  # Not in this paper; Ropke (8), (13)
    if settings.route_labels:
        add_route_labels(model, graph.stops)  # Aziez (22)-(26), corrected
    return model


def algebra(instance: Instance, settings: Settings) -> tuple[ConstraintGroup, ...]:
    """Return the formulas of the model, as it is built for this instance and these settings."""
    labels = label_algebra(22, "N") if settings.route_labels else ()
    return (
        *degree_algebra(11, fleet="(14)"),
        subtour_algebra("(15)", in_bound="no"),
        pairing_algebra("(16)", in_bound="no"),
        *time_algebra(instance, settings, mtz="(17)", windows="(18)", precedence="(19)"),
        *labels,
        *load_algebra(instance),
        binary_algebra("(20)"),
    )


ROUTE_LABELS = Option(
    name="route_labels",
    title="Route labels",
    explanation="Passes a label along each route, so pairing needs no lazy constraints.",
    latex=r"|v_j - v_i| \le |N| (1 - x_{ij}), \quad v_{d_r} = v_p",
    citation="Aziez et al. (2020), (22)-(26), corrected; from Furtado et al. (2017)",
    default=True,
)

FORMULATION = Formulation(
    name="two-index",
    title="Two-index",
    explanation="Has one variable per arc. Extra constraints keep each request on one route.",
    latex=r"x_{ij} = 1 \iff \text{some vehicle drives from } i \text{ to } j",
    citation="Aziez et al. (2020), section 3.2",
    correction=(
        "(25) and (26) compare the labels of both ends of an arc; as printed they have no effect. "
        "(16) applies as soon as one pickup of a request is in the set."
    ),
    build=build,
    check_size=check_size,
    size_per_arc=lambda instance, settings, share: 3 if settings.route_labels else 1,
    algebra=algebra,
    options=(ROUTE_LABELS, AS_PDPTW),
)
