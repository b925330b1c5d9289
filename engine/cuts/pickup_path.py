"""Paths from a pickup to the depot that miss its delivery (53): the mirror image of (52)."""

from collections.abc import Iterator

from engine.cuts.cut import Arcs, Cut, Family, Sketch, inside, members
from engine.cuts.point import Point
from engine.preprocess.graph import Graph


def cut_for(graph: Graph, p: int, S: list[int]) -> Cut:
    sets = {"S": S, "pickup": [p], "delivery": [int(graph.net.delivery[p])]}
    return Cut("(53)", [inside([p, *S]), Arcs(S, [graph.end])], len(S), sets)


def separate(point: Point) -> Iterator[Cut]:
    end = point.graph.end
    for p, d in point.graph.pickups_and_deliveries:
        side = point.trapped(point.forward, [p], d)
        if S := [i for i in side if i not in (p, end)]:
            yield cut_for(point.graph, p, S)


FAMILY = Family(
    name="pickup-path",
    title="Pickup-to-depot paths",
    explanation="No route goes from a pickup to the depot through a set that lacks its delivery.",
    latex=r"x(S \cup \{p\}) + x(S : E) \le |S| \quad p \in P_r,\ \ p, d_r \notin S",
    citation="Aziez et al. (2020), (53)",
    separate=separate,
    sketch=Sketch(
        "Click the pickup, and then the stops of the set S.",
        lambda graph, stops: [cut_for(graph, stops[0], stops[1:])],
        members("pickup", "S"),
    ),
)
