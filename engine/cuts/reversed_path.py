"""Paths from a delivery to one of its own pickups (54), separated exactly.

By the degree rows, the cut says that whatever flows from d_r into S leaves S other than for p.
"""

from collections.abc import Iterator

import numpy as np

from engine.cuts.cut import Arcs, Cut, Family, Sketch, inside, members
from engine.cuts.min_cut import ZERO, Support
from engine.cuts.point import Point


def cut_for(d: int, S: list[int], p: int) -> Cut:
    sets = {"S": S, "pickup": [p], "delivery": [d]}
    return Cut("(54)", [Arcs([d], S), inside(S), Arcs(S, [p])], len(S), sets)


def separate(point: Point) -> Iterator[Cut]:
    end, x = point.graph.end, point.x
    tails, heads = np.nonzero(x > ZERO)
    for request in point.graph.requests:
        (d,) = request.deliveries
        # Flow that returns to d has left S too, so it counts as reaching the depot.
        support = Support.of_arcs(tails, np.where(heads == d, end, heads), x[tails, heads], end + 1)
        for p in request.pickups:
            side = point.trapped(support, [d], end, need=1 - x[d, p], closed=[p])
            if S := [i for i in side if i != d]:
                yield cut_for(d, S, p)


FAMILY = Family(
    name="reversed-path",
    title="Delivery-to-pickup paths",
    explanation="No route goes from a delivery through a set of stops to one of its own pickups.",
    latex=r"x(d_r : S) + x(S) + x(S : p) \le |S| \quad p \in P_r,\ \ p, d_r \notin S",
    citation="Aziez et al. (2020), (54)",
    separate=separate,
    sketch=Sketch(
        "Click the delivery, then the stops of the set S, and last the pickup.",
        lambda _, stops: [cut_for(stops[0], stops[1:-1], stops[-1])],
        members("delivery", "S", "pickup"),
        fewest=3,
    ),
)
