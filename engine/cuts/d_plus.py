"""The lifted D+ inequality (33), on stops i_1 .. i_k in order, with k >= 3."""

from collections.abc import Iterator

import numpy as np

from engine.cuts.cut import Arcs, Cut, Family, Sketch, along, members
from engine.cuts.cycle_search import violated_cycles
from engine.cuts.point import Point
from engine.preprocess.graph import Graph


def cut_for(graph: Graph, S: list[int]) -> Cut:
    sigma = sorted(set(graph.net.delivery[S].tolist()) - set(S))
    arcs = [
        along([*S, S[0]]),
        Arcs(S[1:-1], S[:1], 2),
        *(Arcs([S[j]], S[1:j]) for j in range(2, len(S) - 1)),
        Arcs(sigma, S[:1]),
    ]
    return Cut("(33)", arcs, len(S) - 1, {"S": S, "successors": sigma}, [*S, S[0]])


def separate(point: Point) -> Iterator[Cut]:
    graph, stops = point.graph, np.array(point.graph.stops, np.int64)
    for S in violated_cycles(point.forward, point.x, stops, graph.precedes):
        yield cut_for(graph, S)


FAMILY = Family(
    name="d-plus",
    title="Lifted D+",
    explanation="A cycle, with the arcs back into its first stop counted twice, is never complete.",
    latex=(
        r"\begin{aligned} & \sum_{j=1}^{k-1} x_{i_j, i_{j+1}} + x_{i_k, i_1}"
        r" + 2 \sum_{j=2}^{k-1} x_{i_j, i_1} \\ & + \sum_{j=3}^{k-1} \sum_{l=2}^{j-1} x_{i_j, i_l}"
        r" + x(\bar S \cap \sigma(S) : i_1) \le k - 1 \end{aligned}"
    ),
    citation="Ropke et al. (2007), (33); from Cordeau (2006)",
    separate=separate,
    sketch=Sketch(
        "Click the stops of the cycle in order, from its first.",
        lambda graph, S: [cut_for(graph, S)],
        members("S"),
        fewest=3,
        is_always_valid=True,
    ),
)
