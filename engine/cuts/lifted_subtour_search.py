"""The search for sets S that violate the lifted subtour inequalities, Aziez (49) and (50).

By the degree constraints, (50) says that one unit of flow leaves S on arcs that have neither end in
pi(S). On the reversed point, with sigma(S) in place of pi(S), the same statement is (49). The nodes
of pi(S) or sigma(S) are called the partners of S here.

The paper lifts only the sets that violate subtour elimination, Aziez (15). The two heuristics here
also find sets that satisfy it.
"""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from engine.cuts.min_cut import SupportGraph
from engine.cuts.point import MIN_VIOLATION, Point
from engine.problem.network import Bools, Ints
from engine.runtime.kernel import inline_kernel, kernel

MAX_GROWN_SET_SIZE = 10


def violated_sets(
    point: Point, support: SupportGraph, depot: int, partners: Mapping[int, Sequence[int]]
) -> Iterator[list[int]]:
    """Yield sets from which too little flow leaves towards the depot without using a partner.

    Each stop gives up to two: one from a minimum cut, and one from a greedy search.
    """
    is_partner = np.zeros(point.x.shape, dtype=bool)
    for k, partners_of_k in partners.items():
        is_partner[k, list(partners_of_k)] = True
    for k in point.graph.stops:
        if S := point.min_cut_set(support, [k], depot, blocked=partners.get(k, ())):
            yield S
        if S := np.flatnonzero(grow_violated_set(support, k, depot, is_partner)).tolist():
            yield S


@kernel
def grow_violated_set(support: SupportGraph, seed: int, depot: int, is_partner: Bools) -> Bools:
    """Grow a set from the seed, always by the neighbour that makes its outflow smallest.

    Return a mask of the most violated set on the way. It is all False if none was violated.
    """
    nodes = len(is_partner)
    S = np.empty(MAX_GROWN_SET_SIZE + 1, np.int64)
    in_S = np.zeros(nodes, np.bool_)
    blocked = np.zeros(nodes, np.bool_)
    best_set = np.zeros(nodes, np.bool_)
    best_outflow = 1 - MIN_VIOLATION
    stop = seed
    for size in range(1, MAX_GROWN_SET_SIZE + 1):
        S[size - 1] = stop
        in_S[stop] = True
        for node in range(nodes):
            blocked[node] |= is_partner[stop, node]
        outflow = _outflow(support, S[:size], in_S, blocked, is_partner[stop])
        if outflow < best_outflow:
            best_outflow = outflow - 1e-9
            best_set = in_S.copy()

        stop, next_outflow = -1, np.inf
        for i in S[:size]:
            for entry in support.by_tail[support.first[i] : support.first[i + 1]]:
                k = support.head[entry]
                if in_S[k] or k == depot or not _has_incoming_arc(support, k):
                    continue
                S[size] = k
                in_S[k] = True
                outflow = _outflow(support, S[: size + 1], in_S, blocked, is_partner[k])
                in_S[k] = False
                if outflow < next_outflow:
                    stop, next_outflow = k, outflow
        if stop < 0:
            break
    return best_set


@inline_kernel
def _outflow(
    support: SupportGraph, S: Ints, in_S: Bools, blocked: Bools, also_blocked: Bools
) -> float:
    """Return the flow that leaves S on arcs of which neither end is blocked."""
    flow = 0.0
    for i in S:
        if not (blocked[i] or also_blocked[i]):
            for entry in support.by_tail[support.first[i] : support.first[i + 1]]:
                j = support.head[entry]
                if not (in_S[j] or blocked[j] or also_blocked[j]):
                    flow += support.capacity[entry]
    return flow


@inline_kernel
def _has_incoming_arc(support: SupportGraph, node: int) -> bool:
    """Return whether flow enters the node. This keeps the depot where it starts out of the sets."""
    for entry in support.by_tail[support.first[node] : support.first[node + 1]]:  # noqa: SIM110
        if entry & 1:
            return True
    return False
