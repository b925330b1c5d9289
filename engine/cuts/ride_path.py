"""Infeasible paths from a pickup to its delivery: Ropke et al. (2007), (28).

    x(the arcs of R) <= l - 3    for a path R = (p, k_2, ..., k_(l-1), d_r) of l >= 3 stops

R must be too slow for the time windows or a ride limit. Then two of its arcs are unused. With only
one unused, both pieces of R would still be on one route, in this order, with a detour between them.
It is not enough that R exceeds the capacity, because the vehicle may unload on the detour.

The paper assumes the triangle inequality. Here R is timed with the shortest travel times between
its stops, so the cut is valid without that assumption.

The separation is a heuristic: the depth-first search of `path_search.py`.
"""

from collections.abc import Iterator

from engine.cuts import symbols
from engine.cuts.cut import Cut, CutFamily, CutTemplate, along
from engine.cuts.path_search import PICKUP_TO_DELIVERY, violated_paths
from engine.cuts.point import Point


def cut_for(R: list[int]) -> Cut:
    """Return the cut for a path R from a pickup to its delivery."""
    sets = {"pickup": R[:1], "delivery": R[-1:]}
    return Cut("(28)", [along(R)], len(R) - 3, sets, R)  # Ropke (28)


def separate(point: Point) -> Iterator[Cut]:
    """Yield a cut for the most violated path from each pickup."""
    return map(cut_for, violated_paths(point, PICKUP_TO_DELIVERY))


FAMILY = CutFamily(
    name="ride-path",
    title="Pickup-to-delivery paths",
    explanation="If a path from a pickup to its delivery is too slow, two of its arcs stay unused.",
    latex=(
        r"\sum_{h=1}^{l-1} x_{k_h, k_{h+1}} \le l - 3"
        r" \quad (p, k_2, \dots, k_{l-1}, d_r) \text{ too slow},\ l \ge 3"
    ),
    symbols=(
        symbols.ARC,
        symbols.PATH,
        "$k_1$ is a pickup $p$, and $k_l$ is its delivery $d_r$.",
    ),
    conditions=(
        "The path has at least 3 stops. It is too slow for the time windows or a ride limit, even "
        "with the quickest way from each stop to the next."
    ),
    proof=(
        "A plan cannot use all $l - 1$ arcs. If it used all but one, the path would fall into two "
        "pieces, one with $p$ and one with $d_r$. One vehicle serves $p$ and later $d_r$, so it "
        "would visit both pieces in this order, with a detour between them. A detour saves no "
        "time over the quickest way, so that is too slow as well. At least two arcs are therefore "
        "unused."
    ),
    citation="Ropke et al. (2007), (28); from Cordeau (2006)",
    correction=(
        "It is used only for paths that are too slow. For a path that only exceeds the capacity, "
        "it would cut off feasible plans."
    ),
    separate=separate,
    template=CutTemplate(
        "Click the stops of a path in order, from a pickup to its delivery.",
        lambda _, R: [cut_for(R)],
        min_clicks=3,
    ),
)
