"""Arc elimination, rule 3 in section 5.1.3 of Aziez et al. (2020)."""

from engine.preprocess import incompatible_pairs
from engine.preprocess.graph import Graph
from engine.preprocess.rule import Rule


def apply(graph: Graph) -> None:
    """Remove every arc between two requests that are known to be incompatible."""

    def why(i: int, j: int) -> str:
        return (
            f"It joins requests {graph.request_name(i)} and {graph.request_name(j)}, "
            "which cannot share a vehicle."
        )

    W = graph.incompatible
    infeasible = graph.by_arc(W)  # Aziez 5.1.3, rule 3: (r(i), r(j)) in W
    graph.remove_arcs(RULE.name, infeasible, why)


RULE = Rule(
    name="incompatible-arcs",
    title="Arcs of incompatible pairs",
    explanation="Removes every arc between two requests that cannot share a vehicle.",
    latex=r"(r(i), r(j)) \in W \;\Rightarrow\; x_{ij} = 0",
    citation="Aziez et al. (2020), section 5.1.3, rule 3",
    apply=apply,
    needs=incompatible_pairs.RULE,
)
