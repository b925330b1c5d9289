"""Whether a path can be completed to a feasible route, as in section 3.4 of Ropke et al. (2007).

A route that contains the path must also visit the missing stops: the other stops of the path's
requests. Each of them comes before the path or after it. A depth-first search tries the orders of
these items, with the whole path as one more item. All other requests are left out, which can only
make the route easier. If no order is feasible, Aziez (51) and the other path inequalities apply.
"""

from typing import NamedTuple

import numpy as np

from engine.problem.network import Floats, Ints, Network
from engine.problem.numerics import TOLERANCE
from engine.runtime.kernel import inline_kernel, lean_kernel, record_type
from engine.scheduling.feasible_schedule import find_schedule

NO_STOP = -1
MAX_ITEMS = 60
"""A set of items is the bits of one integer. A path with this many is assumed to be feasible."""
MAX_STEPS = 200
"""After this many steps the search gives up, and assumes that the path is feasible."""

ITEM = record_type(
    [
        ("first", np.int64),  # The item's first node.
        ("last", np.int64),  # Its last node.
        ("predecessors", np.int64),  # The bit set of the items that must come before it.
        ("latest_start", np.float64),  # The latest start of service at its first node.
        ("duration", np.float64),  # The least time from that start to the start at its last node.
        ("earliest_end", np.float64),  # The earliest start of service at its last node.
        ("load", np.float64),  # The change in the vehicle's load over the whole item.
        ("peak_load", np.float64),  # The largest such change at any of its nodes.
    ]
)
"""One item to be placed. Item 0 is the path, and each of the others is one missing stop."""
STEP = record_type(
    [
        ("chosen", np.int64),  # The item that this step placed.
        ("node", np.int64),  # The node where the vehicle now is.
        ("placed", np.int64),  # The bit set of all the items placed so far.
        ("next_item", np.int64),  # The item to try next from here.
        ("time", np.float64),  # The earliest start of service at `node`.
        ("load", np.float64),  # The load on leaving `node`.
    ]
)
"""One level of the depth-first search."""


class CompletionBuffers(NamedTuple):
    """The working arrays of `can_complete`, which cannot allocate any itself."""

    items: np.ndarray
    steps: np.ndarray
    route: Ints
    times: Floats

    @classmethod
    def of(cls, net: Network) -> "CompletionBuffers":
        """Return buffers that are large enough for any path in this network."""
        return cls(
            items=np.zeros(MAX_ITEMS, ITEM),
            steps=np.zeros(MAX_ITEMS + 1, STEP),
            route=np.zeros(net.end + 3, np.int64),
            times=np.zeros(net.end + 3),
        )


@lean_kernel
def can_complete(
    net: Network, buffers: CompletionBuffers, before: int, path: Ints, after: int
) -> bool:
    """Return False if it is proven that no feasible route contains the path.

    The route must also visit `before` earlier than the path, and `after` later. Either may be
    NO_STOP.
    """
    if not _set_path_item(net, buffers, path):
        return False
    count = _add_missing_stops(net, buffers, before, path, after)
    if count == MAX_ITEMS:
        return True
    if not _set_precedences(net, buffers, count, before, path, after):
        return False
    return _search_orders(net, buffers, count, path)


@inline_kernel
def _set_path_item(net: Network, buffers: CompletionBuffers, path: Ints) -> bool:
    """Summarise the path as item 0. Return False if the path itself misses a time window."""
    item = buffers.items[0]
    i = path[0]
    item.first, item.last = i, path[-1]
    item.predecessors = 0
    item.latest_start = net.latest[i]
    item.duration = 0.0
    item.earliest_end = net.earliest[i]
    item.load = item.peak_load = net.load[i]
    for j in path[1:]:
        item.duration += net.tau[i, j]
        item.earliest_end = max(item.earliest_end + net.tau[i, j], net.earliest[j])
        if item.earliest_end > net.latest[j] + TOLERANCE:
            return False
        item.latest_start = min(item.latest_start, net.latest[j] - item.duration)
        item.load += net.load[j]
        item.peak_load = max(item.peak_load, item.load)
        i = j
    return True


@inline_kernel
def _add_missing_stops(
    net: Network, buffers: CompletionBuffers, before: int, path: Ints, after: int
) -> int:
    """Add an item for each missing stop, and return the number of items including the path.

    The stops are sorted by the end of their windows, so that the first order tried often fits.
    """
    items = buffers.items
    count = 1
    for b in range(len(path) + 2):
        if b < len(path):
            i = path[b]
        elif b == len(path):
            i = before
        else:
            i = after
        if i == NO_STOP or net.request[i] < 0:
            continue
        for k in net.members[net.request[i]]:
            is_new = k >= 0 and count < MAX_ITEMS and not _contains(path, k)
            for a in range(1, count):
                is_new &= items[a].first != k
            if is_new:
                a = count
                while a > 1 and net.latest[items[a - 1].first] > net.latest[k]:
                    items[a].first = items[a - 1].first
                    a -= 1
                items[a].first = k
                count += 1
    for a in range(1, count):
        item = items[a]
        k = item.last = item.first
        item.predecessors = 0
        item.latest_start = net.latest[k]
        item.duration = 0.0
        item.earliest_end = net.earliest[k]
        item.load = item.peak_load = net.load[k]
    return count


