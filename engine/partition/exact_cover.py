"""A depth-first search for the cheapest partition, pruned by reduced costs.

A plan costs at least the bound plus the reduced costs of its routes. Few routes have a small one,
so with a small gap this is far quicker than a general solver.
"""

from collections.abc import Iterator

import numpy as np

from engine.clock import Clock
from engine.kernel import lean_kernel
from engine.partition.columns import Columns, as_bits
from engine.partition.master import Duals, Master
from engine.problem.network import Floats, Ints

LEVEL = np.dtype(
    [(name, np.int64) for name in ("first", "last", "next", "request", "chosen")]
    + [("spent", np.float64), ("cost", np.float64)]
)
"""`lists[first:last]` are the columns that still fit. Those that serve `request` are tried in turn.
`spent` and `cost` are the reduced and the true cost of the columns chosen above this level."""
ROOM_FOR_LISTS = 8
BETWEEN_CHECKS = 5_000_000


class CoverSearch:
    """A search among the columns of a solved master, which can be taken up again."""

    def __init__(self, master: Master, duals: Duals, cutoff: float) -> None:
        wanted = master.promising(duals, cutoff)
        requests, count = master.requests[wanted], master.requests.shape[1]
        self._columns = master.pool.select(wanted)
        self._bound, self._most_routes = master.bound(duals), master.fleet[1]
        self._problem = (
            as_bits(requests),
            requests.indptr.astype(np.int64),
            requests.indices.astype(np.int64),
            self._columns.cost,
            np.maximum(0, master.reduced_costs[wanted]),
        )
        self._levels, self._ways = (
            np.zeros(count + 2, LEVEL),
            np.zeros((count + 2, count), np.int64),
        )
        self._ways[0] = np.where(master.taken, -1, requests.sum(axis=0))
        self._levels["last"][0], self._levels["request"][0] = len(wanted), scarcest(self._ways[0])
        self._lists = np.resize(np.arange(len(wanted)), ROOM_FOR_LISTS * len(wanted) + count**2)
        self._depth = 0

    @property
    def is_complete(self) -> bool:
        """Whether no plan is cheaper than both the cutoffs given and the plans found."""
        return self._depth < 0

    def plans(self, cutoff: float, effort: float, clock: Clock) -> Iterator[Columns]:
        """Ever cheaper plans below the cutoff, for about `effort` steps."""
        while effort > 0 and not self.is_complete:
            clock.check()
            best, steps = np.full(len(self._levels), -1, np.int64), int(min(effort, BETWEEN_CHECKS))
            limits = self._bound, float(cutoff), self._most_routes, steps
            state = self._depth, self._levels, self._lists, self._ways
            self._depth = search_covers(*self._problem, *limits, *state, best)
            effort -= steps
            if best[0] >= 0:
                plan = self._columns.select(best[: np.argmax(best < 0)])
                cutoff = plan.cost.sum()
                yield plan
            at = self._levels[self._depth]
            if 2 * at["last"] - at["first"] > len(self._lists):
                self._lists = np.resize(self._lists, 2 * len(self._lists))


@lean_kernel
def search_covers(
    bits: Ints,
    first: Ints,
    served: Ints,
    cost: Floats,
    reduced: Floats,
    bound: float,
    cutoff: float,
    most_routes: int,
    effort: int,
    depth: int,
    levels: np.ndarray,
    lists: Ints,
    ways: Ints,
    best: Ints,
) -> int:
    """Columns come in the order of their reduced costs. `ways[depth, r]` counts the columns left
    for request r, or is negative once r is served; the request with the fewest is served next."""
    while depth >= 0:
        at = levels[depth]
        if effort < 0 or 2 * at.last - at.first > len(lists):
            break
        if at.next == at.last or bound + at.spent + reduced[lists[at.next]] >= cutoff:
            depth -= 1
            continue
        column, at.next = lists[at.next], at.next + 1
        if not bits[column, at.request // 63] >> at.request % 63 & 1:
            continue

        at.chosen, new = column, levels[depth + 1]
        new.spent, new.cost = at.spent + reduced[column], at.cost + cost[column]
        new.first = new.last = new.next = at.last
        for request in range(ways.shape[1]):
            ways[depth + 1, request] = min(0, ways[depth, request])
        for request in served[first[column] : first[column + 1]]:
            ways[depth + 1, request] = -1
        effort -= ways.shape[1]
        for other in lists[at.first : at.last]:
            if bound + new.spent + reduced[other] >= cutoff:
                break
            shared, effort = 0, effort - 1
            for word in range(bits.shape[1]):
                shared |= bits[column, word] & bits[other, word]
            if not shared:
                lists[new.last], new.last = other, new.last + 1
                for request in served[first[other] : first[other + 1]]:
                    ways[depth + 1, request] += 1

        new.request = scarcest(ways[depth + 1])
        if new.request < 0 and new.cost < cutoff:
            cutoff, best[depth + 1] = new.cost, -1
            for level in range(depth + 1):
                best[level] = levels[level].chosen
        elif new.request >= 0 and ways[depth + 1, new.request] > 0 and depth + 1 < most_routes:
            depth += 1
    return depth


@lean_kernel
def scarcest(ways: Ints) -> int:
    """The unserved request with the fewest columns; -1 if all are served."""
    scarcest = -1
    for request in range(len(ways)):
        if ways[request] >= 0 and (scarcest < 0 or ways[request] < ways[scarcest]):
            scarcest = request
    return scarcest
