"""Store all orders of a set of stops that are within a cost budget as one acyclic graph.

A node of an order graph is a set of stops that may have been visited so far. A step leads from one
node to the next by visiting one stop. Each step stores its prefix cost, which is the minimum cost
from the depot to its stop, and its suffix cost, which is the minimum cost of finishing from there.
A step is kept only if their sum is within the budget.

The graph with one more stop is computed from the previous graph. Few steps remain when the cost is
near the budget. So adding a stop is cheap exactly where the search over sets spends its time.

This is valid only with the triangle inequality, and with no time windows except the depot's.
"""

from typing import NamedTuple

import numpy as np

from engine.problem.network import Floats, Ints
from engine.problem.numerics import TOLERANCE
from engine.runtime.kernel import inline_kernel, lean_kernel, record_type

STEP = record_type(
    [("stop", np.int32), ("source", np.int32), ("target", np.int32)]
    + [(name, np.float64) for name in ("prefix", "suffix", "new_prefix", "new_suffix")],
    align=True,
)
"""While a stop is being added, `new_prefix` is the prefix cost with the new stop visited before
this step, and `new_suffix` is the suffix cost with the new stop visited after it."""
NODE = record_type(
    [("first", np.int32), ("before", np.int32), ("after", np.int32), ("delivered", np.bool_)]
    + [(name, np.float64) for name in ("load", "prefix", "suffix")],
    align=True,
)
"""Steps are sorted by source, and those of a node begin at index `first`. `delivered` says whether
the request being added has had its delivery. `prefix` and `suffix` are the costs of visiting the
new stop at this node. `before` and `after` are the node's copies in the next graph, without and
with the new stop. They are -1 if no copy is needed, and 0 until a needed copy gets its index."""
OUT_OF_SPACE = -1.0
"""`add_stop` returns this instead of a cost if the next graph may not fit in the arrays."""


class OrderGraphs(NamedTuple):
    """A stack of order graphs, each with one more stop than the graph below it.

    The first and the last step of each graph visit the depot.

    Attributes:
        steps: The steps of all graphs, of type STEP.
        nodes: The nodes of all graphs, of type NODE.
        ends: Row g holds the index of the first step and of the first node of graph g. Row g + 1
            holds the indices where they end.
    """

    steps: np.ndarray
    nodes: np.ndarray
    ends: Ints


def new_order_graphs(start: int, end: int, stops: int, size: int) -> OrderGraphs:
    """Return a stack with space for `size` steps and nodes, and for routes of `stops` stops.

    Graph 0 is that of the empty route. Its cost is never read.
    """
    graphs = OrderGraphs(
        np.empty(size, STEP), np.empty(size, NODE), np.zeros((stops + 3, 2), np.int64)
    )
    graphs.steps[:2] = [(start, -1, 0, 0, 0, 0, 0), (end, 0, 1, 0, 0, 0, 0)]
    graphs.nodes[:3] = [(first, 0, 0, False, 0, 0, 0) for first in (1, 2, 2)]
    graphs.ends[1] = 2, 3
    return graphs


@lean_kernel
def cost_with(graphs: OrderGraphs, g: int, cost: Floats, stop: int, is_pickup: bool) -> float:
    """Return the minimum cost of graph g with one more stop, ignoring the capacity.

    This also sets the costs of the nodes, so it must be called before `add_stop`.
    """
    steps, nodes = graphs.steps, graphs.nodes
    for node in nodes[graphs.ends[g, 1] : graphs.ends[g + 1, 1]]:
        node.prefix = node.suffix = np.inf
    for step in steps[graphs.ends[g, 0] : graphs.ends[g + 1, 0]]:
        target = nodes[step.target]
        target.prefix = min(target.prefix, step.prefix + cost[step.stop, stop])
        if step.source >= 0 and not (is_pickup and nodes[step.source].delivered):
            source = nodes[step.source]
            source.suffix = min(source.suffix, cost[stop, step.stop] + step.suffix)
    min_cost = np.inf
    for node in nodes[graphs.ends[g, 1] : graphs.ends[g + 1, 1]]:
        min_cost = min(min_cost, node.prefix + node.suffix)
    return min_cost


