"""Reachability (41) and (42), by maximum flows in the arcs that are open to a conflicting set T.

The paper lists all the conflicting sets up to some size. Here one grows from each stop, by adding
the stop whose open arcs overlap most with its own, and is tried at every size.
"""

from collections.abc import Iterator

import numpy as np

from engine.cuts.completion import NOBODY
from engine.cuts.cut import Cut, Family, Sketch, members
from engine.cuts.point import Point
from engine.cuts.reach import WeakestCuts, open_arcs, reach_cut
from engine.preprocess.graph import Graph
from engine.problem.network import Flags, Floats, Ints

LARGEST_SET, CROWDED_SEEDS = 16, 12


def separate(point: Point) -> Iterator[Cut]:
    graph = point.graph
    stops = np.array(graph.stops, np.int64)
    conflict = graph.by_arc(graph.small_routes.pairs.incompatible)[np.ix_(stops, stops)]
    onwards = np.stack((stops, np.full_like(stops, NOBODY)), axis=1)
    for equation, backwards in (("(41)", True), ("(42)", False)):
        trips = onwards[:, ::-1].copy() if backwards else onwards
        support, depot = (point.backward, graph.start) if backwards else (point.forward, graph.end)
        is_open = open_arcs(point, trips, backwards=backwards)
        groups = _conflicting_sets(conflict, is_open, support.room[::2])
        sinks = np.full(len(groups), depot, np.int64)
        cuts = WeakestCuts.of(support, is_open, stops, groups, sinks)
        for g in cuts.best(point.quota):
            T = groups[g, : cuts.sizes[g]]
            yield reach_cut(
                graph, equation, cuts.sides[g], trips[T], stops[T].tolist(), backwards=backwards
            )


def _sketch(graph: Graph, S: list[int]) -> Iterator[Cut]:
    conflict = graph.by_arc(graph.small_routes.pairs.incompatible)
    side, T = np.isin(np.arange(graph.end + 1), S), list[int]()
    for stop in S:
        if conflict[stop, T].all():
            T = [*T, stop]
            onwards = np.array([(k, NOBODY) for k in T], np.int64)
            yield reach_cut(graph, "(41)", side, onwards[:, ::-1].copy(), T, backwards=True)
            yield reach_cut(graph, "(42)", side, onwards, T, backwards=False)


def _conflicting_sets(conflict: Flags, is_open: Flags, flow: Floats) -> Ints:
    """Rows of stops by position, in the order added, and filled up with -1."""
    weighted = np.where(is_open, np.sqrt(flow), 0.0)
    weighted /= np.linalg.norm(weighted, axis=1, keepdims=True) + 1e-9
    overlap = np.where(conflict, weighted @ weighted.T, -np.inf)
    # A second kind of set goes for size, which may show how many vehicles are needed.
    crowding = np.where(conflict, conflict.mean(axis=0), -np.inf)
    seeds = np.flatnonzero(conflict.any(axis=1))
    crowded = seeds[np.argsort(-conflict[seeds].sum(axis=1), kind="stable")[:CROWDED_SEEDS]]
    groups = np.full((len(conflict) + len(crowded), LARGEST_SET), -1, np.int64)
    groups[:, 0] = [*range(len(conflict)), *crowded]
    for grown, score in ((groups[: len(conflict)], overlap), (groups[len(conflict) :], crowding)):
        total = score[grown[:, 0]]
        for size in range(1, LARGEST_SET):
            chosen, can_grow = total.argmax(axis=1), np.isfinite(total).any(axis=1)
            if not can_grow.any():
                break
            grown[can_grow, size] = chosen[can_grow]
            total += score[chosen]
    return groups


FAMILY = Family(
    name="reachability",
    title="Reachability",
    explanation=(
        "Stops that each need their own vehicle must be reached, and left, "
        "by arcs that their vehicles can use."
    ),
    latex=(
        r"x(\delta^-(S) \cap A_T^-) \ge |T|, \quad x(\delta^+(S) \cap A_T^+) \ge |T|"
        r" \quad T \subseteq S \text{ conflicting}"
    ),
    citation="Ropke et al. (2007), (41)-(42); from Lysgaard (2006)",
    separate=separate,
    as_added=r"x(S) + x(\delta^\pm(S) \setminus A_T^\pm) \le |S| - |T|",
    sketch=Sketch(
        "Click the stops of the set S. Those among them that need a vehicle each are taken as T.",
        _sketch,
        lambda cut: list(dict.fromkeys(members("T", "S")(cut))),
        fewest=1,
        is_always_valid=True,
    ),
)
