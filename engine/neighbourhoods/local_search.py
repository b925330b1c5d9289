"""Relocate and exchange, the local search of Naccache et al. (2018), section 3.4.

Each kernel tries the moves of one request, and returns whether it improved the solution. `saved`
must hold the solution before the call, and holds it again afterwards.
"""

from engine.neighbourhoods.insertion_cost import (
    NEW_ROUTE,
    InsertionBuffers,
    best_insertion,
    new_route_cost,
)
from engine.neighbourhoods.solution import (
    UNSERVED,
    WorkingSolution,
    commit,
    insert_request,
    remove_request,
    roll_back,
    total_cost,
)
from engine.problem.network import Ints, Network
from engine.runtime.kernel import inline_kernel, lean_kernel

MIN_GAIN = 1e-7


@lean_kernel
def relocate(
    net: Network, solution: WorkingSolution, buffers: InsertionBuffers, saved: Ints, request: int
) -> bool:
    """Move the request to its cheapest positions in any route, if that lowers the cost."""
    cost_limit = total_cost(solution) - MIN_GAIN
    remove_request(net, solution, request)
    _reinsert(net, solution, buffers, request, (0, len(solution.size) - 1), cost_limit)
    return _accept_if_better(net, solution, saved, cost_limit)


@lean_kernel
def exchange(
    net: Network, solution: WorkingSolution, buffers: InsertionBuffers, saved: Ints, request: int
) -> bool:
    """Swap the request with each later request of another route, whenever that lowers the cost."""
    improved = False
    for other in range(request + 1, len(solution.route_of)):
        k, h = solution.route_of[request], solution.route_of[other]
        if k != h:
            cost_limit = total_cost(solution) - MIN_GAIN
            remove_request(net, solution, request)
            remove_request(net, solution, other)
            if _reinsert(net, solution, buffers, request, (h, h + 1), cost_limit):
                _reinsert(net, solution, buffers, other, (k, k + 1), cost_limit)
            improved |= _accept_if_better(net, solution, saved, cost_limit)
    return improved


@inline_kernel
def _reinsert(
    net: Network,
    solution: WorkingSolution,
    buffers: InsertionBuffers,
    request: int,
    routes: tuple[int, int],
    cost_limit: float,
) -> bool:
    """Insert the request into a range of routes, within the cost limit. Return whether it fits."""
    allowance = cost_limit - total_cost(solution)
    _, k = best_insertion(net, solution, buffers, request, routes, 0.0, allowance)
    first = routes[0]
    if k >= 0:
        insert_request(net, solution, request, k, buffers.positions[request, k])
    elif solution.size[first] == 2 and new_route_cost(net, solution, buffers, request) < allowance:
        insert_request(net, solution, request, first, buffers.positions[request, NEW_ROUTE])
    return solution.route_of[request] != UNSERVED


@inline_kernel
def _accept_if_better(
    net: Network, solution: WorkingSolution, saved: Ints, cost_limit: float
) -> bool:
    """Commit the move if it serves every request below the cost limit. Otherwise, roll it back."""
    is_better = total_cost(solution) < cost_limit
    for k in solution.route_of:
        is_better &= k != UNSERVED
    if is_better:
        commit(solution, saved)
    else:
        roll_back(net, solution, saved)
    return is_better
