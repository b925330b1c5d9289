"""Time-window tightening, steps 1 to 4 in section 5.1.2 of Aziez et al. (2020).

The steps are those of Ascheuer, Fischetti and Grötschel (2001). They use the possible predecessors
and successors of each stop.

Steps 2 and 3 remove some schedules, but no route. With a limit on ride time or route duration, the
removed schedules may be the only feasible ones. These two steps are then skipped.
"""

import numpy as np

from engine.preprocess.arithmetic import sum_text
from engine.preprocess.graph import Graph
from engine.preprocess.rule import Rule
from engine.problem.network import Ints


def apply(graph: Graph) -> None:
    """Tighten the window of each stop once. `Graph` takes the outer max and min of each step."""
    a, b, tau = graph.net.earliest, graph.net.latest, graph.net.tau
    for k in graph.stops:
        predecessors = np.flatnonzero(graph.allowed[:, k])
        successors = np.flatnonzero(graph.allowed[k])
        if len(predecessors) == 0 or len(successors) == 0:
            continue

        i = predecessors[np.argmin(a[predecessors] + tau[predecessors, k])]
        arrival = sum_text(a[i], plus=[tau[i, k]])
        reason = f"The first possible arrival is from {graph.name(i)}: {arrival}."
        graph.raise_earliest(RULE.name, k, a[i] + tau[i, k], reason)  # Aziez 5.1.2, step 1

        if not graph.net.has_limits:
            _remove_waiting(graph, k, predecessors, successors)

        j = successors[np.argmax(b[successors] - tau[k, successors])]
        reason = (
            f"Starting after {sum_text(b[j], minus=[tau[k, j]])} is too late for "
            f"{graph.name(j)}, and for any other next stop."
        )
        graph.lower_latest(RULE.name, k, b[j] - tau[k, j], reason)  # Aziez 5.1.2, step 4


def _remove_waiting(graph: Graph, k: int, predecessors: Ints, successors: Ints) -> None:
    """Remove the start times at k that only lead to waiting, or that only waiting can reach."""
    a, b, tau = graph.net.earliest, graph.net.latest, graph.net.tau
    j = successors[np.argmin(a[successors] - tau[k, successors])]
    reason = (
        f"Starting before {sum_text(a[j], minus=[tau[k, j]])} only means waiting at "
        f"{graph.name(j)}, or longer at any other next stop."
    )
    graph.raise_earliest(RULE.name, k, a[j] - tau[k, j], reason)  # Aziez 5.1.2, step 2

    i = predecessors[np.argmax(b[predecessors] + tau[predecessors, k])]
    arrival = sum_text(b[i], plus=[tau[i, k]])
    reason = f"The last possible arrival is from {graph.name(i)}: {arrival}."
    graph.lower_latest(RULE.name, k, b[i] + tau[i, k], reason)  # Aziez 5.1.2, step 3


RULE = Rule(
    name="neighbour-windows",
    title="Windows from neighbours",
    explanation="Tightens each time window, using the stops that can come just before or after it.",
    latex=(
        r"\begin{aligned}"
        r"a_k &\leftarrow \max\{a_k, \textstyle\min_i (a_i + s_i + t_{ik})\} \\"
        r"a_k &\leftarrow \max\{a_k, \min\{b_k, \textstyle\min_j (a_j - s_k - t_{kj})\}\} \\"
        r"b_k &\leftarrow \min\{b_k, \max\{a_k, \textstyle\max_i (b_i + s_i + t_{ik})\}\} \\"
        r"b_k &\leftarrow \min\{b_k, \textstyle\max_j (b_j - s_k - t_{kj})\}"
        r"\end{aligned}"
    ),
    citation="Aziez et al. (2020), section 5.1.2, steps 1 to 4; under time limits, 1 and 4",
    correction="With ride or duration limits, steps 2 and 3 lose feasible plans and are skipped.",
    apply=apply,
)
