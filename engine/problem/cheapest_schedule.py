"""Find the cheapest schedule of a route whose cost depends on time, by a small linear programme.

Waiting can avoid a penalty for earliness but cause one for lateness further on, and a later
departure shortens the route. So no simple rule gives the cheapest schedule. Among the cheapest
schedules, the same programme can find one with the least time on board.
"""

import math
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from engine.errors import SolverError
from engine.problem.instance import SoftWindows, Weights

if TYPE_CHECKING:
    import highspy


class ScheduleProblem(NamedTuple):
    """The constraints and costs of one route's schedule.

    A visit is identified by its position in the route. The first and last visits are at the depot.

    Attributes:
        ranges: For each visit, its earliest and latest start. The earliest starts together must be
            a feasible schedule.
        min_gaps: The minimum time from the start of each visit to the start of the next.
        limits: Triples of two visits and the maximum time between their starts.
        windows: The time window of each stop, without the depot.
        regular_duration: The time from the first start to the last beyond which overtime begins, or
            None if there is no such limit.
        penalties: The penalties for earliness, lateness and overtime.
        weights: The weights in the objective.
        rides: Pairs of visits. Among the cheapest schedules, the total time between them is
            minimised.
    """

    ranges: tuple[tuple[float, float], ...]
    min_gaps: tuple[float, ...]
    limits: tuple[tuple[int, int, float], ...]
    windows: tuple[tuple[float, float], ...]
    regular_duration: float | None
    penalties: SoftWindows
    weights: Weights
    rides: tuple[tuple[int, int], ...] = ()


_TIME_ZERO = -1
"""An index that stands for time 0 in place of a visit. Its variable is the last, and is fixed."""

_Difference = tuple[int, int, float]
"""(a, b, max_time) stands for the constraint: start of b - start of a <= max_time."""


@lru_cache(maxsize=4096)  # From one plan to the next, most routes stay the same.
def cheapest_starts(problem: ScheduleProblem) -> tuple[float, ...]:
    """Return the start of each visit in the earliest of the best schedules.

    The best schedules are the cheapest ones and, among those, the ones with the shortest `rides`.
    """
    import highspy  # Most instances do not need it, and reading an instance should be quick.

    lp = highspy.Highs()
    lp.setOptionValue("output_flag", False)
    # The variables are delays beyond the earliest starts, which keeps the numbers small.
    earliest = [start for start, _ in problem.ranges] + [0.0]
    delay = [lp.addVariable(0, end - start) for start, end in [*problem.ranges, (0, 0)]]
    travel_limits = [(k + 1, k, -gap) for k, gap in enumerate(problem.min_gaps)]
    for a, b, max_time in [*travel_limits, *problem.limits]:
        lp.addConstr(delay[b] - delay[a] <= max(0.0, max_time - (earliest[b] - earliest[a])))

    soft_limits = _soft_limits(problem)
    prices = [problem.weights.time] + [price for _, price in soft_limits]
    positive_prices = [price for price in prices if price] or [1.0]
    # With this scale, neither the smallest nor the largest price is lost in a tolerance.
    scale = math.sqrt(min(positive_prices) * max(positive_prices))
    cost = problem.weights.time / scale * (delay[len(problem.min_gaps)] - delay[0])
    for (a, b, max_time), price in soft_limits:
        excess = lp.addVariable()
        lp.addConstr(delay[b] - delay[a] - excess <= max_time - (earliest[b] - earliest[a]))
        cost += price / scale * excess
    lp.minimize(cost)
    if lp.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        raise SolverError("HiGHS could not find the cheapest schedule of a route.")
    delays = lp.vals(delay)

    tie_breaks = [lp.qsum(delay)]
    if problem.rides:
        tie_breaks.insert(0, lp.qsum(delay[b] - delay[a] for a, b in problem.rides))
    for objective in tie_breaks:
        _keep_optimal(lp)
        lp.minimize(objective)
        if lp.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            break
        delays = lp.vals(delay)
    return tuple(start + max(0.0, float(delays[k])) for k, start in enumerate(earliest[:-1]))


def _keep_optimal(lp: "highspy.Highs") -> None:
    """Restrict a solved programme to its optimal solutions.

    By complementary slackness, those are the solutions in which every constraint and bound with a
    nonzero dual price is tight.
    """
    best = lp.getSolution()
    for set_bounds, duals, values in (
        (lp.changeRowBounds, best.row_dual, best.row_value),
        (lp.changeColBounds, best.col_dual, best.col_value),
    ):
        for index, (dual, value) in enumerate(zip(duals, values, strict=True)):
            if abs(dual) > 1e-9:
                set_bounds(index, value, value)


def _soft_limits(problem: ScheduleProblem) -> list[tuple[_Difference, float]]:
    """Return each soft limit that has a penalty, with the weighted cost per unit of excess."""
    penalties = problem.penalties
    limits: list[tuple[_Difference, float | None]] = []
    if problem.regular_duration is not None:
        last_visit = len(problem.min_gaps)
        limits.append(((0, last_visit, problem.regular_duration), penalties.overtime_penalty))
    for visit, (opens, closes) in enumerate(problem.windows, 1):
        limits.append(((visit, _TIME_ZERO, -opens), penalties.early_penalty))
        if closes < math.inf:
            limits.append(((_TIME_ZERO, visit, closes), penalties.late_penalty))
    return [(limit, problem.weights.penalties * price) for limit, price in limits if price]
