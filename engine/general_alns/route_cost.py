"""The cost of a route of the general problem: `engine.problem.costs` as a kernel."""

from typing import NamedTuple

import numpy as np

from engine.general_alns.data import GeneralNetwork, GeneralProblemData
from engine.neighbourhoods.solution import EPSILON, max_route_size
from engine.problem.network import Ints
from engine.runtime.kernel import inline_kernel, lean_kernel
from engine.scheduling.chain_schedule import ChainData, chain_schedule_cost, new_breakpoints
from engine.scheduling.min_cost_circulation import (
    CirculationBuffers,
    add_time_constraint,
    min_total_penalty,
    new_circulation_buffers,
)

NO_PARTIAL_REQUEST = -2
"""The value of `partial_request` if every request on the route has all its stops there."""


class ScheduleBuffers(NamedTuple):
    """The scratch arrays of the two ways to find the cheapest schedule."""

    breakpoints: np.ndarray
    circulation: CirculationBuffers


def new_schedule_buffers(net: GeneralNetwork) -> ScheduleBuffers:
    """Allocate buffers that are large enough for a route with every stop."""
    nodes = max_route_size(net) + 1  # One more node stands for time 0.
    constraints = (4 + net.members.shape[1]) * nodes
    return ScheduleBuffers(new_breakpoints(nodes), new_circulation_buffers(nodes, constraints))


@lean_kernel
def route_cost(
    net: GeneralNetwork,
    data: GeneralProblemData,
    buffers: ScheduleBuffers,
    route: Ints,
    partial_request: int,
    cutoff: float,
) -> float:
    """Return the cost of a route with its cheapest schedule.

    `route` has the node of its kind at both ends. The result is infinite unless the route is
    feasible and costs less than `cutoff`. Only some stops of `partial_request` are on the route, so
    its cargo counts only where it is certain to be on board. Its other stops may still come between
    two stops that have no road.
    """
    i, last = route[0], len(route) - 1
    kind, may_serve = data.kinds[i - net.start], data.may_serve[i - net.start]
    labels = buffers.circulation.labels

    # Follow the earliest schedule. Its times are also good first labels for the circulation.
    time = first_start = labels[0]["time"] = kind["earliest_departure"]
    distance = waiting = earliness = lateness = load = from_depot = partial_load = 0.0
    if partial_request >= 0:
        partial_load = data.nodes[net.members[partial_request, 0]]["from_depot"]
    peak_load = partial_load
    has_ride_limits = False
    for position in range(1, last + 1):
        j = route[position]
        node = data.nodes[j]
        arrival = time + data.nodes[i]["service"] + net.distance[i, j] / kind["speed"]
        time = max(arrival, node["opens"])
        labels[position]["time"] = time
        if time > node["closes"] + EPSILON or (position < last and not may_serve[net.request[j]]):
            return np.inf
        if partial_request == NO_PARTIAL_REQUEST and not net.has_road[i, j]:
            return np.inf
        distance += net.distance[i, j]
        waiting = waiting + time - arrival
        earliness += max(0, net.earliest[j] - time)
        lateness += max(0, time - net.latest[j])
        has_ride_limits |= net.ride[j] < np.inf
        if net.request[j] != partial_request:
            load += net.load[j]
            from_depot += node["from_depot"]
            peak_load = max(peak_load, load)
        elif node["is_pickup"]:
            partial_load += net.load[j]
            peak_load = max(peak_load, load + partial_load)
        i = j
    if from_depot + peak_load > kind["capacity"] + EPSILON:
        return np.inf

    # No schedule is less late than the earliest one, or shorter than one without waiting. This
    # gives a lower bound, which is the exact cost unless a later start can help.
    depot_service = data.nodes[i]["service"]
    travel_cost = kind["fixed_cost"] + kind["distance_cost"] * distance
    avoidable_waiting = min(waiting, kind["latest_departure"] - first_start)
    span = time - first_start - avoidable_waiting
    lateness_cost = data.late_penalty * lateness if data.late_penalty < np.inf else 0.0
    bound = travel_cost + lateness_cost + data.time_cost * (span - depot_service)
    if span > kind["max_span"] + EPSILON:
        bound += data.overtime_penalty * (span - kind["max_span"])
    if not bound < cutoff:
        return np.inf
    span_matters = data.time_cost > 0 or time - first_start > kind["max_span"]
    gains_by_delay = avoidable_waiting > 0 and span_matters
    if not (has_ride_limits or gains_by_delay or (earliness > 0 and data.early_penalty > 0)):
        return bound

    # Without its limits on rides and on duration, the route is a chain. That gives a better bound,
    # which is often exact.
    chain = ChainData(
        net.earliest,
        net.latest,
        data.nodes["service"],
        net.distance,
        kind["speed"],
        kind["earliest_departure"],
        kind["latest_departure"],
        data.early_penalty,
        data.late_penalty,
    )
    cost, span = chain_schedule_cost(chain, buffers.breakpoints, route, data.time_cost)
    bound = travel_cost + cost - data.time_cost * depot_service
    is_exact = span <= kind["max_span"] + EPSILON
    if bound < cutoff and not is_exact and data.overtime_penalty < np.inf:
        span_cost = data.time_cost + data.overtime_penalty
        cost, span = chain_schedule_cost(chain, buffers.breakpoints, route, span_cost)
        regular_time_refund = data.overtime_penalty * kind["max_span"]
        bound = max(
            bound, travel_cost + cost - data.time_cost * depot_service - regular_time_refund
        )
        is_exact = span >= kind["max_span"]
    if not bound < cutoff:
        return np.inf
    if is_exact and not has_ride_limits:
        return bound

    graph = buffers.circulation
    count = _add_time_constraints(net, data, graph, route)
    return travel_cost + min_total_penalty(graph, last + 2, count, cutoff - travel_cost)


