"""Reachability between a pickup and its delivery. This family is in none of the papers.

    x(the arcs of A(p, d_r) that leave S) >= 1

S contains a pickup p of request r, but not d_r. A(p, d_r) holds the arcs that a route can use after
p and before d_r. The vehicle must get from p to d_r, so it leaves S on such an arc. Likewise it
enters every set that contains d_r but not p.

If every arc is usable, this is the pairing constraint, Aziez et al. (2020), (16). It strengthens
that constraint as Ropke et al. (2007), (41) and (42), strengthen subtour elimination.

The separation is exact: for each pickup, it finds a minimum cut in the usable arcs.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from engine.cuts import symbols
from engine.cuts.cut import Cut, CutFamily, CutTemplate, stops_of_sets
from engine.cuts.point import Point
from engine.cuts.reachability_search import GroupMinCuts, reachability_cut, usable_support_arcs
from engine.preprocess.graph import Graph
from engine.problem.network import Bools


def cut_for(graph: Graph, in_S: Bools, p: int, d: int, *, backwards: bool) -> Cut:
    """Return the cut on a set around the pickup p, or around its delivery d if `backwards`."""
    trips = np.array([(p, d)], np.int64)
    cut = reachability_cut(graph, "", in_S, trips, [d if backwards else p], backwards=backwards)
    other_end = {"pickup": [p]} if backwards else {"delivery": [d]}
    return replace(cut, sets={**cut.sets, **other_end})


def separate(point: Point) -> Iterator[Cut]:
    """Yield the most violated cuts around pickups, and then those around deliveries."""
    graph = point.graph
    trips = np.array(graph.pickups_and_deliveries, np.int64)
    pickups, deliveries = trips.T.copy()
    groups = np.arange(len(trips), dtype=np.int64).reshape(-1, 1)  # Each has a single trip.
    for backwards in (False, True):
        support = point.backward if backwards else point.forward
        origins, sinks = (deliveries, pickups) if backwards else (pickups, deliveries)
        is_usable = usable_support_arcs(point, trips, backwards=backwards)
        cuts = GroupMinCuts.of(support, is_usable, origins, groups, sinks)
        for k in cuts.most_violated(point.max_cuts):
            p, d = graph.pickups_and_deliveries[k]
            yield cut_for(graph, cuts.source_sides[k], p, d, backwards=backwards)


def _from_clicks(graph: Graph, S: list[int]) -> Iterator[Cut]:
    """Yield the cut on S for each trip that starts or ends at the first clicked stop."""
    in_S = np.isin(np.arange(graph.end + 1), S)
    for p, d in graph.pickups_and_deliveries:
        if S[0] in (p, d):
            yield cut_for(graph, in_S, p, d, backwards=S[0] == d)


FAMILY = CutFamily(
    name="ride-reachability",
    title="Reachability of a delivery",
    explanation=(
        "The path from a pickup to its delivery uses only arcs that are feasible between the two."
    ),
    latex=r"x(\delta^+(S) \cap A_{p \to d_r}) \ge 1 \quad p \in S \cap P_r,\ \ d_r \notin S",
    symbols=(
        symbols.BORDER,
        symbols.REQUEST,
        r"$A_{p \to d_r}$ holds the arcs that a feasible route can use between $p$ and $d_r$.",
        "$x$ of a set of arcs is their total flow.",
        symbols.INSIDE,
        symbols.SIZE,
    ),
    conditions=(
        "$S$ is a set of stops that contains the pickup $p$, but not its delivery $d_r$. For a "
        "set that contains $d_r$ but not $p$, take the arcs that enter it."
    ),
    proof=(
        "One vehicle drives from $p$ to $d_r$. Only one of the two is in $S$, so it crosses the "
        "border of $S$ on the way. That arc lies between $p$ and $d_r$ on a feasible route, so it "
        "is counted. Each stop is entered and left once, which gives the form with $x(S)$."
    ),
    citation="Pairing, strengthened as Lysgaard (2006) strengthens subtour elimination",
    separate=separate,
    as_added=r"x(S) + x(\delta^\pm(S) \setminus A_{p \to d_r}) \le |S| - 1",
    template=CutTemplate(
        "Click a pickup or a delivery, and then the other stops of a set S around it.",
        _from_clicks,
        lambda cut: list(dict.fromkeys(stops_of_sets("T", "S")(cut))),
        min_clicks=1,
    ),
)
