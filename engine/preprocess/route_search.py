"""The kernel that goes through every feasible order of a few stops, without listing the orders.

Two requests of eight stops have 3e11 orders, but only 16,641 sets of stops that can have been
visited so far. So the search is a dynamic program over (set visited, last stop): forwards for the
earliest start of service, backwards for the latest start that still lets the route be finished.
"""

import numpy as np

from engine.kernel import kernel
from engine.problem.amounts import TOLERANCE
from engine.problem.network import Flags, Floats, Ints, Network

NO_ROUTE, SOME_ROUTE, UNDECIDED = 0, 1, 2
MOST_SETS = 60_000
"""The search gives up beyond this many sets, which bounds its time and memory."""


@kernel
def search_routes(net: Network, stops: Ints, used: Flags, first: Floats, last: Floats) -> int:
    """Search the routes that serve exactly `stops`, which must be whole requests.

    Marks in `used` every arc of some feasible route, and widens [first, last] of each stop to
    hold every feasible start of service.
    """
    if len(stops) > 62:
        return UNDECIDED
    sets, successor, early = _search_forwards(net, stops)
    if sets > MOST_SETS:
        return UNDECIDED

    n = len(stops)
    late = np.full((sets, n), -np.inf)
    outcome = NO_ROUTE
    for row in range(sets - 1, 0, -1):
        complete = successor[row, n] == 1
        for a in range(n):
            if early[row, a] == np.inf:
                continue
            i = stops[a]
            if complete:
                late[row, a] = net.latest[net.end] - net.soonest[i, net.end]
                used[i, net.end] = True
            for b in range(n):
                if successor[row, b] > 0:
                    j, deadline = stops[b], late[successor[row, b], b]
                    if early[row, a] + net.soonest[i, j] <= deadline + TOLERANCE:
                        late[row, a] = max(late[row, a], deadline - net.soonest[i, j])
                        used[i, j] = True
            if late[row, a] > -np.inf:
                late[row, a] = min(late[row, a], net.latest[i])
                first[i], last[i] = min(first[i], early[row, a]), max(last[i], late[row, a])
    for b in range(n):
        if successor[0, b] > 0 and late[successor[0, b], b] > -np.inf:
            used[net.start, stops[b]] = True
            outcome = SOME_ROUTE
    return outcome


@kernel
def _search_forwards(net: Network, stops: Ints) -> tuple[int, Ints, Floats]:
    """Number the reachable sets from the empty one, smaller sets first.

    `successor[row, b]` is the row of the set with stop b added, or 0, and `successor[row, n]` flags
    the full set. `early[row, b]` is the earliest start at b, with b the last stop of that set.
    """
    n = len(stops)
    needs = np.zeros(n, np.int64)
    for a in range(n):
        for b in range(n):
            if a != b and net.delivery[stops[a]] == stops[b]:
                needs[b] |= 1 << a

    room = min(MOST_SETS, 1 << n)
    masks, loads = np.empty(room, np.int64), np.empty(room)
    successor, early = np.empty((room, n + 1), np.int64), np.empty((room, n))
    masks[0], loads[0], early[0] = 0, 0.0, np.inf
    row_of = {masks[0]: 0}
    row, sets = 0, 1
    while row < sets:
        mask = masks[row]
        successor[row] = 0
        successor[row, n] = mask == (1 << n) - 1
        for b in range(n):
            j, grown = stops[b], mask | 1 << b
            if grown == mask or needs[b] & ~mask:
                continue
            arrival = np.inf if row else net.earliest[net.start] + net.soonest[net.start, j]
            for a in range(n):
                arrival = min(arrival, early[row, a] + net.soonest[stops[a], j])
            begin, load = max(arrival, net.earliest[j]), loads[row] + net.load[j]
            if load > net.capacity + TOLERANCE or _too_late(net, stops, grown, j, begin):
                continue
            if grown not in row_of:
                if sets == room:
                    return MOST_SETS + 1, successor, early
                row_of[grown], masks[sets], loads[sets], early[sets] = sets, grown, load, np.inf
                sets += 1
            successor[row, b] = row_of[grown]
            early[successor[row, b], b] = begin
        row += 1
    return sets, successor, early


@kernel
def _too_late(net: Network, stops: Ints, visited: int, j: int, begin: float) -> bool:
    """Whether starting at j then misses its window, a stop still owed, or the depot."""
    if begin > min(net.latest[j], net.latest[net.end] - net.soonest[j, net.end]) + TOLERANCE:
        return True
    for b in range(len(stops)):
        k = stops[b]
        if not visited >> b & 1 and begin + net.soonest[j, k] > net.latest[k] + TOLERANCE:
            return True
    return False
