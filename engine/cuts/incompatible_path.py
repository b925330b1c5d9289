"""Paths between stops of incompatible requests (55), separated exactly.

By the degree rows, the cut says that two units of flow, two vehicles, leave a set with both stops.
"""

from collections.abc import Iterator

import numpy as np

from engine.cuts.cut import Cut, Family, Sketch, inside, members
from engine.cuts.min_cut import Flooding, Support, push_flow
from engine.cuts.point import LEAST_VIOLATION, Point
from engine.kernel import lean_kernel
from engine.problem.network import Flags, Floats, Ints


def cut_for(i: int, j: int, S: list[int]) -> Cut:
    return Cut("(55)", [inside([*S, i, j])], len(S), {"S": S, "incompatible": [i, j]})


def separate(point: Point) -> Iterator[Cut]:
    graph = point.graph
    apart = graph.by_arc(graph.small_routes.pairs.incompatible)
    flood, alone, pair = (
        Flooding.of(point.forward),
        point.forward.room.copy(),
        np.zeros(2, np.int64),
    )
    for i in graph.stops:
        graph.clock.check()
        pair[0] = i
        if (j := closest_conflict(point.forward, flood, alone, pair, apart[i], graph.end)) >= 0:
            side = point.trapped(point.forward, [i, j], graph.end, need=2)
            yield cut_for(i, j, [k for k in side if k not in (i, j)])


@lean_kernel
def closest_conflict(
    support: Support, flood: Flooding, alone: Floats, pair: Ints, apart: Flags, end: int
) -> int:
    """The later stop with which `pair[0]` has the smallest cut below 2; else -1.

    The flow from the first stop is pushed once, and `alone` keeps the room that it leaves.
    """
    least, best, first_flow = 2 - 2 * LEAST_VIOLATION, -1, -1.0
    for j in range(pair[0] + 1, len(apart)):
        if not apart[j]:
            continue
        if first_flow < 0:
            for entry in range(len(alone)):
                flood.room[entry] = support.room[entry]
            first_flow = push_flow(support, flood, pair[:1], end, pair[:0], 2.0)
            for entry in range(len(alone)):
                alone[entry] = flood.room[entry]
        for entry in range(len(alone)):
            flood.room[entry] = alone[entry]
        pair[1] = j
        flow = first_flow + push_flow(support, flood, pair, end, pair[:0], least - first_flow)
        if flow < least - 1e-9:
            least, best = flow, j
    return best


FAMILY = Family(
    name="incompatible-path",
    title="Incompatible request paths",
    explanation="A set with stops of two incompatible requests needs at least two vehicles.",
    latex=r"x(S \cup \{i, j\}) \le |S| \quad (r(i), r(j)) \in W",
    citation="Aziez et al. (2020), (55)",
    separate=separate,
    sketch=Sketch(
        "Click two stops that cannot share a vehicle, and then the stops of the set S.",
        lambda _, stops: [cut_for(stops[0], stops[1], stops[2:])],
        members("incompatible", "S"),
    ),
)
