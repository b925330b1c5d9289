"""The plan that the search works on, with what makes an insertion checkable in constant time."""

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from engine.kernel import inline_kernel, lean_kernel, varying_kernel
from engine.problem.amounts import TOLERANCE
from engine.problem.network import Flags, Floats, Ints, Network
from engine.problem.timing_kernel import find_schedule

SLACK = TOLERANCE / 2
"""Less than the checker allows, so that rounding never makes it reject what passes here."""
UNSERVED = -1
AnyDraft: TypeAlias = Any
"""A Draft or a GeneralDraft. Numba compiles a kernel once for each."""


class Draft(NamedTuple):
    """Row k is the route of vehicle k, with both depots. The last row is for trials."""

    stops: Ints
    size: Ints
    early: Floats
    """By row and position: the earliest start of service."""
    late: Floats
    """The latest start that keeps the rest of the route on time."""
    load: Floats
    """What is on board afterwards."""
    leg: Floats
    """The cost of the arc that arrives here."""
    cost: Floats
    touched: Flags
    """By row: whether it has changed since the draft was last kept or put back."""
    route_of: Ints
    """By request."""
    cost_into: Floats
    """`net.cost` transposed, so that trying one stop everywhere reads along one row of each."""
    proposal: Ints
    trial_stops: Ints
    trial_times: Floats
    """Room for `keeps_limits`: the places that it is to judge, and the route that they give."""


def empty_draft(net: Network, vehicles: int) -> Draft:
    rows, shape = vehicles + 1, (vehicles + 1, int((net.request >= 0).sum()) + 2)
    draft = Draft(
        np.full(shape, net.end, np.int64),
        np.zeros(rows, np.int64),
        np.zeros(shape),
        np.zeros(shape),
        np.zeros(shape),
        np.zeros(shape),
        np.zeros(rows),
        np.zeros(rows, np.bool_),
        np.full(len(net.members), UNSERVED, np.int64),
        net.cost.T.copy(),
        np.zeros((net.members.shape[1], 2), np.int64),
        np.zeros(shape[1], np.int64),
        np.zeros(shape[1]),
    )
    draft.stops[:, 0] = net.start
    load_routes(net, draft, [], draft.stops)
    return draft


def load_routes(net: Network, draft: Draft, routes: Sequence[Sequence[int]], copy: Ints) -> None:
    """Make these the routes of the draft, and of its copy."""
    copy[:, 1], draft.touched[:] = net.end, True
    for k, stops in enumerate(routes):
        copy[k, 1 : len(stops) + 2] = *stops, net.end
    put_back(net, draft, copy)


def routes_of(draft: Draft) -> list[list[int]]:
    used = np.flatnonzero(draft.size[:-1] > 2)
    return [draft.stops[k, 1 : draft.size[k] - 1].tolist() for k in used]


@varying_kernel
def schedule(net: Network, draft: AnyDraft, k: int) -> bool:
    """Bring a row up to date with its stops, and tell whether it is on time."""
    i, size, on_time = net.start, 1, True
    time, load, cost = net.earliest[i], 0.0, 0.0
    draft.early[k, 0] = time
    while i != net.end:
        j = draft.stops[k, size]
        time = max(time + net.tau[i, j], net.earliest[j])
        draft.leg[k, size] = net.cost[i, j]
        load, cost = load + net.load[j], cost + net.cost[i, j]
        on_time &= time <= net.latest[j] + TOLERANCE
        draft.early[k, size], draft.load[k, size] = time, load
        i, size = j, size + 1
    time = draft.late[k, size - 1] = net.latest[net.end] + SLACK
    for position in range(size - 2, -1, -1):
        i, j = draft.stops[k, position], i
        time = draft.late[k, position] = min(time - net.tau[i, j], net.latest[i] + SLACK)
    draft.size[k], draft.cost[k], draft.touched[k] = size, cost if size > 2 else 0.0, True
    return on_time or size == 2


