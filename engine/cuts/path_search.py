"""The search for violated path inequalities, as in section 4.6 of Ropke et al. (2007).

The arcs that such an inequality counts bring at most one unit of flow to each node of the path
after the first. The total by which they bring less is the path's shortfall. The inequality is
violated if the shortfall is below 1, or below 2 for a path from a pickup to its delivery. From each
first node, a depth-first search follows the flow for as long as a violation is still possible.
"""

import numpy as np

from engine.cuts.min_cut import SupportGraph
from engine.cuts.path_feasibility import PathChecker, is_infeasible
from engine.cuts.point import MIN_VIOLATION, Point
from engine.problem.network import Floats, Ints
from engine.problem.numerics import TOLERANCE
from engine.runtime.kernel import inline_kernel, kernel
from engine.scheduling.feasible_schedule import find_schedule

# The forms of path inequality.
PLAIN = 0  # Aziez (51)
TOURNAMENT = 1  # Ropke (27)
SYMMETRIC = 2  # Ropke (29)
PICKUP_TO_DELIVERY = 3  # Ropke (28)

MAX_PATH_LENGTH = 10
"""The most nodes in a path. It does not apply to the plain form at an integer point, where the
search must be exact, and is cheap because the flow never branches after the depot."""
MAX_STEPS = 2000
"""The search from one first node ends after this many steps, plus the longest path's length."""


def violated_paths(point: Point, form: int) -> list[list[int]]:
    """Return the most violated path that was found from each first node, if there is one."""
    graph = point.graph
    if form == PICKUP_TO_DELIVERY:
        first_nodes = [p for p, _ in graph.pickups_and_deliveries]
    elif form == PLAIN:
        first_nodes = [*graph.stops, graph.start]
    else:
        first_nodes = list(graph.stops)
    max_length = graph.end + 1 if point.is_integer and form == PLAIN else MAX_PATH_LENGTH
    checker = PathChecker.of(graph)
    found = search_paths(
        checker, point.forward, point.x, np.array(first_nodes, np.int64), form, max_length
    )
    return [path[path >= 0].tolist() for path in found[found[:, 0] >= 0]]


@kernel
def search_paths(
    checker: PathChecker,
    support: SupportGraph,
    x: Floats,
    first_nodes: Ints,
    form: int,
    max_length: int,
) -> Ints:
    """Return an array whose row k is the best path from `first_nodes[k]`, padded with -1."""
    net = checker.net
    found = np.full((len(first_nodes), max_length), -1, np.int64)
    path = np.empty(max_length, np.int64)
    reverse = np.empty(max_length, np.int64)
    cursor = np.empty(max_length, np.int64)  # For each node of the path, the next arc to try.
    shortfall = np.zeros(max_length)
    for k, first in enumerate(first_nodes):
        best_shortfall = (2 if form == PICKUP_TO_DELIVERY else 1) - MIN_VIOLATION
        path[0] = first
        cursor[0] = support.first[first]
        last = 0
        steps_left = MAX_STEPS + max_length
        while last >= 0 and steps_left > 0:
            i = path[last]
            if cursor[last] == support.first[i + 1] or last + 1 == max_length:
                last -= 1
                continue
            entry = support.by_tail[cursor[last]]
            cursor[last] += 1
            j = path[last + 1] = support.head[entry]
            # Only the symmetric form goes against the flow, and only where no flow goes forwards.
            if entry & 1 and (form != SYMMETRIC or x[i, j] > 0):
                continue
            new_shortfall = shortfall[last] + _added_shortfall(x, path, last, form)
            if new_shortfall >= best_shortfall or (net.request[j] < 0 and form != PLAIN):
                continue
            steps_left -= 1
            if _is_forbidden(checker, path[: last + 2], reverse, form):
                best_shortfall = new_shortfall - 1e-9
                for b in range(max_length):
                    found[k, b] = path[b] if b < last + 2 else -1
            elif form != PICKUP_TO_DELIVERY or j != net.delivery[first]:
                last += 1
                cursor[last] = support.first[j]
                shortfall[last] = new_shortfall
    return found


@inline_kernel
def _added_shortfall(x: Floats, path: Ints, last: int, form: int) -> float:
    """Return what `path[last + 1]` adds to the shortfall. It is infinite for a repeated node."""
    i, j = path[last], path[last + 1]
    added = 1 - x[i, j]
    if form == SYMMETRIC:
        added -= x[j, i]
    for h in path[:last]:
        if h == j:
            return np.inf
        if form == TOURNAMENT:
            added -= x[h, j]
    return added


@inline_kernel
def _is_forbidden(checker: PathChecker, path: Ints, reverse: Ints, form: int) -> bool:
    """Return whether the path is infeasible in the sense that this form of inequality needs."""
    net = checker.net
    if form == PICKUP_TO_DELIVERY:
        if len(path) <= 2 or path[-1] != net.delivery[path[0]]:
            return False
        return not find_schedule(net, path, net.min_tau, checker.buffers.times, TOLERANCE)
    for b in range(len(path)):
        reverse[b] = path[len(path) - 1 - b]
    directions = 2 if form == SYMMETRIC else 1
    for direction in range(directions):
        if not is_infeasible(checker, path if direction == 0 else reverse[: len(path)]):
            return False
    return True
