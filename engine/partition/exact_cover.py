"""A depth-first search for the cheapest partition, pruned by reduced costs.

A plan costs at least the lower bound plus the reduced costs of its routes. Few routes have a small
reduced cost, so with a small gap this search is far quicker than a general solver.
"""

from collections.abc import Iterator

import numpy as np

from engine.partition.columns import BITS_PER_WORD, Columns, as_bits
from engine.partition.master import Duals, MasterProblem
from engine.problem.network import Floats, Ints
from engine.runtime.clock import Clock
from engine.runtime.kernel import lean_kernel, record_type

LEVEL = record_type(
    [(name, np.int64) for name in ("first", "last", "next", "request", "chosen")]
    + [("reduced_cost", np.float64), ("cost", np.float64)]
)
"""One level of the search. `candidates[first:last]` are the columns that still fit, and those that
serve `request` are tried in turn. `reduced_cost` and `cost` are sums over the columns that were
chosen above this level."""
INITIAL_CANDIDATES_PER_COLUMN = 8
"""This sets the first size of the array `candidates`, which grows when it is too small."""
STEPS_PER_CLOCK_CHECK = 5_000_000


class ExactCoverSearch:
    """A search among the columns of a solved master. It can be paused and continued."""

    def __init__(self, master: MasterProblem, duals: Duals, cutoff: float) -> None:
        columns = master.columns_within_gap(duals, cutoff)
        requests = master.requests[columns]
        self._columns = master.pool.select(columns)
        self._bound = master.bound(duals)
        self._max_routes = master.fleet[1]
        self._bits = as_bits(requests)
        self._first = requests.indptr.astype(np.int64)
        self._served = requests.indices.astype(np.int64)
        self._reduced_costs = np.maximum(0, master.reduced_costs[columns])

        request_count = requests.shape[1]
        self._column_counts = np.zeros((request_count + 2, request_count), np.int64)
        self._column_counts[0] = np.where(master.is_fixed, -1, requests.sum(axis=0))
        self._levels = np.zeros(request_count + 2, LEVEL)
        self._levels["last"][0] = len(columns)
        self._levels["request"][0] = most_constrained_request(self._column_counts[0])
        capacity = INITIAL_CANDIDATES_PER_COLUMN * len(columns) + request_count**2
        self._candidates = np.resize(np.arange(len(columns)), capacity)
        self._depth = 0

    @property
    def is_complete(self) -> bool:
        """Whether it is proven that no plan is cheaper than the cutoffs and the plans found."""
        return self._depth < 0

    def plans(self, cutoff: float, max_steps: float, clock: Clock) -> Iterator[Columns]:
        """Search for about `max_steps` steps, and yield ever cheaper plans below the cutoff."""
        while max_steps > 0 and not self.is_complete:
            clock.check()
            steps = int(min(max_steps, STEPS_PER_CLOCK_CHECK))
            best = np.full(len(self._levels), -1, np.int64)
            self._depth = search_covers(
                self._bits,
                self._first,
                self._served,
                self._columns.cost,
                self._reduced_costs,
                self._bound,
                float(cutoff),
                self._max_routes,
                steps,
                self._depth,
                self._levels,
                self._candidates,
                self._column_counts,
                best,
            )
            max_steps -= steps
            if best[0] >= 0:
                plan = self._columns.select(best[: np.argmax(best < 0)])
                cutoff = plan.cost.sum()
                yield plan
            level = self._levels[self._depth]
            if 2 * level["last"] - level["first"] > len(self._candidates):
                self._candidates = np.resize(self._candidates, 2 * len(self._candidates))


@lean_kernel
def search_covers(
    bits: Ints,
    first: Ints,
    served: Ints,
    cost: Floats,
    reduced_cost: Floats,
    bound: float,
    cutoff: float,
    max_routes: int,
    steps: int,
    depth: int,
    levels: np.ndarray,
    candidates: Ints,
    column_counts: Ints,
    best: Ints,
) -> int:
    """Continue the search from `depth`, and return the depth where it pauses, or -1 at its end.

    It pauses when the steps are used up, or when `candidates` may be too small for the next level.
    `best` receives the columns of the best plan found, followed by -1.

    The columns must be sorted by reduced cost. Column c serves `served[first[c] : first[c + 1]]`,
    which is also the bit set `bits[c]`. `column_counts[depth, r]` is the number of columns left for
    request r, and is negative once r is served. The request with the fewest is served next.
    """
    requests = column_counts.shape[1]
    while depth >= 0:
        level = levels[depth]
        if steps < 0 or 2 * level.last - level.first > len(candidates):
            break
        if (
            level.next == level.last
            or bound + level.reduced_cost + reduced_cost[candidates[level.next]] >= cutoff
        ):
            depth -= 1
            continue
        column = candidates[level.next]
        level.next += 1
        word, bit = level.request // BITS_PER_WORD, level.request % BITS_PER_WORD
        if not (bits[column, word] >> bit) & 1:
            continue

        # Choose the column, and list the candidates that share no request with it.
        level.chosen = column
        child = levels[depth + 1]
        child.reduced_cost = level.reduced_cost + reduced_cost[column]
        child.cost = level.cost + cost[column]
        child.first = child.last = child.next = level.last
        for request in range(requests):
            column_counts[depth + 1, request] = min(0, column_counts[depth, request])
        for request in served[first[column] : first[column + 1]]:
            column_counts[depth + 1, request] = -1
        steps -= requests
        for other in candidates[level.first : level.last]:
            if bound + child.reduced_cost + reduced_cost[other] >= cutoff:
                break
            steps -= 1
            shared = 0
            for word in range(bits.shape[1]):
                shared |= bits[column, word] & bits[other, word]
            if not shared:
                candidates[child.last] = other
                child.last += 1
                for request in served[first[other] : first[other + 1]]:
                    column_counts[depth + 1, request] += 1

        child.request = most_constrained_request(column_counts[depth + 1])
        if child.request < 0:
            if child.cost < cutoff:
                cutoff = child.cost
                for index in range(depth + 1):
                    best[index] = levels[index].chosen
                best[depth + 1] = -1
        elif column_counts[depth + 1, child.request] > 0 and depth + 1 < max_routes:
            depth += 1
    return depth


@lean_kernel
def most_constrained_request(column_counts: Ints) -> int:
    """Return the unserved request with the fewest columns, or -1 if all requests are served."""
    chosen = -1
    for request in range(len(column_counts)):
        count = column_counts[request]
        if count >= 0 and (chosen < 0 or count < column_counts[chosen]):
            chosen = request
    return chosen
