"""Paths that are infeasible in both directions (29). The paper's l - 1 holds for every path."""

from collections.abc import Iterator

from engine.cuts.cut import Cut, Family, Sketch, along
from engine.cuts.path_search import SYMMETRIC, violated_paths
from engine.cuts.point import Point


def cut_for(R: list[int]) -> Cut:
    return Cut("(29)", [along(R), along(R[::-1])], len(R) - 2, path=R)


def separate(point: Point) -> Iterator[Cut]:
    return map(cut_for, violated_paths(point, SYMMETRIC))


FAMILY = Family(
    name="symmetric-path",
    title="Two-way infeasible paths",
    explanation="If a path is infeasible in both directions, one of its links stays unused.",
    latex=(
        r"\sum_{h=1}^{l-1} (x_{k_h, k_{h+1}} + x_{k_{h+1}, k_h}) \le l - 2"
        r" \quad \text{both ways infeasible}"
    ),
    citation="Ropke et al. (2007), (29), corrected",
    correction="The right side is one less than printed. The printed one holds for every path.",
    separate=separate,
    sketch=Sketch("Click the stops of the path in order.", lambda _, R: [cut_for(R)]),
)
