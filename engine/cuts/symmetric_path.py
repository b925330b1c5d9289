"""Paths that are infeasible in both directions: Ropke et al. (2007), (29).

    x(the arcs of R) + x(the arcs of R reversed) <= l - 2

R = (k_1, ..., k_l) is a path of stops, and both R and its reverse are infeasible. The paper
misprints the right side as l - 1, which holds for every path.

The separation is a heuristic: the depth-first search of `path_search.py`.
"""

from collections.abc import Iterator

from engine.cuts import symbols
from engine.cuts.cut import Cut, CutFamily, CutTemplate, along
from engine.cuts.path_search import SYMMETRIC, violated_paths
from engine.cuts.point import Point


def cut_for(R: list[int]) -> Cut:
    """Return the cut that forbids the path R in both directions."""
    return Cut("(29)", [along(R), along(R[::-1])], len(R) - 2, path=R)  # Ropke (29)


def separate(point: Point) -> Iterator[Cut]:
    """Yield a cut for the most violated path from each stop."""
    return map(cut_for, violated_paths(point, SYMMETRIC))


FAMILY = CutFamily(
    name="symmetric-path",
    title="Two-way infeasible paths",
    explanation=(
        "If a path is infeasible in both directions, one of its edges is not used in either "
        "direction."
    ),
    latex=(
        r"\sum_{h=1}^{l-1} (x_{k_h, k_{h+1}} + x_{k_{h+1}, k_h}) \le l - 2"
        r" \quad \text{both ways infeasible}"
    ),
    symbols=(symbols.ARC, symbols.PATH, symbols.INFEASIBLE),
    conditions="The path holds only stops. Both it and its reverse are infeasible.",
    proof=(
        "A plan never uses an arc and its reverse, so each of the $l - 1$ brackets is at most 1. "
        "Each stop is entered once and left once. So if every bracket were 1, all these arcs "
        "would point the same way. A route would then contain the path or its reverse, and both "
        "are infeasible."
    ),
    citation="Ropke et al. (2007), (29), corrected",
    correction=(
        "The right side is one less than in the paper, whose inequality holds for every path."
    ),
    separate=separate,
    template=CutTemplate("Click the stops of the path in order.", lambda _, R: [cut_for(R)]),
)
