"""When to serve the stops of a route if time has a price: a small linear programme.

Waiting can save a penalty for earliness and cause one for lateness further on, and a later
departure shortens the route. So no simple rule gives the cheapest schedule.
"""

import math
from functools import lru_cache
from typing import NamedTuple

from engine.errors import SolverError
from engine.problem.instance import SoftWindows, Weights


class Timing(NamedTuple):
    """Visits go by position. The first and the last are the depot's."""

    ranges: tuple[tuple[float, float], ...]
    """By visit: when it may start. All the earliest times together must be a schedule."""
    gaps: tuple[float, ...]
    """The least time from the start of each visit to that of the next."""
    limits: tuple[tuple[int, int, float], ...]
    """Two visits, and the most time between their starts."""
    windows: tuple[tuple[float, float], ...]
    """Of the stops."""
    regular: float | None
    """The time from the first start to the last, beyond which it is overtime."""
    penalties: SoftWindows
    weights: Weights


@lru_cache(maxsize=4096)  # From one plan to the next, most routes stay the same.
def cheapest_starts(timing: Timing) -> tuple[float, ...]:
    """By visit. Of several cheapest schedules, the earliest."""
    import highspy  # Most instances never get here, and reading one should be quick.

    lp = highspy.Highs()
    lp.setOptionValue("output_flag", False)
    # The variables are delays beyond the earliest starts, which keeps the numbers small.
    earliest = [start for start, _ in timing.ranges] + [0.0]
    delay = [lp.addVariable(0, end - start) for start, end in [*timing.ranges, (0, 0)]]
    for a, b, most in [*((k + 1, k, -gap) for k, gap in enumerate(timing.gaps)), *timing.limits]:
        lp.addConstr(delay[b] - delay[a] <= max(0.0, most - (earliest[b] - earliest[a])))

    excesses = _excesses(timing)
    prices = [price for price in (timing.weights.time, *(p for _, p in excesses)) if price] or [1.0]
    unit = math.sqrt(min(prices) * max(prices))  # So that neither end is lost in a tolerance.
    cost = timing.weights.time / unit * (delay[len(timing.gaps)] - delay[0])
    for (a, b, most), price in excesses:
        excess = lp.addVariable()
        lp.addConstr(delay[b] - delay[a] - excess <= most - (earliest[b] - earliest[a]))
        cost += price / unit * excess
    lp.minimize(cost)
    if lp.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        raise SolverError("HiGHS could not find the cheapest schedule of a route.")
    delays = lp.vals(delay)

    # The cheapest schedules are those that keep tight whatever has a dual price.
    best = lp.getSolution()
    for change, duals, values in (
        (lp.changeRowBounds, best.row_dual, best.row_value),
        (lp.changeColBounds, best.col_dual, best.col_value),
    ):
        for index, (dual, value) in enumerate(zip(duals, values, strict=True)):
            if abs(dual) > 1e-9:
                change(index, value, value)
    lp.minimize(lp.qsum(delay))
    if lp.getModelStatus() == highspy.HighsModelStatus.kOptimal:
        delays = lp.vals(delay)
    return tuple(
        start + max(0.0, float(by)) for start, by in zip(earliest[:-1], delays, strict=False)
    )


_CLOCK = -1
"""In place of a visit: time 0. It comes last among the variables."""


def _excesses(timing: Timing) -> list[tuple[tuple[int, int, float], float]]:
    """Each soft limit as (a, b, most) for start b - start a <= most, with its price."""
    soft = timing.penalties
    limits = [((0, len(timing.gaps), timing.regular or 0.0), soft.overtime_penalty)]
    limits *= timing.regular is not None
    for visit, (opens, closes) in enumerate(timing.windows, 1):
        limits += [((visit, _CLOCK, -opens), soft.early_penalty)]
        limits += [((_CLOCK, visit, closes), soft.late_penalty)] * (closes < math.inf)
    return [(row, timing.weights.penalties * price) for row, price in limits if price]
