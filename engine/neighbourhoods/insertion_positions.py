"""Quick ways to find insertion positions for the stops of one request in one route.

To insert a stop at a position is to put it in front of the node that is there now. Each way writes
the positions as `insert_request` takes them, and returns the cost that they add. It returns
infinity unless it finds positions that add less than `cutoff`.
"""

from typing import NamedTuple

import numpy as np

from engine.neighbourhoods.rng import RngState, random_below, roulette_wheel, uniform
from engine.neighbourhoods.solution import (
    EPSILON,
    WorkingSolution,
    propose,
    respects_limits,
    stop_count,
    update_route,
)
from engine.problem.network import Floats, Ints, Network
from engine.runtime.kernel import inline_kernel, lean_kernel

GIVEN_ORDER, RANDOM_ORDER, CHEAPEST_FIRST, MOST_EXPENSIVE_FIRST, DELIVERY_FIRST = range(5)
"""The orders in which to insert the stops. The first four are from Naccache et al., 3.3.1."""
BLINK_RATE = 0.01
"""`pair_positions` skips this share of the positions, so that its answer is not always the same."""


class SequentialBuffers(NamedTuple):
    """The settings and the scratch array of `sequential_positions`."""

    order_weights: Floats
    """The weight of each stop order is 1 if it may be drawn, and otherwise 0."""
    pending_stops: Ints


@lean_kernel
def sequential_positions(
    net: Network,
    solution: WorkingSolution,
    buffers: SequentialBuffers,
    rng: RngState,
    request: int,
    k: int,
    noise: float,
    cutoff: float,
    positions: Ints,
) -> float:
    """Insert one stop after another into a trial copy of route k, each at its best position.

    This is Algorithm 4 of Naccache et al. (2018).
    """
    trial = len(solution.size) - 1
    count = stop_count(net, request)
    pending = buffers.pending_stops
    order = roulette_wheel(rng, buffers.order_weights)
    for step in range(count):
        pending[step] = net.members[request, step]
    if order == DELIVERY_FIRST:
        pending[0], pending[count - 1] = pending[count - 1], pending[0]

    route = k
    last_pickup = delivery_at = 0  # These are positions, and 0 means not inserted yet.
    added = net.cost[net.start, net.end] if solution.size[k] == 2 else 0.0
    for step in range(count):
        pickups_left = count - step if order == DELIVERY_FIRST else count - step - 1
        chosen = step
        if order == RANDOM_ORDER or (order == DELIVERY_FIRST and step > 0):
            chosen += random_below(rng, pickups_left)
        elif order in (CHEAPEST_FIRST, MOST_EXPENSIVE_FIRST):
            best_key = np.inf
            for index in range(step, step + pickups_left):
                cost, _ = _best_position(
                    net, solution, rng, route, pending[index], last_pickup, delivery_at, 0.0
                )
                key = cost if order == CHEAPEST_FIRST else -cost
                if key < best_key:
                    best_key, chosen = key, index
        stop = pending[chosen]
        pending[chosen] = pending[step]

        cost, position = _best_position(
            net, solution, rng, route, stop, last_pickup, delivery_at, noise
        )
        added += cost
        if added >= cutoff:
            return np.inf
        for index in range(solution.size[route] - 1, -1, -1):
            target = index + 1 if index >= position else index
            solution.stops[trial, target] = solution.stops[route, index]
        solution.stops[trial, position] = stop
        route = trial
        if net.delivery[stop] == stop:
            delivery_at = position
        else:
            last_pickup = max(last_pickup + 1, position)
            if delivery_at > 0:
                delivery_at += 1
        if step < count - 1:
            update_route(net, solution, trial)

    found = 0
    for index in range(1, solution.size[k] + count - 1):
        if net.request[solution.stops[trial, index]] == request:
            positions[found, 0] = solution.stops[trial, index]
            positions[found, 1] = index - found
            found += 1
    return added


