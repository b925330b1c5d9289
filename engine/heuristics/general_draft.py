"""The draft of the general problem, and its variants of the kernels that depend on the vehicle.

Removal, insertion and annealing are the same kernels for both drafts. Here a row begins with the
node of its kind, and takes another kind whenever a spare one makes it cheaper.
"""

from typing import NamedTuple

import numpy as np

from engine.heuristics.chance import spin, uniform
from engine.heuristics.draft import (
    UNSERVED,
    clear_route,
    put_in,
    schedule,
    splice_in,
    splice_out,
    take_out,
)
from engine.heuristics.general_placing import Bench, new_bench, place
from engine.heuristics.insertion import Desk, cost_alone, price
from engine.heuristics.route_cost import WHOLE, route_cost
from engine.heuristics.terms import Terms
from engine.kernel import inline_kernel, lean_kernel, variant_kernel
from engine.problem.network import Flags, Floats, Ints, Network


class GeneralDraft(NamedTuple):
    """The first five are as in Draft."""

    stops: Ints
    size: Ints
    cost: Floats
    touched: Flags
    route_of: Ints
    used: Ints
    """By vehicle type: the routes that have it."""
    lone_costs: Floats
    lone_routes: Ints
    """By request and kind: the cheapest route that serves nothing else."""
    terms: Terms
    bench: Bench


def empty_general_draft(net: Network, terms: Terms, vehicles: int) -> GeneralDraft:
    (requests, longest), kinds, rows = net.members.shape, len(terms.kinds), vehicles + 1
    stops = np.full((rows, int((net.request >= 0).sum()) + 2), net.end, np.int64)
    stops[:, 0] = net.start
    return GeneralDraft(
        stops,
        np.full(rows, 2, np.int64),
        np.zeros(rows),
        np.zeros(rows, np.bool_),
        np.full(requests, UNSERVED, np.int64),
        np.zeros(kinds, np.int64),
        np.full((requests, kinds), np.inf),
        np.zeros((requests, kinds, longest), np.int64),
        terms,
        new_bench(net),
    )


@variant_kernel(schedule, GeneralDraft)
def _schedule(net: Network, draft: GeneralDraft, k: int) -> bool:
    size = 2
    while draft.stops[k, size - 1] != net.end:
        size += 1
    draft.size[k], draft.touched[k] = size, True
    draft.cost[k] = _cost_with(net, draft, k, draft.stops[k, 0], np.inf) if size > 2 else 0.0
    return draft.cost[k] < np.inf


@variant_kernel(take_out, GeneralDraft)
def _take_out(net: Network, draft: GeneralDraft, request: int) -> None:
    if draft.terms.is_pinned[request]:
        return
    k = splice_out(net, draft, request)
    schedule(net, draft, k)
    _count_used(net, draft)
    own = draft.stops[k, 0]
    for kind in range(net.start, net.end if draft.size[k] > 2 else 0):
        if kind != own and _is_spare(net, draft, kind, own):
            cost = _cost_with(net, draft, k, kind, draft.cost[k] - 1e-9)
            if cost < np.inf:
                draft.stops[k, 0], draft.cost[k] = kind, cost
    if draft.cost[k] == np.inf:  # Without the triangle inequality, a short cut can be longer.
        clear_route(net, draft, k)


@variant_kernel(put_in, GeneralDraft)
def _put_in(net: Network, draft: GeneralDraft, request: int, k: int, places: Ints) -> bool:
    """The last of the `places` names the kind."""
    takes_a_vehicle = draft.size[k] == 2 or draft.stops[k, 0] != places[-1, 0]
    draft.stops[k, 0] = places[-1, 0]
    splice_in(net, draft, request, k, places)
    schedule(net, draft, k)
    return takes_a_vehicle and len(draft.terms.kinds) > 1


