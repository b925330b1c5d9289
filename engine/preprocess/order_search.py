"""The kernel that enumerates the orders of a few stops, and schedules each order exactly.

Whether a ride limit can be met depends on the whole order. The faster dynamic programme in
`route_search` does not store that order.
"""

import numpy as np

from engine.problem.network import Bools, Ints, Network
from engine.problem.numerics import TOLERANCE
from engine.runtime.kernel import kernel
from engine.scheduling.feasible_schedule import find_schedule

MAX_STOPS = 9
"""Callers must not pass more stops than this, because the number of orders grows too fast."""


@kernel
def search_orders(net: Network, stops: Ints, used: Bools) -> bool:
    """Return whether a feasible route serves exactly `stops`, by depth-first search.

    Every arc of every such route is set to True in `used`.
    """
    n = len(stops)
    route = np.empty(n + 2, np.int64)
    route[0], route[n + 1] = net.start, net.end
    times = np.empty(n + 2)
    tried = np.zeros(n + 1, np.int64)  # How many stops have been tried at each position.
    found = False
    depth = 1
    while depth > 0:
        if tried[depth] == n:
            tried[depth] = 0
            depth -= 1
            continue
        j = route[depth] = stops[tried[depth]]
        tried[depth] += 1

        missing_pickups = 0
        for k in stops:
            if k != j and net.delivery[k] == j:
                missing_pickups += 1
        is_repeated = False
        load = net.load[j]
        for i in route[1:depth]:
            if i == j:
                is_repeated = True
            elif net.delivery[i] == j:
                missing_pickups -= 1
            load += net.load[i]
        if is_repeated or missing_pickups > 0 or load > net.capacity + TOLERANCE:
            continue

        length = n + 2 if depth == n else depth + 1  # A complete route includes the end depot.
        if not find_schedule(net, route[:length], net.min_tau, times, TOLERANCE):
            continue
        if depth < n:
            depth += 1
            continue
        found = True
        for b in range(n + 1):
            used[route[b], route[b + 1]] = True
    return found
