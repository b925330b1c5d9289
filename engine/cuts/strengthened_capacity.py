"""Strengthened capacity (37). U is the pickups of deliveries in T that are in neither set.

As in section 4.5 of the paper, S grows from each pickup, and for each S a set T grows behind it.
"""

from collections.abc import Iterator

import numpy as np

from engine.cuts.capacity import load_shares
from engine.cuts.cut import Arcs, Cut, Family, Sketch, inside, members
from engine.cuts.growth import Growth, grow
from engine.cuts.min_cut import ZERO
from engine.cuts.point import LEAST_VIOLATION, Point
from engine.kernel import inline_kernel, kernel
from engine.preprocess.graph import Graph
from engine.problem.features import Feature
from engine.problem.network import Floats, Ints, Network

OUTSIDE, IN_S, IN_T = range(3)
LARGEST_SET = 7
REGARD = 0.3
"""For a full load, against a unit of flow."""


def cut_for(graph: Graph, S: list[int], T: list[int]) -> Cut:
    U = sorted(set(np.nonzero(graph.precedes[:, T])[0].tolist()) - {*S, *T})
    visits = np.ceil(load_shares(graph.net)[S + U].sum())
    arcs = [inside(S), inside(T), Arcs(S, T)]
    return Cut("(37)", arcs, len(S) + len(T) - visits, {"S": S, "T": T, "U": U})


def separate(point: Point) -> Iterator[Cut]:
    graph, net = point.graph, point.graph.net
    share = load_shares(net)
    sets = grow(point, np.flatnonzero(share > 0), REGARD * share, LARGEST_SET)
    for row in search_sets(net, point.x, share, sets).tolist():
        S, T = ([i for i in half if i >= 0] for half in row)
        if S:
            yield cut_for(graph, S, T)


@kernel
def search_sets(net: Network, x: Floats, share: Floats, sets: Growth) -> Ints:
    """For each seed, the S and the T with the greatest violation, filled up with -1.

    `link` is the flow that a stop would add to the left side, and `load` is (q(S) + q(U)) / Q.
    """
    seeds, nodes = len(sets.members), len(x)
    found, T = np.full((seeds, 2, LARGEST_SET), -1, np.int64), np.empty(LARGEST_SET, np.int64)
    for k in range(seeds):
        most = LEAST_VIOLATION
        for h in range(sets.members.shape[1]):
            if sets.slack[k, h] >= 2:
                break
            side, link, q_S = np.zeros(nodes, np.int64), np.zeros(nodes), 0.0
            for i in sets.members[k, : h + 1]:
                side[i], q_S = IN_S, q_S + share[i]
                for j in range(nodes):
                    link[j] += x[i, j]
            load, slack = q_S, sets.slack[k, h]
            for size in range(LARGEST_SET if q_S > ZERO else 0):
                chosen = _next_for_T(net, share, side, link)
                if chosen < 0:
                    break
                load += _change_of_U(net, share, side, chosen)
                T[size], side[chosen], slack = chosen, IN_T, slack + 1 - link[chosen]
                for j in range(nodes):
                    link[j] += x[chosen, j] + x[j, chosen]
                if np.ceil(load) - 1 - slack > most and load > q_S + ZERO:
                    most = np.ceil(load) - 1 - slack + 1e-9
                    for b in range(LARGEST_SET):
                        found[k, 0, b] = sets.members[k, b] if b <= h else -1
                        found[k, 1, b] = T[b] if b <= size else -1
    return found


@inline_kernel
def _next_for_T(net: Network, share: Floats, side: Ints, link: Floats) -> int:
    chosen, best = -1, -np.inf
    for j in range(len(link)):
        if link[j] > ZERO and side[j] == OUTSIDE and net.request[j] >= 0:
            score = link[j] + REGARD * _change_of_U(net, share, side, j)
            if score > best:
                chosen, best = j, score
    return chosen


@inline_kernel
def _change_of_U(net: Network, share: Floats, side: Ints, j: int) -> float:
    """If j joins T, a delivery brings its outside pickups into U, and a pickup may leave U."""
    if net.delivery[j] != j:
        return -share[j] if side[net.delivery[j]] == IN_T else 0.0
    change = 0.0
    for p in net.members[net.request[j]]:
        if p >= 0 and p != j and side[p] == OUTSIDE:
            change += share[p]
    return change


FAMILY = Family(
    name="strengthened-capacity",
    title="Strengthened capacity",
    explanation="A load that is delivered just after a set takes up room on the way through it.",
    latex=(
        r"\begin{gathered} x(S) + x(T) + x(S : T) \\"
        r" \le |S| + |T| - \left\lceil \frac{q(S) + q(U)}{Q} \right\rceil \\"
        r"S \cap T = \emptyset,\ \ q(S) > 0,\ \ U = \pi(T) \setminus (S \cup T) \end{gathered}"
    ),
    citation="Ropke et al. (2007), (37)",
    separate=separate,
    sketch=Sketch(
        "Click the stops of S, then those of T. They are split where the cut is most violated.",
        lambda graph, stops: [cut_for(graph, stops[:h], stops[h:]) for h in range(1, len(stops))],
        members("S", "T"),
    ),
    works_on=Feature.CAPACITY,
)