@variant_kernel(price, GeneralDraft)
def _price(
    net: Network,
    draft: GeneralDraft,
    desk: Desk,
    request: int,
    routes: tuple[int, int],
    noise: float,
    cutoff: float,
) -> tuple[float, int]:
    best, order = -1, spin(desk.dice, desk.turns.orders)
    _count_used(net, draft)
    # The touched routes with their own kinds go first: they are likeliest to lower the cutoff.
    for turn in range(3):
        for k in range(routes[0], routes[1]):
            if draft.size[k] == 2 or (turn < 2 and draft.touched[k] == turn):
                continue
            own, size = draft.stops[k, 0], draft.size[k]
            for kind in range(own, own + 1) if turn < 2 else range(net.start, net.end):
                is_due = turn < 2 or (kind != own and _is_spare(net, draft, kind, own))
                if is_due and draft.terms.may_serve[kind - net.start, request]:
                    _lay_out(draft, k, kind)
                    shared, limit = (net, draft.terms, draft.bench), draft.cost[k] + cutoff
                    cost = place(*shared, desk.dice, request, size, order, desk.effort, limit)
                    if cost < np.inf:
                        cutoff, best = cost - draft.cost[k], k
                        _note_places(net, draft, request, size, desk.places[request, k])
    if best < 0:
        return np.inf, best
    return cutoff + noise * (2 * uniform(desk.dice) - 1), best


@variant_kernel(cost_alone, GeneralDraft)
def _cost_alone(net: Network, draft: GeneralDraft, desk: Desk, request: int) -> float:
    least, places = np.inf, desk.places[request, -1]
    _count_used(net, draft)
    for kind in range(len(draft.terms.kinds)):
        # Of kinds that cost the same, each should have its turn.
        cost = draft.lone_costs[request, kind] * (1 + 1e-12 * uniform(desk.dice))
        if cost < least and _is_spare(net, draft, net.start + kind, -1):
            least, places[-1, 0] = cost, net.start + kind
            for index in range(len(places) - 1):
                places[index, 0], places[index, 1] = draft.lone_routes[request, kind, index], 1
    desk.added[request, -1] = least
    return least


@lean_kernel
def _cost_with(net: Network, draft: GeneralDraft, k: int, kind: int, cutoff: float) -> float:
    _lay_out(draft, k, kind)
    route = draft.bench.routes[0, : draft.size[k]]
    return route_cost(net, draft.terms, draft.bench.tension, route, WHOLE, cutoff)


@inline_kernel
def _lay_out(draft: GeneralDraft, k: int, kind: int) -> None:
    """Put row k on the bench, as driven by this kind."""
    route, last = draft.bench.routes[0], draft.size[k] - 1
    for position in range(1, last):
        route[position] = draft.stops[k, position]
    route[0] = route[last] = kind


@inline_kernel
def _note_places(net: Network, draft: GeneralDraft, request: int, size: int, places: Ints) -> None:
    """From the best route on the bench, which had `size` nodes without the request."""
    route, placed, gap = draft.bench.routes[-1], 0, 0
    while gap < size:
        if net.request[route[gap + placed]] == request:
            places[placed, 0], places[placed, 1] = route[gap + placed], gap
            placed += 1
        else:
            gap += 1
    places[-1, 0] = route[0]


@inline_kernel
def _count_used(net: Network, draft: GeneralDraft) -> None:
    for vehicle_type in range(len(draft.used)):
        draft.used[vehicle_type] = 0
    for k in range(len(draft.size) - 1):
        if draft.size[k] > 2:
            draft.used[draft.terms.kinds[draft.stops[k, 0] - net.start]["type"]] += 1


@inline_kernel
def _is_spare(net: Network, draft: GeneralDraft, kind: int, given_up: int) -> bool:
    """Whether a route can have this kind, in exchange for another, or for none (-1)."""
    wanted = draft.terms.kinds[kind - net.start]
    if given_up >= 0 and draft.terms.kinds[given_up - net.start]["type"] == wanted["type"]:
        return True
    return draft.used[wanted["type"]] < wanted["count"]