@inline_kernel
def _set_precedences(
    net: Network, buffers: CompletionBuffers, count: int, before: int, path: Ints, after: int
) -> bool:
    """Record which items must precede which, and tighten the path's times to match.

    Return False if a stop fits on neither side of the path, or if the load that the vehicle must
    carry on the path is too large.
    """
    items = buffers.items
    path_item = items[0]
    load_on_entry = 0.0
    for a in range(1, count):
        k = items[a].first
        d = net.delivery[k]

        # What the order of pickups and deliveries requires of stop k.
        precedes = before in (k, d) or path_item.last == net.end or (k != d and _contains(path, d))
        follows = k == after or path_item.first == net.start
        if k == d:
            follows |= after != NO_STOP and net.delivery[after] == d
            for i in path:
                follows |= net.delivery[i] == d
            for b in range(1, count):
                if b != a and net.delivery[items[b].first] == d:
                    items[a].predecessors |= 1 << b
        elif _contains(path, d):
            load_on_entry += net.load[k]

        # What the time windows require of it.
        k_then_path = net.earliest[k] + net.min_tau[k, path_item.first]
        path_then_k = path_item.earliest_end + net.min_tau[path_item.last, k]
        precedes |= path_then_k > net.latest[k] + TOLERANCE
        follows |= k_then_path > path_item.latest_start + TOLERANCE

        if precedes and follows:
            return False
        if precedes:
            path_item.predecessors |= 1 << a
            path_item.earliest_end = max(path_item.earliest_end, k_then_path + path_item.duration)
        if follows:
            items[a].predecessors |= 1
            latest_end = net.latest[k] - net.min_tau[path_item.last, k]
            path_item.latest_start = min(path_item.latest_start, latest_end - path_item.duration)
    return load_on_entry + path_item.peak_load <= net.capacity + TOLERANCE


@inline_kernel
def _search_orders(net: Network, buffers: CompletionBuffers, count: int, path: Ints) -> bool:
    """Return whether some order of the items is feasible, or the search ran out of steps."""
    items, steps = buffers.items, buffers.steps
    root = steps[0]
    root.node = net.start
    root.placed = root.next_item = 0
    root.time = net.earliest[net.start]
    root.load = 0.0
    depth = 0
    steps_left = MAX_STEPS
    while depth >= 0:
        step = steps[depth]
        if step.next_item == count:
            depth -= 1
            continue
        a = step.next_item
        item = items[a]
        step.next_item += 1
        if (step.placed >> a) & 1 or item.predecessors & ~step.placed:
            continue
        steps_left -= 1
        if steps_left < 0:
            return True

        arrival = _arrival(net, step.node, step.time, item.first)
        time = max(arrival + item.duration, item.earliest_end)
        placed = step.placed | (1 << a)
        fits = arrival <= item.latest_start + TOLERANCE
        fits &= step.load + item.peak_load <= net.capacity + TOLERANCE
        fits &= _arrival(net, item.last, time, net.end) <= net.latest[net.end] + TOLERANCE
        for b in range(count):
            if not (placed >> b) & 1:
                next_arrival = time + net.min_tau[item.last, items[b].first]
                fits &= next_arrival <= items[b].latest_start + TOLERANCE
        if not fits:
            continue

        child = steps[depth + 1]
        child.chosen = a
        child.node = item.last
        child.placed = placed
        child.next_item = 0
        child.time = time
        child.load = step.load + item.load
        if depth + 1 < count:
            depth += 1
        elif not net.has_limits or _meets_time_limits(net, buffers, count, path):
            return True
    return False


@inline_kernel
def _meets_time_limits(net: Network, buffers: CompletionBuffers, count: int, path: Ints) -> bool:
    """Return whether the order just found has a schedule within the ride and duration limits."""
    route = buffers.route
    route[0] = net.start
    size = 1
    for depth in range(1, count + 1):
        a = buffers.steps[depth].chosen
        if a == 0:
            for node in path:
                if net.request[node] >= 0:  # The path may contain the depot.
                    route[size] = node
                    size += 1
        else:
            route[size] = buffers.items[a].first
            size += 1
    route[size] = net.end
    return find_schedule(net, route[: size + 1], net.min_tau, buffers.times, TOLERANCE)


@inline_kernel
def _arrival(net: Network, i: int, time: float, j: int) -> float:
    """Return the earliest arrival at j from i. They are equal if the path contains the depot."""
    return time if i == j else time + net.min_tau[i, j]


@inline_kernel
def _contains(path: Ints, node: int) -> bool:
    found = False
    for other in path:
        found |= other == node
    return found
