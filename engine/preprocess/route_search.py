"""The kernel that searches all feasible orders of a few stops, without listing the orders.

Two requests of eight stops have 3e11 orders, but only 16,641 possible sets of visited stops. So the
search is a dynamic programme over the states (set of visited stops, last stop). A forward pass
finds the earliest start of service in each state. A backward pass finds the latest start from which
the route can still be completed.
"""

import numpy as np

from engine.problem.network import Bools, Floats, Ints, Network
from engine.problem.numerics import TOLERANCE
from engine.runtime.kernel import kernel

NO_ROUTE, SOME_ROUTE, UNDECIDED = 0, 1, 2
MAX_SETS = 60_000
"""The search gives up beyond this many sets, which bounds its time and memory."""
MAX_STOPS_IN_MASK = 62
"""A set of stops is stored as the bits of one signed 64-bit integer."""


@kernel
def search_routes(
    net: Network, stops: Ints, used: Bools, earliest_start: Floats, latest_start: Floats
) -> int:
    """Search the routes that serve exactly `stops`, which must be whole requests.

    Every arc of a feasible route is set to True in `used`. For each stop, the interval from
    `earliest_start` to `latest_start` is widened to contain every feasible start of service. Return
    SOME_ROUTE, NO_ROUTE, or UNDECIDED if the search is too large.
    """
    if len(stops) > MAX_STOPS_IN_MASK:
        return UNDECIDED
    sets, successor, early = _search_forwards(net, stops)
    if sets > MAX_SETS:
        return UNDECIDED

    n = len(stops)
    late = np.full((sets, n), -np.inf)
    outcome = NO_ROUTE
    for index in range(sets - 1, 0, -1):
        complete = successor[index, n] == 1
        for a in range(n):
            if early[index, a] == np.inf:
                continue
            i = stops[a]
            if complete:
                late[index, a] = net.latest[net.end] - net.min_tau[i, net.end]
                used[i, net.end] = True
            for b in range(n):
                if successor[index, b] > 0:
                    j = stops[b]
                    deadline = late[successor[index, b], b]
                    if early[index, a] + net.min_tau[i, j] <= deadline + TOLERANCE:
                        late[index, a] = max(late[index, a], deadline - net.min_tau[i, j])
                        used[i, j] = True
            if late[index, a] > -np.inf:
                late[index, a] = min(late[index, a], net.latest[i])
                earliest_start[i] = min(earliest_start[i], early[index, a])
                latest_start[i] = max(latest_start[i], late[index, a])
    for b in range(n):
        if successor[0, b] > 0 and late[successor[0, b], b] > -np.inf:
            used[net.start, stops[b]] = True
            outcome = SOME_ROUTE
    return outcome


@kernel
def _search_forwards(net: Network, stops: Ints) -> tuple[int, Ints, Floats]:
    """Number the reachable sets of stops, starting from the empty set, smaller sets first.

    Return the number of sets and two arrays, in which b is a position in `stops`. `successor[index,
    b]` is the index of the set with stop b added, or 0 if that is infeasible. `successor[index, n]`
    is 1 for the set of all stops. `early[index, b]` is the earliest start at stop b when it is the
    last stop visited. A number of sets above MAX_SETS means that the search gave up.
    """
    n = len(stops)
    pickups_of = np.zeros(n, np.int64)
    for a in range(n):
        for b in range(n):
            if a != b and net.delivery[stops[a]] == stops[b]:
                pickups_of[b] |= 1 << a

    max_sets = min(MAX_SETS, 1 << n)
    masks = np.empty(max_sets, np.int64)
    loads = np.empty(max_sets)
    successor = np.empty((max_sets, n + 1), np.int64)
    early = np.empty((max_sets, n))
    masks[0] = 0
    loads[0] = 0.0
    early[0] = np.inf
    index_of = {masks[0]: 0}
    sets = 1
    index = 0
    while index < sets:
        mask = masks[index]
        successor[index] = 0
        if mask == (1 << n) - 1:
            successor[index, n] = 1
        for b in range(n):
            j = stops[b]
            new_mask = mask | (1 << b)
            if new_mask == mask or pickups_of[b] & ~mask:
                continue
            arrival = np.inf
            if index == 0:
                arrival = net.earliest[net.start] + net.min_tau[net.start, j]
            for a in range(n):
                arrival = min(arrival, early[index, a] + net.min_tau[stops[a], j])
            start_time = max(arrival, net.earliest[j])
            load = loads[index] + net.load[j]
            if load > net.capacity + TOLERANCE or _too_late(net, stops, new_mask, j, start_time):
                continue
            if new_mask not in index_of:
                if sets == max_sets:
                    return MAX_SETS + 1, successor, early
                index_of[new_mask] = sets
                masks[sets] = new_mask
                loads[sets] = load
                early[sets] = np.inf
                sets += 1
            successor[index, b] = index_of[new_mask]
            early[successor[index, b], b] = start_time
        index += 1
    return sets, successor, early


@kernel
def _too_late(net: Network, stops: Ints, visited: int, j: int, start_time: float) -> bool:
    """Return whether this start at j misses the window of j, an unvisited stop or the depot."""
    if start_time > min(net.latest[j], net.latest[net.end] - net.min_tau[j, net.end]) + TOLERANCE:
        return True
    for b in range(len(stops)):
        k = stops[b]
        is_visited = (visited >> b) & 1
        if not is_visited and start_time + net.min_tau[j, k] > net.latest[k] + TOLERANCE:
            return True
    return False
