"""Requests that no vehicle can serve, even with nothing else to do, and why."""

from collections.abc import Iterator

from engine.preprocess.graph import Graph
from engine.problem.amounts import TOLERANCE
from engine.problem.instance import Request
from engine.problem.network import Network


def unservable_requests(graph: Graph) -> list[str]:
    """One sentence for each such request. Any of them makes the instance infeasible."""
    sentences = []
    for request, servable in zip(graph.requests, graph.small_routes.lone.servable, strict=True):
        cause = next(_plain_causes(graph.given, request), None)
        if cause is None and not servable:
            stops = ", ".join(map(str, request.pickups))
            limits = ", keeps to the limits on ride and route duration," * graph.given.has_limits
            cause = (
                f"no order of its pickups ({stops}) and its delivery ({request.deliveries[0]}) "
                f"keeps every window{limits} and is back before the depot closes"
            )
        if cause is not None:
            sentences.append(f"Request {request.name} cannot be served: {cause}.")
    return sentences


def _plain_causes(net: Network, request: Request) -> Iterator[str]:
    load = sum(net.load[p] for p in request.pickups)
    if load > net.capacity + TOLERANCE:
        yield f"its pickups load {load:g} in all, above the capacity of {net.capacity:g}"

    for p in request.pickups if request.ride_limit is not None else ():
        d, limit = request.deliveries[0], request.ride_limit or 0.0
        least = max(net.soonest[p, d], net.earliest[d] - net.latest[p]) - (net.ride[p] - limit)
        if least > limit + TOLERANCE:
            yield f"the ride from {p} to {d} takes at least {least:g}, above its limit of {limit:g}"

    begin: dict[int, float] = {}
    for k in request.stops:
        arrival, origin = net.earliest[net.start] + net.soonest[net.start, k], "the depot"
        for p in request.pickups if k in request.deliveries else ():
            if begin[p] + net.soonest[p, k] > arrival:
                arrival, origin = begin[p] + net.soonest[p, k], f"pickup {p}"
        begin[k] = max(arrival, net.earliest[k])
        back = begin[k] + net.soonest[k, net.end]
        if arrival > net.latest[k] + TOLERANCE:
            yield (
                f"coming straight from {origin}, a vehicle reaches stop {k} at {arrival:g}, "
                f"after its window closes at {net.latest[k]:g}"
            )
        if back > net.latest[net.end] + TOLERANCE:
            yield (
                f"after stop {k}, a vehicle is back at {back:g} at the earliest, "
                f"and the depot closes at {net.latest[net.end]:g}"
            )
