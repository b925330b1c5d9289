"""Insertion positions for the stops of a request, in a route of the general problem.

The stops are inserted one after another, each at its cheapest position first, as in Algorithm 4 of
Naccache et al. (2018). While it has steps left, the search backtracks and tries other positions.
Its level is the number of stops that it has inserted.
"""

from typing import NamedTuple

import numpy as np

from engine.general_alns.data import GeneralNetwork, GeneralProblemData
from engine.general_alns.route_cost import (
    NO_PARTIAL_REQUEST,
    ScheduleBuffers,
    new_schedule_buffers,
    route_cost,
)
from engine.neighbourhoods.insertion_positions import (
    CHEAPEST_FIRST,
    DELIVERY_FIRST,
    GIVEN_ORDER,
    MOST_EXPENSIVE_FIRST,
)
from engine.neighbourhoods.rng import RngState, uniform
from engine.neighbourhoods.solution import EPSILON, max_route_size, stop_count
from engine.problem.network import Floats, Ints
from engine.runtime.kernel import inline_kernel, lean_kernel

MAX_WORK = 40_000
"""The work of one step is about the square of the route's size, so long routes get fewer steps."""


class PositionSearchBuffers(NamedTuple):
    """The scratch arrays of `search_positions`."""

    routes: Ints
    """The route at each level. One more row, the last, receives the best complete route."""
    costs: Floats
    """For each level and position: the cost of the route with the next stop there. It is set to
    infinity once the position has been tried."""
    stops: Ints
    """The stops of the request, in the order of their insertion."""
    latest_start: Floats
    """The latest start at each position that keeps the rest of the route within hard windows."""
    schedule: ScheduleBuffers


def new_position_search_buffers(net: GeneralNetwork) -> PositionSearchBuffers:
    """Allocate buffers that are large enough for any request and any route."""
    max_stops, max_size = net.members.shape[1], max_route_size(net)
    return PositionSearchBuffers(
        routes=np.zeros((max_stops + 2, max_size), np.int64),
        costs=np.zeros((max_stops, max_size)),
        stops=np.zeros(max_stops, np.int64),
        latest_start=np.zeros(max_size),
        schedule=new_schedule_buffers(net),
    )


