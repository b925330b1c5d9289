"""The solution that a search works on, and the basic changes to it.

Each route stores its earliest and latest start times and its loads. With these, the insertion of a
stop can be checked in constant time.

A search also keeps a `saved` copy of the array `stops`. After a move, it either commits the changed
routes to that copy or rolls them back from it.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from engine.problem.network import Bools, Floats, Ints, Network
from engine.problem.numerics import TOLERANCE
from engine.runtime.kernel import inline_kernel, lean_kernel, varying_kernel
from engine.scheduling.feasible_schedule import find_schedule

EPSILON = TOLERANCE / 2
"""The tolerance of the moves. It is below the checker's, so the checker accepts what they do."""
UNSERVED = -1
"""The route of a request that is in no route."""

AnyNetwork: TypeAlias = Any
"""A `Network` or a `GeneralNetwork`."""
AnySolution: TypeAlias = Any
"""A `WorkingSolution` or a `GeneralWorkingSolution`. Numba compiles a kernel once for each."""


class WorkingSolution(NamedTuple):
    """Routes as arrays, indexed by route k and then by position.

    Route k belongs to vehicle k. One more route, the last, is scratch space for trial insertions.
    """

    stops: Ints
    """The nodes of each route, with the depot at both ends."""
    size: Ints
    """The number of nodes in each route. An empty route has two."""
    earliest_start: Floats
    """The earliest start of service."""
    latest_start: Floats
    """The latest start of service that keeps the rest of the route on time."""
    load: Floats
    """The load on board after the stop."""
    arc_cost: Floats
    """The cost of the arc that arrives at the stop."""
    cost: Floats
    """The cost of each route."""
    changed: Bools
    """Whether each route has changed since the last `commit` or `roll_back`."""
    route_of: Ints
    """The route of each request, or UNSERVED."""
    cost_into: Floats
    """`net.cost` transposed, so that trying one stop at every position reads along one row."""
    proposal: Ints
    """The (stop, position) pairs that `respects_limits` is to check."""
    trial_stops: Ints
    trial_times: Floats
    """These two are buffers for the route that the proposal gives, and for its schedule."""


def empty_solution(net: Network, vehicles: int) -> WorkingSolution:
    """Return a solution in which every route is empty and every request is unserved."""
    routes = vehicles + 1
    max_size = max_route_size(net)
    shape = (routes, max_size)
    solution = WorkingSolution(
        stops=np.full(shape, net.end, np.int64),
        size=np.zeros(routes, np.int64),
        earliest_start=np.zeros(shape),
        latest_start=np.zeros(shape),
        load=np.zeros(shape),
        arc_cost=np.zeros(shape),
        cost=np.zeros(routes),
        changed=np.zeros(routes, np.bool_),
        route_of=np.full(len(net.members), UNSERVED, np.int64),
        cost_into=net.cost.T.copy(),
        proposal=np.zeros((net.members.shape[1], 2), np.int64),
        trial_stops=np.zeros(max_size, np.int64),
        trial_times=np.zeros(max_size),
    )
    solution.stops[:, 0] = net.start
    load_routes(net, solution, [], solution.stops)
    return solution


def max_route_size(net: AnyNetwork) -> int:
    """Return the number of nodes in a route that has every stop, and the depot at both ends."""
    return int((net.request >= 0).sum()) + 2


def load_routes(
    net: Network, solution: WorkingSolution, routes: Sequence[Sequence[int]], saved: Ints
) -> None:
    """Make these the routes of the solution and of its saved copy."""
    saved[:, 1] = net.end
    for k, stops in enumerate(routes):
        saved[k, 1 : len(stops) + 2] = *stops, net.end
    solution.changed[:] = True
    roll_back(net, solution, saved)


def routes_of(solution: WorkingSolution) -> list[list[int]]:
    """Return the stops of each route that is not empty, without the depot."""
    used = np.flatnonzero(solution.size[:-1] > 2)
    return [solution.stops[k, 1 : solution.size[k] - 1].tolist() for k in used]


@varying_kernel
def update_route(net: AnyNetwork, solution: AnySolution, k: int) -> bool:
    """Recompute the data of route k from its stops, and return whether the route is on time."""
    i, size = net.start, 1
    time = net.earliest[i]
    load = cost = 0.0
    on_time = True
    solution.earliest_start[k, 0] = time
    while i != net.end:
        j = solution.stops[k, size]
        time = max(time + net.tau[i, j], net.earliest[j])
        load += net.load[j]
        cost += net.cost[i, j]
        on_time &= time <= net.latest[j] + TOLERANCE
        solution.arc_cost[k, size] = net.cost[i, j]
        solution.earliest_start[k, size] = time
        solution.load[k, size] = load
        i = j
        size += 1

    time = net.latest[net.end] + EPSILON
    solution.latest_start[k, size - 1] = time
    for position in range(size - 2, -1, -1):
        i, j = solution.stops[k, position], i
        time = min(time - net.tau[i, j], net.latest[i] + EPSILON)
        solution.latest_start[k, position] = time

    solution.size[k] = size
    solution.cost[k] = cost if size > 2 else 0.0
    solution.changed[k] = True
    return on_time or size == 2


