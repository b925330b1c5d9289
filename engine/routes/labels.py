"""The labelling kernel. A label is a partial route from the depot, extended one stop at a time.

The resources of a label are its time, load and cost, and three sets. Its started requests have at
least one visited stop. Its open stops are the unvisited stops of those requests. Its closed
requests can no longer be started, because they are already started, incompatible or unreachable.

A label is infeasible if it cannot reach the depot, an open stop, or some pair of open stops in
time.

One label dominates another if both have the same last stop and the same open stops, its time and
cost are no greater, and its closed requests are a subset of the other's. For route enumeration,
both must also have started the same requests.

The kernel sees only a PricingGraph. Given a reversed one, it runs backwards from the end of a
route.
"""

from typing import NamedTuple

import numpy as np

from engine.problem.network import Ints, Network
from engine.problem.numerics import TOLERANCE
from engine.runtime.kernel import inline_kernel, lean_kernel, record_type

BITS_PER_WORD = 63
LABEL = record_type(
    [(name, np.int32) for name in ("node", "parent", "next", "alive")]
    + [(name, np.float64) for name in ("time", "cost", "load")]
)
"""`parent` is the label that this one extends, and `alive` becomes 0 when it is dominated. `next`
is the next label in the same bucket of the hash table, or 0 if there is none."""


class PricingGraph(NamedTuple):
    """The graph on which labels are extended. Sets are bit sets, in words of 63 bits.

    Attributes:
        net: The network. For pricing, its arc costs are reduced costs.
        first_arc: For each node, the position in `heads` where its arcs begin.
        heads: `heads[first_arc[i] : first_arc[i + 1]]` are the stops that may follow node i.
        request_stops: For each stop, the set of all stops of its request.
        predecessors: For each stop, the set of stops that must be visited before it.
        conflicts: For each request, the set of itself and the requests that cannot share its route.
        enumerates: Whether to use the weaker dominance rule of route enumeration.
    """

    net: Network
    first_arc: Ints
    heads: Ints
    request_stops: Ints
    predecessors: Ints
    conflicts: Ints
    enumerates: bool


class Labels(NamedTuple):
    """The labels of one pass, in order of creation. Label 0 is the depot.

    Attributes:
        records: For each label, its fields of type LABEL.
        open_stops: For each label, the set of its open stops.
        started: For each label, the set of requests that it has started.
        closed: For each label, the set of requests that it can no longer start.
        table: A hash table of the undominated labels. It holds the first label of each bucket.
        counts: The number of labels extended, and the number of labels created.
        stop_buffer: Working space for the members of one set of stops.
    """

    records: np.ndarray
    open_stops: Ints
    started: Ints
    closed: Ints
    table: np.ndarray
    counts: Ints
    stop_buffer: Ints


