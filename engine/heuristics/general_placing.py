"""Where the stops of a request go in a route of the general problem.

They are placed one after another, each at its cheapest place first, as in Algorithm 4 of Naccache
et al. (2018). With effort to spare, the search backs up and tries other places too.
"""

from typing import NamedTuple

import numpy as np

from engine.heuristics.chance import Dice, uniform
from engine.heuristics.draft import SLACK, length
from engine.heuristics.placing import CHEAPEST, DEAREST, DELIVERY_FIRST, GIVEN
from engine.heuristics.route_cost import WHOLE, room_for_timing, route_cost
from engine.heuristics.tension import Tension
from engine.heuristics.terms import Terms
from engine.kernel import inline_kernel, lean_kernel
from engine.problem.network import Floats, Ints, Network

MOST_WORK = 40_000
"""Going on from a partial route takes about its size squared, so long routes get less effort."""


class Bench(NamedTuple):
    routes: Ints
    """Row h is the route with h of the stops placed. The last row takes the best that was found."""
    costs: Floats
    """By h and gap: the cost of the route with the next stop there; infinite once tried."""
    stops: Ints
    """Of the request, in the order in which they are placed."""
    latest: Floats
    tension: Tension


def new_bench(net: Network) -> Bench:
    longest, size = net.members.shape[1], int((net.request >= 0).sum()) + 2
    routes, costs = np.zeros((longest + 2, size), np.int64), np.zeros((longest, size))
    return Bench(routes, costs, np.zeros(longest, np.int64), np.zeros(size), room_for_timing(net))


@lean_kernel
def place(
    net: Network,
    terms: Terms,
    bench: Bench,
    dice: Dice,
    request: int,
    size: int,
    order: int,
    effort: int,
    cutoff: float,
) -> float:
    """Into the first `size` nodes of the bench's first row. Returns the cost of the whole route,
    or infinity if none below `cutoff` was found."""
    count, level, best = length(net, request), 0, np.inf
    cost = route_cost(net, terms, bench.tension, bench.routes[0, :size], WHOLE, cutoff)
    if not cost < cutoff:
        return np.inf
    for index in range(count):
        bench.stops[index] = net.members[request, index]
    effort = count + min(effort, MOST_WORK // size**2)
    while level >= 0:
        if cost < np.inf:  # The search has just come down to this level.
            _choose_next(net, terms, bench, dice, level, count, size + level, order)
            partial = request if level + 1 < count else WHOLE
            _price_gaps(net, terms, bench, level, size + level, partial, cost, cutoff)
            effort -= 1
        gap, cost = 0, np.inf
        for other in range(1, size + level):
            if bench.costs[level, other] < cost:
                gap, cost = other, bench.costs[level, other]
        if cost < cutoff and level + 1 == count:
            _copy_with(bench, level, len(bench.routes) - 1, size + level, gap)
            best = cutoff = cost
        if cost < cutoff and effort > 0:
            bench.costs[level, gap] = np.inf
            _copy_with(bench, level, level + 1, size + level, gap)
            level += 1
        else:
            level, cost = level - 1, np.inf
    return best


@inline_kernel
def _copy_with(bench: Bench, level: int, row: int, size: int, gap: int) -> None:
    """The route of a level, with that level's stop in front of the position `gap`."""
    for position in range(size):
        bench.routes[row, position + (position >= gap)] = bench.routes[level, position]
    bench.routes[row, gap] = bench.stops[level]


@inline_kernel
def _choose_next(
    net: Network,
    terms: Terms,
    bench: Bench,
    dice: Dice,
    level: int,
    count: int,
    size: int,
    order: int,
) -> None:
    """Swap the stop that is to be placed next into `bench.stops[level]`."""
    route, chosen, least = bench.routes[level], level, (True, np.inf)
    for index in range(level, count if level + 1 < count else 0):
        stop = bench.stops[index]
        key = float(stop) if order == GIVEN else uniform(dice)
        if order in (CHEAPEST, DEAREST):
            key = np.inf
            for gap in range(1, size):
                i, j = route[gap - 1], route[gap]
                key = min(key, net.cost[i, stop] + net.cost[stop, j] - net.cost[i, j])
            key = key if order == CHEAPEST else -key
        rank = (terms.nodes[stop]["is_pickup"] == (order == DELIVERY_FIRST), key)
        if rank < least:
            chosen, least = index, rank
    bench.stops[level], bench.stops[chosen] = bench.stops[chosen], bench.stops[level]


@inline_kernel
def _price_gaps(
    net: Network,
    terms: Terms,
    bench: Bench,
    level: int,
    size: int,
    partial: int,
    cost: float,
    cutoff: float,
) -> None:
    """Only a gap that passes the quick tests, on its detour and the hard windows, is priced."""
    route, stop, nodes = bench.routes[level], bench.stops[level], terms.nodes
    kind, new = terms.kinds[route[0] - net.start], nodes[stop]
    pace, first, last = 1 / kind["speed"], 1, size - 1
    bench.latest[size - 1] = nodes[route[0]]["closes"]
    for position in range(size - 2, -1, -1):
        i = route[position]
        leaves_by = bench.latest[position + 1] - pace * net.cost[i, route[position + 1]]
        bench.latest[position] = min(nodes[i]["closes"], leaves_by - nodes[i]["service"])
        bench.costs[level, position + 1] = np.inf
        if net.request[i] == net.request[stop] and nodes[i]["is_pickup"] != new["is_pickup"]:
            first, last = (
                (first, position) if new["is_pickup"] else (max(first, position + 1), last)
            )

    leaves = nodes[route[0]]["opens"] + nodes[route[0]]["service"]
    for gap in range(1, last + 1):
        if leaves > new["closes"] + SLACK:
            break
        i, j = route[gap - 1], route[gap]
        start = max(leaves + pace * net.cost[i, stop], new["opens"])
        arrival = start + new["service"] + pace * net.cost[stop, j]
        in_time = start <= new["closes"] + SLACK and arrival <= bench.latest[gap] + SLACK
        detour = net.cost[i, stop] + net.cost[stop, j] - net.cost[i, j]
        if gap >= first and in_time and cost + kind["rate"] * detour < cutoff:
            _copy_with(bench, level, level + 1, size, gap)
            longer = bench.routes[level + 1, : size + 1]
            bench.costs[level, gap] = route_cost(net, terms, bench.tension, longer, partial, cutoff)
            if partial == WHOLE:
                cutoff = min(cutoff, bench.costs[level, gap])
        leaves = max(leaves + pace * net.cost[i, j], nodes[j]["opens"]) + nodes[j]["service"]
