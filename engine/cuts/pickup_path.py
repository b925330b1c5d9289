"""Paths from a pickup to the depot that miss its delivery: Aziez et al. (2020), (53).

    x(S + {p}) + x(S : E) <= |S|

Here p is a pickup of request r, and S is a set of stops that contains neither p nor d_r.

This is (52) with every arc reversed, and it is separated in the same way: by a minimum cut between
each pickup and its delivery.
"""

from collections.abc import Iterator

from engine.cuts import symbols
from engine.cuts.cut import Arcs, Cut, CutFamily, CutTemplate, inside, stops_of_sets
from engine.cuts.point import Point
from engine.preprocess.graph import Graph


def cut_for(graph: Graph, p: int, S: list[int]) -> Cut:
    """Return the cut that forbids every path from the pickup p through S to the depot."""
    sets = {"S": S, "pickup": [p], "delivery": [int(graph.net.delivery[p])]}
    return Cut("(53)", [inside([p, *S]), Arcs(S, [graph.end])], len(S), sets)  # Aziez (53)


def separate(point: Point) -> Iterator[Cut]:
    """Yield a cut where a pickup sends less than one unit of flow to its delivery."""
    graph = point.graph
    for p, d in graph.pickups_and_deliveries:
        pickup_side = point.min_cut_set(point.forward, [p], d)
        if S := [i for i in pickup_side if i not in (p, graph.end)]:
            yield cut_for(graph, p, S)


FAMILY = CutFamily(
    name="pickup-path",
    title="Pickup-to-depot paths",
    explanation="No route goes from a pickup to the depot through a set that lacks its delivery.",
    latex=r"x(S \cup \{p\}) + x(S : E) \le |S| \quad p \in P_r,\ \ p, d_r \notin S",
    symbols=(symbols.INSIDE, symbols.SIZE, symbols.BETWEEN, symbols.DEPOT, symbols.REQUEST),
    conditions=(
        "$p$ is a pickup of request $r$. $S$ is a set of stops that contains neither $p$ nor $d_r$."
    ),
    proof=(
        r"Each of the $|S| + 1$ stops of $S \cup \{p\}$ is left exactly once. So the left side "
        "could only reach $|S| + 1$ if all these arcs were counted. After $p$, the route would "
        "then stay in $S$ until it ends at $E$. It would never reach $d_r$."
    ),
    citation="Aziez et al. (2020), (53)",
    separate=separate,
    template=CutTemplate(
        "Click the pickup, and then the stops of the set S.",
        lambda graph, stops: [cut_for(graph, stops[0], stops[1:])],
        stops_of_sets("pickup", "S"),
    ),
)
