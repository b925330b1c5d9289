"""The routes that the search has seen: each new set of stops, and each cheaper order of one."""

from typing import NamedTuple

import numpy as np

from engine.heuristics.draft import Draft, schedule
from engine.kernel import lean_kernel
from engine.partition.columns import Columns
from engine.problem.network import Floats, Ints, Network

ROOM = 1 << 17
"""In routes. When it runs short, no more are noted."""


class SeenRoutes(NamedTuple):
    stops: Ints
    first: Ints
    cost: Floats
    """As in Columns."""
    noted: Ints
    codes: Ints
    """A random number per stop. A set goes by their sum."""
    table: Ints
    """A hash table of (sum, 1 + the newest route with it)."""


def new_seen_routes(net: Network) -> SeenRoutes:
    codes = np.random.default_rng(0).integers(1, 2**62, len(net.request))
    stops, first = np.empty(24 * ROOM, np.int64), np.zeros(ROOM + 1, np.int64)
    table = np.zeros((2 * ROOM, 2), np.int64)
    return SeenRoutes(stops, first, np.empty(ROOM), np.zeros(1, np.int64), codes, table)


def seen_since(seen: SeenRoutes, known: int) -> Columns:
    """The routes noted after the first `known`."""
    return Columns(seen.stops, seen.first, seen.cost).select(np.arange(known, seen.noted[0]))


def forget(seen: SeenRoutes) -> None:
    seen.noted[0] = seen.table[:] = 0


@lean_kernel
def note_route(net: Network, draft: Draft, seen: SeenRoutes, k: int) -> None:
    """Note route k, or replace it with a cheaper order of the same stops that was seen before."""
    size, key = draft.size[k] - 2, 0
    for position in range(size + 1):  # The first node tells the vehicle, where there are several.
        key += seen.codes[draft.stops[k, position]]
    slot = key & len(seen.table) - 1
    while seen.table[slot, 1] and seen.table[slot, 0] != key:
        slot = slot + 1 & len(seen.table) - 1
    known, new = seen.table[slot, 1] - 1, seen.noted[0]

    if known < 0 or draft.cost[k] < seen.cost[known] - 1e-9:
        if new < len(seen.cost) and seen.first[new] + size <= len(seen.stops):
            for position in range(size):
                seen.stops[seen.first[new] + position] = draft.stops[k, position + 1]
            seen.first[new + 1], seen.cost[new] = seen.first[new] + size, draft.cost[k]
            seen.table[slot, 0], seen.table[slot, 1], seen.noted[0] = key, new + 1, new + 1
    elif draft.cost[k] > seen.cost[known] + 1e-9:
        for position in range(size):
            draft.stops[k, position + 1] = seen.stops[seen.first[known] + position]
        schedule(net, draft, k)
