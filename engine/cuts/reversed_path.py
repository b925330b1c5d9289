"""Paths from a delivery to one of its own pickups: Aziez et al. (2020), (54).

    x(d_r : S) + x(S) + x(S : p) <= |S|

Here p is a pickup of request r, and S is a set of stops that contains neither p nor d_r.

By the degree constraints, the cut says that at least as much flow leaves S for nodes other than p
as enters S from d_r. The separation is exact: it finds a minimum cut between d_r and E in the
support graph without p.
"""

from collections.abc import Iterator

import numpy as np

from engine.cuts import symbols
from engine.cuts.cut import Arcs, Cut, CutFamily, CutTemplate, inside, stops_of_sets
from engine.cuts.min_cut import FLOW_TOLERANCE, SupportGraph
from engine.cuts.point import Point


def cut_for(d: int, S: list[int], p: int) -> Cut:
    """Return the cut that forbids every path from the delivery d through S to its pickup p."""
    sets = {"S": S, "pickup": [p], "delivery": [d]}
    return Cut("(54)", [Arcs([d], S), inside(S), Arcs(S, [p])], len(S), sets)  # Aziez (54)


def separate(point: Point) -> Iterator[Cut]:
    """Yield the most violated cut for each pickup that has one."""
    end, x = point.graph.end, point.x
    tails, heads = np.nonzero(x > FLOW_TOLERANCE)
    for request in point.graph.requests:
        (d,) = request.deliveries
        # Flow that returns to d has left S too, so the arcs into d are redirected to the depot.
        redirected = np.where(heads == d, end, heads)
        support = SupportGraph.of_arcs(tails, redirected, x[tails, heads], end + 1)
        for p in request.pickups:
            source_side = point.min_cut_set(support, [d], end, required=1 - x[d, p], blocked=[p])
            if S := [i for i in source_side if i != d]:
                yield cut_for(d, S, p)


FAMILY = CutFamily(
    name="reversed-path",
    title="Delivery-to-pickup paths",
    explanation="No route goes from a delivery through a set of stops to one of its own pickups.",
    latex=r"x(d_r : S) + x(S) + x(S : p) \le |S| \quad p \in P_r,\ \ p, d_r \notin S",
    symbols=(symbols.INSIDE, symbols.SIZE, symbols.BETWEEN, symbols.REQUEST),
    conditions=(
        "$p$ is a pickup of request $r$. $S$ is a set of stops that contains neither $p$ nor $d_r$."
    ),
    proof=(
        "Each stop of $S$ is left exactly once, so the last two sums are together at most $|S|$. "
        "The left side could only reach $|S| + 1$ if a route went from $d_r$ into $S$, and every "
        "arc out of a stop of $S$ led to $S$ or to $p$. That route would reach the pickup $p$ "
        "after its delivery."
    ),
    citation="Aziez et al. (2020), (54)",
    separate=separate,
    template=CutTemplate(
        "Click the delivery, then the stops of the set S, and last the pickup.",
        lambda _, stops: [cut_for(stops[0], stops[1:-1], stops[-1])],
        stops_of_sets("delivery", "S", "pickup"),
        min_clicks=3,
    ),
)
