"""Lifted D+ inequalities: Ropke et al. (2007), (33).

For a sequence of k >= 3 stops S = (i_1, ..., i_k):

    x(the cycle i_1, ..., i_k, i_1) + 2 x({i_2, ..., i_(k-1)} : i_1)
    + the sum for j = 3, ..., k - 1 of x(i_j : {i_2, ..., i_(j-1)})
    + x(~S & sigma(S) : i_1)  <=  k - 1

The separation is a heuristic: the depth-first search of `cycle_search.py`.
"""

from collections.abc import Iterator

import numpy as np

from engine.cuts import symbols
from engine.cuts.cut import Arcs, Cut, CutFamily, CutTemplate, along, stops_of_sets
from engine.cuts.cycle_search import violated_cycles
from engine.cuts.point import Point
from engine.preprocess.graph import Graph


def cut_for(graph: Graph, S: list[int]) -> Cut:
    """Return the lifted D+ inequality on the stops of S, in that order."""
    k = len(S)
    cycle = [*S, S[0]]
    sigma_outside = sorted(set(graph.net.delivery[S].tolist()) - set(S))
    arcs = [
        along(cycle),
        Arcs(S[1:-1], S[:1], weight=2),
        *(Arcs([S[j]], S[1:j]) for j in range(2, k - 1)),
        Arcs(sigma_outside, S[:1]),
    ]
    return Cut("(33)", arcs, k - 1, {"S": S, "successors": sigma_outside}, cycle)  # Ropke (33)


def separate(point: Point) -> Iterator[Cut]:
    """Yield the most violated cut that was found for each first stop i_1."""
    graph = point.graph
    stops = np.array(graph.stops, np.int64)
    for S in violated_cycles(point.forward, point.x, stops, graph.precedes):
        yield cut_for(graph, S)


FAMILY = CutFamily(
    name="d-plus",
    title="Lifted D+",
    explanation=(
        "Forbids a cycle of stops, and also counts its shortcuts back to the first stop twice."
    ),
    latex=(
        r"\begin{aligned} & \sum_{j=1}^{k-1} x_{i_j, i_{j+1}} + x_{i_k, i_1}"
        r" + 2 \sum_{j=2}^{k-1} x_{i_j, i_1} \\ & + \sum_{j=3}^{k-1} \sum_{l=2}^{j-1} x_{i_j, i_l}"
        r" + x(\bar S \cap \sigma(S) : i_1) \le k - 1 \end{aligned}"
    ),
    symbols=(symbols.ARC, symbols.CYCLE, symbols.BETWEEN, symbols.OUTSIDE, symbols.SUCCESSORS),
    conditions=r"The stops are all different, and $k \ge 3$.",
    proof=(
        "A plan has no cycle, so it uses at most $k - 1$ arcs inside $S$. Only one arc enters "
        "$i_1$. So the left side can reach $k$ only if the plan uses $k - 1$ counted arcs inside "
        r"$S$, and also enters $i_1$ by a doubled arc or from a delivery in $\sigma(S)$. Then it "
        "does not use the arc from $i_k$ to $i_1$, which is the only counted arc out of $i_k$. So "
        "the $k - 1$ arcs form a path that ends at $i_k$, and going backwards shows that it is "
        r"$i_1, \dots, i_k$. This path has no doubled arc. It cannot follow a delivery in "
        r"$\sigma(S)$ either, since it contains a pickup of that delivery."
    ),
    citation="Ropke et al. (2007), (33); from Cordeau (2006)",
    separate=separate,
    template=CutTemplate(
        "Click the stops of the cycle in order, starting with its first stop.",
        lambda graph, S: [cut_for(graph, S)],
        stops_of_sets("S"),
        min_clicks=3,
        is_always_valid=True,
    ),
)
