"""The labelling kernel. A label is a partial route from the depot, and grows one stop at a time.

A label dies when it cannot serve in time some pair of the stops that it owes, or when another with
the same last stop and the same stops owed is no later, no dearer, and has no fewer requests still
open to it. When routes are to be listed, the other must also have begun the same requests.

The kernel sees only a Course, so it runs backwards from the end of a route just as well.
"""

from typing import NamedTuple

import numpy as np

from engine.kernel import inline_kernel, lean_kernel
from engine.problem.amounts import TOLERANCE
from engine.problem.network import Ints, Network

WORD = 63
LABEL = np.dtype(
    [(name, np.int32) for name in ("node", "parent", "next", "alive")]
    + [(name, np.float64) for name in ("time", "cost", "load")]
)
"""`next` chains the labels of one bucket of the hash table; 0 ends the chain."""


class Course(NamedTuple):
    """Sets of stops and of requests are bit sets, in words of 63 bits."""

    net: Network
    """Its costs are reduced costs."""
    first: Ints
    heads: Ints
    """`heads[first[i] : first[i + 1]]` are the stops that may follow node i."""
    group: Ints
    """By stop: the stops of its request."""
    needs: Ints
    """By stop: those that must come before it."""
    apart: Ints
    """By request: itself, and those that it cannot share a route with."""
    lists_routes: bool


class Labels(NamedTuple):
    rows: np.ndarray
    owed: Ints
    begun: Ints
    closed: Ints
    """By label: the stops owed, the requests begun, and those that it can no longer begin."""
    table: np.ndarray
    counts: Ints
    """The labels extended and the labels made."""
    stops: Ints
    """Room for the stops of one set."""