@varying_kernel
def take_out(net: Network, draft: Draft, request: int) -> None:
    k = splice_out(net, draft, request)
    # Without the triangle inequality, a short cut can be longer.
    if not schedule(net, draft, k) or (net.has_limits and not keeps_limits(net, draft, k, 0)):
        clear_route(net, draft, k)


@inline_kernel
def splice_out(net: Network, draft: AnyDraft, request: int) -> int:
    """Drop the stops of a request, and return the row that they were in."""
    k, kept = draft.route_of[request], 0
    for position in range(draft.size[k]):
        stop = draft.stops[k, position]
        if net.request[stop] != request:
            draft.stops[k, kept] = stop
            kept += 1
    draft.route_of[request] = UNSERVED
    return k


@lean_kernel
def keeps_limits(net: Network, draft: Draft, k: int, count: int) -> bool:
    """Whether route k keeps its rides and duration with the first `count` places of the proposal.

    This takes longer than constant time, so it is asked only of places that pass all else.
    """
    size = placed = 0
    for position in range(draft.size[k]):
        while placed < count and draft.proposal[placed, 1] == position:
            draft.trial_stops[size] = draft.proposal[placed, 0]
            size, placed = size + 1, placed + 1
        draft.trial_stops[size] = draft.stops[k, position]
        size += 1
    return find_schedule(net, draft.trial_stops[:size], net.tau, draft.trial_times, SLACK)


@inline_kernel
def propose(draft: Draft, index: int, stop: int, gap: int) -> None:
    draft.proposal[index, 0], draft.proposal[index, 1] = stop, gap


@inline_kernel
def clear_route(net: Network, draft: AnyDraft, k: int) -> None:
    for position in range(1, draft.size[k] - 1):
        draft.route_of[net.request[draft.stops[k, position]]] = UNSERVED
    draft.stops[k, 1] = net.end
    schedule(net, draft, k)


@varying_kernel
def put_in(net: Network, draft: Draft, request: int, k: int, places: Ints) -> bool:
    """`places` lists, in route order, each stop and the position that it goes in front of.

    Tells whether insertions into other routes must be priced again.
    """
    splice_in(net, draft, request, k, places)
    schedule(net, draft, k)
    return False


@inline_kernel
def splice_in(net: Network, draft: AnyDraft, request: int, k: int, places: Ints) -> None:
    left = length(net, request)
    for position in range(draft.size[k] - 1, 0, -1):
        draft.stops[k, position + left] = draft.stops[k, position]
        while left > 0 and places[left - 1, 1] == position:
            left -= 1
            draft.stops[k, position + left] = places[left, 0]
    draft.route_of[request] = k


@inline_kernel
def length(net: Network, request: int) -> int:
    """The number of stops of a request."""
    count = 1
    while count < net.members.shape[1] and net.members[request, count] >= 0:
        count += 1
    return count


@inline_kernel
def total_cost(draft: Draft) -> float:
    cost = 0.0
    for k in range(len(draft.cost) - 1):
        cost += draft.cost[k]
    return cost


@lean_kernel
def keep(draft: Draft, copy: Ints) -> None:
    """Write the touched routes into `copy`, which has the others already."""
    for k in range(len(draft.size) - 1):
        if draft.touched[k]:
            for position in range(draft.size[k]):
                copy[k, position] = draft.stops[k, position]
            draft.touched[k] = False


@lean_kernel
def put_back(net: Network, draft: Draft, copy: Ints) -> None:
    """Undo what was done since `keep`."""
    for k in range(len(draft.size) - 1):
        for position in range(1, draft.size[k] - 1 if draft.touched[k] else 0):
            draft.route_of[net.request[draft.stops[k, position]]] = UNSERVED
    for k in range(len(draft.size) - 1):
        if draft.touched[k]:
            position, draft.stops[k, 0] = 1, copy[k, 0]
            while copy[k, position] != net.end:
                draft.stops[k, position] = copy[k, position]
                draft.route_of[net.request[copy[k, position]]] = k
                position += 1
            draft.stops[k, position] = net.end
            schedule(net, draft, k)
            draft.touched[k] = False
