"""The removal operators of Naccache et al. (2018), section 3.2, and string removal."""

from typing import NamedTuple

import numpy as np

from engine.clock import Clock
from engine.heuristics.chance import Dice, below, uniform
from engine.heuristics.draft import UNSERVED, Draft, take_out
from engine.kernel import inline_kernel, lean_kernel
from engine.problem.network import Floats, Ints, Network

AT_RANDOM, RELATED, DEAR_STOPS, DEAR_REQUESTS, STRINGS, SAME_ROUTE = range(6)
DETERMINISM = 6
"""D in Algorithm 3: of a sorted list, the request at y^D of its length is taken."""
LONGEST_STRING = 10


class Surroundings(NamedTuple):
    stops: Ints
    neighbours: Ints
    """By node: all stops, nearest first."""
    keys: Floats
    removed: Ints


def new_surroundings(net: Network, clock: Clock) -> Surroundings:
    stops, requests = np.flatnonzero(net.request >= 0), len(net.members)
    neighbours = np.empty((len(net.cost), len(stops)), np.int64)
    for node, row in enumerate(neighbours):
        clock.check()
        row[:] = stops[np.argsort(net.cost[node, stops] + net.cost[stops, node], kind="stable")]
    return Surroundings(stops, neighbours, np.zeros(requests), np.zeros(requests, np.int64))


@lean_kernel
def remove(
    net: Network, draft: Draft, around: Surroundings, dice: Dice, operator: int, count: int
) -> None:
    """Take about `count` requests out of the draft."""
    if operator == STRINGS:
        _remove_strings(net, draft, around, dice, count)
        return
    for done in range(min(count, len(around.removed))):
        # Algorithm 3, which is Algorithm 2 if the keys are random.
        other = around.removed[below(dice, done)] if done else -1
        served = 0
        for request in range(len(draft.route_of)):
            around.keys[request] = np.inf
            if draft.route_of[request] != UNSERVED:
                served += 1
                if operator == AT_RANDOM or (operator in (RELATED, SAME_ROUTE) and done == 0):
                    key = uniform(dice)
                elif operator == SAME_ROUTE:
                    key = uniform(dice) - draft.touched[draft.route_of[request]]
                elif operator == RELATED:
                    deliveries = (
                        net.delivery[net.members[other, 0]],
                        net.delivery[net.members[request, 0]],
                    )
                    key = net.cost[deliveries]
                else:
                    key = -_saving(net, draft, request, operator == DEAR_REQUESTS)
                around.keys[request] = key
        if served == 0:
            return
        rank = 0 if operator == AT_RANDOM else int(uniform(dice) ** DETERMINISM * served)
        around.removed[done] = _at_rank(around.keys, rank)
        take_out(net, draft, around.removed[done])


@inline_kernel
def _at_rank(keys: Floats, rank: int) -> int:
    """The index of the key that would stand at `rank` if they were sorted. Spoils the keys."""
    least = 0
    for _ in range(rank + 1):
        for index in range(len(keys)):
            if keys[index] < keys[least]:
                least = index
        keys[least] = np.inf
    return least


@inline_kernel
def _saving(net: Network, draft: Draft, request: int, whole: bool) -> float:
    """What the route saves without the whole request, or without its dearest stop."""
    k = draft.route_of[request]
    within, without, most, kept = 0.0, 0.0, -np.inf, draft.stops[k, 0]
    for position in range(1, draft.size[k]):
        i, stop = draft.stops[k, position - 1], draft.stops[k, position]
        within += net.cost[i, stop]
        if net.request[stop] == request:
            j = draft.stops[k, position + 1]
            most = max(most, net.cost[i, stop] + net.cost[stop, j] - net.cost[i, j])
        else:
            without, kept = without + net.cost[kept, stop], stop
    return within - without if whole else most


@inline_kernel
def _remove_strings(
    net: Network, draft: Draft, around: Surroundings, dice: Dice, count: int
) -> None:
    """From the routes nearest to a random stop, the requests of a few stops in a row."""
    seed = around.stops[below(dice, len(around.stops))]
    for stop in around.neighbours[seed]:
        k = draft.route_of[net.request[stop]]
        if k == UNSERVED or draft.touched[k]:
            continue
        stops, position = draft.size[k] - 2, 1
        while draft.stops[k, position] != stop:
            position += 1
        size = 1 + below(dice, min(stops, LONGEST_STRING, count, len(around.removed)))
        first = min(max(1, position - below(dice, size)), stops - size + 1)
        for offset in range(size):
            around.removed[offset] = net.request[draft.stops[k, first + offset]]
        for request in around.removed[:size]:
            if draft.route_of[request] != UNSERVED:
                take_out(net, draft, request)
                count -= 1
        if count <= 0:
            return
