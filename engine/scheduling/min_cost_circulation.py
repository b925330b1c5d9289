"""The cheapest times under constraints  T_head - T_tail <= limit,  each with a penalty for excess.

Windows, travel times, ride times, overtime and duration all have this form. The dual of this linear
programme is a minimum-cost circulation. Each constraint is an arc, with its limit as the cost and
its penalty as the capacity. The circulation is found by cancelling negative cycles.
"""

from typing import NamedTuple

import numpy as np

from engine.runtime.kernel import inline_kernel, lean_kernel, record_type

ARC = record_type(
    [(name, np.int64) for name in ("tail", "head")]
    + [(name, np.float64) for name in ("limit", "penalty", "flow")]
)
LABEL = record_type([("time", np.float64), ("arc", np.int64), ("parent", np.int64)])
"""A Bellman-Ford label. Its node was last reached from `parent`, along or against `arc`."""
MIN_LABEL_DECREASE = 1e-9


class CirculationBuffers(NamedTuple):
    """The graph of a circulation problem: an ARC for each constraint, and a LABEL for each node."""

    arcs: np.ndarray
    labels: np.ndarray


def new_circulation_buffers(nodes: int, arcs: int) -> CirculationBuffers:
    """Allocate buffers for up to so many nodes and arcs."""
    return CirculationBuffers(np.zeros(arcs, ARC), np.zeros(nodes, LABEL))


@inline_kernel
def add_time_constraint(
    graph: CirculationBuffers, count: int, tail: int, head: int, limit: float, penalty: float
) -> int:
    """Add  T_head - T_tail <= limit  after the first `count` constraints. Return the new count.

    A hard constraint has an infinite penalty. One that can never cost anything is left out.
    """
    if penalty == 0 or limit == np.inf:
        return count
    arc = graph.arcs[count]
    arc["tail"], arc["head"] = tail, head
    arc["limit"], arc["penalty"] = limit, penalty
    arc["flow"] = 0.0
    return count + 1


@lean_kernel
def min_total_penalty(graph: CirculationBuffers, nodes: int, count: int, cutoff: float) -> float:
    """Return the lowest total penalty of the first `count` constraints.

    The result is infinite if the hard constraints cannot all hold, or if it reaches `cutoff`. The
    labels may start with any times, but good ones save passes.
    """
    arcs, labels = graph.arcs, graph.labels
    total = 0.0
    for node in range(nodes):
        labels[node]["parent"] = -1
    for _ in range(10 * nodes * count):
        node = _bellman_ford_pass(graph, count)
        if node < 0:
            return total
        for _ in range(nodes):
            if node >= 0:
                node = labels[node]["parent"]
        if node < 0:
            continue

        # After so many steps back, the walk is on a cycle. Every cycle of parents is negative.
        capacity, cycle_cost = np.inf, 0.0
        current = node
        while True:
            arc = arcs[labels[current]["arc"]]
            if arc["head"] == current:
                capacity = min(capacity, arc["penalty"] - arc["flow"])
                cycle_cost += arc["limit"]
            else:
                capacity = min(capacity, arc["flow"])
                cycle_cost -= arc["limit"]
            current = labels[current]["parent"]
            if current == node:
                break
        total -= capacity * cycle_cost
        if not total < cutoff:
            return np.inf

        # Send as much flow around the cycle as it can take.
        while True:
            arc = arcs[labels[current]["arc"]]
            arc["flow"] += capacity if arc["head"] == current else -capacity
            current = labels[current]["parent"]
            if current == node:
                break
        for node in range(nodes):
            labels[node]["parent"] = -1
    return np.inf


@inline_kernel
def _bellman_ford_pass(graph: CirculationBuffers, count: int) -> int:
    """Relax each arc of the residual graph once. Return the last node whose label fell, or -1.

    The pass goes first along the arcs with spare capacity, and then against the arcs with flow.
    """
    last = -1
    for index in range(count - 1, -1, -1):
        arc = graph.arcs[index]
        has_capacity = arc["penalty"] - arc["flow"] > 1e-12
        if has_capacity and _relax(graph, index, arc["tail"], arc["head"], arc["limit"]):
            last = arc["head"]
    for index in range(count):
        arc = graph.arcs[index]
        if arc["flow"] > 1e-12 and _relax(graph, index, arc["head"], arc["tail"], -arc["limit"]):
            last = arc["tail"]
    return last


@inline_kernel
def _relax(graph: CirculationBuffers, arc: int, i: int, j: int, cost: float) -> bool:
    """Lower the label of j if the step from i improves it, and return whether it does."""
    time = graph.labels[i]["time"] + cost
    label = graph.labels[j]
    if time < label["time"] - MIN_LABEL_DECREASE - 1e-14 * abs(time):
        label["time"], label["arc"], label["parent"] = time, arc, i
        return True
    return False