@lean_kernel
def extend_labels(
    course: Course, labels: Labels, completions: Labels, threshold: float, effort: int
) -> None:
    """Extend about `effort` labels, in the order of their making, for as long as there is room.

    With a finite `threshold`, the course runs backwards, and `completions` are the labels of a
    forward pass. A label then also dies if no completion keeps its cost within the threshold.
    """
    net, rows, counts = course.net, labels.rows, labels.counts
    while counts[0] < counts[1] and effort > 0 and counts[1] + len(course.first) < len(rows):
        parent, label = counts[0], rows[counts[0]]
        counts[0], effort = parent + 1, effort - 1
        if not label.alive:
            continue
        for j in course.heads[course.first[label.node] : course.first[label.node + 1]]:
            request, is_owed = net.request[j], _has(labels.owed[parent], j)
            if not is_owed and _has(labels.closed[parent], request):
                continue
            time = max(label.time + net.tau[label.node, j], net.earliest[j])
            load = label.load + net.load[j]
            if time > net.latest[j] + TOLERANCE or load > net.capacity + TOLERANCE:
                continue

            new, missing = counts[1], 0
            for word in range(labels.owed.shape[1]):
                labels.owed[new, word] = labels.owed[parent, word] | course.group[j, word] * (
                    1 - is_owed
                )
                missing |= labels.owed[new, word] & course.needs[j, word]
            labels.owed[new, j // WORD] ^= 1 << j % WORD
            if missing or not _can_finish(course, labels, new, j, time):
                continue
            row = rows[new]
            row.node, row.parent, row.alive, row.time, row.load = j, parent, 1, time, load
            row.cost = label.cost + net.cost[label.node, j]
            if (
                threshold < np.inf
                and row.cost + _completion(course, labels, new, completions) > threshold
            ):
                continue
            _close_requests(course, labels, parent, new)
            if _enter(labels, new, course.lists_routes):
                counts[1] += 1


@inline_kernel
def _can_finish(course: Course, labels: Labels, new: int, j: int, time: float) -> bool:
    """Whether the depot, each stop owed, and each two of them in some order, are within reach."""
    net, count = course.net, _members(labels.owed[new], labels.stops)
    if time + net.soonest[j, net.end] > net.latest[net.end] + TOLERANCE:
        return False
    for a in range(count):
        u = labels.stops[a]
        at_u = max(time + net.soonest[j, u], net.earliest[u])
        if at_u > net.latest[u] + TOLERANCE:
            return False
        for v in labels.stops[:a]:
            at_v = max(time + net.soonest[j, v], net.earliest[v])
            u_first = at_u + net.soonest[u, v] <= net.latest[v] + TOLERANCE
            v_first = at_v + net.soonest[v, u] <= net.latest[u] + TOLERANCE
            if not (u_first and not _has(course.needs[u], v)) and not (
                v_first and not _has(course.needs[v], u)
            ):
                return False
    return True


@inline_kernel
def _close_requests(course: Course, labels: Labels, parent: int, new: int) -> None:
    net, row = course.net, labels.rows[new]
    request = net.request[row.node]
    for word in range(labels.closed.shape[1]):
        labels.begun[new, word] = labels.begun[parent, word]
        labels.closed[new, word] = labels.closed[parent, word] | course.apart[request, word]
    labels.begun[new, request // WORD] |= 1 << request % WORD
    for other in range(0 if course.lists_routes else len(net.members)):
        if not _has(labels.closed[new], other):
            for stop in net.members[other]:
                if (
                    stop >= 0
                    and row.time + net.soonest[row.node, stop] > net.latest[stop] + TOLERANCE
                ):
                    labels.closed[new, other // WORD] |= 1 << other % WORD


@inline_kernel
def _enter(labels: Labels, new: int, lists_routes: bool) -> bool:
    """Put a label into the table, unless it is dominated; take out those that it dominates."""
    rows, row = labels.rows, labels.rows[new]
    bucket = _bucket(labels, row.node, labels.owed[new], labels.begun[new], lists_routes)
    before, other = 0, labels.table[bucket]
    while other:
        rival = rows[other]
        if (
            rival.node == row.node
            and _same(labels.owed[other], labels.owed[new])
            and (not lists_routes or _same(labels.begun[other], labels.begun[new]))
        ):
            if _dominates(labels, other, new):
                return False
            rival.alive = not _dominates(labels, new, other)
        if rival.alive:
            before = other
        elif before:
            rows[before].next = rival.next
        else:
            labels.table[bucket] = rival.next
        other = rival.next
    row.next, labels.table[bucket] = labels.table[bucket], new
    return True


@inline_kernel
def _dominates(labels: Labels, a: int, b: int) -> bool:
    if labels.rows[a].time > labels.rows[b].time or labels.rows[a].cost > labels.rows[b].cost:
        return False
    extra = 0
    for word in range(labels.closed.shape[1]):
        extra |= labels.closed[a, word] & ~labels.closed[b, word]
    return extra == 0


@inline_kernel
def _completion(course: Course, labels: Labels, new: int, forward: Labels) -> float:
    """The cheapest forward label that owes just what this backward label has of open requests."""
    row, owed = labels.rows[new], forward.owed[forward.counts[1]]
    count = _members(labels.owed[new], labels.stops)
    for word in range(len(owed)):
        opened = course.group[row.node, word]
        for stop in labels.stops[:count]:
            opened |= course.group[stop, word]
        owed[word] = opened & ~labels.owed[new, word]
    owed[row.node // WORD] ^= 1 << row.node % WORD

    least, other = np.inf, forward.table[_bucket(forward, row.node, owed, owed, False)]
    while other:
        half = forward.rows[other]
        if half.node == row.node and half.time <= TOLERANCE - row.time and half.cost < least:
            least = half.cost if _same(forward.owed[other], owed) else least
        other = half.next
    return least


@lean_kernel
def refill_table(labels: Labels, lists_routes: bool) -> None:
    for index in range(1, labels.counts[1]):
        row = labels.rows[index]
        if row.alive:
            bucket = _bucket(
                labels, row.node, labels.owed[index], labels.begun[index], lists_routes
            )
            row.next, labels.table[bucket] = labels.table[bucket], index


@inline_kernel
def _bucket(labels: Labels, node: int, owed: Ints, begun: Ints, lists_routes: bool) -> int:
    mix, key = 6364136223846793005, node * 1442695040888963407
    for word in owed:
        key = (key ^ key >> 29 ^ word) * mix
    for word in begun[: len(begun) * lists_routes]:
        key = (key ^ key >> 29 ^ word) * mix
    return (key ^ key >> 32) * mix >> 32 & len(labels.table) - 1


@inline_kernel
def _has(bits: Ints, member: int) -> int:
    return bits[member // WORD] >> member % WORD & 1


@inline_kernel
def _same(a: Ints, b: Ints) -> bool:
    difference = 0
    for word in range(len(a)):
        difference |= a[word] ^ b[word]
    return difference == 0


@inline_kernel
def _members(bits: Ints, members: Ints) -> int:
    """List a bit set, and count it. A power of two has its exponent in a double's top bits."""
    count = 0
    for word in range(len(bits)):
        left = bits[word]
        while left:
            lowest = left & -left
            members[count] = WORD * word + (np.float64(lowest).view(np.int64) >> 52) - 1023
            left, count = left ^ lowest, count + 1
    return count
