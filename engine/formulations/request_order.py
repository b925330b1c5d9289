"""A heuristic for the order of requests that gives the representatives model the fewest arcs.

It follows Aziez et al. (2020), section 6.2.1: sort the requests, run simulated annealing, and then
swap pairs of requests while that improves the order.
"""

import math
import random
from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from engine.preprocess.graph import Graph
from engine.problem.network import Bools, Floats
from engine.runtime.clock import Clock

MAX_STEPS_PER_PHASE = 3e8
"""The limit on the work of each phase. Counting the arcs of one order takes |R|^3 steps."""


@dataclass(frozen=True)
class OrderProblem:
    """The data that decide how many arcs an order of the requests gives."""

    arcs: Floats
    """Above the diagonal, e_ij: the number of arcs between requests i and j. On the diagonal, e_i:
    the number of arcs within request i, or between it and the depot."""
    incompatible: Bools
    """Whether two requests cannot share a route."""

    @classmethod
    def of(cls, graph: Graph) -> "OrderProblem":
        """Count the arcs of a graph by the requests at their ends."""
        tails, heads = graph.net.request[np.array(np.nonzero(graph.allowed))]
        # An arc at the depot belongs to the request at its other end.
        tails = np.where(tails < 0, heads, tails)
        heads = np.where(heads < 0, tails, heads)
        arcs = np.zeros(graph.incompatible.shape)
        np.add.at(arcs, (np.minimum(tails, heads), np.maximum(tails, heads)), 1)
        return cls(arcs, graph.incompatible)

    def count_arcs(self, order: list[int]) -> int:
        """Return the number of arcs in all clusters together, which is the objective Aziez (40)."""
        position = np.argsort(order)
        # member[k, r] is 1 if cluster k may serve request r.
        member = ((position >= position[:, None]) & ~self.incompatible).astype(float)
        return round(((member @ self.arcs) * member).sum())


def search_order(problem: OrderProblem, clock: Clock, *, worst: bool = False) -> list[int]:
    """Return the order with the fewest arcs found, or with the most if `worst` is set.

    The result does not depend on the run's seed.
    """
    sign = -1 if worst else 1

    def score(order: list[int]) -> int:
        clock.check()
        return sign * problem.count_arcs(order)

    order = sorted(range(len(problem.arcs)), key=lambda r: -sign * problem.arcs[r, r])
    if len(order) < 2:
        return order
    tries = math.ceil(MAX_STEPS_PER_PHASE / len(order) ** 3)
    return _descend(_anneal(order, score, min(tries, 100 * len(order))), score, tries)


def _anneal(order: list[int], score: Callable[[list[int]], int], tries: int) -> list[int]:
    """Return the order with the lowest score that simulated annealing finds by random swaps."""
    rng = random.Random(0)
    value = score(order)
    best = (value, order)
    start_temperature = 1 + 0.02 * abs(value)
    for done in range(tries):
        trial = _swapped(order, *rng.sample(range(len(order)), 2))
        trial_value = score(trial)
        temperature = start_temperature * 0.01 ** (done / tries)
        if trial_value <= value + temperature * rng.expovariate(1):
            value, order = trial_value, trial
            best = min(best, (value, order))
    return best[1]


def _descend(order: list[int], score: Callable[[list[int]], int], tries: int) -> list[int]:
    """Apply the best swap until none improves the order, scoring at most `tries` swaps."""
    swaps = list(combinations(range(len(order)), 2))
    value = score(order)
    for _ in range(tries // len(swaps)):
        trials = (_swapped(order, a, b) for a, b in swaps)
        best_value, best = min((score(trial), trial) for trial in trials)
        if best_value >= value:
            break
        value, order = best_value, best
    return order


def _swapped(order: list[int], a: int, b: int) -> list[int]:
    swapped = order.copy()
    swapped[a], swapped[b] = order[b], order[a]
    return swapped
