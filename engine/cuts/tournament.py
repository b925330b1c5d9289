"""Tournament inequalities: Ropke et al. (2007), (27).

    sum of x(k_g : k_h) over all g < h  <=  l - 2    for an infeasible path R = (k_1, ..., k_l)

The left side has the arcs of the path, and every arc that skips forwards along it. The path must
not contain the depot, although the paper does not say so. Several arcs can leave or enter the
depot, and the inequality would then remove feasible plans.

The separation is a heuristic: the depth-first search of `path_search.py`.
"""

from collections.abc import Iterator

from engine.cuts import symbols
from engine.cuts.cut import Arcs, Cut, CutFamily, CutTemplate
from engine.cuts.path_search import TOURNAMENT, violated_paths
from engine.cuts.point import Point


def cut_for(R: list[int]) -> Cut:
    """Return the tournament inequality of the path R."""
    forward_arcs = [Arcs([k_g], R[g + 1 :]) for g, k_g in enumerate(R[:-1])]
    return Cut("(27)", forward_arcs, len(R) - 2, path=R)  # Ropke (27)


def separate(point: Point) -> Iterator[Cut]:
    """Yield a cut for the most violated path from each stop."""
    return map(cut_for, violated_paths(point, TOURNAMENT))


FAMILY = CutFamily(
    name="tournament",
    title="Tournaments",
    explanation=(
        "Strengthens an infeasible path inequality with every arc that skips forwards along the "
        "path."
    ),
    latex=r"\sum_{g < h} x_{k_g, k_h} \le l - 2 \quad (k_1, \dots, k_l) \text{ infeasible}",
    symbols=(symbols.ARC, symbols.PATH, symbols.INFEASIBLE),
    conditions=(
        "The path is infeasible, and does not contain the depot. The sum is over all arcs that go "
        "forwards along it."
    ),
    proof=(
        "Each stop is entered once and left once. So $l - 1$ arcs among these $l$ stops would "
        "join them all into one path. If all its arcs go forwards, that path is "
        r"$k_1, \dots, k_l$, which is infeasible. So a plan uses at most $l - 2$ forward arcs."
    ),
    citation="Ropke et al. (2007), (27), for paths without the depot",
    correction=(
        "Paths that contain the depot are left out, because their inequalities cut off feasible "
        "plans."
    ),
    separate=separate,
    template=CutTemplate(
        "Click the stops of the path in order.", lambda _, R: [cut_for(R)], takes_depot=True
    ),
)
