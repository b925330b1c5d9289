"""The pool of routes that a search has seen: each new set of stops, and each cheaper order."""

from typing import NamedTuple

import numpy as np

from engine.neighbourhoods.solution import WorkingSolution, update_route
from engine.partition.columns import Columns
from engine.problem.network import Floats, Ints, Network
from engine.runtime.kernel import lean_kernel

MAX_POOL_ROUTES = 1 << 17
MAX_POOL_STOPS = 24 * MAX_POOL_ROUTES
"""A pool that has reached either limit records no more routes."""


class RoutePool(NamedTuple):
    """Recorded routes, laid out as in `Columns`, with a hash table to find a set of stops."""

    stops: Ints
    first: Ints
    cost: Floats
    size: Ints
    """The number of routes. It is an array of one number, so that a kernel can update it."""
    node_hashes: Ints
    """A random number for each node. The hash of a set of nodes is the sum of their numbers."""
    table: Ints
    """Each used slot holds a hash, and 1 + the index of the newest route with that hash."""


def new_route_pool(net: Network) -> RoutePool:
    """Return an empty pool."""
    return RoutePool(
        stops=np.empty(MAX_POOL_STOPS, np.int64),
        first=np.zeros(MAX_POOL_ROUTES + 1, np.int64),
        cost=np.empty(MAX_POOL_ROUTES),
        size=np.zeros(1, np.int64),
        node_hashes=np.random.default_rng(0).integers(1, 2**62, len(net.request)),
        table=np.zeros((2 * MAX_POOL_ROUTES, 2), np.int64),
    )


def routes_since(pool: RoutePool, known: int) -> Columns:
    """Return the routes that were recorded after the first `known`."""
    return Columns(pool.stops, pool.first, pool.cost).select(np.arange(known, pool.size[0]))


def clear_pool(pool: RoutePool) -> None:
    """Forget every route."""
    pool.size[0] = 0
    pool.table[:] = 0


@lean_kernel
def record_route(net: Network, solution: WorkingSolution, pool: RoutePool, k: int) -> None:
    """Record route k. If the pool has a cheaper order of its stops, give the route that order."""
    stops = solution.size[k] - 2
    route_hash = 0
    # The first node is included. In the general problem, it identifies the kind of vehicle.
    for position in range(stops + 1):
        route_hash += pool.node_hashes[solution.stops[k, position]]
    mask = len(pool.table) - 1
    slot = route_hash & mask
    while pool.table[slot, 1] and pool.table[slot, 0] != route_hash:
        slot = (slot + 1) & mask
    known = pool.table[slot, 1] - 1

    if known < 0 or solution.cost[k] < pool.cost[known] - 1e-9:
        new = pool.size[0]
        if new < len(pool.cost) and pool.first[new] + stops <= len(pool.stops):
            for position in range(stops):
                pool.stops[pool.first[new] + position] = solution.stops[k, position + 1]
            pool.first[new + 1] = pool.first[new] + stops
            pool.cost[new] = solution.cost[k]
            pool.table[slot, 0] = route_hash
            pool.table[slot, 1] = new + 1
            pool.size[0] = new + 1
    elif solution.cost[k] > pool.cost[known] + 1e-9:
        for position in range(stops):
            solution.stops[k, position + 1] = pool.stops[pool.first[known] + position]
        update_route(net, solution, k)
