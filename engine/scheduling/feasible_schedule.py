"""The earliest feasible schedule of a route: `engine.problem.schedule` as a kernel."""

import numpy as np

from engine.problem.network import Floats, Ints, Network
from engine.runtime.kernel import lean_kernel


@lean_kernel
def find_schedule(net: Network, nodes: Ints, tau: Floats, times: Floats, tolerance: float) -> bool:
    """Return whether the nodes can be served in this order, within their windows and every limit.

    `tau` is `net.tau`, or `net.min_tau` if other stops may come in between. `times` receives the
    earliest feasible schedule. A ride whose delivery is not among the nodes is not checked.
    """
    size = len(nodes)
    for b in range(size):
        times[b] = net.earliest[nodes[b]]
    for _ in range(size):
        # Push the start times forward along the route.
        for b in range(size):
            if b > 0:
                times[b] = max(times[b], times[b - 1] + tau[nodes[b - 1], nodes[b]])
            if times[b] > net.latest[nodes[b]] + tolerance:
                return False

        # Delay the start of each ride from position a to position b that is too long.
        delayed = False
        for a in range(size - 2, -1, -1):
            max_ride = net.ride[nodes[a]]
            if max_ride == np.inf:
                continue
            ride_end = net.end if nodes[a] == net.start else net.delivery[nodes[a]]
            b = a
            ride_without_waiting = 0.0
            while b < size - 1 and nodes[b] != ride_end:
                ride_without_waiting += tau[nodes[b], nodes[b + 1]]
                b += 1
            if nodes[b] == ride_end and times[b] - times[a] > max_ride + tolerance:
                if ride_without_waiting > max_ride + tolerance:
                    return False
                times[a] = times[b] - max_ride
                delayed = True
        if not delayed:
            return True
    return False
