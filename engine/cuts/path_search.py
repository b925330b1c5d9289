"""The search for violated path inequalities, as in section 4.6 of Ropke et al. (2007).

Each stop of a path after the first can be entered by at most one unit of the arcs that the
inequality counts. What is missing is the path's shortfall. From each first node, a depth-first
search follows the flow for as long as the shortfall still allows a violation.
"""

import numpy as np

from engine.cuts.min_cut import Support
from engine.cuts.path_test import PathRules, is_infeasible
from engine.cuts.point import LEAST_VIOLATION, Point
from engine.kernel import inline_kernel, kernel
from engine.problem.amounts import TOLERANCE
from engine.problem.network import Floats, Ints
from engine.problem.timing_kernel import find_schedule

PLAIN, TOURNAMENT, SYMMETRIC, PICKUP_TO_DELIVERY = range(4)
LONGEST_PATH = 10
"""At a fractional point. At an integer one the search must be exact, and has no branches."""
EFFORT = 2000
"""The steps from one first node."""


def violated_paths(point: Point, form: int) -> list[list[int]]:
    """For each first node, the most violated path."""
    graph = point.graph
    firsts = [p for p, _ in graph.pickups_and_deliveries]
    if form != PICKUP_TO_DELIVERY:
        firsts = [*graph.stops, *[graph.start] * (form == PLAIN)]
    longest = graph.end + 1 if point.is_integer and form == PLAIN else LONGEST_PATH
    shared = PathRules.of(graph), point.forward, point.x
    found = search_paths(*shared, np.array(firsts, np.int64), form, longest)
    return [path[path >= 0].tolist() for path in found[found[:, 0] >= 0]]


@kernel
def search_paths(
    rules: PathRules, support: Support, x: Floats, firsts: Ints, form: int, longest: int
) -> Ints:
    """Row k is the path from `firsts[k]`, filled up with -1."""
    net, found = rules.net, np.full((len(firsts), longest), -1, np.int64)
    path, other = np.empty(longest, np.int64), np.empty(longest, np.int64)
    entry, shortfall = np.empty(longest, np.int64), np.zeros(longest)
    for k, first in enumerate(firsts):
        least = (2 if form == PICKUP_TO_DELIVERY else 1) - LEAST_VIOLATION
        path[0], entry[0], last, effort = first, support.first[first], 0, EFFORT + longest
        while last >= 0 and effort > 0:
            i = path[last]
            if entry[last] == support.first[i + 1] or last + 1 == longest:
                last -= 1
                continue
            arc = support.by_tail[entry[last]]
            entry[last] += 1
            j = path[last + 1] = support.head[arc]
            if arc & 1 and (form != SYMMETRIC or x[i, j] > 0):
                continue
            short = shortfall[last] + _missing(x, path, last, form)
            if short >= least or (net.request[j] < 0 and form != PLAIN):
                continue
            effort -= 1
            if _is_forbidden(rules, path[: last + 2], other, form):
                least = short - 1e-9
                for b in range(longest):
                    found[k, b] = path[b] if b < last + 2 else -1
            elif form != PICKUP_TO_DELIVERY or j != net.delivery[first]:
                last += 1
                entry[last], shortfall[last] = support.first[j], short
    return found


@inline_kernel
def _missing(x: Floats, path: Ints, last: int, form: int) -> float:
    """What the node after position `last` adds to the shortfall. No node may come twice."""
    i, j = path[last], path[last + 1]
    missing = 1 - x[i, j] - (x[j, i] if form == SYMMETRIC else 0.0)
    for h in path[:last]:
        missing += np.inf if h == j else -x[h, j] if form == TOURNAMENT else 0.0
    return missing


@inline_kernel
def _is_forbidden(rules: PathRules, path: Ints, other: Ints, form: int) -> bool:
    net = rules.net
    if form == PICKUP_TO_DELIVERY:
        is_ride = len(path) > 2 and path[-1] == net.delivery[path[0]]
        return is_ride and not find_schedule(net, path, net.soonest, rules.bench.times, TOLERANCE)
    for b in range(len(path)):
        other[b] = path[len(path) - 1 - b]
    for side in range(2 if form == SYMMETRIC else 1):
        if not is_infeasible(rules, other[: len(path)] if side else path):
            return False
    return True
