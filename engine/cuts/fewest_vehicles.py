"""At least two vehicles: the 2-path inequality of Kohl et al. (1999), for the set N of all stops.

    x(N) <= |N| - 2    if no single route can serve every request

By the degree constraints, this says that at least two vehicles leave the depot. It matters when
vehicles have a fixed cost. The relaxation then uses as few as it can, and no inequality on a few
stops detects that one vehicle is too few.

There is only this one inequality to test. Its condition is proven by the same route search that
finds the incompatible pairs of requests.
"""

from collections.abc import Iterator

from engine.cuts import symbols
from engine.cuts.cut import Cut, CutFamily, inside
from engine.cuts.point import MIN_VIOLATION, Point


def separate(point: Point) -> Iterator[Cut]:
    """Yield the cut if the point uses fewer than two vehicles, and two are proven necessary."""
    graph = point.graph
    N = graph.stops
    vehicles = point.x[graph.start].sum()
    if vehicles < 2 - MIN_VIOLATION and graph.small_routes.need_two_vehicles:
        yield Cut("", [inside(N)], len(N) - 2, {"S": N})  # Kohl's 2-path inequality


FAMILY = CutFamily(
    name="fewest-vehicles",
    title="At least two vehicles",
    explanation="If no single route can serve every request, at least two leave the depot.",
    latex=r"\sum_j x_{0j} = |N| - x(N) \ge 2 \quad \text{no route serves all of } N",
    symbols=(symbols.ARC, symbols.STOPS, symbols.INSIDE, symbols.SIZE, symbols.DEPOT),
    conditions="No feasible route serves all the stops.",
    proof=(
        "Each stop is entered exactly once, from the depot or from another stop. So $|N| - x(N)$ "
        "is the number of arcs out of the depot, which is the number of routes. One route is not "
        "enough, so a plan has at least two."
    ),
    citation="The 2-path inequality of Kohl et al. (1999), for the set of all stops",
    separate=separate,
    as_added=r"x(N) \le |N| - 2",
)