@lean_kernel
def add_stop(
    graphs: OrderGraphs,
    g: int,
    cost: Floats,
    stop: int,
    load: float,
    capacity: float,
    budget: float,
) -> float:
    """Build graph g + 1 by adding a stop to graph g, and return its minimum cost.

    Return infinity if no order is within the budget. A request's delivery must be added before its
    pickups, and is marked by a `load` of -1.
    """
    steps, nodes = graphs.steps, graphs.nodes
    is_pickup = load >= 0
    first_step, first_node = _ends(graphs, g)
    last_step, last_node = _ends(graphs, g + 1)
    size = last_step - first_step + last_node - first_node
    if max(last_step, last_node) + 2 * size > len(steps):
        return OUT_OF_SPACE

    # Backward pass: the cost of finishing from each step with the new stop still to visit.
    for node in nodes[first_node:last_node]:
        node.before = node.after = -1
        if node.prefix + node.suffix > budget or node.load + load > capacity + TOLERANCE:
            node.prefix = node.suffix = np.inf
        elif node.suffix < np.inf:
            node.before = node.after = 0
    for index in range(last_step - 1, first_step - 1, -1):
        step = steps[index]
        step.new_prefix = step.new_suffix = np.inf
        if nodes[step.target].before == 0:
            suffix = cost[step.stop, stop] + nodes[step.target].suffix
            for following in steps[nodes[step.target].first : nodes[step.target + 1].first]:
                suffix = min(suffix, cost[step.stop, following.stop] + following.new_suffix)
            if step.prefix + suffix <= budget:
                step.new_suffix = suffix
                if step.source >= 0:
                    nodes[step.source].before = 0

    # Forward pass: the cost of reaching each step with the new stop already visited.
    for index in range(first_step + 1, last_step):
        step = steps[index]
        source, target = nodes[step.source], nodes[step.target]
        if source.after == 0:
            prefix = min(step.new_prefix, source.prefix + cost[stop, step.stop])
            carried = target.load
            if is_pickup and not target.delivered:
                carried += load
            if prefix + step.suffix > budget or carried > capacity + TOLERANCE:
                step.new_prefix = np.inf
                continue
            step.new_prefix = prefix
            target.after = 0
            for following in steps[target.first : nodes[step.target + 1].first]:
                following.new_prefix = min(
                    following.new_prefix, prefix + cost[step.stop, following.stop]
                )

    if steps[last_step - 1].new_prefix == np.inf or steps[first_step].new_suffix == np.inf:
        return np.inf
    _write_next_graph(graphs, g, stop, load)
    return steps[last_step - 1].new_prefix


@inline_kernel
def _write_next_graph(graphs: OrderGraphs, g: int, stop: int, load: float) -> None:
    """Write graph g + 1 from the nodes and steps that `add_stop` found within the budget."""
    steps, nodes = graphs.steps, graphs.nodes
    first_step, first_node = _ends(graphs, g)
    s, n = _ends(graphs, g + 1)  # The indices of the next step and the next node to write.
    old_nodes = range(first_node, n - 1)
    for index in old_nodes:
        if nodes[index].before == 0:
            nodes[index].before = n
            n += 1
    for index in old_nodes:
        if nodes[index].after == 0:
            nodes[index].after = n
            n += 1

    depot = steps[first_step]
    _write_step(steps[s], depot.stop, -1, nodes[first_node].before, 0.0, depot.new_suffix)
    s += 1
    for after in (False, True):
        for index in old_nodes:
            node = nodes[index]
            source = node.after if after else node.before
            if source < 0:
                continue
            copy = nodes[source]
            copy.first = s
            copy.delivered = node.delivered if load >= 0 else after
            copy.load = node.load
            if after and not copy.delivered:
                copy.load += load
            for step in steps[node.first : nodes[index + 1].first]:
                target = nodes[step.target]
                if after and step.new_prefix < np.inf:
                    _write_step(
                        steps[s], step.stop, source, target.after, step.new_prefix, step.suffix
                    )
                    s += 1
                elif not after and step.new_suffix < np.inf:
                    _write_step(
                        steps[s], step.stop, source, target.before, step.prefix, step.new_suffix
                    )
                    s += 1
            if not after and node.suffix < np.inf:
                _write_step(steps[s], stop, source, node.after, node.prefix, node.suffix)
                s += 1
    # A sentinel node marks the end of the last node's steps.
    nodes[n].first = s
    nodes[n].delivered = True
    graphs.ends[g + 2, 0], graphs.ends[g + 2, 1] = s, n + 1


@inline_kernel
def _write_step(
    step: np.record, stop: int, source: int, target: int, prefix: float, suffix: float
) -> None:
    step.stop = stop
    step.source = source
    step.target = target
    step.prefix = prefix
    step.suffix = suffix


@inline_kernel
def _ends(graphs: OrderGraphs, g: int) -> tuple[int, int]:
    return graphs.ends[g, 0], graphs.ends[g, 1]


@lean_kernel
def best_order(graphs: OrderGraphs, g: int, cost: Floats, stops: Ints) -> None:
    """Write the cheapest order of graph g into `stops[:g]`, tracing it back from the last stop."""
    first, _ = _ends(graphs, g)
    last, _ = _ends(graphs, g + 1)
    chosen = last - 1
    for position in range(g - 1, -1, -1):
        following = graphs.steps[chosen]
        min_cost = np.inf
        for index in range(chosen - 1, first, -1):
            step = graphs.steps[index]
            if step.target == following.source:
                prefix = step.prefix + cost[step.stop, following.stop]
                if prefix < min_cost:
                    min_cost = prefix
                    chosen = index
        stops[position] = graphs.steps[chosen].stop
