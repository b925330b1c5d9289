"""The three-index formulation, (1)-(10) of Aziez et al. (2020), from Naccache et al. (2018)."""

from engine.formulations.formulation import Formulation
from engine.formulations.loads import add_loads, load_algebra
from engine.formulations.model import Model
from engine.formulations.rides import add_ride_limits, add_route_duration
from engine.formulations.size_limit import require_within_size_limit
from engine.formulations.symbols import VEHICLE_FLOW, define
from engine.formulations.times import add_mtz_times, add_precedence, add_start_times, time_algebra
from engine.formulations.vehicles import (
    add_one_vehicle_per_request,
    add_vehicle_flows,
    vehicle_algebra,
    vehicle_binary_algebra,
)
from engine.preprocess.graph import Graph
from engine.problem.instance import Instance
from engine.registry.algebra import ConstraintGroup
from engine.runs.settings import Settings


def check_size(graph: Graph, settings: Settings) -> None:
    """Raise ModelTooLargeError if the model would exceed the size limit."""
    require_within_size_limit(graph, "three-index", graph.vehicles * int(graph.allowed.sum()))


def build(graph: Graph, settings: Settings) -> Model:
    """Build the model. Every vehicle may serve every request."""
    check_size(graph, settings)
    model = Model(FORMULATION.name, graph)
    vehicles = dict.fromkeys(range(graph.vehicles), range(len(graph.requests)))

    y = add_vehicle_flows(model, vehicles)  # Aziez (2)-(4), (9)
    model.minimise_cost()  # Aziez (1)
    add_one_vehicle_per_request(model, y, vehicles)  # Aziez (5)
    add_start_times(model)  # Aziez (7), (10)
    add_mtz_times(model, by_vehicle=True)  # Aziez (6)
    add_precedence(model)  # Aziez (8)
    add_ride_limits(model)  # Not in this paper; Ropke (10), (11)
    add_route_duration(model)  # Ours
    add_loads(model)  # Not in this paper; Ropke (8), (13)
    return model


def algebra(instance: Instance, settings: Settings) -> tuple[ConstraintGroup, ...]:
    """Return the formulas of the model, as it is built for this instance and these settings."""
    return (
        *vehicle_algebra(1, "K", "vehicle"),
        ConstraintGroup(
            name="assignment",
            equation="(5)",
            title="One vehicle per request",
            latex=r"\sum_{k \in K} y_{rk} = 1 \quad r \in R",
            meaning="Exactly one vehicle serves each request.",
            symbols=define("y_vehicle K R"),
            constraints=("serve_r",),
        ),
        *time_algebra(
            instance, settings, flow=VEHICLE_FLOW, mtz="(6)", windows="(7)", precedence="(8)"
        ),
        *load_algebra(instance, flow=VEHICLE_FLOW),
        vehicle_binary_algebra("(9)", "vehicle"),
    )


FORMULATION = Formulation(
    name="three-index",
    title="Three-index",
    explanation="Gives each vehicle its own arc variables. It is simple, but large and symmetric.",
    latex=r"x_{ij}^k = 1 \iff \text{vehicle } k \text{ drives from } i \text{ to } j",
    citation="Aziez et al. (2020), section 3.1",
    correction="The indices of (3) and (5) are corrected.",
    build=build,
    check_size=check_size,
    size_per_arc=lambda instance, *_: instance.vehicles,
    algebra=algebra,
)
