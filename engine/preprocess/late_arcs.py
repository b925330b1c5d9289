"""Arc elimination, rule 2 in section 5.1.3 of Aziez et al. (2020).

The paper prints b_i on the right side of the condition. It must be b_j.
"""

from engine.preprocess.graph import Graph
from engine.preprocess.rule import Rule
from engine.problem.numerics import TOLERANCE


def apply(graph: Graph) -> None:
    """Remove each arc (i, j) that reaches j too late, even from the earliest start at i."""
    # The windows are copied, so that a reason quotes them as they were when the arc was removed.
    a, b = graph.net.earliest.copy(), graph.net.latest.copy()
    tau = graph.net.tau

    def why(i: int, j: int) -> str:
        return (
            f"A vehicle that starts at {graph.name(i)} at {a[i]:g} "
            f"needs {tau[i, j]:g} for service and travel. It "
            f"reaches {graph.name(j)} at {a[i] + tau[i, j]:g}, after it closes at {b[j]:g}."
        )

    a_i, b_j = a[:, None], b + TOLERANCE
    infeasible = a_i + tau > b_j  # Aziez 5.1.3, rule 2
    graph.remove_arcs(RULE.name, infeasible, why)


RULE = Rule(
    name="late-arcs",
    title="Arcs that arrive late",
    explanation=(
        "Removes the arc from i to j if a vehicle reaches j too late, "
        "even when it serves i as early as possible."
    ),
    latex=r"a_i + s_i + t_{ij} > b_j \;\Rightarrow\; x_{ij} = 0",
    citation="Aziez et al. (2020), section 5.1.3, rule 2, corrected",
    correction=(
        "The arrival is compared with the end of the second stop's window. The paper prints the "
        "first stop's, which removes feasible plans."
    ),
    apply=apply,
)
