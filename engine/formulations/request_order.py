"""The order of requests that gives the representatives model the fewest arcs, by the heuristic of
Aziez et al. (2020), section 6.2.1: sort, anneal, then swap pairs while that helps."""

import math
import random
from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from engine.clock import Clock
from engine.preprocess.graph import Graph
from engine.problem.network import Flags, Floats

MOST_WORK = 3e8
"""Counting the arcs of an order takes |R|^3 steps. This caps the steps of each phase."""


@dataclass(frozen=True)
class OrderProblem:
    arcs: Floats
    """e_ij above the diagonal; e_i on it."""
    incompatible: Flags

    @classmethod
    def of(cls, graph: Graph) -> "OrderProblem":
        tails, heads = graph.net.request[np.array(np.nonzero(graph.allowed))]
        # An arc at the depot belongs to the request at its other end.
        tails, heads = np.where(tails < 0, heads, tails), np.where(heads < 0, tails, heads)
        arcs = np.zeros(graph.incompatible.shape)
        np.add.at(arcs, (np.minimum(tails, heads), np.maximum(tails, heads)), 1)
        return cls(arcs, graph.incompatible)

    def count_arcs(self, order: list[int]) -> int:
        """The objective (40): the arcs of all clusters together."""
        position = np.argsort(order)
        member = ((position >= position[:, None]) & ~self.incompatible).astype(float)
        return round(((member @ self.arcs) * member).sum())


def search_order(problem: OrderProblem, clock: Clock, *, worst: bool = False) -> list[int]:
    """The order with the fewest arcs found, or the most. It does not depend on the run's seed."""
    sign = -1 if worst else 1

    def score(order: list[int]) -> int:
        clock.check()
        return sign * problem.count_arcs(order)

    order = sorted(range(len(problem.arcs)), key=lambda r: -sign * problem.arcs[r, r])
    if len(order) < 2:
        return order
    tries = math.ceil(MOST_WORK / len(order) ** 3)
    return _descend(_anneal(order, score, min(tries, 100 * len(order))), score, tries)


def _anneal(order: list[int], score: Callable[[list[int]], int], tries: int) -> list[int]:
    rng = random.Random(0)
    best = current = (score(order), order)
    hottest = 1 + 0.02 * abs(best[0])
    for done in range(tries):
        trial = _swapped(current[1], *rng.sample(range(len(order)), 2))
        value, temperature = score(trial), hottest * 0.01 ** (done / tries)
        if value <= current[0] + temperature * rng.expovariate(1):
            current = (value, trial)
            best = min(best, current)
    return best[1]


def _descend(order: list[int], score: Callable[[list[int]], int], tries: int) -> list[int]:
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
