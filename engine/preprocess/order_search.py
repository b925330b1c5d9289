"""The kernel that goes through the orders of a few stops one by one, and times each exactly.

Whether a ride can be kept short depends on the whole order, which `route_search` does not keep.
"""

import numpy as np

from engine.kernel import kernel
from engine.problem.amounts import TOLERANCE
from engine.problem.network import Flags, Ints, Network
from engine.problem.timing_kernel import find_schedule

MOST_STOPS = 9


@kernel
def search_orders(net: Network, stops: Ints, used: Flags) -> bool:
    """Whether some route serves exactly `stops`. Marks in `used` every arc of such a route."""
    n, found = len(stops), False
    route, times, tried = np.empty(n + 2, np.int64), np.empty(n + 2), np.zeros(n + 1, np.int64)
    route[0], route[n + 1], depth = net.start, net.end, 1
    while depth > 0:
        if tried[depth] == n:
            tried[depth], depth = 0, depth - 1
            continue
        j = route[depth] = stops[tried[depth]]
        tried[depth] += 1
        missing, load = 0, net.load[j]
        for k in stops:
            missing += k != j and net.delivery[k] == j
        for i in route[1:depth]:
            missing += n if i == j else -1 if net.delivery[i] == j else 0
            load += net.load[i]
        if missing or load > net.capacity + TOLERANCE:
            continue
        if not find_schedule(net, route[: depth + 1 + (depth == n)], net.soonest, times, TOLERANCE):
            continue
        if depth < n:
            depth += 1
            continue
        found = True
        for b in range(n + 1):
            used[route[b], route[b + 1]] = True
    return found
