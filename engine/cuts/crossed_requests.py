"""Arcs between two requests that cannot both be used: Aziez et al. (2020), (59)-(62).

For two different requests r and s:

    x(P_r : d_s) + x(P_s : d_r) <= 1    (59)
    x(P_r : d_s) + x(d_r : P_s) <= 1    (60)
    x(d_s : P_r) + x(P_s : d_r) <= 1    (61)
    x(d_s : P_r) + x(d_r : P_s) <= 1    (62)

An arc between a pickup of r and the delivery of s, in either direction, means that s is delivered
before r. The second term of each inequality means the opposite. The four cannot be merged into one
sum, which would remove feasible plans when a request has several pickups.

The separation is exact: it evaluates all four for every pair of requests.
"""

from collections.abc import Iterator
from itertools import product

import numpy as np

from engine.cuts import symbols
from engine.cuts.cut import Arcs, Cut, CutFamily, CutTemplate
from engine.cuts.point import MIN_VIOLATION, Point
from engine.preprocess.graph import Graph
from engine.problem.instance import Request

EQUATIONS = ("(59)", "(60)", "(61)", "(62)")


def cut_for(equation: str, r: Request, s: Request) -> Cut:
    """Return one of the four inequalities for the requests r and s."""
    P_r, d_r = r.pickups, r.deliveries
    P_s, d_s = s.pickups, s.deliveries
    left_sides = {
        "(59)": [Arcs(P_r, d_s), Arcs(P_s, d_r)],  # Aziez (59)
        "(60)": [Arcs(P_r, d_s), Arcs(d_r, P_s)],  # Aziez (60)
        "(61)": [Arcs(d_s, P_r), Arcs(P_s, d_r)],  # Aziez (61)
        "(62)": [Arcs(d_s, P_r), Arcs(d_r, P_s)],  # Aziez (62)
    }
    return Cut(equation, left_sides[equation], 1, {"first": r.stops, "second": s.stops})


def separate(point: Point) -> Iterator[Cut]:
    """Yield every violated inequality of the four kinds."""
    requests = point.graph.requests
    deliveries = [request.deliveries[0] for request in requests]
    is_pickup_of = point.graph.precedes[:, deliveries].T
    to_delivery = is_pickup_of @ point.x[:, deliveries]  # Element [r, s] is x(P_r : d_s).
    from_delivery = is_pickup_of @ point.x[deliveries].T  # Element [r, s] is x(d_s : P_r).
    terms = product((to_delivery, from_delivery), repeat=2)
    for equation, (first, second) in zip(EQUATIONS, terms, strict=True):
        is_violated = first + second.T > 1 + MIN_VIOLATION
        for r, s in np.argwhere(np.triu(is_violated, 1)):
            yield cut_for(equation, requests[r], requests[s])


def _from_clicks(graph: Graph, stops: list[int]) -> list[Cut]:
    """Return all four inequalities for the requests of the first and the last click."""
    request_of = graph.instance.request_of
    r, s = request_of[stops[0]], request_of[stops[-1]]
    return [cut_for(equation, r, s) for equation in EQUATIONS]


FAMILY = CutFamily(
    name="crossed-requests",
    title="Crossed requests",
    explanation=(
        "Only one of two requests can be delivered first, so arcs that imply opposite orders "
        "cannot both be used."
    ),
    latex=(
        r"\begin{aligned}"
        r"x(P_r : d_s) + x(P_s : d_r) &\le 1 \\ x(P_r : d_s) + x(d_r : P_s) &\le 1 \\"
        r"x(d_s : P_r) + x(P_s : d_r) &\le 1 \\ x(d_s : P_r) + x(d_r : P_s) &\le 1"
        r"\end{aligned}"
    ),
    symbols=(symbols.BETWEEN, symbols.REQUEST),
    conditions="$r$ and $s$ are two different requests.",
    proof=(
        "A delivery is entered once and left once, so each of the two sums is at most 1. An arc "
        "between a pickup of $r$ and $d_s$, in either direction, puts both requests on one route, "
        "with $d_s$ before $d_r$. An arc between a pickup of $s$ and $d_r$ puts $d_r$ before "
        "$d_s$. So the two sums cannot both be 1."
    ),
    citation="Aziez et al. (2020), (59)-(62)",
    separate=separate,
    template=CutTemplate(
        "Click one stop of each of two requests.",
        _from_clicks,
        lambda cut: [min(stops) for stops in cut.sets.values()],
    ),
)
