"""PDPTW1, (1)-(13) of Ropke et al. (2007): a model with arcs, start times and loads.

The paper's B_i is S_i here. Its nonlinear (5) and (6) are used in their linear forms (12) and (13).
"""

from engine.formulations.degrees import (
    add_arc_variables,
    add_degrees,
    add_fleet_limit,
    binary_algebra,
    degree_algebra,
    pairing_algebra,
)
from engine.formulations.formulation import Formulation
from engine.formulations.liftings import LIFTINGS, lifting_algebra, two_cycle_algebra
from engine.formulations.loads import add_loads, load_algebra
from engine.formulations.model import Model
from engine.formulations.rides import add_ride_limits, add_route_duration
from engine.formulations.size_limit import require_within_size_limit
from engine.formulations.times import add_mtz_times, add_precedence, add_start_times, time_algebra
from engine.preprocess.graph import Graph
from engine.problem.instance import Instance
from engine.registry.algebra import ConstraintGroup
from engine.runs.settings import Settings


def check_size(graph: Graph, settings: Settings) -> None:
    """Raise ModelTooLargeError if the model would exceed the size limit."""
    require_within_size_limit(graph, "PDPTW1", int(graph.allowed.sum()))


def build(graph: Graph, settings: Settings) -> Model:
    """Build the model, with the liftings that the settings name."""
    check_size(graph, settings)
    model = Model(FORMULATION.name, graph)

    x = add_arc_variables(model, graph.arcs)  # Ropke (9)
    model.minimise_cost()  # Ropke (1)
    add_degrees(model, x)  # Ropke (2), (3)
    add_fleet_limit(model, x)  # Not in this paper; Aziez (14)
    # Ropke (4) is exponentially many constraints, so it is lazy: see `engine.cuts.pairing`.
    add_start_times(model)  # Ropke (7)
    add_mtz_times(model, by_vehicle=False)  # Ropke (12)
    # Without a ride limit, it is (4) that puts a delivery after its pickup.
    add_precedence(model, only_limited_rides=True)  # Ropke (10), (11): the lower limit
    add_ride_limits(model)  # Ropke (10), (11): the upper limit
    add_route_duration(model)  # Ours
    add_loads(model)  # Ropke (8), (13)
    for name in settings.liftings or ():
        LIFTINGS[name].apply(model)  # Ropke (14)-(19)
    return model


def algebra(instance: Instance, settings: Settings) -> tuple[ConstraintGroup, ...]:
    """Return the formulas of the model, as it is built for this instance and these settings."""
    groups = (
        *degree_algebra(1),
        pairing_algebra("(4)", in_bound="yes"),
        *time_algebra(
            instance,
            settings,
            mtz="(12)",
            windows="(7)",
            precedence="(11)",
            rides="(10)-(11)",
            only_limited_rides=True,
        ),
        *load_algebra(instance, mtz="(13)", capacity="(8)"),
        *(lifting_algebra(LIFTINGS[name], instance, settings) for name in settings.liftings or ()),
        *two_cycle_algebra(settings),
        binary_algebra("(9)"),
    )
    # A lifted MTZ constraint takes the place of the plain one, whose name it has.
    return tuple({group.name: group for group in groups}.values())


FORMULATION = Formulation(
    name="ropke1",
    title="Times and loads (PDPTW1)",
    explanation="Uses MTZ constraints for times and loads, and lazy constraints for pairing.",
    latex=r"B_i, Q_i: \text{the start of service at } i, \text{ and the load after it}",
    citation="Ropke et al. (2007), section 2",
    correction="With several pickups, (4) applies as soon as one of them is in the set.",
    build=build,
    check_size=check_size,
    algebra=algebra,
    own_families=("pairing",),
    has_liftings=True,
)
