"""PDPTW2, (20)-(26) of Ropke et al. (2007): a model with arc variables only.

Constraints (23) to (25) are lazy: they are added when a solution violates them. Ride limits and
route duration are enforced by (25), through the paths that they make infeasible.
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
from engine.formulations.model import Model
from engine.formulations.size_limit import require_within_size_limit
from engine.formulations.symbols import define
from engine.preprocess.graph import Graph
from engine.problem.features import Feature
from engine.problem.instance import Instance
from engine.registry.algebra import ConstraintGroup
from engine.runs.settings import Settings


def check_size(graph: Graph, settings: Settings) -> None:
    """Raise ModelTooLargeError if the model would exceed the size limit."""
    require_within_size_limit(graph, "PDPTW2", int(graph.allowed.sum()), has_times=False)


def build(graph: Graph, settings: Settings) -> Model:
    """Build the model without its lazy constraints."""
    check_size(graph, settings)
    model = Model(FORMULATION.name, graph)

    x = add_arc_variables(model, graph.arcs)  # Ropke (26)
    model.minimise_cost()  # Ropke (20)
    add_degrees(model, x)  # Ropke (21), (22)
    add_fleet_limit(model, x)  # Not in this paper; Aziez (14)
    # Ropke (23) is lazy: see `engine.cuts.pairing`.
    # Ropke (24) is lazy: see `engine.cuts.subtour` and `engine.cuts.capacity`.
    # Ropke (25) is lazy: see `engine.cuts.infeasible_path`.
    return model


def algebra(instance: Instance, settings: Settings) -> tuple[ConstraintGroup, ...]:
    """Return the formulas of the model, as it is built for this instance and these settings.

    The paper's (24) is printed as two groups, because only its subtours are separated exactly.
    """
    groups = [
        *degree_algebra(20),
        pairing_algebra("(23)", in_bound="yes"),
        subtour_algebra("(24)", in_bound="yes"),
    ]
    if Feature.CAPACITY in instance.features:
        groups.append(_CAPACITY)
    return (*groups, _INFEASIBLE_PATHS, binary_algebra("(26)"))


_CAPACITY = ConstraintGroup(
    name="capacity",
    equation="(24)",
    title="Rounded capacity",
    latex=r"x(S) \le |S| - \lceil\, |q(S)| / Q \,\rceil \quad S \subseteq N",
    meaning="Vehicles must enter a set of stops often enough to carry its load.",
    symbols=define("S inside x q_set q Q N"),
    in_bound="partly",
    lazy=True,
    family="capacity",
)

_INFEASIBLE_PATHS = ConstraintGroup(
    name="paths",
    equation="(25)",
    title="Infeasible paths",
    latex=r"\sum_{(i,j) \in F} x_{ij} \le |F| - 1 \quad F \text{ is in no feasible route}",
    meaning="If no feasible route contains a path, at least one of its arcs stays unused.",
    symbols=define("path x"),
    in_bound="partly",
    lazy=True,
    family="infeasible-path",
)


FORMULATION = Formulation(
    name="ropke2",
    title="Arcs only (PDPTW2)",
    explanation="Has no time or load variables: lazy constraints forbid every infeasible route.",
    latex=r"x_{ij} = 1 \iff \text{some vehicle drives from } i \text{ to } j",
    citation="Ropke et al. (2007), section 2",
    build=build,
    check_size=check_size,
    algebra=algebra,
    own_families=("subtour", "pairing", "capacity", "infeasible-path"),
    has_times=False,
)
