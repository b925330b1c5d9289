"""The order of requests in the representatives model: the heuristic and the exact model."""

import random
from itertools import permutations

import numpy as np
import pytest

from engine.formulations.request_order import OrderProblem, search_order
from engine.formulations.request_order_model import solve_order
from engine.runtime.clock import Clock

PAPER = OrderProblem(np.array([[3, 10, 5], [0, 11, 10], [0, 0, 3.0]]), np.zeros((3, 3), bool))
"""Figure 4 of Aziez et al. (2020)."""


def test_the_papers_example_goes_from_69_arcs_to_56():
    assert PAPER.count_arcs([0, 1, 2]) == 69
    assert PAPER.count_arcs(search_order(PAPER, Clock())) == 56
    order, notice = solve_order(PAPER, [0, 1, 2], Clock(600), "cbc")
    assert PAPER.count_arcs(order) == 56 and "56 arcs, proven" in notice


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.mostly_slow(one_in=5)
def test_the_model_and_the_heuristic_match_brute_force(seed):
    rng = np.random.default_rng(seed)
    incompatible = np.triu(rng.random((4, 4)) < 0.3, 1)
    problem = OrderProblem(
        np.triu(rng.integers(1, 20, (4, 4))) * ~incompatible, incompatible | incompatible.T
    )
    counts = [problem.count_arcs(list(order)) for order in permutations(range(4))]
    start = random.Random(seed).sample(range(4), 4)
    assert problem.count_arcs(solve_order(problem, start, Clock(600), "cbc")[0]) == min(counts)
    assert problem.count_arcs(search_order(problem, Clock())) == min(counts)
    assert problem.count_arcs(search_order(problem, Clock(), worst=True)) == max(counts)
