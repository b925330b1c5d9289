"""Every order of a set of stops that stays within a budget, as one graph that can take a stop more.

A node is a set of stops that may have been visited so far. A step leads from one node to the next
by visiting one stop; it knows the least cost of getting there and of finishing from there, and is
kept only if the two together are within the budget. Near the budget few steps are left, so adding
a stop is cheap just where the search over sets spends its time.

This needs the triangle inequality, and no time windows but the depot's.
"""

from typing import NamedTuple

import numpy as np

from engine.kernel import inline_kernel, lean_kernel
from engine.problem.amounts import TOLERANCE
from engine.problem.network import Floats, Ints

STEP = np.dtype(
    [("stop", np.int32), ("source", np.int32), ("target", np.int32)]
    + [(name, np.float64) for name in ("there", "rest", "there_after", "rest_before")],
    align=True,
)
"""The last two are `there` and `rest` if the new stop has been visited, or is still to be."""
NODE = np.dtype(
    [("first", np.int32), ("before", np.int32), ("after", np.int32), ("delivered", np.bool_)]
    + [(name, np.float64) for name in ("load", "there", "rest")],
    align=True,
)
"""Steps are sorted by source, and a node's begin at `first`. `delivered` is about the request being
added. `there` and `rest` are for visiting the new stop here; `before` and `after` are the copies
of the node without and with it."""
NO_ROOM = -1.0


class Orders(NamedTuple):
    """A stack of such graphs, each with one stop more. Graph g has the steps and nodes from row g
    of `ends` to row g + 1. Its first step is at the depot, and so is its last."""

    steps: np.ndarray
    nodes: np.ndarray
    ends: Ints


def new_orders(start: int, end: int, stops: int, room: int) -> Orders:
    """The graph of the empty route, whose cost is never looked at."""
    orders = Orders(np.empty(room, STEP), np.empty(room, NODE), np.zeros((stops + 3, 2), np.int64))
    orders.steps[:2] = [(start, -1, 0, 0, 0, 0, 0), (end, 0, 1, 0, 0, 0, 0)]
    orders.nodes[:3] = [(first, 0, 0, False, 0, 0, 0) for first in (1, 2, 2)]
    orders.ends[1] = 2, 3
    return orders


@lean_kernel
def cost_with(orders: Orders, g: int, cost: Floats, stop: int, is_pickup: bool) -> float:
    """The least cost of graph g with one stop more, capacity apart. It prepares `add_stop`."""
    steps, nodes = orders.steps, orders.nodes
    for node in nodes[orders.ends[g, 1] : orders.ends[g + 1, 1]]:
        node.there = node.rest = np.inf
    for step in steps[orders.ends[g, 0] : orders.ends[g + 1, 0]]:
        target = nodes[step.target]
        target.there = min(target.there, step.there + cost[step.stop, stop])
        if step.source >= 0 and not (is_pickup and nodes[step.source].delivered):
            source = nodes[step.source]
            source.rest = min(source.rest, cost[stop, step.stop] + step.rest)
    least = np.inf
    for node in nodes[orders.ends[g, 1] : orders.ends[g + 1, 1]]:
        least = min(least, node.there + node.rest)
    return least


