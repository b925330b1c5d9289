"""Arc elimination, rule 1. The paper's (p, 0) is read as (p, end), since no arc enters 0."""

import numpy as np

from engine.preprocess.graph import Graph
from engine.preprocess.rule import Rule


def apply(graph: Graph) -> None:
    arcs = np.zeros_like(graph.allowed)
    for p, d in graph.pickups_and_deliveries:
        arcs[graph.start, d] = arcs[p, graph.end] = arcs[d, p] = True

    def why(i: int, j: int) -> str:
        if i == graph.start:
            return f"A route cannot begin with delivery {j}: nothing has been picked up."
        if j == graph.end:
            return f"A route cannot end with pickup {i}: its load is still on board."
        return f"Pickup {j} must come before its delivery {i}."

    graph.remove_arcs(RULE.name, arcs, why)


RULE = Rule(
    name="precedence-arcs",
    title="Arcs against precedence",
    explanation="No route begins at a delivery, ends at a pickup, or delivers before it collects.",
    latex=r"x_{0,d_r} = x_{p,E} = x_{d_r,p} = 0 \quad p \in P_r",
    citation="Aziez et al. (2020), section 5.1.3, rule 1",
    correction="The arc from a pickup to the end depot is removed; no arc enters the start.",
    apply=apply,
)
