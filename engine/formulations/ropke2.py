"""PDPTW2, (20)-(26) of Ropke et al. (2007): arcs, and nothing else.

Only the degree rows are written down. The rows (23) to (25) are added when violated, and ride
limits and route duration enter through the paths that they make infeasible.
"""

from engine.formulations.degrees import add_degrees, binary_algebra, degree_algebra, pairing_algebra
from engine.formulations.formulation import Formulation
from engine.formulations.limit import require_room
from engine.formulations.model import Model
from engine.method import RowGroup
from engine.preprocess.graph import Graph
from engine.problem.instance import Instance
from engine.runs.settings import Settings


def check_size(graph: Graph, settings: Settings) -> None:
    require_room(graph, "PDPTW2", int(graph.allowed.sum()), has_times=False)


def build(graph: Graph, settings: Settings) -> Model:
    check_size(graph, settings)
    model = Model(FORMULATION.name, graph)
    add_degrees(model, graph.arcs)
    model.minimise_cost()
    return model


def algebra(instance: Instance, settings: Settings) -> tuple[RowGroup, ...]:
    return (
        *degree_algebra(20),
        pairing_algebra("(23)"),
        RowGroup(
            "(24)",
            "Subtours and rounded capacity",
            r"x(S) \le |S| - \max\{1, \lceil |q(S)| / Q \rceil\} \quad S \subseteq N",
            lazy=True,
        ),
        RowGroup(
            "(25)",
            "Infeasible paths",
            r"\sum_{(i,j) \in R} x_{ij} \le |A(R)| - 1 \quad R \text{ infeasible}",
            lazy=True,
        ),
        binary_algebra("(26)"),
    )


FORMULATION = Formulation(
    name="ropke2",
    title="Arcs only (PDPTW2)",
    explanation="No time or load variables: rows on sets and paths forbid all that is infeasible.",
    latex=r"x_{ij} = 1 \iff \text{some vehicle drives from } i \text{ to } j",
    citation="Ropke et al. (2007), section 2",
    build=build,
    check_size=check_size,
    algebra=algebra,
    own_families=("subtour", "pairing", "capacity", "infeasible-path"),
    has_times=False,
)
