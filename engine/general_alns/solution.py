"""The working solution of the general problem, and its variants of the kernels that change it.

The destroy operators, the repair operators and the annealing loop are the same kernels for both
classes of solution. Here a route begins with the node of its kind of vehicle, and it changes to
another kind whenever a spare vehicle makes it cheaper. A `kind_node` is such a node.
"""

from typing import NamedTuple

import numpy as np

from engine.general_alns.data import GeneralNetwork, GeneralProblemData
from engine.general_alns.insertion_positions import (
    PositionSearchBuffers,
    new_position_search_buffers,
    search_positions,
)
from engine.general_alns.route_cost import NO_PARTIAL_REQUEST, route_cost
from engine.neighbourhoods.insertion_cost import (
    NEW_ROUTE,
    InsertionBuffers,
    best_insertion,
    new_route_cost,
)
from engine.neighbourhoods.rng import roulette_wheel, uniform
from engine.neighbourhoods.solution import (
    UNSERVED,
    clear_route,
    insert_request,
    max_route_size,
    remove_request,
    splice_in,
    splice_out,
    update_route,
)
from engine.problem.network import Bools, Floats, Ints
from engine.runtime.kernel import inline_kernel, lean_kernel, variant_kernel

CHANGED_ROUTES, UNCHANGED_ROUTES, OTHER_KINDS = range(3)
"""The phases of the search for the best insertion. In the first two, a route keeps its kind."""


class GeneralWorkingSolution(NamedTuple):
    """Routes of the general problem as arrays. The first five fields are as in WorkingSolution."""

    stops: Ints
    size: Ints
    cost: Floats
    changed: Bools
    route_of: Ints
    vehicles_used: Ints
    """The number of routes of each vehicle type, as of the last `_count_vehicles`."""
    single_request_costs: Floats
    single_request_routes: Ints
    """These two hold, for each request and kind, the cheapest route that serves nothing else."""
    data: GeneralProblemData
    search: PositionSearchBuffers


def empty_general_solution(
    net: GeneralNetwork, data: GeneralProblemData, vehicles: int
) -> GeneralWorkingSolution:
    """Return a solution with empty routes. The caller fills in the single-request routes."""
    requests, max_stops = net.members.shape
    kinds, routes = len(data.kinds), vehicles + 1
    stops = np.full((routes, max_route_size(net)), net.end, np.int64)
    stops[:, 0] = net.start
    return GeneralWorkingSolution(
        stops=stops,
        size=np.full(routes, 2, np.int64),
        cost=np.zeros(routes),
        changed=np.zeros(routes, np.bool_),
        route_of=np.full(requests, UNSERVED, np.int64),
        vehicles_used=np.zeros(kinds, np.int64),
        single_request_costs=np.full((requests, kinds), np.inf),
        single_request_routes=np.zeros((requests, kinds, max_stops), np.int64),
        data=data,
        search=new_position_search_buffers(net),
    )


@variant_kernel(update_route, GeneralWorkingSolution)
def _update_route(net: GeneralNetwork, solution: GeneralWorkingSolution, k: int) -> bool:
    """Recompute the size and the cost of route k, and return whether the route is feasible."""
    size = 2
    while solution.stops[k, size - 1] != net.end:
        size += 1
    solution.size[k] = size
    solution.changed[k] = True
    if size > 2:
        solution.cost[k] = _cost_with_kind(net, solution, k, solution.stops[k, 0], np.inf)
    else:
        solution.cost[k] = 0.0
    return solution.cost[k] < np.inf


@variant_kernel(remove_request, GeneralWorkingSolution)
def _remove_request(net: GeneralNetwork, solution: GeneralWorkingSolution, request: int) -> None:
    """Remove a request unless it is pinned, and give its route the cheapest available kind."""
    if solution.data.is_pinned[request]:
        return
    k = splice_out(net, solution, request)
    update_route(net, solution, k)
    _count_vehicles(net, solution)
    own_node = solution.stops[k, 0]
    if solution.size[k] > 2:
        for kind_node in range(net.start, net.end):
            if kind_node != own_node and _is_available(net, solution, kind_node, own_node):
                cost = _cost_with_kind(net, solution, k, kind_node, solution.cost[k] - 1e-9)
                if cost < np.inf:
                    solution.stops[k, 0] = kind_node
                    solution.cost[k] = cost
    # Without the triangle inequality, skipping a stop can take longer.
    if solution.cost[k] == np.inf:
        clear_route(net, solution, k)


@variant_kernel(insert_request, GeneralWorkingSolution)
def _insert_request(
    net: GeneralNetwork, solution: GeneralWorkingSolution, request: int, k: int, positions: Ints
) -> bool:
    """Insert a request. The last row of `positions` has the node of the route's new kind.

    Taking a vehicle changes which kinds the other routes can have, and so their insertion costs.
    """
    kind_node = positions[-1, 0]
    takes_a_vehicle = solution.size[k] == 2 or solution.stops[k, 0] != kind_node
    solution.stops[k, 0] = kind_node
    splice_in(net, solution, request, k, positions)
    update_route(net, solution, k)
    return takes_a_vehicle and len(solution.data.kinds) > 1


