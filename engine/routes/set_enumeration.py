"""The kernel that enumerates the sets of requests whose route may have a small reduced cost.

With the triangle inequality, a route never becomes cheaper by serving more requests. So the
depth-first search prunes a set and its supersets in two cases: its route is too long for the
depot's hours, or it costs more than the dual prices that it could still collect.

Requests are numbered by decreasing dual price. A set is extended only by later requests, starting
with the last one. In that order, a set already knows which requests its parent could not take.
"""

from typing import NamedTuple

import numpy as np

from engine.problem.network import Floats, Ints
from engine.routes.order_graphs import OUT_OF_SPACE, OrderGraphs, add_stop, best_order, cost_with
from engine.runtime.kernel import inline_kernel, lean_kernel, record_type

PAUSED, DONE, BATCH_FULL, OUT_OF_MEMORY = range(4)
ROUNDING_TOLERANCE = 1e-7

LEVEL = record_type(
    [(name, np.int64) for name in ("next", "last", "graph")]
    + [(name, np.float64) for name in ("dual_sum", "budget")]
)
"""One set of requests on the stack. `graph` is the index of its order graph, `dual_sum` the sum of
its dual prices, and `budget` the maximum cost of its route that the depot's hours allow. The
requests from `next` down to `last` remain to be tried as extensions."""


class RequestData(NamedTuple):
    """The input of the search, with the requests numbered by decreasing dual price.

    Attributes:
        cost: The cost of each arc.
        load: The load of each stop, or -1 for a delivery.
        capacity: The vehicle capacity.
        stops: For each request, its delivery and then its pickups, padded with -1.
        dual: The dual price of each request.
        service: The total service time of each request.
        by_dual_per_service: The requests with a positive dual price, by decreasing dual price per
            unit of service time.
    """

    cost: Floats
    load: Floats
    capacity: float
    stops: Ints
    dual: Floats
    service: Floats
    by_dual_per_service: Ints


class SearchStack(NamedTuple):
    """The state of a depth-first search that can pause, and the routes that it has found.

    Attributes:
        levels: The set at each depth, of type LEVEL.
        min_cost: Entry [depth, r] is a lower bound on the cost of that depth's set plus request r.
        counts: The current depth, and the number of routes found.
        stops: The stops of the routes found, as in `Columns`.
        first: The position in `stops` where each route begins.
        cost: The cost of each route.
    """

    levels: np.ndarray
    min_cost: Floats
    counts: Ints
    stops: Ints
    first: Ints
    cost: Floats


@lean_kernel
def enumerate_sets(
    requests: RequestData, graphs: OrderGraphs, stack: SearchStack, threshold: float, effort: int
) -> int:
    """Continue the search, and store the route of each set with cost - dual prices <= `threshold`.

    Return PAUSED after about `effort` steps, BATCH_FULL if the caller must first collect the
    routes, OUT_OF_MEMORY if an order graph does not fit, and DONE at the end.
    """
    while stack.counts[0] >= 0:
        depth, found = stack.counts[0], stack.counts[1]
        level = stack.levels[depth]
        min_cost = stack.min_cost[depth]
        if level.next < level.last:
            stack.counts[0] -= 1
            continue
        if effort < 0:
            return PAUSED
        if found == len(stack.cost) or stack.first[found] + len(graphs.ends) > len(stack.stops):
            return BATCH_FULL
        r = level.next
        level.next -= 1
        if min_cost[r] == np.inf:
            continue

        dual_sum = level.dual_sum + requests.dual[r]
        budget = level.budget - requests.service[r]
        limit = _max_useful_cost(requests, min_cost, r, dual_sum + threshold, min_cost[r], budget)
        if min_cost[r] > limit:
            if min_cost[r] > budget:
                min_cost[r] = np.inf
            continue
        g = level.graph
        cost = 0.0
        for stop in requests.stops[r]:
            if stop < 0 or cost > limit:
                break
            effort -= 20 + graphs.ends[g + 1, 0] - graphs.ends[g, 0]
            load = requests.load[stop]
            cost = cost_with(graphs, g, requests.cost, stop, load >= 0)
            if cost <= limit:
                cost = add_stop(graphs, g, requests.cost, stop, load, requests.capacity, limit)
            if cost == OUT_OF_SPACE:
                return OUT_OF_MEMORY
            g += 1
        if cost > limit:
            min_cost[r] = np.inf if limit == budget else limit
            continue

        min_cost[r] = cost
        if cost - dual_sum <= threshold:
            stack.first[found + 1] = stack.first[found] + g
            stack.cost[found] = cost
            best_order(graphs, g, requests.cost, stack.stops[stack.first[found] :])
            stack.counts[1] += 1
        child = stack.levels[depth + 1]
        child.next = len(min_cost) - 1
        child.last = r + 1
        child.graph = g
        child.dual_sum = dual_sum
        child.budget = budget
        for later in range(r + 1, len(min_cost)):
            stack.min_cost[depth + 1, later] = max(cost, min_cost[later])
        stack.counts[0] += 1
    return DONE


@inline_kernel
def _max_useful_cost(
    requests: RequestData, min_cost: Floats, r: int, allowance: float, cost: float, budget: float
) -> float:
    """Return the maximum cost at which the set with r, or a superset, can be within the threshold.

    `allowance` is the threshold plus the dual prices collected so far. The dual prices of later
    requests are bounded by a fractional knapsack, in which the weight is the service time. A lower
    limit rules out more requests, so the bound is repeated until it stops falling.
    """
    limit = budget
    while limit >= cost:
        collectable = allowance + ROUNDING_TOLERANCE
        time_left = budget - cost
        for later in requests.by_dual_per_service:
            service = requests.service[later]
            if later > r and min_cost[later] <= min(limit, budget - service):
                fraction = 1.0 if service <= time_left else time_left / service
                collectable += requests.dual[later] * fraction
                time_left -= service
                if time_left < 0 or collectable >= limit:
                    break
        if collectable >= limit:
            break
        limit = collectable
    return limit
