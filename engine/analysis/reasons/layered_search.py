"""A dynamic program over the orders of many items, for when a depth-first search is too slow.

Layer n holds the orders of n items. Of those with the same items and the same last one, only the
earliest is kept. A whole layer is extended at once, with arrays. Ride and duration limits are not
considered, so an order that is found here must still be scheduled.
"""

import math
from collections.abc import Collection
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from engine.analysis.reasons.pattern import END, Orders
from engine.analysis.reasons.timing import Times
from engine.problem.network import Arc, Floats
from engine.problem.numerics import TOLERANCE

MAX_ITEMS = 56
"""A set of items and the number of its last item must fit into one integer."""
MAX_STATES = 120_000
BEAM_WIDTH = 300


class Summary(NamedTuple):
    """What an item does to a vehicle that arrives at its first stop."""

    deadline: float
    """The latest arrival from which no stop of the item is reached late."""
    duration: float
    """The least time from the arrival to the start of service at its last stop."""
    earliest_end: float
    """The earliest start of service at its last stop."""
    late: float
    """The delay within the item, however early the vehicle arrives."""
    load: float
    peak_load: float


class Outcome(NamedTuple):
    """The stops of the best order that was found, if any, and whether no order was dropped."""

    stops: tuple[int, ...] | None
    is_complete: bool


def summarise(times: Times, item: tuple[int, ...]) -> Summary:
    """Return the summary of stops that are visited directly after each other."""
    first = times.places[item[0]]
    deadline, duration, end, late = first.latest, 0.0, first.earliest, 0.0
    load = peak_load = first.load
    for i, j in pairwise(item):
        place = times.places[j]
        duration += times.tau[i][j]
        end = max(end + times.tau[i][j], place.earliest)
        deadline = min(deadline, place.latest - duration)
        late = max(late, end - place.latest)
        load += place.load
        peak_load = max(peak_load, load)
    return Summary(deadline, duration, end, late, load, peak_load)


def search_layers(
    times: Times, depot: int, orders: Orders, direct: Collection[Arc], capacity: float | None
) -> Outcome:
    """Look for an order that keeps the windows and the capacity.

    With the capacity None, look for an order with a small delay instead, by keeping only the most
    promising orders of each layer.
    """
    items, count = orders.items, len(orders.items)
    if count > MAX_ITEMS:
        return Outcome(None, False)
    places, tau, min_tau = times
    deadline, duration, earliest_end, own_late, load, peak = np.array(
        [summarise(times, item) for item in items]
    ).T
    # The last row of `gap` is for leaving the depot, and its last column for returning to it.
    tails, heads = [*(item[-1] for item in items), depot], [*(item[0] for item in items), END]
    gap = np.array([[(tau if (i, j) in direct else min_tau)[i][j] for j in heads] for i in tails])
    quickest = np.array([[min_tau[i][j] for j in heads] for i in tails])
    deadlines = np.append(deadline, places[END].latest)
    shortest_in: Floats = np.where(np.eye(count + 1, dtype=bool), math.inf, gap).min(axis=0)
    least_time = shortest_in[:-1] + duration
    bits, needs = 1 << np.arange(count), np.array(orders.predecessors)

    placed, last = np.zeros(1, np.int64), np.full(1, count)
    time, late = np.full(1, float(places[depot].earliest)), np.zeros(1)
    history = []
    states = 0
    for layer in range(count):
        is_open = (placed[:, None] & bits) == 0
        parent, a = np.nonzero(is_open & ((needs & ~placed[:, None]) == 0))
        arrival = time[parent] + gap[last[parent], a]
        late = np.maximum.reduce([late[parent], arrival - deadline[a], own_late[a]])
        time = np.maximum(arrival + duration[a], earliest_end[a])
        back = time + (is_open @ least_time)[parent] - least_time[a] + shortest_in[-1]
        if layer == count - 1:
            back = time + gap[a, -1]
        late = np.maximum(late, back - deadlines[-1])
        kept = np.arange(len(a))
        if capacity is not None:
            fits = (~is_open @ load)[parent] + peak[a] <= capacity + TOLERANCE
            kept = np.flatnonzero(fits & (late <= TOLERANCE))
            late = np.zeros(len(a))

        placed = placed[parent] | bits[a]
        state = placed[kept] * 64 + a[kept]
        order = np.lexsort((time[kept], late[kept], state))
        kept = kept[order[np.diff(state[order], prepend=-1) != 0]]
        delays = time[kept, None] + quickest[a[kept]] - deadlines
        delays[:, :-1][(placed[kept, None] & bits) != 0] = 0
        late[kept] = np.maximum(late[kept], delays.max(axis=1))
        if capacity is None:
            kept = kept[np.lexsort((back[kept], late[kept]))[:BEAM_WIDTH]]
        else:
            kept = kept[late[kept] <= TOLERANCE]
        states += len(kept)
        if not len(kept) or states > MAX_STATES:
            return Outcome(None, not len(kept))
        placed, last, time, late = placed[kept], a[kept], time[kept], late[kept]
        history.append((parent[kept], last))

    stops: tuple[int, ...] = ()
    position = 0
    for parents, lasts in reversed(history):
        stops = items[lasts[position]] + stops
        position = parents[position]
    return Outcome(stops, capacity is not None)
