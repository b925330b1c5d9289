"""The cheapest times under rows  T_head - T_tail <= most,  each of which has a price for excess.

Windows, travel, rides, overtime and duration are all such rows. The dual of this linear programme
is a circulation of least cost, in which a row is an arc with `most` as its cost and its price as
its capacity. That is solved by cancelling negative cycles.
"""

from typing import NamedTuple

import numpy as np

from engine.kernel import inline_kernel, lean_kernel

ROW = np.dtype(
    [(name, np.int64) for name in ("tail", "head")]
    + [(name, np.float64) for name in ("most", "price", "flow")]
)
LABEL = np.dtype([("time", np.float64), ("row", np.int64), ("parent", np.int64)])
"""Of Bellman and Ford's method: a node was last reached from `parent`, along or against `row`."""
KINK = np.dtype([(name, np.float64) for name in ("at", "slope")])
LEAST_STEP = 1e-9


class Tension(NamedTuple):
    rows: np.ndarray
    labels: np.ndarray
    kinks: np.ndarray
    """Room for `chain_price`, which is quicker where it applies."""


def new_tension(nodes: int, rows: int) -> Tension:
    return Tension(np.zeros(rows, ROW), np.zeros(nodes, LABEL), np.zeros(3 * nodes, KINK))


@inline_kernel
def add_row(tension: Tension, count: int, tail: int, head: int, most: float, price: float) -> int:
    """After the first `count` rows, unless it can never cost anything. Returns the new count."""
    if price == 0 or most == np.inf:
        return count
    row = tension.rows[count]
    row["tail"], row["head"], row["most"], row["price"], row["flow"] = tail, head, most, price, 0.0
    return count + 1


@lean_kernel
def least_price(tension: Tension, nodes: int, count: int, cutoff: float) -> float:
    """Infinite if the hard rows cannot all hold, or if the price reaches `cutoff`.

    The labels may start at any times. Good ones save passes.
    """
    rows, labels, total = tension.rows, tension.labels, 0.0
    for node in range(nodes):
        labels[node]["parent"] = -1
    for _ in range(10 * nodes * count):
        node = _relax(tension, count)
        if node < 0:
            return total
        for _ in range(nodes):
            node = labels[node]["parent"] if node >= 0 else node
        if node < 0:
            continue

        # So many steps back, the walk is on a cycle, and every cycle of parents is negative.
        room, length, at = np.inf, 0.0, node
        while True:
            row = rows[labels[at]["row"]]
            is_along = row["head"] == at
            room = min(room, row["price"] - row["flow"] if is_along else row["flow"])
            length += row["most"] if is_along else -row["most"]
            at = labels[at]["parent"]
            if at == node:
                break
        total -= room * length
        if not total < cutoff:
            return np.inf
        while True:
            row = rows[labels[at]["row"]]
            row["flow"] += room if row["head"] == at else -room
            at = labels[at]["parent"]
            if at == node:
                break
        for node in range(nodes):
            labels[node]["parent"] = -1
    return np.inf


@inline_kernel
def _relax(tension: Tension, count: int) -> int:
    """One pass along the arcs with room, and back along those with flow. Returns the node whose
    label fell last, or -1."""
    last = -1
    for turn in range(2 * count):
        is_along = turn < count
        index = count - 1 - turn if is_along else turn - count
        row = tension.rows[index]
        if (row["price"] - row["flow"] if is_along else row["flow"]) > 1e-12:
            i, j = (row["tail"], row["head"]) if is_along else (row["head"], row["tail"])
            time = tension.labels[i]["time"] + (row["most"] if is_along else -row["most"])
            label = tension.labels[j]
            if time < label["time"] - LEAST_STEP - 1e-14 * abs(time):
                label["time"], label["row"], label["parent"], last = time, index, i, j
    return last
