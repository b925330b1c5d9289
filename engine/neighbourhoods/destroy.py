"""The destroy operators, which remove requests from a solution.

Four are the removal operators of Naccache et al. (2018), section 3.2. String removal follows
Christiaens and Vanden Berghe (2020). Route removal is not from a paper.
"""

from typing import NamedTuple

import numpy as np

from engine.neighbourhoods.rng import RngState, random_below, uniform
from engine.neighbourhoods.solution import UNSERVED, WorkingSolution, remove_request
from engine.problem.network import Floats, Ints, Network
from engine.runtime.clock import Clock
from engine.runtime.kernel import inline_kernel, lean_kernel

RANDOM, SHAW, EXPENSIVE_STOPS, EXPENSIVE_REQUESTS, STRINGS, SAME_ROUTE = range(6)
"""The codes of the destroy operators."""
DETERMINISM = 6
"""D in Algorithm 3, which takes the request at rank y^D |L| of a sorted list L, for a random y."""
MAX_STRING_LENGTH = 10


class DestroyBuffers(NamedTuple):
    """The data and the scratch arrays of the destroy operators."""

    arc_cost: Floats
    """The matrix by which the operators measure how related or how expensive requests are."""
    stops: Ints
    """Every node that belongs to a request."""
    neighbours: Ints
    """Row i lists all stops, from the nearest to node i to the farthest."""
    keys: Floats
    """The sort key of each request."""
    removed: Ints
    """The requests that the operator has chosen."""


def new_destroy_buffers(net: Network, arc_cost: Floats, clock: Clock) -> DestroyBuffers:
    """Sort the neighbours of every node. The clock can interrupt this on a large instance."""
    stops = np.flatnonzero(net.request >= 0)
    neighbours = np.empty((len(arc_cost), len(stops)), np.int64)
    for node, row in enumerate(neighbours):
        clock.check()
        row[:] = stops[np.argsort(arc_cost[node, stops] + arc_cost[stops, node], kind="stable")]
    requests = len(net.members)
    return DestroyBuffers(
        arc_cost, stops, neighbours, keys=np.zeros(requests), removed=np.zeros(requests, np.int64)
    )


@lean_kernel
def destroy(
    net: Network,
    solution: WorkingSolution,
    buffers: DestroyBuffers,
    rng: RngState,
    operator: int,
    count: int,
) -> None:
    """Remove about `count` requests from the solution with the given operator."""
    if operator == STRINGS:
        _remove_strings(net, solution, buffers, rng, count)
    else:
        _remove_by_rank(net, solution, buffers, rng, operator, count)


@inline_kernel
def _remove_by_rank(
    net: Network,
    solution: WorkingSolution,
    buffers: DestroyBuffers,
    rng: RngState,
    operator: int,
    count: int,
) -> None:
    """Repeatedly rank the served requests by the operator's key, and remove one of the first.

    This is Algorithm 3 of Naccache et al. (2018). With random keys, it is their Algorithm 2.
    """
    for done in range(min(count, len(buffers.removed))):
        reference = buffers.removed[random_below(rng, done)] if done else -1
        served = 0
        for request in range(len(solution.route_of)):
            if solution.route_of[request] == UNSERVED:
                buffers.keys[request] = np.inf
                continue
            served += 1
            if operator == RANDOM or (operator in (SHAW, SAME_ROUTE) and done == 0):
                key = uniform(rng)
            elif operator == SAME_ROUTE:
                key = uniform(rng)
                if solution.changed[solution.route_of[request]]:
                    key -= 1  # The routes that have lost a request already come first.
            elif operator == SHAW:
                i = net.delivery[net.members[reference, 0]]
                j = net.delivery[net.members[request, 0]]
                key = buffers.arc_cost[i, j]
            else:
                whole_request = operator == EXPENSIVE_REQUESTS
                key = -_saving(net, solution, buffers.arc_cost, request, whole_request)
            buffers.keys[request] = key
        if served == 0:
            return
        rank = 0 if operator == RANDOM else int(uniform(rng) ** DETERMINISM * served)
        buffers.removed[done] = _index_at_rank(buffers.keys, rank)
        remove_request(net, solution, buffers.removed[done])


@inline_kernel
def _index_at_rank(keys: Floats, rank: int) -> int:
    """Return the index of the key that sorting would put at `rank`. This overwrites some keys."""
    smallest = 0
    for _ in range(rank + 1):
        for index in range(len(keys)):
            if keys[index] < keys[smallest]:
                smallest = index
        keys[smallest] = np.inf
    return smallest


@inline_kernel
def _saving(
    net: Network, solution: WorkingSolution, c: Floats, request: int, whole_request: bool
) -> float:
    """Return the saving from removing the whole request, or else its most expensive stop."""
    k = solution.route_of[request]
    cost_with = cost_without = 0.0
    max_detour = -np.inf
    last_kept = solution.stops[k, 0]
    for position in range(1, solution.size[k]):
        i, stop = solution.stops[k, position - 1], solution.stops[k, position]
        cost_with += c[i, stop]
        if net.request[stop] == request:
            j = solution.stops[k, position + 1]
            max_detour = max(max_detour, c[i, stop] + c[stop, j] - c[i, j])
        else:
            cost_without += c[last_kept, stop]
            last_kept = stop
    return cost_with - cost_without if whole_request else max_detour


@inline_kernel
def _remove_strings(
    net: Network, solution: WorkingSolution, buffers: DestroyBuffers, rng: RngState, count: int
) -> None:
    """Remove the requests of a string of consecutive stops from each route near a random stop.

    This follows the adjacent string removal of Christiaens and Vanden Berghe (2020).
    """
    seed_stop = buffers.stops[random_below(rng, len(buffers.stops))]
    for stop in buffers.neighbours[seed_stop]:
        k = solution.route_of[net.request[stop]]
        if k == UNSERVED or solution.changed[k]:
            continue
        position = 1
        while solution.stops[k, position] != stop:
            position += 1
        stops = solution.size[k] - 2
        length = 1 + random_below(rng, min(stops, MAX_STRING_LENGTH, count, len(buffers.removed)))
        first = min(max(1, position - random_below(rng, length)), stops - length + 1)
        for offset in range(length):
            buffers.removed[offset] = net.request[solution.stops[k, first + offset]]
        for request in buffers.removed[:length]:
            if solution.route_of[request] != UNSERVED:
                remove_request(net, solution, request)
                count -= 1
        if count <= 0:
            return
