"""A request alone in its cluster takes its cheapest route (58).

This is an optimality cut: it removes feasible plans, but keeps an optimal one, provided that the
cheapest route is chosen with both depot legs counted.
"""

from collections.abc import Iterator
from itertools import pairwise

from engine.cuts.cut import Cut, Family
from engine.cuts.point import Point
from engine.formulations.model import Key
from engine.problem.features import MPDPTW_FEATURES


def separate(point: Point) -> Iterator[Cut]:
    graph = point.graph
    for k in range(len(graph.requests)):
        if point.values.get(("y", k, k), 0) > 0 and (stops := graph.small_routes.cheapest(k)):
            F = (graph.start, *stops, graph.end)
            arcs = len(F) - 1
            terms: dict[Key, float] = {("x", i, j, k): -1 for i, j in pairwise(F)}
            terms |= {("y", r, k): arcs if r == k else -arcs for r in range(len(graph.requests))}
            yield Cut("(58)", [], 0, path=F, others=terms)


FAMILY = Family(
    name="lone-request",
    title="Lone requests",
    explanation=(
        "A request that has a vehicle to itself may as well take its cheapest route: "
        "this removes feasible plans, but keeps an optimal one."
    ),
    latex=r"\sum_{(i,j) \in F_k} x_{ij}^k \ge |A(F_k)| \Big( y_{kk} - \sum_{r \ne k} y_{rk} \Big)",
    citation="Aziez et al. (2020), (58)",
    correction=(
        "It is an optimality cut, and no valid inequality. It keeps an optimum because both depot "
        "legs are counted."
    ),
    separate=separate,
    as_added=r"|A(F_k)| \big( y_{kk} - \sum_{r \ne k} y_{rk} \big) - x^k(A(F_k)) \le 0",
    handles=MPDPTW_FEATURES,
    only_for=("arf",),
    keeps_every_plan=False,
)
