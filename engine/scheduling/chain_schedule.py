"""The cheapest schedule of a chain: a route whose start times constrain only their neighbours.

Shift each start time by the service and travel times before it. The only constraint is then that
the times do not decrease along the route. Let f(t) be the lowest cost of the visits so far, if the
last one starts by time t. This function is convex and piecewise linear, and it falls to a minimum.
It is stored as that minimum and a sorted list of breakpoints.
"""

from typing import NamedTuple

import numpy as np

from engine.problem.network import Floats, Ints
from engine.runtime.kernel import inline_kernel, lean_kernel, record_type

BREAKPOINT = record_type([(name, np.float64) for name in ("time", "slope")])
"""At `time`, the slope of the function rises by `slope`."""


class ChainData(NamedTuple):
    """The data that the cost of a schedule depends on. The arrays are indexed by node."""

    earliest: Floats
    latest: Floats
    service: Floats
    distance: Floats
    speed: float
    earliest_departure: float
    latest_departure: float
    """These two replace the window of the first node of the route."""
    early_penalty: float
    late_penalty: float
    """These are the costs per unit of time outside a stop's window. A hard side has infinity."""


def new_breakpoints(nodes: int) -> np.ndarray:
    """Allocate the buffer that `chain_schedule_cost` needs for routes with up to so many nodes."""
    return np.zeros(3 * nodes, BREAKPOINT)


@lean_kernel
def chain_schedule_cost(
    data: ChainData, breakpoints: np.ndarray, route: Ints, span_cost: float
) -> tuple[float, float]:
    """Return the cost of the cheapest schedule of the route, and the span of that schedule.

    The span is the time from the first start to the last. The cost is the sum of the penalties for
    earliness and lateness, plus `span_cost` times the span. The route must have a schedule within
    its hard windows. The windows of its two ends are always hard.
    """
    last = len(route) - 1
    last_opening = data.earliest_departure  # To leave the depot later than this gains nothing.
    for node in route:
        last_opening = max(last_opening, data.earliest[node])

    count = 0
    min_cost = shift = 0.0
    first_start = np.inf
    for position in range(last + 1):
        node = route[position]
        is_stop = 0 < position < last
        early_penalty = data.early_penalty if is_stop else np.inf
        late_penalty = data.late_penalty if is_stop else np.inf
        opens, closes = data.earliest[node] - shift, data.latest[node] - shift
        if position == 0:
            opens = data.earliest_departure
        count = _charge_before(breakpoints, count, opens, early_penalty)
        if position == 0:
            closes = min(last_opening, data.latest_departure)
            count = _charge_before(breakpoints, count, closes, span_cost)
            min_cost = -span_cost * closes
        if position == last:
            count, rise = _charge_after(breakpoints, count, opens, span_cost)
            min_cost += rise + span_cost * (opens + shift)
        count, rise = _charge_after(breakpoints, count, closes, late_penalty)
        min_cost += rise
        first_start = min(first_start, breakpoints[count - 1]["time"])
        if position < last:
            shift += data.service[node] + data.distance[node, route[position + 1]] / data.speed
    return min_cost, breakpoints[count - 1]["time"] + shift - first_start


@inline_kernel
def _charge_before(breakpoints: np.ndarray, count: int, time: float, penalty: float) -> int:
    """Add a penalty for each unit before this time, and return the new number of breakpoints."""
    if penalty == 0:
        return count
    index = count
    while index > 0 and breakpoints[index - 1]["time"] > time:
        breakpoints[index]["time"] = breakpoints[index - 1]["time"]
        breakpoints[index]["slope"] = breakpoints[index - 1]["slope"]
        index -= 1
    breakpoints[index]["time"] = time
    breakpoints[index]["slope"] = penalty
    return count + 1


@inline_kernel
def _charge_after(
    breakpoints: np.ndarray, count: int, time: float, penalty: float
) -> tuple[int, float]:
    """Add a penalty for each unit after this time.

    Return the new number of breakpoints, and by how much the minimum rises.
    """
    rise = moved_slope = 0.0
    while moved_slope < penalty and breakpoints[count - 1]["time"] > time:
        last = breakpoints[count - 1]
        if last["slope"] == np.inf and penalty == np.inf:
            break  # Two hard limits meet here, and only rounding has made them cross.
        slope = min(last["slope"], penalty - moved_slope)
        rise += slope * (last["time"] - time)
        moved_slope += slope
        if slope < last["slope"]:
            last["slope"] -= slope
            break
        count -= 1
    return _charge_before(breakpoints, count, time, moved_slope), rise
