"""Pairing and precedence: Aziez et al. (2020), (16), which extends Ropke et al. (2007), (4).

    x(S) <= |S| - 2

S contains E and a pickup p of some request r, but neither 0 nor d_r.

One pickup in S is enough. If S had to contain all the pickups of r, as in Aziez's (16), a route
could make the delivery without collecting some of them.

By the degree constraints, the cut says that one unit of flow goes from p to d_r. The separation is
exact, as in Ropke's section 4.1: it finds a minimum cut between {p, E} and d_r for each pickup.
"""

from collections.abc import Iterator

from engine.cuts import symbols
from engine.cuts.cut import Cut, CutFamily, CutTemplate, inside
from engine.cuts.point import Point
from engine.preprocess.graph import Graph


def cut_for(S: list[int], pair: dict[str, list[int]]) -> Cut:
    """Return the cut on S. `pair` names the pickup and delivery that S separates, for drawing."""
    return Cut("(16)", [inside(S)], len(S) - 2, {"S": S, **pair})  # Aziez (16)


def separate(point: Point) -> Iterator[Cut]:
    """Yield a cut for each pickup that sends less than one unit of flow to its delivery."""
    for p, d in point.graph.pickups_and_deliveries:
        if S := point.min_cut_set(point.forward, [p, point.graph.end], d):
            yield cut_for(S, {"pickup": [p], "delivery": [d]})


def _from_clicks(graph: Graph, stops: list[int]) -> list[Cut]:
    """Return the cut on the clicked stops and E, even if it separates no pickup and delivery."""
    S = [*stops, graph.end]
    for p, d in graph.pickups_and_deliveries:
        if p in S and d not in S:
            return [cut_for(S, {"pickup": [p], "delivery": [d]})]
    return [cut_for(S, {})]


FAMILY = CutFamily(
    name="pairing",
    title="Pairing and precedence",
    explanation="A vehicle must leave any set that contains a pickup but not its delivery.",
    latex=r"x(S) \le |S| - 2 \quad p, E \in S;\ \ 0, d_r \notin S;\ \ p \in P_r",
    symbols=(symbols.INSIDE, symbols.SIZE, symbols.DEPOT, symbols.REQUEST),
    conditions=(
        "$S$ contains $E$ and a pickup $p$ of some request $r$. It contains neither $0$ nor $d_r$."
    ),
    proof=(
        "The set $S$ has $|S| - 1$ stops besides $E$. Each is left exactly once, and no arc "
        "leaves $E$. So $x(S)$ is $|S| - 1$ minus the number of arcs that leave $S$. The vehicle "
        "that visits $p$ must later visit $d_r$, which is outside $S$. So at least one arc leaves "
        "$S$."
    ),
    citation="Aziez et al. (2020), (16), corrected; Ropke et al. (2007), (4) and section 4.1",
    correction=(
        "One pickup in the set is enough. If the set must contain all the pickups, as in Aziez's "
        "(16), a request can be split between routes."
    ),
    separate=separate,
    template=CutTemplate(
        "Click the stops of the set S. The end of the route, E, is added.",
        _from_clicks,
        lambda cut: sorted(cut.sets["S"])[:-1],
        min_clicks=1,
    ),
)