@varying_kernel
def remove_request(net: Network, solution: WorkingSolution, request: int) -> None:
    """Remove a request from its route. If that makes the route infeasible, empty the route.

    This can happen without the triangle inequality, because skipping a stop can then take longer.
    """
    k = splice_out(net, solution, request)
    on_time = update_route(net, solution, k)
    if not on_time or (net.has_limits and not respects_limits(net, solution, k, 0)):
        clear_route(net, solution, k)


@inline_kernel
def splice_out(net: AnyNetwork, solution: AnySolution, request: int) -> int:
    """Delete the stops of a request, and return their route, which then needs `update_route`."""
    k = solution.route_of[request]
    kept = 0
    for position in range(solution.size[k]):
        stop = solution.stops[k, position]
        if net.request[stop] != request:
            solution.stops[k, kept] = stop
            kept += 1
    solution.route_of[request] = UNSERVED
    return k


@lean_kernel
def respects_limits(net: Network, solution: WorkingSolution, k: int, count: int) -> bool:
    """Return whether route k, with the first `count` proposed stops, has a feasible schedule.

    The schedule must respect the limits on ride times and on the route's duration. The check takes
    more than constant time, so it is made only for positions that pass every other check.
    """
    size = inserted = 0
    for position in range(solution.size[k]):
        while inserted < count and solution.proposal[inserted, 1] == position:
            solution.trial_stops[size] = solution.proposal[inserted, 0]
            size += 1
            inserted += 1
        solution.trial_stops[size] = solution.stops[k, position]
        size += 1
    return find_schedule(net, solution.trial_stops[:size], net.tau, solution.trial_times, EPSILON)


@inline_kernel
def propose(solution: WorkingSolution, index: int, stop: int, position: int) -> None:
    """Set one entry of the proposal that `respects_limits` checks."""
    solution.proposal[index, 0] = stop
    solution.proposal[index, 1] = position


@inline_kernel
def clear_route(net: AnyNetwork, solution: AnySolution, k: int) -> None:
    """Empty route k, and mark its requests as unserved."""
    for position in range(1, solution.size[k] - 1):
        solution.route_of[net.request[solution.stops[k, position]]] = UNSERVED
    solution.stops[k, 1] = net.end
    update_route(net, solution, k)


@varying_kernel
def insert_request(
    net: Network, solution: WorkingSolution, request: int, k: int, positions: Ints
) -> bool:
    """Insert a request into route k. Return whether that changes insertion costs in other routes.

    `positions` has a row (stop, position) for each stop of the request, in the order of the visits.
    The stop goes in front of the node that is now at that position.
    """
    splice_in(net, solution, request, k, positions)
    update_route(net, solution, k)
    return False


@inline_kernel
def splice_in(
    net: AnyNetwork, solution: AnySolution, request: int, k: int, positions: Ints
) -> None:
    """Write the stops of a request into route k, which then needs `update_route`."""
    remaining = stop_count(net, request)
    for position in range(solution.size[k] - 1, 0, -1):
        solution.stops[k, position + remaining] = solution.stops[k, position]
        while remaining > 0 and positions[remaining - 1, 1] == position:
            remaining -= 1
            solution.stops[k, position + remaining] = positions[remaining, 0]
    solution.route_of[request] = k


@inline_kernel
def stop_count(net: AnyNetwork, request: int) -> int:
    """Return the number of stops of a request."""
    count = 1
    while count < net.members.shape[1] and net.members[request, count] >= 0:
        count += 1
    return count


@inline_kernel
def total_cost(solution: WorkingSolution) -> float:
    """Return the cost of all routes, without the trial route."""
    cost = 0.0
    for k in range(len(solution.cost) - 1):
        cost += solution.cost[k]
    return cost


@lean_kernel
def commit(solution: WorkingSolution, saved: Ints) -> None:
    """Copy the changed routes into `saved`, which has the other routes already."""
    for k in range(len(solution.size) - 1):
        if solution.changed[k]:
            for position in range(solution.size[k]):
                saved[k, position] = solution.stops[k, position]
            solution.changed[k] = False


@lean_kernel
def roll_back(net: Network, solution: WorkingSolution, saved: Ints) -> None:
    """Restore the changed routes from `saved`. This undoes every move since the last `commit`."""
    for k in range(len(solution.size) - 1):
        if solution.changed[k]:
            for position in range(1, solution.size[k] - 1):
                solution.route_of[net.request[solution.stops[k, position]]] = UNSERVED
    for k in range(len(solution.size) - 1):
        if solution.changed[k]:
            solution.stops[k, 0] = saved[k, 0]
            position = 1
            while saved[k, position] != net.end:
                solution.stops[k, position] = saved[k, position]
                solution.route_of[net.request[saved[k, position]]] = k
                position += 1
            solution.stops[k, position] = net.end
            update_route(net, solution, k)
            solution.changed[k] = False
