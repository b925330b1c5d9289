"""Reachability inequalities: Ropke et al. (2007), (41) and (42).

    x(the arcs of A_T^- that enter S) >= |T|    (41)
    x(the arcs of A_T^+ that leave S) >= |T|    (42)

S is a set of stops. T is a conflicting subset of S, which means that no two of its stops can share
a vehicle. A_T^- holds the arcs that a route can use on its way to a stop of T, and A_T^+ those that
it can use afterwards. `reachability_search.reachability_cut` writes both as `<=` inequalities.

For a given T, a maximum flow in those arcs finds the best S. The paper lists all conflicting sets
up to some size. Here one is grown from each stop, by adding the stop whose usable arcs overlap
most with those of the set, and it is tried at every size.
"""

from collections.abc import Iterator

import numpy as np

from engine.cuts import symbols
from engine.cuts.cut import Cut, CutFamily, CutTemplate, stops_of_sets
from engine.cuts.path_completion import NO_STOP
from engine.cuts.point import Point
from engine.cuts.reachability_search import GroupMinCuts, reachability_cut, usable_support_arcs
from engine.preprocess.graph import Graph
from engine.problem.network import Bools, Floats, Ints

MAX_SET_SIZE = 16
MAX_LARGE_SETS = 12
"""This many further sets are grown for their size, from the stops with the most conflicts."""
EQUATIONS = (("(41)", True), ("(42)", False))
"""Each equation, and whether it is separated backwards: from T against the flow to the depot."""


def separate(point: Point) -> Iterator[Cut]:
    """Yield the most violated cuts of (41), and then those of (42)."""
    graph = point.graph
    stops = np.array(graph.stops, np.int64)
    conflict = graph.by_arc(graph.small_routes.pairs.incompatible)[np.ix_(stops, stops)]
    for equation, backwards in EQUATIONS:
        trips = _depot_trips(stops, backwards=backwards)
        support = point.backward if backwards else point.forward
        depot = graph.start if backwards else graph.end
        is_usable = usable_support_arcs(point, trips, backwards=backwards)
        groups = _conflicting_sets(conflict, is_usable, support.capacity[::2])
        sinks = np.full(len(groups), depot, np.int64)
        cuts = GroupMinCuts.of(support, is_usable, stops, groups, sinks)
        for g in cuts.most_violated(point.max_cuts):
            chosen = groups[g, : cuts.sizes[g]]
            in_S = cuts.source_sides[g]
            T = stops[chosen].tolist()
            yield reachability_cut(graph, equation, in_S, trips[chosen], T, backwards=backwards)


def _depot_trips(stops: Ints, *, backwards: bool) -> Ints:
    """Return the trip from each stop to the depot, or from the depot to it if `backwards`."""
    depot = np.full_like(stops, NO_STOP)
    return np.stack((depot, stops) if backwards else (stops, depot), axis=1)


def _conflicting_sets(conflict: Bools, is_usable: Bools, flow: Floats) -> Ints:
    """Return conflicting sets, one in each row, padded with -1.

    A stop is given by its position in `conflict`, and the stops are in the order of adding them.
    """
    # The overlap of two stops is the cosine similarity of their usable arcs, weighted by the flow.
    weighted = np.where(is_usable, np.sqrt(flow), 0.0)
    weighted /= np.linalg.norm(weighted, axis=1, keepdims=True) + 1e-9
    overlap = np.where(conflict, weighted @ weighted.T, -np.inf)
    overlapping_sets = _grow_conflicting_sets(np.arange(len(conflict)), overlap)

    # A second kind of set aims to be large, since that may show how many vehicles are needed.
    conflict_share = np.where(conflict, conflict.mean(axis=0), -np.inf)
    seeds = np.flatnonzero(conflict.any(axis=1))
    seeds = seeds[np.argsort(-conflict[seeds].sum(axis=1), kind="stable")[:MAX_LARGE_SETS]]
    large_sets = _grow_conflicting_sets(seeds, conflict_share)
    return np.concatenate((overlapping_sets, large_sets))


def _grow_conflicting_sets(seeds: Ints, score: Floats) -> Ints:
    """Grow a set from each seed, always by the stop with the best total score with its members.

    `score[i, j]` is minus infinity for stops that do not conflict, which keeps them apart.
    """
    sets = np.full((len(seeds), MAX_SET_SIZE), -1, np.int64)
    sets[:, 0] = seeds
    total = score[seeds]
    for size in range(1, MAX_SET_SIZE):
        can_grow = np.isfinite(total).any(axis=1)
        if not can_grow.any():
            break
        chosen = total.argmax(axis=1)
        sets[can_grow, size] = chosen[can_grow]
        total += score[chosen]
    return sets


def _from_clicks(graph: Graph, S: list[int]) -> Iterator[Cut]:
    """Yield both inequalities each time that a clicked stop can join the conflicting set T."""
    conflict = graph.by_arc(graph.small_routes.pairs.incompatible)
    in_S = np.isin(np.arange(graph.end + 1), S)
    T: list[int] = []
    for stop in S:
        if conflict[stop, T].all():
            T = [*T, stop]
            for equation, backwards in EQUATIONS:
                trips = _depot_trips(np.array(T, np.int64), backwards=backwards)
                yield reachability_cut(graph, equation, in_S, trips, T, backwards=backwards)


FAMILY = CutFamily(
    name="reachability",
    title="Reachability",
    explanation=(
        "Stops that each need their own vehicle must be reached and left on arcs that those "
        "vehicles can use."
    ),
    latex=(
        r"x(\delta^-(S) \cap A_T^-) \ge |T|, \quad x(\delta^+(S) \cap A_T^+) \ge |T|"
        r" \quad T \subseteq S \text{ conflicting}"
    ),
    symbols=(
        symbols.BORDER,
        (
            "$A_T^-$ holds the arcs that a feasible route can use on its way to a stop of $T$, "
            "and $A_T^+$ those that it can use afterwards."
        ),
        "$x$ of a set of arcs is their total flow, and $|T|$ is the number of stops in $T$.",
        symbols.INSIDE,
    ),
    conditions=(
        "$S$ is a set of stops. $T$ is a subset of $S$ that is conflicting: no two of its stops "
        "can share a route."
    ),
    proof=(
        "The stops of $T$ are on $|T|$ different routes. Each of these routes starts outside $S$, "
        "so it enters $S$ on its way to its stop, by an arc of $A_T^-$. It also ends outside $S$, "
        "so it leaves $S$ afterwards, by an arc of $A_T^+$. Different routes use different arcs. "
        "Each stop is entered and left once, which gives the form with $x(S)$."
    ),
    citation="Ropke et al. (2007), (41)-(42); from Lysgaard (2006)",
    separate=separate,
    as_added=r"x(S) + x(\delta^\pm(S) \setminus A_T^\pm) \le |S| - |T|",
    template=CutTemplate(
        "Click the stops of the set S. Those among them that need a vehicle each are taken as T.",
        _from_clicks,
        lambda cut: list(dict.fromkeys(stops_of_sets("T", "S")(cut))),
        min_clicks=1,
        is_always_valid=True,
    ),
)
