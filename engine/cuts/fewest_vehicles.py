"""If no one route serves every request, two vehicles leave the depot.

A fixed cost per vehicle makes the relaxation use as few as it can, and no inequality on a few stops
notices that one is too few. The search that decides it is that of the incompatible requests.
"""

from collections.abc import Iterator

from engine.cuts.cut import Cut, Family, inside
from engine.cuts.point import LEAST_VIOLATION, Point


def separate(point: Point) -> Iterator[Cut]:
    graph = point.graph
    if point.x[graph.start].sum() < 2 - LEAST_VIOLATION and graph.small_routes.need_two_vehicles:
        yield Cut("", [inside(graph.stops)], len(graph.stops) - 2, {"S": graph.stops})


FAMILY = Family(
    name="fewest-vehicles",
    title="At least two vehicles",
    explanation="If no single route can serve every request, at least two leave the depot.",
    latex=r"\sum_j x_{0j} = |N| - x(N) \ge 2 \quad \text{no route serves all of } N",
    citation="The 2-path inequality of Kohl et al. (1999), for the set of all stops",
    separate=separate,
    as_added=r"x(N) \le |N| - 2",
)
