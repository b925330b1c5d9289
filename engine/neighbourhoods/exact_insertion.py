"""The best insertion positions for all the stops of a request in one route.

A depth-first search walks along the route. In front of each position, it may serve some of the
request's stops. It prunes by a lower bound on the cost, and by dominance.
"""

from typing import NamedTuple

import numpy as np

from engine.neighbourhoods.insertion_positions import detour, fits_windows
from engine.neighbourhoods.solution import (
    EPSILON,
    WorkingSolution,
    propose,
    respects_limits,
    stop_count,
)
from engine.problem.network import Floats, Ints, Network
from engine.runtime.kernel import inline_kernel, lean_kernel, record_type

MAX_EXACT_STOPS = 9
"""A request with more stops is inserted only one stop at a time."""

FRAME = record_type(
    [(name, np.int64) for name in ("position", "node", "inserted", "next", "stop", "stop_position")]
    + [(name, np.float64) for name in ("time", "cost", "load")]
)
"""One level of the search, which began by inserting `stop` in front of `stop_position`.

The vehicle has started service at `node` at `time`, and is in front of `position`. It has served
the request's stops in the bit set `inserted`, which add `cost` and `load`. The request's stop with
index `next` is the next one to try.
"""
VISIT = record_type([("search", np.int64), ("time", np.float64), ("cost", np.float64)])
"""The time and the cost with which the search numbered `search` last reached a state."""


class ExactInsertionBuffers(NamedTuple):
    """The scratch arrays of the depth-first search."""

    min_detour: Floats
    """For each stop of the request and each position: the stop's smallest detour at that position
    or a later one. It is the cutoff if no detour is below that."""
    stack: np.ndarray
    """A FRAME for each level."""
    visits: np.ndarray
    """A VISIT for each position and each set of inserted stops."""


def new_exact_insertion_buffers(net: Network, solution: WorkingSolution) -> ExactInsertionBuffers:
    """Allocate buffers that are large enough for any request and any route."""
    max_stops = net.members.shape[1]
    positions = solution.stops.shape[1] + 1
    return ExactInsertionBuffers(
        min_detour=np.zeros((max_stops, positions)),
        stack=np.zeros(max_stops + 1, FRAME),
        visits=np.zeros((positions, 1 << min(max_stops, MAX_EXACT_STOPS)), VISIT),
    )


@inline_kernel
def insertion_bound(
    net: Network, solution: WorkingSolution, min_detour: Floats, request: int, k: int, cutoff: float
) -> float:
    """Return a lower bound on the insertion cost: the largest detour that any one stop needs.

    If the bound is below `cutoff`, then `min_detour` has been filled in for every stop.
    """
    size = solution.size[k]
    bound = -np.inf
    for member in range(stop_count(net, request) - 1, -1, -1):
        stop = net.members[request, member]
        opens, closes = net.earliest[stop], net.latest[stop] + EPSILON
        best = cutoff
        min_detour[member, size] = np.inf
        for position in range(size - 1, 0, -1):
            if (
                solution.latest_start[k, position] >= opens
                and solution.earliest_start[k, position - 1] <= closes
            ):
                cost = detour(net, solution, k, position, stop)
                if cost < best and fits_windows(net, solution, k, position, stop):
                    best = cost
            min_detour[member, position] = best
        bound = max(bound, best)
        if bound >= cutoff:
            break
    return bound


@lean_kernel
def exact_positions(
    net: Network,
    solution: WorkingSolution,
    buffers: ExactInsertionBuffers,
    request: int,
    k: int,
    cutoff: float,
    max_steps: int,
    positions: Ints,
) -> float:
    """Write the best positions in route k into `positions`, and return the cost that they add.

    Call `insertion_bound` first. The result is infinite if no insertion costs less than `cutoff`.
    After `max_steps` steps, the search returns the best insertion that it has found.
    """
    count = stop_count(net, request)
    all_pickups = (1 << (count - 1)) - 1
    # Each search has a new number, so the visits of earlier searches need not be cleared.
    buffers.visits[0, 0].search += 1
    search = buffers.visits[0, 0].search

    stack = buffers.stack
    root = stack[0]
    root.position, root.node = 1, net.start
    root.inserted = root.next = 0
    root.time = solution.earliest_start[k, 0]
    root.load = 0.0
    root.cost = -net.cost[net.start, solution.stops[k, 1]] if solution.size[k] > 2 else 0.0

    best_cost = cutoff
    depth = 0
    while depth >= 0 and max_steps > 0:
        frame = stack[depth]
        position = frame.position
        i, j = frame.node, solution.stops[k, position]
        member = frame.next
        while member < count and (frame.inserted >> member) & 1:
            member += 1

        # Serve one more stop between i and j: a pickup, or the delivery after all pickups.
        if member < count - 1 or (member < count and frame.inserted == all_pickups):
            frame.next = member + 1
            stop = net.members[request, member]
            time = max(frame.time + net.tau[i, stop], net.earliest[stop])
            cost = frame.cost + net.cost[i, stop]
            load = frame.load + net.load[stop]
            if (
                cost + net.cost[stop, j] >= best_cost
                or time > net.latest[stop] + EPSILON
                or time > solution.latest_start[k, position] - net.tau[stop, j]
                or solution.load[k, position - 1] + load > net.capacity + EPSILON
            ):
                continue
            max_steps -= 1
            child = stack[depth + 1]
            child.stop = child.node = stop
            child.stop_position = child.position = position
            child.inserted = frame.inserted | (1 << member)
            child.next = 0
            child.time, child.cost, child.load = time, cost, load
            if member < count - 1:
                depth += 1
                continue
            for level in range(count):
                propose(solution, level, stack[level + 1].stop, stack[level + 1].stop_position)
            if not net.has_limits or respects_limits(net, solution, k, count):
                best_cost = cost + net.cost[stop, j]
                for level in range(count):
                    positions[level, 0], positions[level, 1] = solution.proposal[level]
            continue

        # No stop is left to try here. Drive on to j, unless this state can be pruned.
        time = max(frame.time + net.tau[i, j], net.earliest[j])
        cost = frame.cost + net.cost[i, j]
        remaining_bound = 0.0
        for member in range(count):
            if not (frame.inserted >> member) & 1:
                remaining_bound = max(remaining_bound, buffers.min_detour[member, position + 1])
        visit = buffers.visits[position, frame.inserted]
        if (
            cost + remaining_bound >= best_cost
            or solution.load[k, position] + frame.load > net.capacity + EPSILON
            or (visit.search == search and visit.cost <= cost and visit.time <= time + EPSILON)
        ):
            depth -= 1
            continue
        visit.search, visit.cost, visit.time = search, cost, time
        frame.position, frame.node = position + 1, j
        frame.next = 0
        frame.time = time
        frame.cost = cost - net.cost[j, solution.stops[k, position + 1]]
    return best_cost if best_cost < cutoff else np.inf
