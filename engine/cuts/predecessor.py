"""Predecessor inequalities: Aziez et al. (2020), (50), which is Ropke et al. (2007), (30).

    x(S) + x(S : ~S & pi(S)) + x(S & pi(S) : ~S - pi(S)) <= |S| - 1    for every set S of stops

This lifts subtour elimination. pi(S) holds the pickups whose delivery is in S, and ~S includes the
depot. Ropke's (30) misprints the last term with ~S & pi(S) as its tails, which removes feasible
plans.

The separation is a heuristic: see `lifted_subtour_search.py`.
"""

from collections.abc import Iterator

from engine.cuts import symbols
from engine.cuts.cut import Arcs, Cut, CutFamily, CutTemplate, inside, stops_of_sets
from engine.cuts.lifted_subtour_search import violated_sets
from engine.cuts.point import Point
from engine.preprocess.graph import Graph


def cut_for(graph: Graph, S: list[int]) -> Cut:
    """Return the predecessor inequality on the set S."""
    pi = {p for p, d in graph.pickups_and_deliveries if d in S}
    outside = {*graph.stops, graph.end} - set(S)
    arcs = [
        inside(S),
        Arcs(S, list(outside & pi)),
        Arcs(list(pi.intersection(S)), list(outside - pi)),
    ]
    return Cut("(50)", arcs, len(S) - 1, {"S": S, "predecessors": sorted(pi)})  # Aziez (50)


def separate(point: Point) -> Iterator[Cut]:
    """Yield a cut for each set that too little flow leaves without using its predecessors."""
    graph = point.graph
    predecessors = {request.deliveries[0]: request.pickups for request in graph.requests}
    for S in violated_sets(point, point.forward, graph.end, predecessors):
        yield cut_for(graph, S)


FAMILY = CutFamily(
    name="predecessor",
    title="Predecessor lifting",
    explanation=(
        "The last arc on which a route leaves a set cannot start or end at a pickup whose delivery "
        "is in that set."
    ),
    latex=(
        r"x(S) + x(S : \bar S \cap \pi(S))"
        r" + x(S \cap \pi(S) : \bar S \setminus \pi(S)) \le |S| - 1"
    ),
    symbols=(symbols.INSIDE, symbols.SIZE, symbols.BETWEEN, symbols.OUTSIDE, symbols.PREDECESSORS),
    conditions="$S$ is a set of stops, and is not empty.",
    proof=(
        "Each stop of $S$ is left exactly once. So $|S|$ minus the left side is the number of "
        r"arcs that leave $S$ and have neither end in $\pi(S)$. Take the last arc on which some "
        "route leaves $S$. That route makes no later delivery in $S$, so neither end of the arc "
        r"is a pickup in $\pi(S)$. The number is therefore at least 1."
    ),
    citation="Aziez et al. (2020), (50); Ropke et al. (2007), (30), corrected",
    correction=(
        "Ropke's (30) has one complement bar too many. As printed, it cuts off feasible plans."
    ),
    separate=separate,
    template=CutTemplate(
        "Click the stops of the set S.",
        lambda graph, S: [cut_for(graph, S)],
        stops_of_sets("S"),
        min_clicks=1,
        is_always_valid=True,
    ),
)
