"""Rows that make a vehicle pay for a share of a request, without a big M.

In the paper's relaxation a request that is split among vehicles costs none of them anything.
"""

from collections.abc import Sequence

import numpy as np

from engine.precedence.rule import PrecedenceRule
from engine.precedence.scope import Scope
from engine.problem.instance import TOLERANCE

MOST_STOPS = 6
"""Of a longer list, only the first and the last few count. That still gives a lower bound."""


def apply(scope: Scope) -> None:
    scope.bounds_tours = True


def shortest_tour(scope: Scope, depots: Sequence[int], stops: Sequence[int]) -> float:
    """No feasible tour through these stops is shorter. Infinite if there is none."""
    if len(stops) > MOST_STOPS:
        stops = [*stops[: MOST_STOPS // 2], *stops[-MOST_STOPS // 2 :]]
    d, tau, least = scope.distance, scope.quickest, np.inf

    def go_on(depot: int, at: int, left: frozenset[int], time: float, length: float) -> None:
        nonlocal least
        if length + d[at, depot] >= least:
            return
        if not left:
            least = length + d[at, depot]
        for j in left:
            start = max(time + tau[at, j], scope.earliest[j])
            if start <= scope.latest[j] + TOLERANCE and not any(scope.before[i, j] for i in left):
                go_on(depot, j, left - {j}, start, length + d[at, j])

    for depot in depots:
        go_on(depot, depot, frozenset(stops), scope.earliest[depot], 0.0)
    return float(least)


RULE = PrecedenceRule(
    name="tour-bounds",
    title="Tour bounds",
    explanation="Charges each vehicle at least the shortest tour of a request, times its share.",
    latex=r"OC_v \ge c^v(r)\, Y_{rv}",
    citation="Ours",
    apply=apply,
)
