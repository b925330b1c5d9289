"""Arc elimination, rule 2. The paper prints b_i on the right; it must be b_j."""

from engine.preprocess.graph import Graph
from engine.preprocess.rule import Rule
from engine.problem.amounts import TOLERANCE


def apply(graph: Graph) -> None:
    # Copies, so that a reason quotes the windows as they were when the arc went.
    a, b, tau = graph.net.earliest.copy(), graph.net.latest.copy(), graph.net.tau

    def why(i: int, j: int) -> str:
        return (
            f"Starting at {graph.name(i)} at {a[i]:g}, with {tau[i, j]:g} of service and travel, "
            f"reaches {graph.name(j)} at {a[i] + tau[i, j]:g}, after it closes at {b[j]:g}."
        )

    graph.remove_arcs(RULE.name, a[:, None] + tau > b + TOLERANCE, why)


RULE = Rule(
    name="late-arcs",
    title="Arcs that arrive late",
    explanation="Removes an arc if even the earliest start at its tail is too late for its head.",
    latex=r"a_i + s_i + t_{ij} > b_j \;\Rightarrow\; x_{ij} = 0",
    citation="Aziez et al. (2020), section 5.1.3, rule 2, corrected",
    correction=(
        "The arrival is compared with the close of the second stop. The paper has the first, which "
        "loses feasible plans."
    ),
    apply=apply,
)
