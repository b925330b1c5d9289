"""Paths from the depot to a delivery that miss one of its pickups (52).

By the degree rows, the cut asks for a unit of flow into S and d_r from the other stops. So a
minimum cut between a pickup and its delivery finds it, where the paper searches for paths.
"""

from collections.abc import Iterator

from engine.cuts.cut import Arcs, Cut, Family, Sketch, inside, members
from engine.cuts.point import Point
from engine.preprocess.graph import Graph


def cut_for(graph: Graph, S: list[int], d: int) -> Cut:
    missing = [p for p, own in graph.pickups_and_deliveries if own == d and p not in S]
    sets = {"S": S, "pickup": missing, "delivery": [d]}
    return Cut("(52)", [Arcs([graph.start], S), inside([*S, d])], len(S), sets)


def separate(point: Point) -> Iterator[Cut]:
    start = point.graph.start
    for p, d in point.graph.pickups_and_deliveries:
        side = point.trapped(point.backward, [d], p)
        if S := [i for i in side if i not in (start, d)]:
            yield cut_for(point.graph, S, d)


FAMILY = Family(
    name="drop-path",
    title="Depot-to-delivery paths",
    explanation="No route goes from the depot to a delivery through a set that lacks its pickup.",
    latex=r"x(0 : S) + x(S \cup \{d_r\}) \le |S| \quad P_r \not\subseteq S",
    citation="Aziez et al. (2020), (52)",
    separate=separate,
    sketch=Sketch(
        "Click the stops of the set S, and last the delivery.",
        lambda graph, stops: [cut_for(graph, stops[:-1], stops[-1])],
        members("S", "delivery"),
    ),
)
