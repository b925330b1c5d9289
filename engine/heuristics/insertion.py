"""The insertion operators: which unserved request goes in next, and into which route."""

from typing import NamedTuple

import numpy as np

from engine.heuristics.chance import Dice, below, sort_by, uniform
from engine.heuristics.draft import UNSERVED, Draft, length, put_in, total_cost
from engine.heuristics.exact_placing import MOST_STOPS, Trail, least_added, new_trail, place_exactly
from engine.heuristics.placing import DELIVERY_FIRST, RANDOM, Turns, place_in_turn, place_pair
from engine.kernel import inline_kernel, lean_kernel, varying_kernel
from engine.problem.network import Floats, Ints, Network

GREEDY, REGRET_3, REGRET_M, NOISY_REGRET_3, NOISY_REGRET_M, ONE_BY_ONE = range(6)
EXACT_EFFORT, LONE_EFFORT = 150, 150_000
SHORT = 4
"""For a request with more stops, the exact search starts from what `place_in_turn` finds."""
NO_ROOM = 1e15
"""What a route that cannot take a request counts for in its regret."""


class Desk(NamedTuple):
    """What the insertion operators need besides the draft."""

    dice: Dice
    turns: Turns
    trail: Trail
    effort: int
    """The steps that the exact search may take per route; 0 switches it off."""
    noise: float
    added: Floats
    places: Ints
    """By request and route: the cost and the places of the last insertion that was priced. The
    last column is for a route of its own, which is priced once."""
    pending: Ints
    keys: Floats


def blank_desk(
    net: Network, draft: Draft, dice: Dice, orders: Floats, effort: int, noise: float
) -> Desk:
    (requests, longest), rows = net.members.shape, len(draft.size)
    return Desk(
        dice,
        Turns(orders, np.zeros(longest, np.int64)),
        new_trail(net, draft),
        effort,
        noise,
        np.zeros((requests, rows)),
        np.zeros((requests, rows, longest + 1, 2), np.int64),  # One more, to name a vehicle.
        np.zeros(requests, np.int64),
        np.zeros(requests),
    )


def new_desk(
    net: Network, draft: Draft, dice: Dice, orders: Floats, effort: int, noise: float
) -> Desk:
    """With the last column filled in. The draft must be empty."""
    desk = blank_desk(net, draft, dice, orders, effort, noise)
    # Whatever is switched off, a request that misses its own route could never be served.
    every_way = orders.copy()
    every_way[[RANDOM, DELIVERY_FIRST]] = 1
    thorough = desk._replace(turns=desk.turns._replace(orders=every_way), effort=LONE_EFFORT)
    for request in range(len(net.members)):
        price_alone(net, draft, thorough, request, 0)
    return desk


@varying_kernel
def price(
    net: Network,
    draft: Draft,
    desk: Desk,
    request: int,
    routes: tuple[int, int],
    noise: float,
    cutoff: float,
) -> tuple[float, int]:
    """The cheapest insertion below `cutoff` into a range of routes, empty ones apart."""
    count, best = length(net, request), -1
    exact = desk.effort > 0 and count <= MOST_STOPS
    # The touched routes go first: they are likeliest to lower the cutoff for the others.
    for turn in range(2 * (routes[1] - routes[0])):
        again = turn >= routes[1] - routes[0]
        k = routes[0] + turn - again * (routes[1] - routes[0])
        if draft.size[k] == 2 or draft.touched[k] == again:
            continue
        places, cost = desk.places[request, k], np.inf
        if exact and count == 2:
            cost = place_pair(net, draft, desk.dice, request, k, cutoff, places)
        elif least_added(net, draft, desk.trail.least, request, k, cutoff) < cutoff:
            if not exact or count > SHORT:
                shaken = noise * (not exact)
                cost = place_in_turn(
                    net, draft, desk.turns, desk.dice, request, k, shaken, cutoff, places
                )
            if exact:
                limit, effort = min(cost, cutoff), desk.effort
                found = place_exactly(net, draft, desk.trail, request, k, limit, effort, places)
                cost = min(cost, found)
        if exact and noise > 0:
            cost += noise * (2 * uniform(desk.dice) - 1)
        if cost < cutoff:
            cutoff, best = cost, k
    return (cutoff if best >= 0 else np.inf), best


@lean_kernel
def price_alone(net: Network, draft: Draft, desk: Desk, request: int, k: int) -> None:
    """Fill in the last column, with the help of the empty route k."""
    places, cost = desk.places[request, -1], np.inf
    for _ in range(20):
        found = place_in_turn(net, draft, desk.turns, desk.dice, request, k, 0.0, cost, places)
        cost = min(cost, found)
    exact = length(net, request) <= MOST_STOPS
    if exact and least_added(net, draft, desk.trail.least, request, k, cost) < cost:
        found = place_exactly(net, draft, desk.trail, request, k, cost, desk.effort, places)
        cost = min(cost, found)
    desk.added[request, -1] = cost


