"""Lifted D- inequalities: Ropke et al. (2007), (32).

For a sequence of k >= 3 stops S = (i_1, ..., i_k):

    x(the cycle i_1, ..., i_k, i_1) + 2 x(i_1 : {i_3, ..., i_k})
    + the sum for j = 4, ..., k of x(i_j : {i_3, ..., i_(j-1)})
    + x(i_1 : ~S & pi(S))  <=  k - 1

This is the D+ inequality (33) with every arc reversed. So it is separated by the same heuristic,
the depth-first search of `cycle_search.py`, on the reversed point.
"""

from collections.abc import Iterator

import numpy as np

from engine.cuts import symbols
from engine.cuts.cut import Arcs, Cut, CutFamily, CutTemplate, along, stops_of_sets
from engine.cuts.cycle_search import violated_cycles
from engine.cuts.point import Point
from engine.preprocess.graph import Graph


def cut_for(graph: Graph, S: list[int]) -> Cut:
    """Return the lifted D- inequality on the stops of S, in that order."""
    k = len(S)
    cycle = [*S, S[0]]
    pi_outside = [p for p, d in graph.pickups_and_deliveries if d in S and p not in S]
    arcs = [
        along(cycle),
        Arcs(S[:1], S[2:], weight=2),
        *(Arcs([S[j]], S[2:j]) for j in range(3, k)),
        Arcs(S[:1], pi_outside),
    ]
    return Cut("(32)", arcs, k - 1, {"S": S, "predecessors": pi_outside}, cycle)  # Ropke (32)


def separate(point: Point) -> Iterator[Cut]:
    """Yield the most violated cut that was found for each first stop i_1."""
    graph = point.graph
    stops = np.array(graph.stops, np.int64)
    cycles = violated_cycles(point.backward, point.x.T.copy(), stops, graph.precedes.T.copy())
    for first, *others in cycles:
        yield cut_for(graph, [first, *reversed(others)])


FAMILY = CutFamily(
    name="d-minus",
    title="Lifted D-",
    explanation=(
        "Forbids a cycle of stops, and also counts its shortcuts from the first stop twice."
    ),
    latex=(
        r"\begin{aligned} & \sum_{j=1}^{k-1} x_{i_j, i_{j+1}} + x_{i_k, i_1}"
        r" + 2 \sum_{j=3}^{k} x_{i_1, i_j} \\ & + \sum_{j=4}^{k} \sum_{l=3}^{j-1} x_{i_j, i_l}"
        r" + x(i_1 : \bar S \cap \pi(S)) \le k - 1 \end{aligned}"
    ),
    symbols=(symbols.ARC, symbols.CYCLE, symbols.BETWEEN, symbols.OUTSIDE, symbols.PREDECESSORS),
    conditions=r"The stops are all different, and $k \ge 3$.",
    proof=(
        "A plan has no cycle, so it uses at most $k - 1$ arcs inside $S$. Only one arc leaves "
        "$i_1$. So the left side can reach $k$ only if the plan uses $k - 1$ counted arcs inside "
        r"$S$, and also leaves $i_1$ by a doubled arc or for a pickup in $\pi(S)$. Then it does "
        "not use the arc from $i_1$ to $i_2$, which is the only counted arc into $i_2$. So the "
        "$k - 1$ arcs form a path that starts at $i_2$, and going forwards shows that it is "
        r"$i_2, \dots, i_k, i_1$. This path has no doubled arc. No pickup in $\pi(S)$ can follow "
        "it either, since it contains the delivery of that pickup."
    ),
    citation="Ropke et al. (2007), (32); from Cordeau (2006)",
    separate=separate,
    template=CutTemplate(
        "Click the stops of the cycle in order, starting with its first stop.",
        lambda graph, S: [cut_for(graph, S)],
        stops_of_sets("S"),
        min_clicks=3,
        is_always_valid=True,
    ),
)
