"""Arcs between two requests that cannot both be used (59)-(62), separated by inspection.

An arc from a pickup of r to the delivery of s, or from that delivery to a pickup of r, means that
s is delivered before r. The four rows cannot be merged into one when a request has two pickups.
"""

from collections.abc import Iterator
from itertools import product

import numpy as np

from engine.cuts.cut import Arcs, Cut, Family, Sketch
from engine.cuts.point import LEAST_VIOLATION, Point
from engine.preprocess.graph import Graph
from engine.problem.instance import Request

EQUATIONS = (("(59)", "(60)"), ("(61)", "(62)"))


def separate(point: Point) -> Iterator[Cut]:
    requests = point.graph.requests
    deliveries = [request.deliveries[0] for request in requests]
    pickups = point.graph.precedes[:, deliveries].T
    into, out_of = pickups @ point.x[:, deliveries], pickups @ point.x[deliveries].T
    for (a, first), (b, second) in product(enumerate((into, out_of)), repeat=2):
        for m, n in np.argwhere(np.triu(first + second.T > 1 + LEAST_VIOLATION, 1)):
            yield _cut_for(requests[m], requests[n], a, b)


def _cut_for(r: Request, s: Request, a: int, b: int) -> Cut:
    arcs = [_delivered_after(r, s)[a], _delivered_after(s, r)[b]]
    return Cut(EQUATIONS[a][b], arcs, 1, {"first": r.stops, "second": s.stops})


def _sketch(graph: Graph, stops: list[int]) -> list[Cut]:
    r, s = (graph.instance.request_of[stop] for stop in (stops[0], stops[-1]))
    return [_cut_for(r, s, a, b) for a, b in product(range(2), repeat=2)]


def _delivered_after(r: Request, s: Request) -> tuple[Arcs, Arcs]:
    return Arcs(r.pickups, s.deliveries), Arcs(s.deliveries, r.pickups)


FAMILY = Family(
    name="crossed-requests",
    title="Crossed requests",
    explanation="Of two requests only one is delivered first, so arcs that imply both cannot mix.",
    latex=(
        r"\begin{aligned}"
        r"x(P_r : d_s) + x(P_s : d_r) &\le 1 \\ x(P_r : d_s) + x(d_r : P_s) &\le 1 \\"
        r"x(d_s : P_r) + x(P_s : d_r) &\le 1 \\ x(d_s : P_r) + x(d_r : P_s) &\le 1"
        r"\end{aligned}"
    ),
    citation="Aziez et al. (2020), (59)-(62)",
    separate=separate,
    sketch=Sketch(
        "Click one stop of each of two requests.",
        _sketch,
        lambda cut: [min(stops) for stops in cut.sets.values()],
    ),
)
