"""A request that has a vehicle to itself takes its cheapest route: Aziez et al. (2020), (58).

    x^k(A(F_k)) >= |A(F_k)| (y_kk - the sum of y_rk over r != k)

It needs the variables of the representatives formulation. There y_rk says that request r is in the
cluster of request k, and x^k is the flow of that cluster. A(F_k) holds the arcs of the cheapest
feasible route F_k that serves only request k.

The paper calls it a valid inequality, but it is an optimality cut: it removes feasible plans. It
keeps an optimal one only if the cost of F_k includes the arcs from and to the depot, as it does
here.

There is one inequality for each request, so the separation simply lists them.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from engine.cuts.cut import Cut, CutFamily
from engine.cuts.point import Point
from engine.formulations.model import Key
from engine.preprocess.graph import Graph
from engine.problem.features import MPDPTW_FEATURES, NETWORK_FEATURES


def cut_for(graph: Graph, k: int, F: Sequence[int]) -> Cut:
    """Return the cut for request k, whose cheapest route from 0 to E is F."""
    A = list(pairwise(F))
    # Aziez (58), written as |A| y_kk - |A| (sum of the other y_rk) - x^k(A) <= 0
    terms: dict[Key, float] = {("x", i, j, k): -1 for i, j in A}
    for r in range(len(graph.requests)):
        terms["y", r, k] = len(A) if r == k else -len(A)
    return Cut("(58)", [], 0, path=F, other_terms=terms)


def separate(point: Point) -> Iterator[Cut]:
    """Yield the cut of each request k that has y_kk > 0 and a known cheapest route."""
    graph = point.graph
    for k in range(len(graph.requests)):
        if point.values.get(("y", k, k), 0) > 0:
            stops = graph.small_routes.cheapest(k)
            if stops:
                yield cut_for(graph, k, (graph.start, *stops, graph.end))


FAMILY = CutFamily(
    name="lone-request",
    title="Lone requests",
    explanation=(
        "A request that has a vehicle to itself must take its cheapest route, which removes "
        "feasible plans but keeps an optimal one."
    ),
    latex=r"\sum_{(i,j) \in F_k} x_{ij}^k \ge |A(F_k)| \Big( y_{kk} - \sum_{r \ne k} y_{rk} \Big)",
    symbols=(
        "$y_{rk}$ is 1 if request $r$ is on the route whose first request in the numbering is $k$.",
        "$x_{ij}^k$ is 1 if that route uses the arc from $i$ to $j$.",
        (
            "$F_k$ is the cheapest feasible route that serves only request $k$, and $|A(F_k)|$ is "
            "the number of its arcs."
        ),
    ),
    conditions="The cost of $F_k$ includes its arcs from and to the depot.",
    proof=(
        "The bracket is 1 if request $k$ has a vehicle to itself, and at most 0 otherwise. So the "
        "inequality only says that such a request takes the route $F_k$. In an optimal plan, "
        "replace the route of each such request by its $F_k$. The plan stays feasible and costs "
        "no more. So an optimal plan remains, although other feasible plans are removed."
    ),
    citation="Aziez et al. (2020), (58)",
    correction=(
        "This is an optimality cut, not a valid inequality. It keeps an optimal plan because the "
        "cost of the route includes the arcs from and to the depot."
    ),
    separate=separate,
    as_added=r"|A(F_k)| \big( y_{kk} - \sum_{r \ne k} y_{rk} \big) - x^k(A(F_k)) \le 0",
    handles=MPDPTW_FEATURES | NETWORK_FEATURES,
    only_for=("arf",),
    keeps_every_plan=False,
)
