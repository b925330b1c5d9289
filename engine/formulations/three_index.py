"""The three-index formulation, (1)-(10) of Aziez et al. (2020), from Naccache et al. (2018)."""

from engine.formulations.formulation import Formulation
from engine.formulations.limit import require_room
from engine.formulations.loads import add_loads, load_algebra
from engine.formulations.model import Model
from engine.formulations.times import add_times, time_algebra
from engine.formulations.vehicles import add_vehicles, vehicle_algebra
from engine.method import RowGroup
from engine.preprocess.graph import Graph
from engine.problem.instance import Instance
from engine.runs.settings import Settings


def check_size(graph: Graph, settings: Settings) -> None:
    require_room(graph, "three-index", graph.vehicles * int(graph.allowed.sum()))


def build(graph: Graph, settings: Settings) -> Model:
    check_size(graph, settings)
    model = Model(FORMULATION.name, graph)
    add_vehicles(model, dict.fromkeys(range(graph.vehicles), range(len(graph.requests))))
    add_times(model, by_vehicle=True)
    add_loads(model)
    model.minimise_cost()
    return model


def algebra(instance: Instance, settings: Settings) -> tuple[RowGroup, ...]:
    return (
        *vehicle_algebra(1, "K", "vehicle"),
        RowGroup("(5)", "One vehicle per request", r"\sum_{k \in K} y_{rk} = 1 \quad r \in R"),
        *time_algebra(instance, settings, ("(6)", "(7)", "(8)", ""), by_vehicle=True),
        *load_algebra(instance, by_vehicle=True),
        RowGroup("(9)", "Binary choices", r"x_{ij}^k,\ y_{rk} \in \{0, 1\}"),
    )


FORMULATION = Formulation(
    name="three-index",
    title="Three-index",
    explanation="Every vehicle has its own arcs: simple, but large and full of symmetry.",
    latex=r"x_{ij}^k = 1 \iff \text{vehicle } k \text{ drives from } i \text{ to } j",
    citation="Aziez et al. (2020), section 3.1",
    correction="The indices of (3) and (5) are mended.",
    build=build,
    check_size=check_size,
    per_arc=lambda instance, *_: instance.vehicles,
    algebra=algebra,
)