@variant_kernel(best_insertion, GeneralWorkingSolution)
def _best_insertion(
    net: GeneralNetwork,
    solution: GeneralWorkingSolution,
    buffers: InsertionBuffers,
    request: int,
    routes: tuple[int, int],
    noise: float,
    cutoff: float,
) -> tuple[float, int]:
    """Find the cheapest insertion into a range of routes, each with any available kind."""
    data, search, rng = solution.data, solution.search, buffers.rng
    order = roulette_wheel(rng, buffers.sequential.order_weights)
    _count_vehicles(net, solution)
    best_route = -1
    # The changed routes come first, because they are the most likely to lower the cutoff.
    for phase in (CHANGED_ROUTES, UNCHANGED_ROUTES, OTHER_KINDS):
        for k in range(routes[0], routes[1]):
            size, own_node = solution.size[k], solution.stops[k, 0]
            if size == 2:
                continue
            if phase == OTHER_KINDS:
                kind_nodes = range(net.start, net.end)
            elif solution.changed[k] == (phase == CHANGED_ROUTES):
                kind_nodes = range(own_node, own_node + 1)
            else:
                continue
            for kind_node in kind_nodes:
                is_candidate = phase != OTHER_KINDS or (
                    kind_node != own_node and _is_available(net, solution, kind_node, own_node)
                )
                if not (is_candidate and data.may_serve[kind_node - net.start, request]):
                    continue
                _copy_to_buffer(solution, k, kind_node)
                limit = solution.cost[k] + cutoff
                cost = search_positions(
                    net, data, search, rng, request, size, order, buffers.max_steps, limit
                )
                if cost < np.inf:
                    cutoff, best_route = cost - solution.cost[k], k
                    _read_positions(net, solution, request, size, buffers.positions[request, k])
    if best_route < 0:
        return np.inf, best_route
    return cutoff + noise * (2 * uniform(rng) - 1), best_route


@variant_kernel(new_route_cost, GeneralWorkingSolution)
def _new_route_cost(
    net: GeneralNetwork, solution: GeneralWorkingSolution, buffers: InsertionBuffers, request: int
) -> float:
    """Fill in the column NEW_ROUTE with the cheapest kind that is available now."""
    positions = buffers.positions[request, NEW_ROUTE]
    _count_vehicles(net, solution)
    best_cost = np.inf
    for kind in range(len(solution.data.kinds)):
        # A tiny random factor breaks ties, so that each of several equal kinds gets chosen.
        cost = solution.single_request_costs[request, kind] * (1 + 1e-12 * uniform(buffers.rng))
        if cost < best_cost and _is_available(net, solution, net.start + kind, -1):
            best_cost = cost
            positions[-1, 0] = net.start + kind
            for index in range(len(positions) - 1):
                positions[index, 0] = solution.single_request_routes[request, kind, index]
                positions[index, 1] = 1
    buffers.costs[request, NEW_ROUTE] = best_cost
    return best_cost


@lean_kernel
def _cost_with_kind(
    net: GeneralNetwork, solution: GeneralWorkingSolution, k: int, kind_node: int, cutoff: float
) -> float:
    """Return the cost of route k with this kind of vehicle, or infinity unless below `cutoff`."""
    _copy_to_buffer(solution, k, kind_node)
    search = solution.search
    route = search.routes[0, : solution.size[k]]
    return route_cost(net, solution.data, search.schedule, route, NO_PARTIAL_REQUEST, cutoff)


@inline_kernel
def _copy_to_buffer(solution: GeneralWorkingSolution, k: int, kind_node: int) -> None:
    """Copy route k into the first row of the search buffers, with `kind_node` at both ends."""
    route = solution.search.routes[0]
    last = solution.size[k] - 1
    for position in range(1, last):
        route[position] = solution.stops[k, position]
    route[0] = route[last] = kind_node


@inline_kernel
def _read_positions(
    net: GeneralNetwork, solution: GeneralWorkingSolution, request: int, size: int, positions: Ints
) -> None:
    """Fill in `positions` from the search's best route, which had `size` nodes before it."""
    route = solution.search.routes[-1]
    found = position = 0
    while position < size:
        node = route[position + found]
        if net.request[node] == request:
            positions[found, 0] = node
            positions[found, 1] = position
            found += 1
        else:
            position += 1
    positions[-1, 0] = route[0]


@inline_kernel
def _count_vehicles(net: GeneralNetwork, solution: GeneralWorkingSolution) -> None:
    """Bring `solution.vehicles_used` up to date."""
    for vehicle_type in range(len(solution.vehicles_used)):
        solution.vehicles_used[vehicle_type] = 0
    for k in range(len(solution.size) - 1):
        if solution.size[k] > 2:
            kind = solution.data.kinds[solution.stops[k, 0] - net.start]
            solution.vehicles_used[kind["type"]] += 1


@inline_kernel
def _is_available(
    net: GeneralNetwork, solution: GeneralWorkingSolution, kind_node: int, released_node: int
) -> bool:
    """Return whether a route can have this kind, if it releases another kind (or none, for -1)."""
    kinds = solution.data.kinds
    wanted = kinds[kind_node - net.start]
    if released_node >= 0 and kinds[released_node - net.start]["type"] == wanted["type"]:
        return True
    return solution.vehicles_used[wanted["type"]] < wanted["count"]