@varying_kernel
def cost_alone(net: Network, draft: Draft, desk: Desk, request: int) -> float:
    """Of a new route for the request, whose places are then in the last column."""
    return desk.added[request, -1]


@lean_kernel
def insert(net: Network, draft: Draft, desk: Desk, operator: int, fleet: int, limit: float) -> int:
    """Insert the unserved requests into at most `fleet` routes, and count those that stay out.

    With a finite `limit` on the total cost, give up as soon as one must stay out.
    """
    count = 0
    for request in range(len(draft.route_of)):
        if draft.route_of[request] == UNSERVED:
            desk.pending[count] = request
            count += 1
    if operator == ONE_BY_ONE:
        return _one_by_one(net, draft, desk, count, fleet, limit)
    level = 1 if operator == GREEDY else 3 if operator in (REGRET_3, NOISY_REGRET_3) else 0
    noise = desk.noise if operator in (NOISY_REGRET_3, NOISY_REGRET_M) else 0.0
    return _by_regret(net, draft, desk, count, level, noise, fleet, limit)


@inline_kernel
def _one_by_one(
    net: Network, draft: Draft, desk: Desk, count: int, fleet: int, limit: float
) -> int:
    """In a random order, or the dearest or the most urgent first, each where it adds least."""
    criterion, left_out = below(desk.dice, 5), 0
    for request in desk.pending[:count]:
        p, key = net.members[request, 0], uniform(desk.dice)
        if criterion == 0:
            key = -desk.added[request, -1]
        elif criterion == 1:
            key = net.latest[p] - net.earliest[p] - length(net, request) - key
        desk.keys[request] = key
    sort_by(desk.pending, desk.keys, count)

    for request in desk.pending[:count]:
        allowance, spare = limit - total_cost(draft), spare_vehicle(draft, fleet)
        alone = cost_alone(net, draft, desk, request) if spare >= 0 else np.inf
        _, k = price(
            net, draft, desk, request, (0, len(draft.size) - 1), 0.0, min(alone, allowance)
        )
        if k >= 0 or alone < allowance:
            put_in(net, draft, request, k if k >= 0 else spare, desk.places[request, k])
        elif limit < np.inf:
            return count
        else:
            left_out += 1
    return left_out


@inline_kernel
def _by_regret(
    net: Network,
    draft: Draft,
    desk: Desk,
    count: int,
    level: int,
    noise: float,
    fleet: int,
    limit: float,
) -> int:
    """Always the request that loses most if its best route fills up; `level` 0 means m."""
    vehicles = len(draft.size) - 1
    stale = (0, vehicles)
    while count > 0:
        spare = spare_vehicle(draft, fleet)
        chosen, route, best = -1, -1, (-np.inf, -np.inf)
        for index in range(count):
            request = desk.pending[index]
            for k in range(stale[0], stale[1]):
                if draft.size[k] > 2:
                    cost, _ = price(net, draft, desk, request, (k, k + 1), noise, np.inf)
                    desk.added[request, k] = cost
            desk.added[request, -1] = cost_alone(net, draft, desk, request)
            regret, cost, k = _regret(draft, desk.added[request], level, spare >= 0)
            if cost < NO_ROOM and (regret, -cost) > best:
                chosen, route, best = index, k, (regret, -cost)
        if chosen < 0 or total_cost(draft) >= limit:
            break
        request, k = desk.pending[chosen], route if route < vehicles else spare
        affects_all = put_in(net, draft, request, k, desk.places[request, route])
        count, stale = count - 1, (0, vehicles) if affects_all else (k, k + 1)
        desk.pending[chosen] = desk.pending[count]
    return count


@inline_kernel
def _regret(draft: Draft, added: Floats, level: int, may_open: bool) -> tuple[float, float, int]:
    """The regret over the `level` best routes, the least cost, and the route that has it."""
    first, second, third, total, routes, best = NO_ROOM, NO_ROOM, NO_ROOM, 0.0, 0, -1
    for k in range(len(added)):
        if may_open if k == len(added) - 1 else draft.size[k] > 2:
            cost = min(added[k], NO_ROOM)
            total, routes, best = total + cost, routes + 1, k if cost < first else best
            first, second, third = (
                min(first, cost),
                min(second, max(first, cost)),
                min(third, max(second, cost)),
            )
    if level == 1:
        return 0.0, first, best
    return (second + third - 2 * first if level == 3 else total - routes * first), first, best


@inline_kernel
def spare_vehicle(draft: Draft, fleet: int) -> int:
    """An empty route, or -1 if `fleet` routes are in use."""
    spare = -1
    for k in range(len(draft.size) - 2, -1, -1):
        if draft.size[k] == 2:
            spare = k
        else:
            fleet -= 1
    return spare if fleet > 0 else -1
