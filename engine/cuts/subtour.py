"""Subtour elimination (15), separated exactly.

Each stop is left once, so x(S) <= |S| - 1 says that at least one unit of flow leaves S.
"""

from collections.abc import Iterator

from engine.cuts.cut import Cut, Family, Sketch, inside, members
from engine.cuts.point import Point


def cut_for(S: list[int]) -> Cut:
    return Cut("(15)", [inside(S)], len(S) - 1, {"S": S})


def separate(point: Point) -> Iterator[Cut]:
    for k in point.graph.stops:
        if S := point.trapped(point.forward, [k], point.graph.end):
            yield cut_for(S)


FAMILY = Family(
    name="subtour",
    title="Subtour elimination",
    explanation="Every route reaches the depot, so a set of stops cannot close up into a cycle.",
    latex=r"x(S) \le |S| - 1 \quad S \subseteq N",
    citation="Aziez et al. (2020), (15)",
    separate=separate,
    sketch=Sketch(
        "Click the stops of the set S.",
        lambda _, S: [cut_for(S)],
        members("S"),
        is_always_valid=True,
    ),
)
