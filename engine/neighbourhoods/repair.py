"""The repair operators, which choose the unserved request to insert next, and its route.

Greedy and regret insertion are the insertion operators of Naccache et al. (2018), section 3.3.
Insertion one by one follows Christiaens and Vanden Berghe (2020).
"""

import numpy as np

from engine.neighbourhoods.insertion_cost import (
    NEW_ROUTE,
    InsertionBuffers,
    best_insertion,
    new_route_cost,
)
from engine.neighbourhoods.rng import random_below, uniform
from engine.neighbourhoods.solution import (
    UNSERVED,
    WorkingSolution,
    insert_request,
    stop_count,
    total_cost,
)
from engine.problem.network import Floats, Ints, Network
from engine.runtime.kernel import inline_kernel, lean_kernel

GREEDY, REGRET_3, REGRET_M, NOISY_REGRET_3, NOISY_REGRET_M, ONE_BY_ONE = range(6)
"""The codes of the repair operators."""
INFEASIBLE_COST = 1e15
"""In a regret, this is the cost of a route that cannot take the request."""


@lean_kernel
def repair(
    net: Network,
    solution: WorkingSolution,
    buffers: InsertionBuffers,
    operator: int,
    fleet: int,
    cost_limit: float,
) -> int:
    """Insert the unserved requests into at most `fleet` routes. Return how many stay unserved.

    With a finite limit on the total cost, the operator gives up as soon as a request must stay
    unserved. The result is then positive, but not an exact count.
    """
    count = 0
    for request in range(len(solution.route_of)):
        if solution.route_of[request] == UNSERVED:
            buffers.pending[count] = request
            count += 1
    if operator == ONE_BY_ONE:
        return _insert_one_by_one(net, solution, buffers, count, fleet, cost_limit)
    return _insert_by_regret(net, solution, buffers, count, operator, fleet, cost_limit)


@inline_kernel
def _insert_one_by_one(
    net: Network,
    solution: WorkingSolution,
    buffers: InsertionBuffers,
    count: int,
    fleet: int,
    cost_limit: float,
) -> int:
    """Sort the pending requests once, and insert each at its cheapest positions.

    This follows the greedy insertion of Christiaens and Vanden Berghe (2020). The order is random
    three times in five. Otherwise, the most expensive or the most constrained requests come first.
    """
    criterion = random_below(buffers.rng, 5)
    for request in buffers.pending[:count]:
        key = uniform(buffers.rng)
        if criterion == 0:
            key = -buffers.costs[request, NEW_ROUTE]
        elif criterion == 1:
            p = net.members[request, 0]
            key = net.latest[p] - net.earliest[p] - stop_count(net, request) - key
        buffers.keys[request] = key
    _sort_by_key(buffers.pending, buffers.keys, count)

    all_routes = (0, len(solution.size) - 1)
    unserved = 0
    for request in buffers.pending[:count]:
        allowance = cost_limit - total_cost(solution)
        spare = _spare_vehicle(solution, fleet)
        cost_alone = new_route_cost(net, solution, buffers, request) if spare >= 0 else np.inf
        cutoff = min(cost_alone, allowance)
        _, k = best_insertion(net, solution, buffers, request, all_routes, 0.0, cutoff)
        if k >= 0:
            insert_request(net, solution, request, k, buffers.positions[request, k])
        elif cost_alone < allowance:
            insert_request(net, solution, request, spare, buffers.positions[request, NEW_ROUTE])
        elif cost_limit < np.inf:
            return count
        else:
            unserved += 1
    return unserved


@inline_kernel
def _insert_by_regret(
    net: Network,
    solution: WorkingSolution,
    buffers: InsertionBuffers,
    count: int,
    operator: int,
    fleet: int,
    cost_limit: float,
) -> int:
    """Repeatedly insert the request with the largest regret. Ties go to the cheapest insertion.

    These are the five operators of Naccache et al. (2018), section 3.3.
    """
    noise = buffers.noise if operator in (NOISY_REGRET_3, NOISY_REGRET_M) else 0.0
    vehicles = len(solution.size) - 1
    stale_routes = (0, vehicles)  # The range of routes whose insertion costs are out of date.
    while count > 0:
        spare = _spare_vehicle(solution, fleet)
        chosen = column = -1
        best_priority = (-np.inf, -np.inf)
        for index in range(count):
            request = buffers.pending[index]
            for k in range(stale_routes[0], stale_routes[1]):
                if solution.size[k] > 2:
                    cost, _ = best_insertion(
                        net, solution, buffers, request, (k, k + 1), noise, np.inf
                    )
                    buffers.costs[request, k] = cost
            buffers.costs[request, NEW_ROUTE] = new_route_cost(net, solution, buffers, request)
            regret, cost, k = _regret(solution, buffers.costs[request], operator, spare >= 0)
            if cost < INFEASIBLE_COST and (regret, -cost) > best_priority:
                chosen, column = index, k
                best_priority = (regret, -cost)
        if chosen < 0 or total_cost(solution) >= cost_limit:
            break
        request = buffers.pending[chosen]
        k = column if column < vehicles else spare
        affects_all = insert_request(net, solution, request, k, buffers.positions[request, column])
        stale_routes = (0, vehicles) if affects_all else (k, k + 1)
        count -= 1
        buffers.pending[chosen] = buffers.pending[count]
    return count


@inline_kernel
def _regret(
    solution: WorkingSolution, costs: Floats, operator: int, may_open_route: bool
) -> tuple[float, float, int]:
    """Return a request's regret, its lowest insertion cost, and the column of `costs` with it.

    The regret is the sum of what the other routes cost more than the best one. Regret-3 counts the
    next two routes, regret-m counts all, and greedy insertion counts none.
    """
    first = second = third = INFEASIBLE_COST
    total, routes = 0.0, 0
    best_column = -1
    for k in range(len(costs)):
        is_available = may_open_route if k == len(costs) - 1 else solution.size[k] > 2
        if is_available:
            cost = min(costs[k], INFEASIBLE_COST)
            total += cost
            routes += 1
            if cost < first:
                best_column = k
            third = min(third, max(second, cost))
            second = min(second, max(first, cost))
            first = min(first, cost)
    if operator == GREEDY:
        regret = 0.0
    elif operator in (REGRET_3, NOISY_REGRET_3):
        regret = second + third - 2 * first
    else:
        regret = total - routes * first
    return regret, first, best_column


@inline_kernel
def _spare_vehicle(solution: WorkingSolution, fleet: int) -> int:
    """Return the first empty route, or -1 if there is none or `fleet` routes are in use."""
    spare = -1
    for k in range(len(solution.size) - 2, -1, -1):
        if solution.size[k] == 2:
            spare = k
        else:
            fleet -= 1
    return spare if fleet > 0 else -1


@inline_kernel
def _sort_by_key(items: Ints, keys: Floats, count: int) -> None:
    """Sort the first `count` items by `keys[item]`. Insertion sort suits these short lists."""
    for done in range(1, count):
        item = items[done]
        index = done
        while index > 0 and keys[items[index - 1]] > keys[item]:
            items[index] = items[index - 1]
            index -= 1
        items[index] = item
