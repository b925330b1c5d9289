"""The successor lifting (49) of subtour elimination. sigma(S): the deliveries of pickups in S."""

from collections.abc import Iterator

from engine.cuts.cut import Arcs, Cut, Family, Sketch, inside, members
from engine.cuts.lifted_sets import weak_sets
from engine.cuts.point import Point
from engine.preprocess.graph import Graph


def cut_for(graph: Graph, S: list[int]) -> Cut:
    sigma = {d for p, d in graph.pickups_and_deliveries if p in S}
    outside = {graph.start, *graph.stops} - set(S)
    arcs = [
        inside(S),
        Arcs(list(outside & sigma), S),
        Arcs(list(outside - sigma), list(sigma.intersection(S))),
    ]
    return Cut("(49)", arcs, len(S) - 1, {"S": S, "successors": sorted(sigma)})


def separate(point: Point) -> Iterator[Cut]:
    graph = point.graph
    successors = {p: [d] for p, d in graph.pickups_and_deliveries}
    return (cut_for(graph, S) for S in weak_sets(point, point.backward, graph.start, successors))


FAMILY = Family(
    name="successor",
    title="Successor lifting",
    explanation=(
        "A route's first step into a set can neither come from nor go to "
        "the delivery of a pickup in that set."
    ),
    latex=(
        r"x(S) + x(\bar S \cap \sigma(S) : S)"
        r" + x(\bar S \setminus \sigma(S) : S \cap \sigma(S)) \le |S| - 1"
    ),
    citation="Aziez et al. (2020), (49); Ropke et al. (2007), (31), corrected",
    correction="Ropke's (31) has a bar too many, and cuts off feasible plans.",
    separate=separate,
    sketch=Sketch(
        "Click the stops of the set S.",
        lambda graph, S: [cut_for(graph, S)],
        members("S"),
        fewest=1,
        is_always_valid=True,
    ),
)
