"""Rows that make a vehicle pay for a share of a request, without a big M.

In the paper's relaxation a request that is split among vehicles costs none of them anything.
"""

from collections.abc import Sequence

import numpy as np

from engine.precedence.rule import PrecedenceRule
from engine.precedence.scope import Scope
from engine.problem.amounts import TOLERANCE
from engine.problem.instance import VehicleType

MOST_FOR_PAIRS = 16
"""A vehicle that may serve more requests gets no rows for their pairs."""
MOST_STOPS = 6
"""Of a longer list, only the first and the last few count. That still gives a lower bound."""


def apply(scope: Scope) -> None:
    scope.bounds_tours = True


def shortest_tour(scope: Scope, vehicle: VehicleType, requests: Sequence[int]) -> float:
    """No feasible tour that serves these requests is shorter. Infinite if there is none."""
    stops = [stop for r in requests for stop in scope.requests[r].stops]
    if len(stops) > MOST_STOPS:
        stops = [*stops[: MOST_STOPS // 2], *stops[-MOST_STOPS // 2 :]]
    d, service, least = scope.distance, scope.service, np.inf

    def go_on(depot: int, at: int, left: frozenset[int], time: float, length: float) -> None:
        nonlocal least
        if length + d[at, depot] >= least:
            return
        if not left:
            least = length + d[at, depot]
        for j in left:
            start = max(time + service[at] + d[at, j] / vehicle.speed, scope.earliest[j])
            if start <= scope.latest[j] + TOLERANCE and not any(scope.before[i, j] for i in left):
                go_on(depot, j, left - {j}, start, length + d[at, j])

    for depot in vehicle.depots:
        go_on(depot, depot, frozenset(stops), scope.earliest[depot], 0.0)
    most = scope.instance.hard_duration(vehicle)
    is_too_long = (
        most is not None and least / vehicle.speed + service[stops].sum() > most + TOLERANCE
    )
    return np.inf if is_too_long else float(least)


RULE = PrecedenceRule(
    name="tour-bounds",
    title="Tour bounds",
    explanation="Charges a vehicle at least the shortest tour through one or two of its requests.",
    latex=(
        r"OC_v \ge c^v(r)\, Y_{rv} + \big(c^v(r, r') - c^v(r)\big)"
        r"\big(Y_{rv} + Y_{r'v} - \textstyle\sum_p X_{vp}\big)"
    ),
    citation="Ours",
    apply=apply,
)
