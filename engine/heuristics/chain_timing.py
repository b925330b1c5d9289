"""The cheapest times of a route whose visits are tied to their neighbours only.

With the least gaps taken out, the times must simply not fall. The least price so far, as a function
of the time by which the last visit has started, is convex and falls to a floor. It is kept as that
floor and a sorted list of its kinks.
"""

import numpy as np

from engine.heuristics.terms import Terms
from engine.kernel import inline_kernel, lean_kernel
from engine.problem.network import Ints, Network


@lean_kernel
def chain_price(
    net: Network, terms: Terms, kinks: np.ndarray, route: Ints, per_span: float
) -> tuple[float, float]:
    """The least sum of earliness, lateness and `per_span` times the span from the first start to
    the last; and that span. The route must have a schedule within its hard windows."""
    kind, last = terms.kinds[route[0] - net.start], len(route) - 1
    count, floor, shift, horizon, first = 0, 0.0, 0.0, 0.0, np.inf
    for node in route:
        horizon = max(horizon, net.earliest[node])  # Leaving after this gains nothing.
    for position in range(last + 1):
        node, is_stop = route[position], 0 < position < last
        opens, closes = net.earliest[node] - shift, net.latest[node] - shift
        count = _before(kinks, count, opens, terms.early if is_stop else np.inf)
        if position == 0:
            closes = min(horizon, kind["leaves_by"])
            count, floor = _before(kinks, count, closes, per_span), -per_span * closes
        if position == last:
            count, price = _after(kinks, count, opens, per_span)
            floor += price + per_span * (opens + shift)
        count, price = _after(kinks, count, closes, terms.late if is_stop else np.inf)
        floor += price
        first = min(first, kinks[count - 1]["at"])
        if position < last:
            shift += (
                terms.nodes[node]["service"] + net.cost[node, route[position + 1]] / kind["speed"]
            )
    return floor, kinks[count - 1]["at"] + shift - first


@inline_kernel
def _before(kinks: np.ndarray, count: int, time: float, price: float) -> int:
    """Add a price for each unit before this time. Returns the new number of kinks."""
    if price == 0:
        return count
    place = count
    while place > 0 and kinks[place - 1]["at"] > time:
        kinks[place]["at"], kinks[place]["slope"] = (
            kinks[place - 1]["at"],
            kinks[place - 1]["slope"],
        )
        place -= 1
    kinks[place]["at"], kinks[place]["slope"] = time, price
    return count + 1


@inline_kernel
def _after(kinks: np.ndarray, count: int, time: float, price: float) -> tuple[int, float]:
    """Add a price for each unit after this time. Returns the kinks, and the rise of the floor."""
    rise = moved = 0.0
    while moved < price and kinks[count - 1]["at"] > time:
        top = kinks[count - 1]
        if top["slope"] == np.inf and price == np.inf:
            break  # Two hard limits that meet, but for rounding.
        slope = min(top["slope"], price - moved)
        rise, moved = rise + slope * (top["at"] - time), moved + slope
        if slope < top["slope"]:
            top["slope"] -= slope
            break
        count -= 1
    return _before(kinks, count, time, moved), rise
