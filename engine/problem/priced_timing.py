"""When to serve the stops of a route if time has a price: a small linear programme.

Waiting can save a penalty for earliness and cause one for lateness further on, and a later
departure shortens the route. So no simple rule gives the cheapest schedule.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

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
    from scipy.optimize import linprog  # Slow to import, and most instances never get here.

    # The variables are each visit's delay beyond its earliest start, then each priced excess.
    earliest = np.array([start for start, _ in timing.ranges])
    count, excesses = len(earliest), _excesses(timing)
    rows = [(k + 1, k, -gap) for k, gap in enumerate(timing.gaps)]
    rows += [*timing.limits, *(row for row, _ in excesses)]
    left, right = np.zeros((len(rows), count + len(excesses))), np.zeros(len(rows))
    for row, (first, last, most) in enumerate(rows):
        for visit, sign in ((first, -1), (last, 1)):
            if visit != _CLOCK:
                left[row, visit], most = sign, most - sign * earliest[visit]
        right[row] = most
    hard = len(rows) - len(excesses)
    left[hard:, count:], right[:hard] = -np.eye(len(excesses)), np.maximum(right[:hard], 0)
    ranges = [(0, end - start) for start, end in timing.ranges] + [(0, math.inf)] * len(excesses)

    price = np.array([0.0] * count + [price for _, price in excesses])
    price[[0, count - 1]] = -timing.weights.time, timing.weights.time
    price /= abs(price).max() or 1
    cheapest = linprog(price, left, right, bounds=ranges)
    if not cheapest.success:
        raise SolverError(f"The schedule of a route could not be priced: {cheapest.message}")
    delay = np.arange(len(price)) < count
    first_of_them = linprog(delay, [*left, price], [*right, cheapest.fun], bounds=ranges)
    delays = (first_of_them if first_of_them.success else cheapest).x[:count]
    return tuple((earliest + delays.clip(0)).tolist())


_CLOCK = -1
"""In place of a visit: time 0."""


def _excesses(timing: Timing) -> list[tuple[tuple[int, int, float], float]]:
    """Each soft limit as (a, b, most) for start b - start a <= most, with its price."""
    soft = timing.penalties
    limits = [((0, len(timing.gaps), timing.regular or 0.0), soft.overtime_penalty)]
    limits *= timing.regular is not None
    for visit, (opens, closes) in enumerate(timing.windows, 1):
        limits += [((visit, _CLOCK, -opens), soft.early_penalty)]
        limits += [((_CLOCK, visit, closes), soft.late_penalty)] * (closes < math.inf)
    return [(row, timing.weights.penalties * price) for row, price in limits if price]