@lean_kernel
def extend_labels(
    graph: PricingGraph, labels: Labels, completions: Labels, threshold: float, max_labels: int
) -> None:
    """Extend up to `max_labels` labels in order of creation. Return early if the arrays are full.

    With a finite `threshold`, the graph is reversed and `completions` holds the labels of a forward
    pass. A label is then also discarded if its cost plus its completion bound exceeds `threshold`.
    """
    net, records, counts = graph.net, labels.records, labels.counts
    max_extensions = len(graph.first_arc)
    while counts[0] < counts[1] and max_labels > 0 and counts[1] + max_extensions < len(records):
        parent = counts[0]
        source = records[parent]
        counts[0] = parent + 1
        max_labels -= 1
        if not source.alive:
            continue
        i = source.node
        for j in graph.heads[graph.first_arc[i] : graph.first_arc[i + 1]]:
            is_open = _contains(labels.open_stops[parent], j)
            if not is_open and _contains(labels.closed[parent], net.request[j]):
                continue

            # Resource extension along the arc (i, j).
            time = max(source.time + net.tau[i, j], net.earliest[j])
            load = source.load + net.load[j]
            if time > net.latest[j] + TOLERANCE or load > net.capacity + TOLERANCE:
                continue
            new = counts[1]
            missing_predecessors = 0
            for word in range(labels.open_stops.shape[1]):
                open_stops = labels.open_stops[parent, word]
                if not is_open:  # Stop j starts its request, which opens all the request's stops.
                    open_stops |= graph.request_stops[j, word]
                labels.open_stops[new, word] = open_stops
                missing_predecessors |= open_stops & graph.predecessors[j, word]
            labels.open_stops[new, j // BITS_PER_WORD] ^= 1 << (j % BITS_PER_WORD)
            if missing_predecessors or not _can_finish(graph, labels, new, j, time):
                continue

            label = records[new]
            label.node = j
            label.parent = parent
            label.alive = 1
            label.time = time
            label.load = load
            label.cost = source.cost + net.cost[i, j]
            if (
                threshold < np.inf
                and label.cost + _completion_bound(graph, labels, new, completions) > threshold
            ):
                continue
            _close_requests(graph, labels, parent, new)
            if _insert_if_undominated(labels, new, graph.enumerates):
                counts[1] += 1


@inline_kernel
def _can_finish(graph: PricingGraph, labels: Labels, new: int, j: int, time: float) -> bool:
    """Return whether the depot, each open stop and each pair of them can be reached in time."""
    net = graph.net
    count = _list_members(labels.open_stops[new], labels.stop_buffer)
    if time + net.min_tau[j, net.end] > net.latest[net.end] + TOLERANCE:
        return False
    for a in range(count):
        u = labels.stop_buffer[a]
        at_u = max(time + net.min_tau[j, u], net.earliest[u])
        if at_u > net.latest[u] + TOLERANCE:
            return False
        for v in labels.stop_buffer[:a]:
            at_v = max(time + net.min_tau[j, v], net.earliest[v])
            u_first = at_u + net.min_tau[u, v] <= net.latest[v] + TOLERANCE
            v_first = at_v + net.min_tau[v, u] <= net.latest[u] + TOLERANCE
            if u_first and not _contains(graph.predecessors[u], v):
                continue
            if v_first and not _contains(graph.predecessors[v], u):
                continue
            return False
    return True


@inline_kernel
def _close_requests(graph: PricingGraph, labels: Labels, parent: int, new: int) -> None:
    """Compute the started and the closed requests of a new label."""
    net = graph.net
    label = labels.records[new]
    request = net.request[label.node]
    for word in range(labels.closed.shape[1]):
        labels.started[new, word] = labels.started[parent, word]
        labels.closed[new, word] = labels.closed[parent, word] | graph.conflicts[request, word]
    labels.started[new, request // BITS_PER_WORD] |= 1 << (request % BITS_PER_WORD)
    if graph.enumerates:
        return

    # Closing the unreachable requests as well lets more labels dominate this one.
    i = label.node
    for other in range(len(net.members)):
        if not _contains(labels.closed[new], other):
            for stop in net.members[other]:
                if stop >= 0 and label.time + net.min_tau[i, stop] > net.latest[stop] + TOLERANCE:
                    labels.closed[new, other // BITS_PER_WORD] |= 1 << (other % BITS_PER_WORD)


@inline_kernel
def _insert_if_undominated(labels: Labels, new: int, enumerates: bool) -> bool:
    """Insert a label into the hash table unless it is dominated, and return whether it went in.

    The labels that it dominates are removed from the table.
    """
    records = labels.records
    label = records[new]
    bucket = _bucket(labels, label.node, labels.open_stops[new], labels.started[new], enumerates)
    previous = 0
    other = labels.table[bucket]
    while other:
        other_label = records[other]
        if (
            other_label.node == label.node
            and _equal(labels.open_stops[other], labels.open_stops[new])
            and (not enumerates or _equal(labels.started[other], labels.started[new]))
        ):
            if _dominates(labels, other, new):
                return False
            other_label.alive = not _dominates(labels, new, other)
        if other_label.alive:
            previous = other
        elif previous:
            records[previous].next = other_label.next
        else:
            labels.table[bucket] = other_label.next
        other = other_label.next
    label.next = labels.table[bucket]
    labels.table[bucket] = new
    return True


@inline_kernel
def _dominates(labels: Labels, a: int, b: int) -> bool:
    """Return whether label a dominates label b, given the same last stop and open stops."""
    records = labels.records
    if records[a].time > records[b].time or records[a].cost > records[b].cost:
        return False
    closed_only_in_a = 0
    for word in range(labels.closed.shape[1]):
        closed_only_in_a |= labels.closed[a, word] & ~labels.closed[b, word]
    return closed_only_in_a == 0


@inline_kernel
def _completion_bound(graph: PricingGraph, labels: Labels, new: int, forward: Labels) -> float:
    """Return the minimum cost of a forward label that can be joined to a new backward label.

    The forward label must end at the same stop, early enough. Its open stops must be exactly those
    that the backward label has visited of the requests that are under way at that stop.
    """
    label = labels.records[new]
    open_stops = forward.open_stops[forward.counts[1]]  # The first unused entry is working space.
    count = _list_members(labels.open_stops[new], labels.stop_buffer)
    for word in range(len(open_stops)):
        opened = graph.request_stops[label.node, word]
        for stop in labels.stop_buffer[:count]:
            opened |= graph.request_stops[stop, word]
        open_stops[word] = opened & ~labels.open_stops[new, word]
    node = np.int64(label.node)  # Uncompiled, a shift by a 32-bit integer has only 32 bits.
    open_stops[node // BITS_PER_WORD] ^= 1 << (node % BITS_PER_WORD)

    min_cost = np.inf
    other = forward.table[_bucket(forward, label.node, open_stops, open_stops, False)]
    while other:
        forward_label = forward.records[other]
        if (
            forward_label.node == label.node
            and forward_label.time <= TOLERANCE - label.time  # Backward times are negated.
            and forward_label.cost < min_cost
            and _equal(forward.open_stops[other], open_stops)
        ):
            min_cost = forward_label.cost
        other = forward_label.next
    return min_cost


@lean_kernel
def refill_table(labels: Labels, enumerates: bool) -> None:
    """Insert every undominated label into an empty hash table, after the arrays have grown."""
    for index in range(1, labels.counts[1]):
        label = labels.records[index]
        if label.alive:
            bucket = _bucket(
                labels, label.node, labels.open_stops[index], labels.started[index], enumerates
            )
            label.next = labels.table[bucket]
            labels.table[bucket] = index


@inline_kernel
def _bucket(labels: Labels, node: int, open_stops: Ints, started: Ints, enumerates: bool) -> int:
    """Hash what two labels must share for dominance. The table's size is a power of two."""
    multiplier = 6364136223846793005
    key = np.int64(node) * 1442695040888963407
    for word in open_stops:
        key = (key ^ (key >> 29) ^ word) * multiplier
    if enumerates:
        for word in started:
            key = (key ^ (key >> 29) ^ word) * multiplier
    key = (key ^ (key >> 32)) * multiplier
    return int(key >> 32) & (len(labels.table) - 1)


@inline_kernel
def _contains(bits: Ints, member: int) -> int:
    return (bits[member // BITS_PER_WORD] >> (member % BITS_PER_WORD)) & 1


@inline_kernel
def _equal(a: Ints, b: Ints) -> bool:
    difference = 0
    for word in range(len(a)):
        difference |= a[word] ^ b[word]
    return difference == 0


@inline_kernel
def _list_members(bits: Ints, members: Ints) -> int:
    """Write the members of a bit set into `members`, and return their number."""
    count = 0
    for word in range(len(bits)):
        remaining = bits[word]
        while remaining:
            lowest = remaining & -remaining
            # `lowest` is a power of two. As a double, it has its exponent in the top bits.
            bit = (np.float64(lowest).view(np.int64) >> 52) - 1023
            members[count] = BITS_PER_WORD * word + bit
            remaining ^= lowest
            count += 1
    return count
