"""Strengthened capacity inequalities: Ropke et al. (2007), (37).

    x(S) + x(T) + x(S : T) <= |S| + |T| - ceil((q(S) + q(U)) / Q)

S and T are disjoint sets of stops with q(S) > 0. U = pi(T) - (S + T) holds the pickups outside both
sets whose deliveries are in T. A vehicle that goes from S straight into T already carries the loads
from U that it delivers there.

The separation is a heuristic like that of the paper's section 4.5. S is grown greedily from each
pickup, and for each S a set T is grown after it.
"""

from collections.abc import Iterator

import numpy as np

from engine.cuts import symbols
from engine.cuts.capacity import load_shares
from engine.cuts.cut import Arcs, Cut, CutFamily, CutTemplate, inside, stops_of_sets
from engine.cuts.min_cut import FLOW_TOLERANCE
from engine.cuts.point import MIN_VIOLATION, Point
from engine.cuts.set_growth import GrownSets, grow_sets
from engine.preprocess.graph import Graph
from engine.problem.features import Feature
from engine.problem.network import Floats, Ints, Network
from engine.runtime.kernel import inline_kernel, kernel

OUTSIDE, IN_S, IN_T = range(3)
MAX_SET_SIZE = 7
LOAD_WEIGHT = 0.3
"""What a full load counts for when a set grows, in units of flow."""


def cut_for(graph: Graph, S: list[int], T: list[int]) -> Cut:
    """Return the strengthened capacity inequality on the sets S and T."""
    pi_T = set(np.nonzero(graph.precedes[:, T])[0].tolist())
    U = sorted(pi_T - {*S, *T})
    visits = np.ceil(load_shares(graph.net)[S + U].sum())
    arcs = [inside(S), inside(T), Arcs(S, T)]
    return Cut("(37)", arcs, len(S) + len(T) - visits, {"S": S, "T": T, "U": U})  # Ropke (37)


def separate(point: Point) -> Iterator[Cut]:
    """Yield the most violated cut that grows from each pickup."""
    graph = point.graph
    share = load_shares(graph.net)
    sets = grow_sets(point, np.flatnonzero(share > 0), LOAD_WEIGHT * share, MAX_SET_SIZE)
    for padded_S, padded_T in search_sets(graph.net, point.x, share, sets).tolist():
        S = [i for i in padded_S if i >= 0]
        T = [i for i in padded_T if i >= 0]
        if S:
            yield cut_for(graph, S, T)


@kernel
def search_sets(net: Network, x: Floats, share: Floats, sets: GrownSets) -> Ints:
    """Return for each seed the S and the T with the largest violation, both padded with -1.

    `added_flow[j]` is what stop j would add to the left side by joining T. Loads are shares of the
    capacity, so `load` is (q(S) + q(U)) / Q.
    """
    seeds, nodes = len(sets.members), len(x)
    found = np.full((seeds, 2, MAX_SET_SIZE), -1, np.int64)
    T = np.empty(MAX_SET_SIZE, np.int64)
    for k in range(seeds):
        best_violation = MIN_VIOLATION
        for h in range(sets.members.shape[1]):
            if sets.slack[k, h] >= 2:
                break
            set_of = np.zeros(nodes, np.int64)
            added_flow = np.zeros(nodes)
            q_S = 0.0
            for i in sets.members[k, : h + 1]:
                set_of[i] = IN_S
                q_S += share[i]
                for j in range(nodes):
                    added_flow[j] += x[i, j]
            if q_S <= FLOW_TOLERANCE:
                continue
            load = q_S
            slack = sets.slack[k, h]
            for size in range(MAX_SET_SIZE):
                chosen = _next_for_T(net, share, set_of, added_flow)
                if chosen < 0:
                    break
                load += _change_of_q_U(net, share, set_of, chosen)
                T[size] = chosen
                set_of[chosen] = IN_T
                slack = slack + 1 - added_flow[chosen]
                for j in range(nodes):
                    added_flow[j] += x[chosen, j] + x[j, chosen]
                violation = np.ceil(load) - 1 - slack
                if violation > best_violation and load > q_S + FLOW_TOLERANCE:
                    best_violation = violation + 1e-9
                    for b in range(MAX_SET_SIZE):
                        found[k, 0, b] = sets.members[k, b] if b <= h else -1
                        found[k, 1, b] = T[b] if b <= size else -1
    return found


@inline_kernel
def _next_for_T(net: Network, share: Floats, set_of: Ints, added_flow: Floats) -> int:
    """Return the stop that adds the most flow and load by joining T, or -1 if none adds flow."""
    chosen, best_score = -1, -np.inf
    for j in range(len(added_flow)):
        if added_flow[j] > FLOW_TOLERANCE and set_of[j] == OUTSIDE and net.request[j] >= 0:
            score = added_flow[j] + LOAD_WEIGHT * _change_of_q_U(net, share, set_of, j)
            if score > best_score:
                chosen, best_score = j, score
    return chosen


@inline_kernel
def _change_of_q_U(net: Network, share: Floats, set_of: Ints, j: int) -> float:
    """Return the change of q(U) / Q if j joins T.

    A pickup leaves U if it was there. A delivery brings its pickups outside S and T into U.
    """
    if net.delivery[j] != j:
        return -share[j] if set_of[net.delivery[j]] == IN_T else 0.0
    change = 0.0
    for p in net.members[net.request[j]]:
        if p >= 0 and p != j and set_of[p] == OUTSIDE:
            change += share[p]
    return change


def _from_clicks(graph: Graph, stops: list[int]) -> list[Cut]:
    """Return a cut for each way to split the clicked stops into S and then T."""
    return [cut_for(graph, stops[:h], stops[h:]) for h in range(1, len(stops))]


FAMILY = CutFamily(
    name="strengthened-capacity",
    title="Strengthened capacity",
    explanation=(
        "A load that is delivered just after a set uses capacity while the vehicle passes through "
        "that set."
    ),
    latex=(
        r"\begin{gathered} x(S) + x(T) + x(S : T) \\"
        r" \le |S| + |T| - \left\lceil \frac{q(S) + q(U)}{Q} \right\rceil \\"
        r"S \cap T = \emptyset,\ \ q(S) > 0,\ \ U = \pi(T) \setminus (S \cup T) \end{gathered}"
    ),
    symbols=(
        symbols.INSIDE,
        symbols.SIZE,
        symbols.BETWEEN,
        symbols.LOAD,
        symbols.CAPACITY,
        symbols.PREDECESSORS,
    ),
    conditions=(
        "$S$ and $T$ are sets of stops with no stop in common, and $q(S) > 0$. $U$ holds the "
        "pickups outside both sets whose delivery is in $T$."
    ),
    proof=(
        "The counted arcs of a plan form pieces of routes: first some stops of $S$, and then some "
        "of $T$. The left side is $|S| + |T|$ minus the number of pieces. Between its two parts, "
        "a piece carries the net load of its stops in $S$, and also the loads from $U$ that it is "
        "about to deliver in $T$. That is at most $Q$. Over all pieces, these loads add up to "
        "$q(S) + q(U)$. So there are at least $(q(S) + q(U)) / Q$ pieces, and their number is an "
        "integer."
    ),
    citation="Ropke et al. (2007), (37)",
    separate=separate,
    template=CutTemplate(
        "Click the stops of S, then those of T. They are split where the cut is most violated.",
        _from_clicks,
        stops_of_sets("S", "T"),
    ),
    works_on=Feature.CAPACITY,
)
