"""The two-index formulation, (11)-(21) of Aziez et al. (2020).

There are exponentially many rows (15) and (16), so they are left out here, and added when an
integer solution breaks one: see `engine.cuts.lazy`.
"""

from engine.formulations.degrees import add_degrees, binary_algebra, degree_algebra, pairing_algebra
from engine.formulations.formulation import Formulation
from engine.formulations.labels import add_route_labels, label_algebra
from engine.formulations.limit import require_room
from engine.formulations.loads import add_loads, load_algebra
from engine.formulations.model import Model
from engine.formulations.times import add_times, time_algebra
from engine.method import Option, RowGroup
from engine.preprocess.graph import Graph
from engine.problem.instance import Instance
from engine.runs.settings import Settings
from engine.transform.delivery_copies import AS_PDPTW


def check_size(graph: Graph, settings: Settings) -> None:
    require_room(graph, "two-index", int(graph.allowed.sum()), 2 if settings.route_labels else 0)


def build(graph: Graph, settings: Settings) -> Model:
    check_size(graph, settings)
    model = Model(FORMULATION.name, graph)
    add_degrees(model, graph.arcs)
    add_times(model, by_vehicle=False)
    add_loads(model)
    if settings.route_labels:
        add_route_labels(model, graph.stops)
    model.minimise_cost()
    return model


def algebra(instance: Instance, settings: Settings) -> tuple[RowGroup, ...]:
    return (
        *degree_algebra(11, fleet="(14)"),
        RowGroup("(15)", "No subtours", r"x(S) \le |S| - 1 \quad S \subseteq N", lazy=True),
        pairing_algebra("(16)"),
        *time_algebra(instance, settings, ("(17)", "(18)", "(19)", ""), by_vehicle=False),
        *(label_algebra(22, "N") if settings.route_labels else ()),
        *load_algebra(instance, by_vehicle=False),
        binary_algebra("(20)"),
    )


ROUTE_LABELS = Option(
    name="route_labels",
    title="Route labels",
    explanation="Passes a label along each route, so that pairing holds without lazy rows.",
    latex=r"|v_j - v_i| \le |N| (1 - x_{ij}), \quad v_{d_r} = v_p",
    citation="Aziez et al. (2020), (22)-(26), corrected; from Furtado et al. (2017)",
    default=True,
)

FORMULATION = Formulation(
    name="two-index",
    title="Two-index",
    explanation="One variable per arc: small, but extra rows must keep a request on one route.",
    latex=r"x_{ij} = 1 \iff \text{some vehicle drives from } i \text{ to } j",
    citation="Aziez et al. (2020), section 3.2",
    correction=(
        "(25) and (26) compare the labels of both ends of an arc; as printed they say nothing. "
        "(16) needs only one pickup of a request."
    ),
    build=build,
    check_size=check_size,
    per_arc=lambda instance, settings, share: 3 if settings.route_labels else 1,
    algebra=algebra,
    options=(ROUTE_LABELS, AS_PDPTW),
)
