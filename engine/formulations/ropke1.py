"""PDPTW1, (1)-(13) of Ropke et al. (2007): arcs, start times and loads.

The paper's B_i is S_i here. Its rows (4) are exponentially many, and are added when violated.
"""

from engine.formulations.degrees import add_degrees, binary_algebra, degree_algebra, pairing_algebra
from engine.formulations.formulation import Formulation
from engine.formulations.liftings import LIFTINGS, lifting_algebra
from engine.formulations.limit import require_room
from engine.formulations.loads import add_loads, load_algebra
from engine.formulations.model import Model
from engine.formulations.times import add_times, time_algebra
from engine.method import RowGroup
from engine.preprocess.graph import Graph
from engine.problem.features import Feature
from engine.problem.instance import Instance
from engine.runs.settings import Settings


def check_size(graph: Graph, settings: Settings) -> None:
    require_room(graph, "PDPTW1", int(graph.allowed.sum()))


def build(graph: Graph, settings: Settings) -> Model:
    check_size(graph, settings)
    model = Model(FORMULATION.name, graph)
    add_degrees(model, graph.arcs)
    # Only (11), for a ride with a limit, times a delivery after its pickup. Otherwise (4) does.
    add_times(model, by_vehicle=False, only_limited_rides=True)
    add_loads(model)
    for name in settings.liftings or ():
        LIFTINGS[name].apply(model)
    model.minimise_cost()
    return model


def algebra(instance: Instance, settings: Settings) -> tuple[RowGroup, ...]:
    has_rides = Feature.RIDE_LIMITS in instance.features
    numbers = ("(12)", "(7)", "(11)" if has_rides else None, "(10)-(11)")
    return (
        *degree_algebra(1),
        pairing_algebra("(4)"),
        *time_algebra(instance, settings, numbers, by_vehicle=False),
        *load_algebra(instance, ("(13)", "(8)"), by_vehicle=False),
        *(lifting_algebra(LIFTINGS[name], instance) for name in settings.liftings or ()),
        binary_algebra("(9)"),
    )


FORMULATION = Formulation(
    name="ropke1",
    title="Times and loads (PDPTW1)",
    explanation="Arcs, start times and loads, with rows on sets to keep each request on one route.",
    latex=r"S_i, Q_i: \text{the start of service at } i, \text{ and the load after it}",
    citation="Ropke et al. (2007), section 2",
    correction="With several pickups, (4) needs only one of them.",
    build=build,
    check_size=check_size,
    algebra=algebra,
    own_families=("pairing",),
    has_liftings=True,
)
