"""Pairing and precedence (16), separated exactly.

The paper asks for all of a request's pickups in S, which lets a route deliver before the last of
them is collected. One pickup is enough. By the degree rows the cut then says that a unit of flow
goes from that pickup to its delivery.
"""

from collections.abc import Iterator

from engine.cuts.cut import Cut, Family, Sketch, inside
from engine.cuts.point import Point
from engine.preprocess.graph import Graph


def cut_for(S: list[int], pair: dict[str, list[int]]) -> Cut:
    return Cut("(16)", [inside(S)], len(S) - 2, {"S": S, **pair})


def separate(point: Point) -> Iterator[Cut]:
    for p, d in point.graph.pickups_and_deliveries:
        if S := point.trapped(point.forward, [p, point.graph.end], d):
            yield cut_for(S, {"pickup": [p], "delivery": [d]})


def _sketch(graph: Graph, stops: list[int]) -> Cut:
    split = [(p, d) for p, d in graph.pickups_and_deliveries if p in stops and d not in stops]
    pair = {"pickup": [split[0][0]], "delivery": [split[0][1]]} if split else {}
    return cut_for([*stops, graph.end], pair)


FAMILY = Family(
    name="pairing",
    title="Pairing and precedence",
    explanation="A vehicle must leave any set that holds a pickup but not its delivery.",
    latex=r"x(S) \le |S| - 2 \quad p, E \in S;\ \ 0, d_r \notin S;\ \ p \in P_r",
    citation="Aziez et al. (2020), (16), corrected; Ropke et al. (2007), (4) and section 4.1",
    correction=(
        "One pickup in the set is enough. With all of them, as Aziez's (16) has it, a request can "
        "be split."
    ),
    separate=separate,
    sketch=Sketch(
        "Click the stops of the set S. The end of the route, E, is added.",
        lambda graph, S: [_sketch(graph, S)],
        lambda cut: sorted(cut.sets["S"])[:-1],
        fewest=1,
    ),
)
