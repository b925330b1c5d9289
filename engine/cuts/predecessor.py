"""The predecessor lifting (50) of subtour elimination. pi(S): the pickups of deliveries in S."""

from collections.abc import Iterator

from engine.cuts.cut import Arcs, Cut, Family, Sketch, inside, members
from engine.cuts.lifted_sets import weak_sets
from engine.cuts.point import Point
from engine.preprocess.graph import Graph


def cut_for(graph: Graph, S: list[int]) -> Cut:
    pi = {p for p, d in graph.pickups_and_deliveries if d in S}
    outside = {*graph.stops, graph.end} - set(S)
    arcs = [
        inside(S),
        Arcs(S, list(outside & pi)),
        Arcs(list(pi.intersection(S)), list(outside - pi)),
    ]
    return Cut("(50)", arcs, len(S) - 1, {"S": S, "predecessors": sorted(pi)})


def separate(point: Point) -> Iterator[Cut]:
    graph = point.graph
    predecessors = {request.deliveries[0]: request.pickups for request in graph.requests}
    return (cut_for(graph, S) for S in weak_sets(point, point.forward, graph.end, predecessors))


FAMILY = Family(
    name="predecessor",
    title="Predecessor lifting",
    explanation=(
        "A route's last step out of a set can neither come from nor go to "
        "a pickup of a delivery in that set."
    ),
    latex=(
        r"x(S) + x(S : \bar S \cap \pi(S))"
        r" + x(S \cap \pi(S) : \bar S \setminus \pi(S)) \le |S| - 1"
    ),
    citation="Aziez et al. (2020), (50); Ropke et al. (2007), (30), corrected",
    correction="Ropke's (30) has a bar too many, and cuts off feasible plans.",
    separate=separate,
    sketch=Sketch(
        "Click the stops of the set S.",
        lambda graph, S: [cut_for(graph, S)],
        members("S"),
        fewest=1,
        is_always_valid=True,
    ),
)
