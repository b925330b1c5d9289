"""Relocate and exchange, the local search of Naccache et al. (2018), section 3.4.

Each kernel tries the moves of one request. `copy` must hold the draft, and still does afterwards.
"""

from engine.heuristics.draft import (
    UNSERVED,
    Draft,
    keep,
    put_back,
    put_in,
    take_out,
    total_cost,
)
from engine.heuristics.insertion import Desk, cost_alone, price
from engine.kernel import inline_kernel, lean_kernel
from engine.problem.network import Ints, Network

LEAST_GAIN = 1e-7


@lean_kernel
def relocate(net: Network, draft: Draft, desk: Desk, copy: Ints, request: int) -> bool:
    """Move the request to where it is cheapest, if that is a gain."""
    limit = total_cost(draft) - LEAST_GAIN
    take_out(net, draft, request)
    _move_in(net, draft, desk, request, (0, len(draft.size) - 1), limit)
    return _settle(net, draft, copy, limit)


@lean_kernel
def exchange(net: Network, draft: Draft, desk: Desk, copy: Ints, request: int) -> bool:
    """Swap the request with each later one of another route, whenever that is a gain."""
    improved = False
    for other in range(request + 1, len(draft.route_of)):
        k, h = draft.route_of[request], draft.route_of[other]
        if k != h:
            limit = total_cost(draft) - LEAST_GAIN
            take_out(net, draft, request)
            take_out(net, draft, other)
            if _move_in(net, draft, desk, request, (h, h + 1), limit):
                _move_in(net, draft, desk, other, (k, k + 1), limit)
            improved |= _settle(net, draft, copy, limit)
    return improved


@inline_kernel
def _move_in(
    net: Network, draft: Draft, desk: Desk, request: int, routes: tuple[int, int], limit: float
) -> bool:
    allowance = limit - total_cost(draft)
    _, k = price(net, draft, desk, request, routes, 0.0, allowance)
    if k >= 0:
        put_in(net, draft, request, k, desk.places[request, k])
    elif draft.size[routes[0]] == 2 and cost_alone(net, draft, desk, request) < allowance:
        put_in(net, draft, request, routes[0], desk.places[request, -1])
    return draft.route_of[request] != UNSERVED


@inline_kernel
def _settle(net: Network, draft: Draft, copy: Ints, limit: float) -> bool:
    gained = total_cost(draft) < limit
    for k in draft.route_of:
        gained &= k != UNSERVED
    if gained:
        keep(draft, copy)
    else:
        put_back(net, draft, copy)
    return gained