@inline_kernel
def _add_time_constraints(
    net: GeneralNetwork, data: GeneralProblemData, graph: CirculationBuffers, route: Ints
) -> int:
    """Write every constraint on the route's start times into the graph, and return their number.

    The nodes of the graph are the positions of the route, and then one that stands for time 0.
    """
    kind = data.kinds[route[0] - net.start]
    last, zero = len(route) - 1, len(route)
    graph.labels[zero]["time"] = 0.0
    tolerance = EPSILON / 4  # It is added to hard upper limits only.
    count = 0
    for a in range(last + 1):
        i = route[a]
        is_stop = 0 < a < last

        # The window: earliest <= T_a <= latest.
        early_penalty = data.early_penalty if is_stop else np.inf
        late_penalty = data.late_penalty if is_stop else np.inf
        earliest = kind["earliest_departure"] if a == 0 else net.earliest[i]
        latest = kind["latest_departure"] if a == 0 else net.latest[i]
        if late_penalty == np.inf:
            latest += tolerance
        count = add_time_constraint(graph, count, a, zero, -earliest, early_penalty)
        count = add_time_constraint(graph, count, zero, a, latest, late_penalty)

        # Service and travel: T_(a+1) >= T_a + tau.
        if a < last:
            tau = data.nodes[i]["service"] + net.distance[i, route[a + 1]] / kind["speed"]
            count = add_time_constraint(graph, count, a + 1, a, -tau, np.inf)

        # The rides to the deliveries of the same request: T_b - T_a <= ride.
        if net.ride[i] < np.inf:
            for b in range(a + 1, last):
                j = route[b]
                if net.request[j] == net.request[i] and not data.nodes[j]["is_pickup"]:
                    count = add_time_constraint(graph, count, a, b, net.ride[i] + tolerance, np.inf)

    # The span pays for overtime above its limit, and for all time after the service at the depot.
    max_span = kind["max_span"]
    if data.overtime_penalty == np.inf:
        max_span += tolerance
    count = add_time_constraint(graph, count, 0, last, max_span, data.overtime_penalty)
    depot_service = data.nodes[route[0]]["service"]
    return add_time_constraint(graph, count, 0, last, depot_service, data.time_cost)