@inline_kernel
def _best_position(
    net: Network,
    solution: WorkingSolution,
    rng: RngState,
    k: int,
    stop: int,
    last_pickup: int,
    delivery_at: int,
    noise: float,
) -> tuple[float, int]:
    """Return the cost and the position of the cheapest feasible insertion of one stop.

    This is Algorithm 5 of Naccache et al. (2018), with the time slack measured from the arrival,
    and with checks of precedence and capacity.
    """
    max_load = net.capacity + EPSILON - max(0.0, net.load[stop])
    first = 1
    last = delivery_at if delivery_at > 0 else solution.size[k] - 1
    if net.delivery[stop] == stop:
        first = last_pickup + 1
    elif max_load < np.inf:
        # The cargo stays on board, so the pickup must come after any part that is too full.
        first = delivery_at if delivery_at > 0 else last_pickup + 1
        while first > 0 and solution.load[k, first - 1] <= max_load:
            first -= 1
        first += 1

    best_cost, best_position = np.inf, 0
    for position in range(first, last + 1):
        load = solution.load[k, position - 1]
        is_too_late = solution.earliest_start[k, position - 1] > net.latest[stop] + EPSILON
        if is_too_late or load > net.capacity + EPSILON:
            break
        cost = detour(net, solution, k, position, stop)
        if noise > 0:
            cost += noise * (2 * uniform(rng) - 1)
        if cost < best_cost and load <= max_load and fits_windows(net, solution, k, position, stop):
            propose(solution, 0, stop, position)
            if not net.has_limits or respects_limits(net, solution, k, 1):
                best_cost, best_position = cost, position
    return best_cost, best_position


@inline_kernel
def detour(net: Network, solution: WorkingSolution, k: int, position: int, stop: int) -> float:
    """Return the cost that one stop adds at one position of route k."""
    i, j = solution.stops[k, position - 1], solution.stops[k, position]
    return solution.cost_into[stop, i] + net.cost[stop, j] - solution.arc_cost[k, position]


@inline_kernel
def fits_windows(net: Network, solution: WorkingSolution, k: int, position: int, stop: int) -> bool:
    """Return whether every stop of route k is still on time with one more stop at this position."""
    i, j = solution.stops[k, position - 1], solution.stops[k, position]
    time = max(solution.earliest_start[k, position - 1] + net.tau[i, stop], net.earliest[stop])
    return (
        time <= net.latest[stop] + EPSILON
        and time + net.tau[stop, j] <= solution.latest_start[k, position]
    )


@inline_kernel
def pair_positions(
    net: Network,
    solution: WorkingSolution,
    rng: RngState,
    request: int,
    k: int,
    cutoff: float,
    positions: Ints,
) -> float:
    """Find the best two positions for a request with one pickup, in a route that is not empty."""
    p, d = net.members[request, 0], net.members[request, 1]
    max_load = net.capacity + EPSILON - net.load[p]
    best_cost = cutoff
    for first in range(1, solution.size[k]):
        if solution.earliest_start[k, first - 1] > net.latest[p] + EPSILON:
            break
        pickup_cost = detour(net, solution, k, first, p)
        if pickup_cost >= best_cost or not fits_windows(net, solution, k, first, p):
            continue
        i = p
        time = solution.earliest_start[k, first - 1] + net.tau[solution.stops[k, first - 1], p]
        for second in range(first, solution.size[k]):
            j = solution.stops[k, second]
            time = max(time, net.earliest[i])
            if time > net.latest[d] + EPSILON or solution.load[k, second - 1] > max_load:
                break
            cost = pickup_cost + net.cost[i, d] + net.cost[d, j] - net.cost[i, j]
            if cost < best_cost:
                start = max(time + net.tau[i, d], net.earliest[d])
                latest_start = min(
                    net.latest[d] + EPSILON, solution.latest_start[k, second] - net.tau[d, j]
                )
                if start <= latest_start and uniform(rng) > BLINK_RATE:
                    propose(solution, 0, p, first)
                    propose(solution, 1, d, second)
                    if not net.has_limits or respects_limits(net, solution, k, 2):
                        best_cost = cost
                        positions[0, 0], positions[0, 1] = p, first
                        positions[1, 0], positions[1, 1] = d, second
            time += net.tau[i, j]
            i = j
    return best_cost if best_cost < cutoff else np.inf
