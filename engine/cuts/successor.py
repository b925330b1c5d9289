"""Successor inequalities: Aziez et al. (2020), (49), which is Ropke et al. (2007), (31).

    x(S) + x(~S & sigma(S) : S) + x(~S - sigma(S) : S & sigma(S)) <= |S| - 1

This lifts subtour elimination, for every set S of stops. sigma(S) holds the deliveries that have a
pickup in S, and ~S includes the depot. Ropke's (31) misprints the last term with ~S & sigma(S) as
its heads, which removes feasible plans.

The separation is a heuristic: see `lifted_subtour_search.py`.
"""

from collections.abc import Iterator

from engine.cuts import symbols
from engine.cuts.cut import Arcs, Cut, CutFamily, CutTemplate, inside, stops_of_sets
from engine.cuts.lifted_subtour_search import violated_sets
from engine.cuts.point import Point
from engine.preprocess.graph import Graph


def cut_for(graph: Graph, S: list[int]) -> Cut:
    """Return the successor inequality on the set S."""
    sigma = {d for p, d in graph.pickups_and_deliveries if p in S}
    outside = {graph.start, *graph.stops} - set(S)
    arcs = [
        inside(S),
        Arcs(list(outside & sigma), S),
        Arcs(list(outside - sigma), list(sigma.intersection(S))),
    ]
    return Cut("(49)", arcs, len(S) - 1, {"S": S, "successors": sorted(sigma)})  # Aziez (49)


def separate(point: Point) -> Iterator[Cut]:
    """Yield a cut for each set that too little flow enters without using its successors."""
    graph = point.graph
    successors = {p: [d] for p, d in graph.pickups_and_deliveries}
    for S in violated_sets(point, point.backward, graph.start, successors):
        yield cut_for(graph, S)


FAMILY = CutFamily(
    name="successor",
    title="Successor lifting",
    explanation=(
        "The first arc on which a route enters a set cannot start or end at a delivery that has a "
        "pickup in that set."
    ),
    latex=(
        r"x(S) + x(\bar S \cap \sigma(S) : S)"
        r" + x(\bar S \setminus \sigma(S) : S \cap \sigma(S)) \le |S| - 1"
    ),
    symbols=(symbols.INSIDE, symbols.SIZE, symbols.BETWEEN, symbols.OUTSIDE, symbols.SUCCESSORS),
    conditions="$S$ is a set of stops, and is not empty.",
    proof=(
        "Each stop of $S$ is entered exactly once. So $|S|$ minus the left side is the number of "
        r"arcs that enter $S$ and have neither end in $\sigma(S)$. Take the first arc on which "
        "some route enters $S$. That route has not yet visited a pickup in $S$, so neither end of "
        r"the arc is a delivery in $\sigma(S)$. The number is therefore at least 1."
    ),
    citation="Aziez et al. (2020), (49); Ropke et al. (2007), (31), corrected",
    correction=(
        "Ropke's (31) has one complement bar too many. As printed, it cuts off feasible plans."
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
