"""Reachability between a pickup and its delivery, separated exactly. It is in none of the papers.

The vehicle gets from p to d_r, so it leaves every set that holds p but not d_r. It does so by an
arc that some feasible route uses after p and before d_r. With all arcs open, this is (16).
"""

from collections.abc import Iterator

import numpy as np

from engine.cuts.cut import Cut, Family, Sketch, members
from engine.cuts.point import Point
from engine.cuts.reach import WeakestCuts, open_arcs, reach_cut
from engine.preprocess.graph import Graph


def separate(point: Point) -> Iterator[Cut]:
    trips = np.array(point.graph.pickups_and_deliveries, np.int64)
    alone = np.arange(len(trips), dtype=np.int64).reshape(-1, 1)
    for backwards in (False, True):
        support = point.backward if backwards else point.forward
        origin, sinks = trips.T[::-1].copy() if backwards else trips.T.copy()
        is_open = open_arcs(point, trips, backwards=backwards)
        cuts = WeakestCuts.of(support, is_open, origin, alone, sinks)
        for k in cuts.best(point.quota):
            T = [int(origin[k])]
            side, trip = cuts.sides[k], trips[k : k + 1]
            yield reach_cut(point.graph, "", side, trip, T, backwards=backwards)


def _sketch(graph: Graph, S: list[int]) -> Iterator[Cut]:
    side = np.isin(np.arange(graph.end + 1), S)
    for p, d in graph.pickups_and_deliveries:
        if S[0] in (p, d):
            yield reach_cut(
                graph, "", side, np.array([(p, d)], np.int64), S[:1], backwards=S[0] == d
            )


FAMILY = Family(
    name="ride-reachability",
    title="Reachability of a delivery",
    explanation="The way from a pickup to its delivery uses only arcs that fit between the two.",
    latex=r"x(\delta^+(S) \cap A_{p \to d_r}) \ge 1 \quad p \in S \cap P_r,\ \ d_r \notin S",
    citation="Pairing, strengthened as Lysgaard (2006) strengthens subtour elimination",
    separate=separate,
    as_added=r"x(S) + x(\delta^\pm(S) \setminus A_{p \to d_r}) \le |S| - 1",
    sketch=Sketch(
        "Click a pickup or a delivery, and then the other stops of a set S around it.",
        _sketch,
        lambda cut: list(dict.fromkeys(members("T", "S")(cut))),
        fewest=1,
    ),
)
