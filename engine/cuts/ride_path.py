"""Infeasible paths from a pickup to its delivery (28).

With only one arc unused, the two pieces would still be on one route, in this order, with some
detour between them. So the path must be too slow, and not merely too heavy: a detour can unload.
Times are those of the quickest ways, so this holds without the triangle inequality too.
"""

from collections.abc import Iterator

from engine.cuts.cut import Cut, Family, Sketch, along
from engine.cuts.path_search import PICKUP_TO_DELIVERY, violated_paths
from engine.cuts.point import Point


def cut_for(R: list[int]) -> Cut:
    return Cut("(28)", [along(R)], len(R) - 3, {"pickup": R[:1], "delivery": R[-1:]}, R)


def separate(point: Point) -> Iterator[Cut]:
    return map(cut_for, violated_paths(point, PICKUP_TO_DELIVERY))


FAMILY = Family(
    name="ride-path",
    title="Pickup-to-delivery paths",
    explanation="If a path from a pickup to its delivery is too slow, two of its arcs stay unused.",
    latex=(
        r"\sum_{h=1}^{l-1} x_{k_h, k_{h+1}} \le l - 3"
        r" \quad (p, k_2, \dots, k_{l-1}, d_r) \text{ too slow},\ l \ge 3"
    ),
    citation="Ropke et al. (2007), (28); from Cordeau (2006)",
    correction=(
        "Only for paths that are too slow. For one that is too heavy it cuts off feasible plans."
    ),
    separate=separate,
    sketch=Sketch(
        "Click the stops of a path in order, from a pickup to its delivery.",
        lambda _, R: [cut_for(R)],
        fewest=3,
    ),
)
