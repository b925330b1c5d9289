"""Arc elimination, rule 4 in section 5.1.3 of Aziez et al. (2020).

Here, the arcs between the depot and a request's stops also count as arcs of that request.
"""

import numpy as np

from engine.preprocess.graph import Graph
from engine.preprocess.rule import Rule


def apply(graph: Graph) -> None:
    """Remove each arc of a request that no feasible route of that request alone uses."""
    within_request = graph.by_arc(np.eye(len(graph.requests), dtype=bool))
    within_request[graph.start, :] = within_request[:, graph.end] = True

    def why(i: int, j: int) -> str:
        request = graph.request_name(j if i == graph.start else i)
        return (
            f"No feasible route of request {request} alone goes "
            f"from {graph.name(i)} straight to {graph.name(j)}."
        )

    infeasible = within_request & ~graph.small_routes.singles.used  # Aziez 5.1.3, rule 4
    graph.remove_arcs(RULE.name, infeasible, why)


RULE = Rule(
    name="request-arcs",
    title="Arcs within a request",
    explanation="Removes an arc of a request if no feasible route of that request alone uses it.",
    latex=r"(i, j) \notin F \;\; \forall F \in \mathcal{F}(r) \;\Rightarrow\; x_{ij} = 0",
    citation="Aziez et al. (2020), section 5.1.3, rule 4",
    apply=apply,
)
