"""Arc elimination, rule 1 in section 5.1.3 of Aziez et al. (2020).

The paper's arc (p, 0) is read as the arc from p to the end depot, since no arc enters node 0.
"""

import numpy as np

from engine.preprocess.graph import Graph
from engine.preprocess.rule import Rule


def apply(graph: Graph) -> None:
    """Remove the arcs (0, d_r), (p, E) and (d_r, p), for each pickup p of each request r."""
    infeasible = np.zeros_like(graph.allowed)
    for p, d in graph.pickups_and_deliveries:
        for arc in (graph.start, d), (p, graph.end), (d, p):  # Aziez 5.1.3, rule 1
            infeasible[arc] = True

    def why(i: int, j: int) -> str:
        if i == graph.start:
            return f"A route cannot begin with delivery {j}: nothing has been picked up."
        if j == graph.end:
            return f"A route cannot end with pickup {i}: its load is still on board."
        return f"Pickup {j} must come before its delivery {i}."

    graph.remove_arcs(RULE.name, infeasible, why)


RULE = Rule(
    name="precedence-arcs",
    title="Arcs against precedence",
    explanation=(
        "Removes the arcs that would begin a route at a delivery, end it at a pickup, "
        "or lead from a delivery to one of its own pickups."
    ),
    latex=r"x_{0,d_r} = x_{p,E} = x_{d_r,p} = 0 \quad p \in P_r",
    citation="Aziez et al. (2020), section 5.1.3, rule 1",
    correction="The arc from a pickup to the end depot is removed; no arc enters the start.",
    apply=apply,
)
