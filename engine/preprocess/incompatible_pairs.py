"""The set W of incompatible request pairs, from section 5.1.1 of Aziez et al. (2020).

The paper first tries insertion and ALNS, to avoid enumerating routes. The enumeration here is fast
enough without those two steps.
"""

import numpy as np

from engine.preprocess.graph import Graph, Incompatibility
from engine.preprocess.rule import Rule


def apply(graph: Graph) -> None:
    """Record each pair of requests that no feasible route serves together."""
    W = graph.small_routes.pairs.incompatible  # Aziez 5.1.1, step 3
    found = W & ~graph.incompatible
    limits = "every window"
    if graph.net.has_limits:
        limits += " and time limit"
    if np.isfinite(graph.net.capacity):
        limits += " and the capacity"
    for r, s in np.argwhere(np.triu(found)).tolist():
        reason = (
            f"No order of the stops of requests {graph.requests[r].name} and "
            f"{graph.requests[s].name} satisfies {limits}."
        )
        graph.incompatibilities.append(Incompatibility(RULE.name, (r, s), reason))
    graph.incompatible |= found


RULE = Rule(
    name="incompatible-pairs",
    title="Incompatible requests",
    explanation="Finds the pairs of requests that no single vehicle can serve, in any order.",
    latex=r"W = \{(r, r') : \text{no feasible route serves } r \text{ and } r'\}",
    citation="Aziez et al. (2020), section 5.1.1",
    apply=apply,
)
