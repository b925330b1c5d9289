"""The cheapest insertion of one request, into the routes in use or into a new route."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from engine.neighbourhoods.exact_insertion import (
    MAX_EXACT_STOPS,
    ExactInsertionBuffers,
    exact_positions,
    insertion_bound,
    new_exact_insertion_buffers,
)
from engine.neighbourhoods.insertion_positions import (
    DELIVERY_FIRST,
    RANDOM_ORDER,
    SequentialBuffers,
    pair_positions,
    sequential_positions,
)
from engine.neighbourhoods.rng import RngState, uniform
from engine.neighbourhoods.solution import WorkingSolution, stop_count
from engine.problem.network import Floats, Ints, Network
from engine.runtime.kernel import lean_kernel, varying_kernel

MAX_EXACT_STEPS = 150
MAX_SINGLE_REQUEST_STEPS = 150_000
"""These limit the steps of exact insertion into a route in use, and into an empty route."""
SINGLE_REQUEST_ATTEMPTS = 20
MAX_STOPS_WITHOUT_HEURISTIC = 4
"""For a request with more stops, exact insertion starts from the result of sequential insertion."""
NEW_ROUTE = -1
"""The column of `costs` and `positions` for a new route that serves only the request."""


class InsertionBuffers(NamedTuple):
    """The settings and the scratch arrays of the repair operators."""

    rng: RngState
    sequential: SequentialBuffers
    exact: ExactInsertionBuffers
    max_steps: int
    """The steps that exact insertion may take in one route. 0 switches it off."""
    noise: float
    """The largest random change that a noisy operator makes to a cost."""
    costs: Floats
    positions: Ints
    """These two hold the last insertion that was evaluated, for each request and route. The column
    NEW_ROUTE is filled in once, at the start."""
    pending: Ints
    """The requests that are still to be inserted."""
    keys: Floats
    """The sort key of each request."""


def allocate_insertion_buffers(
    net: Network,
    solution: WorkingSolution,
    rng: RngState,
    order_weights: Floats,
    max_steps: int,
    noise: float,
) -> InsertionBuffers:
    """Return buffers whose column NEW_ROUTE is not filled in yet."""
    requests, max_stops = net.members.shape
    routes = len(solution.size)
    return InsertionBuffers(
        rng=rng,
        sequential=SequentialBuffers(order_weights, np.zeros(max_stops, np.int64)),
        exact=new_exact_insertion_buffers(net, solution),
        max_steps=max_steps,
        noise=noise,
        costs=np.zeros((requests, routes)),
        # The general problem names the kind of vehicle in one more row, after the stops.
        positions=np.zeros((requests, routes, max_stops + 1, 2), np.int64),
        pending=np.zeros(requests, np.int64),
        keys=np.zeros(requests),
    )


def new_insertion_buffers(
    net: Network,
    solution: WorkingSolution,
    rng: RngState,
    order_weights: Floats,
    max_steps: int,
    noise: float,
) -> InsertionBuffers:
    """Return buffers with the column NEW_ROUTE filled in. The solution must be empty."""
    buffers = allocate_insertion_buffers(net, solution, rng, order_weights, max_steps, noise)
    # A request might never be served if no route of its own were found. So this search is
    # thorough, whichever operators are switched off.
    more_orders = order_weights.copy()
    more_orders[[RANDOM_ORDER, DELIVERY_FIRST]] = 1
    thorough = buffers._replace(
        sequential=buffers.sequential._replace(order_weights=more_orders),
        max_steps=MAX_SINGLE_REQUEST_STEPS,
    )
    for request in range(len(net.members)):
        find_single_request_route(net, solution, thorough, request, 0)
    return buffers


def single_request_routes(
    net: Network, buffers: InsertionBuffers, requests: Iterable[int]
) -> list[list[int]]:
    """Return a route that serves only that request, for each request where one was found."""
    stops = buffers.positions[:, NEW_ROUTE, :, 0]
    counts = (net.members >= 0).sum(axis=1)
    is_found = np.isfinite(buffers.costs[:, NEW_ROUTE])
    return [stops[r, : counts[r]].tolist() for r in requests if is_found[r]]


@varying_kernel
def best_insertion(
    net: Network,
    solution: WorkingSolution,
    buffers: InsertionBuffers,
    request: int,
    routes: tuple[int, int],
    noise: float,
    cutoff: float,
) -> tuple[float, int]:
    """Return the cost and the route of the cheapest insertion below `cutoff`, or (infinity, -1).

    It tries the routes in `range(*routes)` that are not empty. The positions are written into
    `buffers.positions`.
    """
    count = stop_count(net, request)
    is_exact = buffers.max_steps > 0 and count <= MAX_EXACT_STOPS
    stop_noise = 0.0 if is_exact else noise  # Exact insertion adds its noise once per route.
    sequential, exact, rng = buffers.sequential, buffers.exact, buffers.rng
    best_route = -1
    # The changed routes come first, because they are the most likely to lower the cutoff.
    for changed in (True, False):
        for k in range(routes[0], routes[1]):
            if solution.size[k] == 2 or solution.changed[k] != changed:
                continue
            positions = buffers.positions[request, k]
            cost = np.inf
            if is_exact and count == 2:
                cost = pair_positions(net, solution, rng, request, k, cutoff, positions)
            elif insertion_bound(net, solution, exact.min_detour, request, k, cutoff) < cutoff:
                if not is_exact or count > MAX_STOPS_WITHOUT_HEURISTIC:
                    cost = sequential_positions(
                        net, solution, sequential, rng, request, k, stop_noise, cutoff, positions
                    )
                if is_exact:
                    limit = min(cost, cutoff)
                    exact_cost = exact_positions(
                        net, solution, exact, request, k, limit, buffers.max_steps, positions
                    )
                    cost = min(cost, exact_cost)
            if is_exact and noise > 0:
                cost += noise * (2 * uniform(rng) - 1)
            if cost < cutoff:
                cutoff, best_route = cost, k
    if best_route < 0:
        return np.inf, best_route
    return cutoff, best_route


@lean_kernel
def find_single_request_route(
    net: Network, solution: WorkingSolution, buffers: InsertionBuffers, request: int, k: int
) -> None:
    """Fill in the request's column NEW_ROUTE, by trying insertions into the empty route k."""
    positions, exact = buffers.positions[request, NEW_ROUTE], buffers.exact
    best_cost = np.inf
    for _ in range(SINGLE_REQUEST_ATTEMPTS):
        cost = sequential_positions(
            net, solution, buffers.sequential, buffers.rng, request, k, 0.0, best_cost, positions
        )
        best_cost = min(best_cost, cost)
    if (
        stop_count(net, request) <= MAX_EXACT_STOPS
        and insertion_bound(net, solution, exact.min_detour, request, k, best_cost) < best_cost
    ):
        cost = exact_positions(
            net, solution, exact, request, k, best_cost, buffers.max_steps, positions
        )
        best_cost = min(best_cost, cost)
    buffers.costs[request, NEW_ROUTE] = best_cost


@varying_kernel
def new_route_cost(
    net: Network, solution: WorkingSolution, buffers: InsertionBuffers, request: int
) -> float:
    """Return the cost of a new route for the request. Its positions are then in NEW_ROUTE."""
    return buffers.costs[request, NEW_ROUTE]