@lean_kernel
def search_positions(
    net: GeneralNetwork,
    data: GeneralProblemData,
    buffers: PositionSearchBuffers,
    rng: RngState,
    request: int,
    size: int,
    order: int,
    max_steps: int,
    cutoff: float,
) -> float:
    """Insert the request into the route `buffers.routes[0, :size]`, and return the route's cost.

    The best route is left in the last row of `buffers.routes`. The result is infinite if no route
    below `cutoff` was found.
    """
    route = buffers.routes[0, :size]
    cost = route_cost(net, data, buffers.schedule, route, NO_PARTIAL_REQUEST, cutoff)
    if not cost < cutoff:
        return np.inf
    count = stop_count(net, request)
    for index in range(count):
        buffers.stops[index] = net.members[request, index]

    steps_left = count + min(max_steps, MAX_WORK // size**2)
    best_cost = np.inf
    level = 0
    while level >= 0:
        if cost < np.inf:  # The search has just come down to this level.
            partial_request = NO_PARTIAL_REQUEST
            if level + 1 < count:
                _choose_next_stop(net, data, buffers, rng, level, count, size + level, order)
                partial_request = request
            _evaluate_positions(
                net, data, buffers, level, size + level, partial_request, cost, cutoff
            )
            steps_left -= 1
        cost, position = np.inf, 0
        for candidate in range(1, size + level):
            if buffers.costs[level, candidate] < cost:
                cost, position = buffers.costs[level, candidate], candidate
        if cost < cutoff and level + 1 == count:
            _copy_with_stop(buffers, level, len(buffers.routes) - 1, size + level, position)
            best_cost = cutoff = cost
        if cost < cutoff and steps_left > 0:
            buffers.costs[level, position] = np.inf
            _copy_with_stop(buffers, level, level + 1, size + level, position)
            level += 1
        else:
            level -= 1
            cost = np.inf
    return best_cost


@inline_kernel
def _copy_with_stop(
    buffers: PositionSearchBuffers, level: int, row: int, size: int, position: int
) -> None:
    """Copy the route of a level into another row, with that level's stop inserted at `position`."""
    for index in range(size):
        target = index + 1 if index >= position else index
        buffers.routes[row, target] = buffers.routes[level, index]
    buffers.routes[row, position] = buffers.stops[level]


@inline_kernel
def _choose_next_stop(
    net: GeneralNetwork,
    data: GeneralProblemData,
    buffers: PositionSearchBuffers,
    rng: RngState,
    level: int,
    count: int,
    size: int,
    order: int,
) -> None:
    """Swap the stop that is to be inserted next into `buffers.stops[level]`."""
    route, d = buffers.routes[level], net.distance
    chosen = level
    best_rank = (True, np.inf)
    for index in range(level, count):
        stop = buffers.stops[index]
        key = float(stop) if order == GIVEN_ORDER else uniform(rng)
        if order in (CHEAPEST_FIRST, MOST_EXPENSIVE_FIRST):
            min_detour = np.inf
            for position in range(1, size):
                i, j = route[position - 1], route[position]
                min_detour = min(min_detour, d[i, stop] + d[stop, j] - d[i, j])
            key = min_detour if order == CHEAPEST_FIRST else -min_detour
        is_pickup = data.nodes[stop]["is_pickup"]
        comes_later = is_pickup if order == DELIVERY_FIRST else not is_pickup
        rank = (comes_later, key)
        if rank < best_rank:
            chosen, best_rank = index, rank
    buffers.stops[level], buffers.stops[chosen] = buffers.stops[chosen], buffers.stops[level]


@inline_kernel
def _evaluate_positions(
    net: GeneralNetwork,
    data: GeneralProblemData,
    buffers: PositionSearchBuffers,
    level: int,
    size: int,
    partial_request: int,
    cost: float,
    cutoff: float,
) -> None:
    """Fill in `buffers.costs[level]`. The route of this level costs `cost` without its next stop.

    A position is evaluated in full only if it passes quick tests of its detour and of the hard
    windows. Any other position gets an infinite cost.
    """
    route, stop = buffers.routes[level], buffers.stops[level]
    nodes, d = data.nodes, net.distance
    new_node = nodes[stop]
    kind = data.kinds[route[0] - net.start]
    pace = 1 / kind["speed"]

    # Go backwards to find the latest starts, and the positions that put pickups before deliveries.
    first, last = 1, size - 1
    buffers.latest_start[size - 1] = nodes[route[0]]["closes"]
    for position in range(size - 2, -1, -1):
        i = route[position]
        leaves_by = buffers.latest_start[position + 1] - pace * d[i, route[position + 1]]
        buffers.latest_start[position] = min(nodes[i]["closes"], leaves_by - nodes[i]["service"])
        buffers.costs[level, position + 1] = np.inf
        if net.request[i] == net.request[stop] and nodes[i]["is_pickup"] != new_node["is_pickup"]:
            if new_node["is_pickup"]:
                last = position
            else:
                first = max(first, position + 1)

    departure = kind["earliest_departure"] + nodes[route[0]]["service"]
    for position in range(1, last + 1):
        if departure > new_node["closes"] + EPSILON:
            break
        i, j = route[position - 1], route[position]
        start = max(departure + pace * d[i, stop], new_node["opens"])
        arrival = start + new_node["service"] + pace * d[stop, j]
        on_time = (
            start <= new_node["closes"] + EPSILON
            and arrival <= buffers.latest_start[position] + EPSILON
        )
        detour = d[i, stop] + d[stop, j] - d[i, j]
        if position >= first and on_time and cost + kind["distance_cost"] * detour < cutoff:
            _copy_with_stop(buffers, level, level + 1, size, position)
            longer = buffers.routes[level + 1, : size + 1]
            new_cost = route_cost(net, data, buffers.schedule, longer, partial_request, cutoff)
            buffers.costs[level, position] = new_cost
            if partial_request == NO_PARTIAL_REQUEST:
                cutoff = min(cutoff, new_cost)
        departure = max(departure + pace * d[i, j], nodes[j]["opens"]) + nodes[j]["service"]
