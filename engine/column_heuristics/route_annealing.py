"""Simulated annealing on a single route, to find routes with a low reduced cost."""

import math

import numpy as np

from engine.neighbourhoods.insertion_cost import NEW_ROUTE, InsertionBuffers, best_insertion
from engine.neighbourhoods.rng import random_below, uniform
from engine.neighbourhoods.route_pool import RoutePool, record_route
from engine.neighbourhoods.solution import (
    UNSERVED,
    WorkingSolution,
    commit,
    insert_request,
    remove_request,
    roll_back,
)
from engine.problem.network import Floats, Ints, Network
from engine.runtime.kernel import inline_kernel, lean_kernel

MAX_REMOVED_REQUESTS = 3


@lean_kernel
def anneal_route(
    net: Network,
    solution: WorkingSolution,
    buffers: InsertionBuffers,
    pool: RoutePool,
    saved: Ints,
    request_duals: Floats,
    threshold: float,
    temperature: float,
    iterations: int,
) -> None:
    """Anneal the solution's only route, and record it whenever its net cost is below `threshold`.

    The net cost is the route's cost minus the dual prices of its requests. A move removes a few
    requests. It then goes through all requests in a random order, and inserts each one that costs
    less than its dual price plus some noise.
    """
    rng, pending = buffers.rng, buffers.pending
    requests = len(request_duals)
    for request in range(requests):
        pending[request] = request
    current_value = _net_cost(solution, request_duals)
    for _ in range(iterations):
        for _ in range(1 + random_below(rng, MAX_REMOVED_REQUESTS)):
            position = 1 + random_below(rng, solution.size[0] - 2)
            request = net.request[solution.stops[0, position]]
            if request >= 0:
                remove_request(net, solution, request)

        for index in range(requests):
            other = index + random_below(rng, requests - index)
            pending[index], pending[other] = pending[other], pending[index]
            request = pending[index]
            if solution.route_of[request] != UNSERVED:
                continue
            if solution.size[0] == 2:
                if buffers.costs[request, NEW_ROUTE] < np.inf:
                    insert_request(net, solution, request, 0, buffers.positions[request, NEW_ROUTE])
            else:
                cutoff = request_duals[request] + temperature * uniform(rng)
                _, k = best_insertion(net, solution, buffers, request, (0, 1), 0.0, cutoff)
                if k == 0:
                    insert_request(net, solution, request, 0, buffers.positions[request, 0])

        if solution.size[0] > 2 and _net_cost(solution, request_duals) < threshold:
            record_route(net, solution, pool, 0)  # This may give the route a cheaper order.
        value = _net_cost(solution, request_duals)
        if value < current_value - temperature * math.log(1 - uniform(rng)):
            current_value = value
            commit(solution, saved)
        else:
            roll_back(net, solution, saved)


@inline_kernel
def _net_cost(solution: WorkingSolution, request_duals: Floats) -> float:
    """Return the cost of route 0 minus the dual prices of its requests."""
    value = solution.cost[0]
    for request in range(len(request_duals)):
        if solution.route_of[request] == 0:
            value -= request_duals[request]
    return value