@lean_kernel
def add_stop(
    orders: Orders, g: int, cost: Floats, stop: int, load: float, capacity: float, budget: float
) -> float:
    """Make graph g + 1, and return its least cost. A delivery goes in first, with a load of -1."""
    steps, nodes, is_pickup = orders.steps, orders.nodes, load >= 0
    (first_step, first_node), (last_step, last_node) = _ends(orders, g), _ends(orders, g + 1)
    size = last_step - first_step + last_node - first_node
    if max(last_step, last_node) + 2 * size > len(steps):
        return NO_ROOM

    # Backwards, the cost of finishing with the new stop still to visit.
    for node in nodes[first_node:last_node]:
        node.before = node.after = -1
        if node.there + node.rest > budget or node.load + load > capacity + TOLERANCE:
            node.there = node.rest = np.inf
        elif node.rest < np.inf:
            node.before = node.after = 0
    for index in range(last_step - 1, first_step - 1, -1):
        step = steps[index]
        step.there_after = step.rest_before = np.inf
        if nodes[step.target].before == 0:
            rest = cost[step.stop, stop] + nodes[step.target].rest
            for onward in steps[nodes[step.target].first : nodes[step.target + 1].first]:
                rest = min(rest, cost[step.stop, onward.stop] + onward.rest_before)
            if step.there + rest <= budget:
                step.rest_before = rest
                if step.source >= 0:
                    nodes[step.source].before = 0

    # Forwards, the cost of getting to each step with the new stop visited.
    for index in range(first_step + 1, last_step):
        step = steps[index]
        source, target = nodes[step.source], nodes[step.target]
        if source.after == 0:
            there = min(step.there_after, source.there + cost[stop, step.stop])
            carried = target.load + (load if is_pickup and not target.delivered else 0.0)
            if there + step.rest > budget or carried > capacity + TOLERANCE:
                step.there_after = np.inf
                continue
            step.there_after, target.after = there, 0
            for onward in steps[target.first : nodes[step.target + 1].first]:
                onward.there_after = min(onward.there_after, there + cost[step.stop, onward.stop])

    if steps[last_step - 1].there_after == np.inf or steps[first_step].rest_before == np.inf:
        return np.inf
    _copy_survivors(orders, g, stop, load)
    return steps[last_step - 1].there_after


@inline_kernel
def _copy_survivors(orders: Orders, g: int, stop: int, load: float) -> None:
    steps, nodes = orders.steps, orders.nodes
    (first_step, first_node), (s, n) = _ends(orders, g), _ends(orders, g + 1)
    old_nodes = range(first_node, n - 1)
    for index in old_nodes:
        if nodes[index].before == 0:
            nodes[index].before, n = n, n + 1
    for index in old_nodes:
        if nodes[index].after == 0:
            nodes[index].after, n = n, n + 1

    depot = steps[first_step]
    _write(steps[s], depot.stop, -1, nodes[first_node].before, 0.0, depot.rest_before)
    s += 1
    for after in (False, True):
        for index in old_nodes:
            node = nodes[index]
            if (here := node.after if after else node.before) < 0:
                continue
            copy = nodes[here]
            copy.first, copy.delivered = s, node.delivered if load >= 0 else after
            copy.load = node.load + (load if after and not copy.delivered else 0.0)
            for step in steps[node.first : nodes[index + 1].first]:
                target = nodes[step.target]
                if after and step.there_after < np.inf:
                    _write(steps[s], step.stop, here, target.after, step.there_after, step.rest)
                    s += 1
                elif not after and step.rest_before < np.inf:
                    _write(steps[s], step.stop, here, target.before, step.there, step.rest_before)
                    s += 1
            if not after and node.rest < np.inf:
                _write(steps[s], stop, here, node.after, node.there, node.rest)
                s += 1
    nodes[n].first, nodes[n].delivered = s, True  # An empty node ends the last list of steps.
    orders.ends[g + 2, 0], orders.ends[g + 2, 1] = s, n + 1


@inline_kernel
def _write(step: np.record, stop: int, source: int, target: int, there: float, rest: float) -> None:
    step.stop, step.source, step.target, step.there, step.rest = stop, source, target, there, rest


@inline_kernel
def _ends(orders: Orders, g: int) -> tuple[int, int]:
    return orders.ends[g, 0], orders.ends[g, 1]


@lean_kernel
def best_order(orders: Orders, g: int, cost: Floats, stops: Ints) -> None:
    """Write the cheapest order of graph g into `stops`, from the last stop to the first."""
    (first, _), (last, _) = _ends(orders, g), _ends(orders, g + 1)
    chosen = last - 1
    for position in range(g - 1, -1, -1):
        onward, least = orders.steps[chosen], np.inf
        for index in range(chosen - 1, first, -1):
            step = orders.steps[index]
            if step.target == onward.source and step.there + cost[step.stop, onward.stop] < least:
                least, chosen = step.there + cost[step.stop, onward.stop], index
        stops[position] = orders.steps[chosen].stop
