"""Paths from the depot to a delivery that miss one of its pickups: Aziez et al. (2020), (52).

    x(0 : S) + x(S + {d_r}) <= |S|

S is a set of stops that contains neither d_r nor all the pickups of r. The paper calls a delivery a
drop.

By the degree constraints, the cut says that one unit of flow enters S + {d_r} from the other stops.
So the separation finds a minimum cut between each pickup and its delivery, where the paper searches
for paths.
"""

from collections.abc import Iterator

from engine.cuts import symbols
from engine.cuts.cut import Arcs, Cut, CutFamily, CutTemplate, inside, stops_of_sets
from engine.cuts.point import Point
from engine.preprocess.graph import Graph


def cut_for(graph: Graph, S: list[int], d: int) -> Cut:
    """Return the cut that forbids every path from the depot through S to the delivery d."""
    missing = [p for p, delivery in graph.pickups_and_deliveries if delivery == d and p not in S]
    sets = {"S": S, "pickup": missing, "delivery": [d]}
    return Cut("(52)", [Arcs([graph.start], S), inside([*S, d])], len(S), sets)  # Aziez (52)


def separate(point: Point) -> Iterator[Cut]:
    """Yield a cut where a delivery gets less than one unit of flow from one of its pickups."""
    graph = point.graph
    for p, d in graph.pickups_and_deliveries:
        delivery_side = point.min_cut_set(point.backward, [d], p)
        if S := [i for i in delivery_side if i not in (graph.start, d)]:
            yield cut_for(graph, S, d)


FAMILY = CutFamily(
    name="drop-path",
    title="Depot-to-delivery paths",
    explanation=(
        "No route goes from the depot to a delivery through a set that lacks one of its pickups."
    ),
    latex=r"x(0 : S) + x(S \cup \{d_r\}) \le |S| \quad P_r \not\subseteq S",
    symbols=(symbols.INSIDE, symbols.SIZE, symbols.BETWEEN, symbols.DEPOT, symbols.REQUEST),
    conditions=(
        "$S$ is a set of stops that does not contain $d_r$, and lacks at least one pickup of $r$."
    ),
    proof=(
        r"Each of the $|S| + 1$ stops of $S \cup \{d_r\}$ is entered exactly once. So the left "
        "side could only reach $|S| + 1$ if all these arcs were counted. Going backwards from "
        "$d_r$, the route would then stay in $S$ until it reaches the depot. It would miss the "
        "pickup that $S$ lacks."
    ),
    citation="Aziez et al. (2020), (52)",
    separate=separate,
    template=CutTemplate(
        "Click the stops of the set S, and last the delivery.",
        lambda graph, stops: [cut_for(graph, stops[:-1], stops[-1])],
        stops_of_sets("S", "delivery"),
    ),
)
