"""What a route of the general problem costs: `engine.problem.costs` as a kernel."""

import numpy as np

from engine.heuristics.chain_timing import chain_price
from engine.heuristics.draft import SLACK
from engine.heuristics.tension import Tension, add_row, least_price, new_tension
from engine.heuristics.terms import Terms
from engine.kernel import inline_kernel, lean_kernel
from engine.problem.network import Ints, Network

WHOLE = -2
"""In place of a request: none is only partly on the route."""


def room_for_timing(net: Network) -> Tension:
    nodes = int((net.request >= 0).sum()) + 3
    return new_tension(nodes, (4 + net.members.shape[1]) * nodes)


@lean_kernel
def route_cost(
    net: Network, terms: Terms, tension: Tension, route: Ints, partial: int, cutoff: float
) -> float:
    """`route` has the node of its kind at both ends. Infinite unless feasible and below `cutoff`.

    The cargo of the request `partial` counts only where it is certain to be on board.
    """
    i, last = route[0], len(route) - 1
    kind, may_serve = terms.kinds[i - net.start], terms.may_serve[i - net.start]
    time = begin = tension.labels[0]["time"] = terms.nodes[i]["opens"]
    distance = waiting = early = late = load = from_depot = 0.0
    own = peak = terms.nodes[net.members[partial, 0]]["from_depot"] if partial >= 0 else 0.0
    has_rides = False
    for position in range(1, last + 1):
        j = route[position]
        node, leg = terms.nodes[j], net.cost[i, j]
        arrival = time + terms.nodes[i]["service"] + leg / kind["speed"]
        time = tension.labels[position]["time"] = max(arrival, node["opens"])
        if time > node["closes"] + SLACK or (position < last and not may_serve[net.request[j]]):
            return np.inf
        distance, waiting, i = distance + leg, waiting + time - arrival, j
        early, late = early + max(0, net.earliest[j] - time), late + max(0, time - net.latest[j])
        has_rides |= net.ride[j] < np.inf
        if net.request[j] != partial:
            load, from_depot = load + net.load[j], from_depot + node["from_depot"]
            peak = max(peak, load)
        elif node["is_pickup"]:
            own += net.load[j]
            peak = max(peak, load + own)
    if from_depot + peak > kind["capacity"] + SLACK:
        return np.inf

    # No schedule is less late than the earliest, or shorter than one with no waiting.
    travel = kind["fixed"] + kind["rate"] * distance
    avoidable = min(waiting, kind["leaves_by"] - begin)
    span, lateness = time - begin - avoidable, terms.late * late if terms.late < np.inf else 0.0
    least = travel + lateness + terms.time * (span - terms.nodes[i]["service"])
    if span > kind["span"] + SLACK:
        least += terms.overtime * (span - kind["span"])
    if not least < cutoff:
        return np.inf
    gains_by_delay = avoidable > 0 and (terms.time > 0 or time - begin > kind["span"])
    if not (has_rides or gains_by_delay or (early > 0 and terms.early > 0)):
        return least

    # Without its rides and its limit on duration, a route is a chain. That often settles it.
    service = terms.nodes[i]["service"]
    price, span = chain_price(net, terms, tension.kinks, route, terms.time)
    least, is_settled = travel + price - terms.time * service, span <= kind["span"] + SLACK
    if least < cutoff and not is_settled and terms.overtime < np.inf:
        price, span = chain_price(net, terms, tension.kinks, route, terms.time + terms.overtime)
        least = max(least, travel + price - terms.time * service - terms.overtime * kind["span"])
        is_settled = span >= kind["span"]
    if not least < cutoff:
        return np.inf
    if is_settled and not has_rides:
        return least
    count = _write_rows(net, terms, tension, route)
    return travel + least_price(tension, last + 2, count, cutoff - travel)


@inline_kernel
def _write_rows(net: Network, terms: Terms, tension: Tension, route: Ints) -> int:
    """The nodes are the positions, and after them one that stands for time 0."""
    kind, last, zero, count = terms.kinds[route[0] - net.start], len(route) - 1, len(route), 0
    tension.labels[zero]["time"] = 0.0
    slack = SLACK / 4
    for a in range(last + 1):
        i, node = route[a], terms.nodes[route[a]]
        is_stop = 0 < a < last
        count = add_row(
            tension, count, a, zero, -net.earliest[i], terms.early if is_stop else np.inf
        )
        closes, price = (
            kind["leaves_by"] if a == 0 else net.latest[i],
            terms.late if is_stop else np.inf,
        )
        count = add_row(tension, count, zero, a, closes + slack * (price == np.inf), price)
        if a < last:
            gap = node["service"] + net.cost[i, route[a + 1]] / kind["speed"]
            count = add_row(tension, count, a + 1, a, -gap, np.inf)
        for b in range(a + 1, last if net.ride[i] < np.inf else 0):
            if net.request[route[b]] == net.request[i] and not terms.nodes[route[b]]["is_pickup"]:
                count = add_row(tension, count, a, b, net.ride[i] + slack, np.inf)
    span = kind["span"] + slack * (terms.overtime == np.inf)
    count = add_row(tension, count, 0, last, span, terms.overtime)
    return add_row(tension, count, 0, last, terms.nodes[route[0]]["service"], terms.time)
