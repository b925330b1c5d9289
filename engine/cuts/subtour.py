"""Subtour elimination: Aziez et al. (2020), (15).

    x(S) <= |S| - 1    for every nonempty set S of stops

Each stop is left once, so this says that at least one unit of flow leaves S. The separation is
exact: it finds a minimum cut between each stop and E.
"""

from collections.abc import Iterator

from engine.cuts import symbols
from engine.cuts.cut import Cut, CutFamily, CutTemplate, inside, stops_of_sets
from engine.cuts.point import Point


def cut_for(S: list[int]) -> Cut:
    """Return the subtour elimination constraint on the set S."""
    return Cut("(15)", [inside(S)], len(S) - 1, {"S": S})  # Aziez (15)


def separate(point: Point) -> Iterator[Cut]:
    """Yield a cut for each stop that sends less than one unit of flow to E."""
    for k in point.graph.stops:
        if S := point.min_cut_set(point.forward, [k], point.graph.end):
            yield cut_for(S)


FAMILY = CutFamily(
    name="subtour",
    title="Subtour elimination",
    explanation="Every route reaches the depot, so a set of stops cannot form a closed cycle.",
    latex=r"x(S) \le |S| - 1 \quad S \subseteq N",
    symbols=(symbols.INSIDE, symbols.SIZE, symbols.STOPS),
    conditions="$S$ is a set of stops, and is not empty.",
    proof=(
        "Each stop of $S$ is left exactly once, so $x(S)$ is $|S|$ minus the number of arcs that "
        "leave $S$. Every route ends at the depot, which is outside $S$. So at least one arc "
        "leaves $S$."
    ),
    citation="Aziez et al. (2020), (15)",
    separate=separate,
    template=CutTemplate(
        "Click the stops of the set S.",
        lambda _, S: [cut_for(S)],
        stops_of_sets("S"),
        is_always_valid=True,
    ),
)
