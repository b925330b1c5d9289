"""The four steps of Ascheuer, Fischetti and Grötschel (2001), from each stop's neighbours.

Steps 2 and 3 drop schedules but no route, unless a ride or the route has a limit: then the
schedules that they drop may be the only feasible ones, and they are left out.
"""

import numpy as np

from engine.preprocess.graph import Graph
from engine.preprocess.rule import Rule
from engine.problem.network import Ints


def apply(graph: Graph) -> None:
    a, b, tau = graph.net.earliest, graph.net.latest, graph.net.tau
    for k in graph.stops:
        before, after = np.flatnonzero(graph.allowed[:, k]), np.flatnonzero(graph.allowed[k])
        if not len(before) or not len(after):
            continue

        i = before[np.argmin(a[before] + tau[before, k])]
        reason = f"The first possible arrival is from {graph.name(i)}: {a[i]:g} + {tau[i, k]:g}."
        graph.open_later(RULE.name, k, a[i] + tau[i, k], reason)

        if not graph.net.has_limits:
            _drop_waiting(graph, k, before, after)

        j = after[np.argmax(b[after] - tau[k, after])]
        reason = (
            f"Starting after {b[j]:g} - {tau[k, j]:g} is too late for "
            f"{graph.name(j)}, and for any other next stop."
        )
        graph.close_sooner(RULE.name, k, b[j] - tau[k, j], reason)


def _drop_waiting(graph: Graph, k: int, before: Ints, after: Ints) -> None:
    a, b, tau = graph.net.earliest, graph.net.latest, graph.net.tau
    j = after[np.argmin(a[after] - tau[k, after])]
    reason = (
        f"Starting before {a[j]:g} - {tau[k, j]:g} only means waiting at "
        f"{graph.name(j)}, or longer at any other next stop."
    )
    graph.open_later(RULE.name, k, a[j] - tau[k, j], reason)

    i = before[np.argmax(b[before] + tau[before, k])]
    reason = f"The last possible arrival is from {graph.name(i)}: {b[i]:g} + {tau[i, k]:g}."
    graph.close_sooner(RULE.name, k, b[i] + tau[i, k], reason)


RULE = Rule(
    name="neighbour-windows",
    title="Windows from neighbours",
    explanation="Trims each window to the times that the stops before and after it make useful.",
    latex=(
        r"\begin{aligned}"
        r"a_k &\leftarrow \max\{a_k, \textstyle\min_i (a_i + s_i + t_{ik})\} \\"
        r"a_k &\leftarrow \max\{a_k, \min\{b_k, \textstyle\min_j (a_j - s_k - t_{kj})\}\} \\"
        r"b_k &\leftarrow \min\{b_k, \max\{a_k, \textstyle\max_i (b_i + s_i + t_{ik})\}\} \\"
        r"b_k &\leftarrow \min\{b_k, \textstyle\max_j (b_j - s_k - t_{kj})\}"
        r"\end{aligned}"
    ),
    citation="Aziez et al. (2020), section 5.1.2, steps 1 to 4; under time limits, 1 and 4",
    correction="Under ride or duration limits, steps 2 and 3 lose plans, and are left out.",
    apply=apply,
)
