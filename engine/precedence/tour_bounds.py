"""Lower bounds on the cost of a tour that need no big M.

In the relaxation of the paper's model, a request that is split among vehicles costs nothing. These
bounds make each vehicle pay for its share. The constraints are in `costs.add_tour_bounds`.
"""

from collections.abc import Sequence

import numpy as np

from engine.precedence.data import PrecedenceData
from engine.precedence.rule import PrecedenceRule
from engine.problem.instance import VehicleType
from engine.problem.network import Floats
from engine.problem.numerics import TOLERANCE

MAX_REQUESTS_FOR_PAIRS = 16
"""A vehicle that may serve more requests gets no constraints for pairs of them."""
MAX_STOPS = 6
"""With more stops, only the first and last few are routed. That still gives a lower bound."""


def apply(data: PrecedenceData) -> None:
    """Ask for the tour bounds to be added when the model is built."""
    data.has_tour_bounds = True


def shortest_tour(data: PrecedenceData, vehicle: VehicleType, requests: Sequence[int]) -> float:
    """Return a lower bound on the length of a tour that serves these requests.

    It is infinite if the time windows or the duration limit allow no such tour.
    """
    stops = [stop for r in requests for stop in data.requests[r].stops]
    if len(stops) > MAX_STOPS:
        stops = [*stops[: MAX_STOPS // 2], *stops[-MAX_STOPS // 2 :]]
    d, service = data.distance, data.service
    shortest = np.inf

    def extend(
        d_end: Floats, i: int, unvisited: frozenset[int], time: float, length: float
    ) -> None:
        """Try every way to complete a path that has reached node i and starts service at `time`."""
        nonlocal shortest
        if length + d_end[i] >= shortest:
            return
        if not unvisited:
            shortest = length + d_end[i]
        for j in unvisited:
            start = max(time + service[i] + d[i, j] / vehicle.speed, data.earliest[j])
            is_in_time = start <= data.latest[j] + TOLERANCE
            if is_in_time and not any(data.before[k, j] for k in unvisited):
                extend(d_end, j, unvisited - {j}, start, length + d[i, j])

    for depot in vehicle.depots:
        d_end = data.instance.distances_to_end(vehicle, depot).copy()
        d_end[depot] = (
            0  # A tour has a stop, so it never drives straight from its depot to its end.
        )
        extend(d_end, depot, frozenset(stops), data.earliest[depot], 0.0)
    max_duration = data.instance.hard_duration(vehicle)
    if max_duration is not None:
        min_duration = shortest / vehicle.speed + service[stops].sum()
        if min_duration > max_duration + TOLERANCE:
            return np.inf
    return float(shortest)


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
