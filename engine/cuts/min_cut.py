"""Maximum flows and minimum cuts in the support graph, for the exact separation routines."""

from typing import NamedTuple

import numpy as np

from engine.problem.network import Bools, Floats, Ints
from engine.runtime.kernel import inline_kernel, lean_kernel

FLOW_TOLERANCE = 1e-7
"""A flow up to this value is a rounding error of the LP solver, and counts as 0."""


class SupportGraph(NamedTuple):
    """The arcs that have flow at a point, with that flow as their capacity.

    Each arc has two entries. Entry 2a is arc a, and entry 2a + 1 is its reverse, with capacity 0.
    So `entry ^ 1` is the opposite entry, and `entry & 1` tests whether an entry is a reverse arc.
    """

    head: Ints
    """The node that each entry leads to."""
    capacity: Floats
    first: Ints
    by_tail: Ints
    """`by_tail[first[i] : first[i + 1]]` are the entries that leave node i."""

    @classmethod
    def of(cls, x: Floats) -> "SupportGraph":
        """Return the support graph of a matrix of arc flows."""
        tails, heads = np.nonzero(x > FLOW_TOLERANCE)
        return cls.of_arcs(tails, heads, x[tails, heads], len(x))

    @classmethod
    def of_arcs(cls, tails: Ints, heads: Ints, flows: Floats, nodes: int) -> "SupportGraph":
        """Return the graph on `nodes` nodes in which arc a goes from `tails[a]` to `heads[a]`."""
        tail = np.array((tails, heads)).T.ravel()
        head = np.array((heads, tails)).T.ravel()
        capacity = np.zeros(len(head))
        capacity[::2] = flows
        by_tail = tail.argsort(kind="stable")
        first = tail[by_tail].searchsorted(np.arange(nodes + 1))
        return cls(head, capacity, first, by_tail)


class MaxFlowBuffers(NamedTuple):
    """The working arrays of one maximum flow computation."""

    residual: Floats
    """The residual capacity of each entry of the support graph."""
    source_side: Bools
    """Once the flow is maximum, this marks the smallest source side of a minimum cut."""
    parent_entry: Ints
    """The entry by which the breadth-first search reached each node, or -1 for a source."""
    queue: Ints

    @classmethod
    def of(cls, support: SupportGraph) -> "MaxFlowBuffers":
        """Return buffers for this graph, with no flow pushed yet."""
        nodes = len(support.first) - 1
        return cls(
            residual=support.capacity.copy(),
            source_side=np.zeros(nodes, np.bool_),
            parent_entry=np.zeros(nodes, np.int64),
            queue=np.zeros(nodes, np.int64),
        )


@lean_kernel
def push_flow(
    support: SupportGraph,
    buffers: MaxFlowBuffers,
    sources: Ints,
    sink: int,
    blocked: Ints,
    target: float,
) -> float:
    """Push flow from the sources to the sink until it is maximum or reaches `target`.

    Return the flow that was added. It starts from the residual capacities in `buffers`, so a later
    call can continue from an earlier one. No flow enters a `blocked` node. Each breadth-first
    search augments along every path to the sink that its tree contains.
    """
    residual, reached, parent_entry, queue = buffers
    flow = 0.0
    previous_flow = -1.0
    while previous_flow < flow < target:
        previous_flow = flow
        for node in range(len(reached)):
            reached[node] = False
        for node in blocked:
            reached[node] = True
        queued = visited = 0
        for node in sources:
            reached[node] = True
            parent_entry[node] = -1
            queue[queued] = node
            queued += 1
        while visited < queued and flow < target:
            node = queue[visited]
            visited += 1
            for position in range(support.first[node], support.first[node + 1]):
                entry = support.by_tail[position]
                head = support.head[entry]
                if reached[head] or residual[entry] <= FLOW_TOLERANCE:
                    continue
                if head == sink:
                    flow += _augment(support, buffers, entry)
                else:
                    reached[head] = True
                    parent_entry[head] = entry
                    queue[queued] = head
                    queued += 1
    for node in blocked:
        reached[node] = False
    return flow


@inline_kernel
def _augment(support: SupportGraph, buffers: MaxFlowBuffers, last_entry: int) -> float:
    """Push as much flow as fits along the tree path that ends with `last_entry`, and return it."""
    bottleneck = np.inf
    entry = last_entry
    while entry >= 0 and bottleneck > 0:
        bottleneck = min(bottleneck, buffers.residual[entry])
        entry = buffers.parent_entry[support.head[entry ^ 1]]
    if bottleneck > 0:
        entry = last_entry
        while entry >= 0:
            buffers.residual[entry] -= bottleneck
            buffers.residual[entry ^ 1] += bottleneck
            entry = buffers.parent_entry[support.head[entry ^ 1]]
    return bottleneck
