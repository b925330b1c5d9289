"""The lifted D- inequality (32): the mirror image of (33)."""

from collections.abc import Iterator

import numpy as np

from engine.cuts.cut import Arcs, Cut, Family, Sketch, along, members
from engine.cuts.cycle_search import violated_cycles
from engine.cuts.point import Point
from engine.preprocess.graph import Graph


def cut_for(graph: Graph, S: list[int]) -> Cut:
    pi = [p for p, d in graph.pickups_and_deliveries if d in S and p not in S]
    arcs = [
        along([*S, S[0]]),
        Arcs(S[:1], S[2:], 2),
        *(Arcs([S[j]], S[2:j]) for j in range(3, len(S))),
        Arcs(S[:1], pi),
    ]
    return Cut("(32)", arcs, len(S) - 1, {"S": S, "predecessors": pi}, [*S, S[0]])


def separate(point: Point) -> Iterator[Cut]:
    graph, stops = point.graph, np.array(point.graph.stops, np.int64)
    mirrored = point.backward, point.x.T.copy(), stops, graph.precedes.T.copy()
    for first, *others in violated_cycles(*mirrored):
        yield cut_for(graph, [first, *reversed(others)])


FAMILY = Family(
    name="d-minus",
    title="Lifted D-",
    explanation="A cycle, with short cuts from its first stop counted twice, is never complete.",
    latex=(
        r"\begin{aligned} & \sum_{j=1}^{k-1} x_{i_j, i_{j+1}} + x_{i_k, i_1}"
        r" + 2 \sum_{j=3}^{k} x_{i_1, i_j} \\ & + \sum_{j=4}^{k} \sum_{l=3}^{j-1} x_{i_j, i_l}"
        r" + x(i_1 : \bar S \cap \pi(S)) \le k - 1 \end{aligned}"
    ),
    citation="Ropke et al. (2007), (32); from Cordeau (2006)",
    separate=separate,
    sketch=Sketch(
        "Click the stops of the cycle in order, from its first.",
        lambda graph, S: [cut_for(graph, S)],
        members("S"),
        fewest=3,
        is_always_valid=True,
    ),
)
