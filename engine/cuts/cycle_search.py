"""The search for violated D+ inequalities, Ropke (33). On the reversed point it finds D-, (32).

For the stops i_1, ..., i_k of S, the left side of (33) has k parts, and each is at most 1. One is
the flow into i_1 from S and sigma(S). The others are, for each stop except i_k, its flow to the
next stop and to the earlier ones. The total by which those k - 1 parts are below 1 is the
shortfall. So the inequality is violated when the flow into i_1 exceeds the shortfall, and a
depth-first search extends the sequence for as long as the shortfall is below 1.
"""

import numpy as np

from engine.cuts.min_cut import SupportGraph
from engine.cuts.point import MIN_VIOLATION
from engine.problem.network import Bools, Floats, Ints
from engine.runtime.kernel import kernel

MAX_CYCLE_LENGTH = 8


def violated_cycles(
    support: SupportGraph, x: Floats, stops: Ints, partners: Bools
) -> list[list[int]]:
    """Return the most violated sequence of stops for each i_1 that has one.

    `partners[i, h]` says whether the arc (h, i_1) is lifted into the inequality when i is in S.
    """
    found = search_cycles(support, x, stops, partners)
    return [cycle[cycle >= 0].tolist() for cycle in found[found[:, 0] >= 0]]


@kernel
def search_cycles(support: SupportGraph, x: Floats, stops: Ints, partners: Bools) -> Ints:
    """Return an array whose row k is the best sequence from `stops[k]`, padded with -1."""
    found = np.full((len(stops), MAX_CYCLE_LENGTH), -1, np.int64)
    cycle = np.empty(MAX_CYCLE_LENGTH, np.int64)
    cursor = np.empty(MAX_CYCLE_LENGTH, np.int64)  # For each stop of it, the next arc to try.
    shortfall = np.zeros(MAX_CYCLE_LENGTH)
    is_stop = np.zeros(len(x), np.bool_)
    for i in stops:
        is_stop[i] = True
    for k, first in enumerate(stops):
        cycle[0] = first
        cursor[0] = support.first[first]
        last = 0
        best_violation = MIN_VIOLATION
        while last >= 0:
            i = cycle[last]
            if cursor[last] == support.first[i + 1] or last + 1 == MAX_CYCLE_LENGTH:
                last -= 1
                continue
            entry = support.by_tail[cursor[last]]
            cursor[last] += 1
            j = cycle[last + 1] = support.head[entry]
            new_shortfall = shortfall[last] + 1 - x[i, j]
            for h in cycle[:last]:
                if h == j:
                    new_shortfall = np.inf  # No stop may be repeated.
                else:
                    new_shortfall -= x[i, h]
            if entry & 1 or not is_stop[j] or new_shortfall >= 1 - best_violation:
                continue
            last += 1
            cursor[last] = support.first[j]
            shortfall[last] = new_shortfall

            flow_into_first = 0.0
            for position in range(support.first[first], support.first[first + 1]):
                entry = support.by_tail[position]
                h = support.head[entry]
                is_counted = False
                for member in cycle[: last + 1]:
                    is_counted |= member == h or partners[member, h]
                if is_counted and entry & 1:
                    flow_into_first += x[h, first]
            violation = flow_into_first - new_shortfall
            if last >= 2 and violation > best_violation:
                best_violation = violation + 1e-9
                for b in range(MAX_CYCLE_LENGTH):
                    found[k, b] = cycle[b] if b <= last else -1
    return found
