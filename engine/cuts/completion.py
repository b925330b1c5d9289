"""Whether a path can be completed to a route: section 3.4 of Ropke et al. (2007), and (51).

The other stops of the path's requests are loose: each must go before the path or after it. A
depth-first search tries their orders, with the path as one more item. All other requests are left
out, which can only make the route easier.
"""

from typing import NamedTuple

import numpy as np

from engine.kernel import inline_kernel, lean_kernel
from engine.problem.amounts import TOLERANCE
from engine.problem.network import Floats, Ints, Network
from engine.problem.timing_kernel import find_schedule

NOBODY = -1
MOST_ITEMS = 60
EFFORT = 200
"""After so many steps the search gives the path the benefit of the doubt."""

ITEM = np.dtype(
    [(name, np.int64) for name in ("first", "last", "needs")]
    + [(name, np.float64) for name in ("latest", "takes", "done", "load", "peak")]
)
"""Item 0 is the path, and the others are the loose stops. An item must begin by `latest`, and after
the items in the bit set `needs`. Its last service starts `takes` later, but not before `done`."""
STEP = np.dtype(
    [(name, np.int64) for name in ("item", "node", "placed", "next")]
    + [(name, np.float64) for name in ("time", "load")]
)


class Bench(NamedTuple):
    items: np.ndarray
    steps: np.ndarray
    route: Ints
    times: Floats


def new_bench(net: Network) -> Bench:
    items, steps = np.zeros(MOST_ITEMS, ITEM), np.zeros(MOST_ITEMS + 1, STEP)
    return Bench(items, steps, np.zeros(net.end + 3, np.int64), np.zeros(net.end + 3))


@lean_kernel
def can_complete(net: Network, bench: Bench, before: int, path: Ints, after: int) -> bool:
    """`before` and `after` are further stops for either side, or NOBODY."""
    if not _describe_path(net, bench, path):
        return False
    count = _collect_loose(net, bench, before, path, after)
    if count == MOST_ITEMS:
        return True
    return _take_sides(net, bench, count, before, path, after) and _search(net, bench, count, path)


@inline_kernel
def _describe_path(net: Network, bench: Bench, path: Ints) -> bool:
    item, i = bench.items[0], path[0]
    item.first, item.last, item.needs = i, path[-1], 0
    item.latest, item.takes, item.done = net.latest[i], 0.0, net.earliest[i]
    item.load = item.peak = net.load[i]
    for j in path[1:]:
        item.takes += net.tau[i, j]
        item.done = max(item.done + net.tau[i, j], net.earliest[j])
        if item.done > net.latest[j] + TOLERANCE:
            return False
        item.latest = min(item.latest, net.latest[j] - item.takes)
        item.load += net.load[j]
        item.peak, i = max(item.peak, item.load), j
    return True


@inline_kernel
def _collect_loose(net: Network, bench: Bench, before: int, path: Ints, after: int) -> int:
    """The most urgent come first, so that the first order tried is likely to do."""
    items, count = bench.items, 1
    for b in range(len(path) + 2):
        i = path[b] if b < len(path) else before if b == len(path) else after
        if i == NOBODY or net.request[i] < 0:
            continue
        for k in net.members[net.request[i]]:
            is_new = k >= 0 and count < MOST_ITEMS and not _holds(path, k)
            for a in range(1, count):
                is_new &= items[a].first != k
            if is_new:
                a, count = count, count + 1
                while a > 1 and net.latest[items[a - 1].first] > net.latest[k]:
                    items[a].first, a = items[a - 1].first, a - 1
                items[a].first = k
    for a in range(1, count):
        item, k = items[a], items[a].first
        item.last, item.needs, item.latest, item.takes = k, 0, net.latest[k], 0.0
        item.done, item.load, item.peak = net.earliest[k], net.load[k], net.load[k]
    return count


@inline_kernel
def _take_sides(
    net: Network, bench: Bench, count: int, before: int, path: Ints, after: int
) -> bool:
    """Write down what must precede what. False if some stop fits on neither side of the path."""
    items, block, carried = bench.items, bench.items[0], 0.0
    for a in range(1, count):
        k = items[a].first
        d = net.delivery[k]
        leads = before in (k, d) or block.last == net.end or (k != d and _holds(path, d))
        follows = k == after or block.first == net.start
        if k == d:
            follows |= after != NOBODY and net.delivery[after] == d
            for i in path:
                follows |= net.delivery[i] == d
            for b in range(1, count):
                items[a].needs |= (b != a and net.delivery[items[b].first] == d) << b
        elif _holds(path, d):
            carried += net.load[k]
        leads |= block.done + net.soonest[block.last, k] > net.latest[k] + TOLERANCE
        follows |= net.earliest[k] + net.soonest[k, block.first] > block.latest + TOLERANCE
        if leads and follows:
            return False
        if leads:
            block.needs |= 1 << a
            begin = net.earliest[k] + net.soonest[k, block.first]
            block.done = max(block.done, begin + block.takes)
        if follows:
            items[a].needs |= 1
            finish = net.latest[k] - net.soonest[block.last, k]
            block.latest = min(block.latest, finish - block.takes)
    return carried + block.peak <= net.capacity + TOLERANCE


@inline_kernel
def _search(net: Network, bench: Bench, count: int, path: Ints) -> bool:
    items, steps, depth, effort = bench.items, bench.steps, 0, EFFORT
    root = steps[0]
    root.node, root.placed, root.next = net.start, 0, 0
    root.time, root.load = net.earliest[net.start], 0.0
    while depth >= 0:
        at = steps[depth]
        if at.next == count:
            depth -= 1
            continue
        a, item = at.next, items[at.next]
        at.next += 1
        if at.placed >> a & 1 or item.needs & ~at.placed:
            continue
        effort -= 1
        if effort < 0:
            return True
        arrival = _arrival(net, at.node, at.time, item.first)
        time, placed = max(arrival + item.takes, item.done), at.placed | 1 << a
        fits = arrival <= item.latest + TOLERANCE
        fits &= at.load + item.peak <= net.capacity + TOLERANCE
        fits &= _arrival(net, item.last, time, net.end) <= net.latest[net.end] + TOLERANCE
        for b in range(count):
            if not placed >> b & 1:
                fits &= time + net.soonest[item.last, items[b].first] <= items[b].latest + TOLERANCE
        if not fits:
            continue
        new = steps[depth + 1]
        new.item, new.node, new.placed, new.next = a, item.last, placed, 0
        new.time, new.load = time, at.load + item.load
        if depth + 1 < count:
            depth += 1
        elif not net.has_limits or _keeps_limits(net, bench, count, path):
            return True
    return False


@inline_kernel
def _keeps_limits(net: Network, bench: Bench, count: int, path: Ints) -> bool:
    route, size = bench.route, 1
    route[0] = net.start
    for depth in range(1, count + 1):
        a = bench.steps[depth].item
        for b in range(len(path) if a == 0 else 1):
            route[size] = path[b] if a == 0 else bench.items[a].first
            size += net.request[route[size]] >= 0
    route[size] = net.end
    return find_schedule(net, route[: size + 1], net.soonest, bench.times, TOLERANCE)


@inline_kernel
def _arrival(net: Network, i: int, time: float, j: int) -> float:
    """The path may itself begin or end at the depot."""
    return time if i == j else time + net.soonest[i, j]


@inline_kernel
def _holds(path: Ints, node: int) -> bool:
    found = False
    for other in path:
        found |= other == node
    return found
