"""Arc elimination, rule 5 in section 5.1.3 of Aziez et al. (2020).

As in the paper, the arcs between incompatible requests are left to rule 3.
"""

import numpy as np

from engine.preprocess.graph import Graph
from engine.preprocess.rule import Rule


def apply(graph: Graph) -> None:
    """Remove each arc between two compatible requests that no feasible route of the two uses."""
    pairs = graph.small_routes.pairs
    compatible = ~pairs.incompatible & ~np.eye(len(graph.requests), dtype=bool)

    def why(i: int, j: int) -> str:
        return (
            f"Requests {graph.request_name(i)} and {graph.request_name(j)} may share a vehicle, "
            f"but no feasible route of the two goes from stop {i} straight to stop {j}."
        )

    infeasible = graph.by_arc(compatible) & ~pairs.used  # Aziez 5.1.3, rule 5
    graph.remove_arcs(RULE.name, infeasible, why)


RULE = Rule(
    name="pair-arcs",
    title="Arcs between two requests",
    explanation="Removes an arc between compatible requests if no feasible route of both uses it.",
    latex=r"(i, j) \notin F \;\; \forall F \in \mathcal{F}(r, r') \;\Rightarrow\; x_{ij} = 0",
    citation="Aziez et al. (2020), section 5.1.3, rule 5",
    apply=apply,
)
