"""The shadow of an LP relaxation: its projection onto the plane of an arc expression and the cost.

The shadow is a convex polygon. Maximising in a direction of the plane is an LP over the relaxation,
and gives a point on the polygon's boundary. For each two neighbouring points found so far, we
maximise in the direction that points outward from the segment between them. Either that finds a new
point, or it proves that the segment is an edge. So the polygon is exact, up to the LP's tolerances.
"""

from collections.abc import Callable, Iterable, Sequence

import numpy as np
import shapely

from engine.analysis.inequality import Inequality
from engine.analysis.own_cuts import NO_SOLUTION
from engine.cuts.column_map import ColumnMap
from engine.cuts.cut import CutFamily
from engine.cuts.separator import Separator, ViolatedCut
from engine.errors import InputError
from engine.formulations.model import Model
from engine.problem.network import Floats
from engine.runs.family_statistics import FamilyStatistics
from engine.solvers.relaxation import Relaxation

Polygon = tuple[tuple[float, float], ...]
"""The corners of a convex polygon in order, each as (value of the expression, cost).

A segment has two corners, and a single point has one.
"""
TOLERANCE = 1e-7
"""A point counts as new if it is further out than this share of the polygon's size."""
VISIBLE = 1e-4
"""One shadow sticks out of another if it does so by more than this share of their size."""


class ArcRelaxation:
    """The LP relaxation of an arc formulation with some cuts, from which shadows are computed.

    The constraints of the `lazy` families are separated in every direction, so that the shadow is
    that of the whole model. They need a model on which `name_flows` has been called.

    A run's `solution` may violate some of them, because separation has a tolerance and may be a
    heuristic. The run's bound does not count those, so they are left out here too.
    """

    def __init__(
        self, model: Model, lazy: Sequence[CutFamily] = (), solution: Floats | None = None
    ) -> None:
        self._solution = solution
        self._model = model
        self._lazy = lazy
        self._column_map = ColumnMap(model)
        self._separator = Separator(self._column_map, FamilyStatistics(), at_root=True)
        self._lp = Relaxation(model.problem, model.graph.clock)
        self._cut_count = 0

    def set_cuts(self, cuts: Sequence[ViolatedCut]) -> None:
        """Replace the cuts with these, which come from a cutting-plane loop on the same model."""
        self._lp.keep_cuts(np.zeros(self._cut_count, dtype=bool))
        self._cut_count = 0
        self._add(cuts)

    def shadow(self, expression: Inequality) -> Polygon:
        """Return the shadow, with the left side of `expression` as its first coordinate."""
        axes = np.array([self._coefficients(expression), self._lp.costs])
        while True:
            cut_count = self._cut_count
            polygon = project(axes, self._minimise)
            if self._cut_count == cut_count:  # A new lazy constraint may cut off an earlier point.
                return polygon

    def _coefficients(self, expression: Inequality) -> Floats:
        model = self._model
        number = model.graph.stop_numbers
        weights = dict(expression.weights)
        by_name = {
            variable.name: float(weights.get((number[i], number[j]), 0))
            for i, j in model.arc_variables
            for variable in model.flow_variables((i, j))
        }
        return np.array([by_name.get(name, 0.0) for name in self._column_map.names])

    def _minimise(self, objective: Floats) -> Floats:
        self._lp.set_objective(objective)
        while self._lp.solve() is not None:
            values = self._lp.solution()
            if not self._lazy:
                return values
            found = self._separator.separate(self._lazy, values, self._column_map.point(values))
            found = [cut for cut in found if self._keeps_solution(cut)]
            if not found:
                return values
            self._add(found)
        raise InputError(NO_SOLUTION)

    def _keeps_solution(self, cut: ViolatedCut) -> bool:
        if self._solution is None:
            return True
        columns, values, limit = cut.row.columns, cut.row.values, cut.row.limit
        return bool(self._solution[columns] @ values <= limit + TOLERANCE)

    def _add(self, cuts: Sequence[ViolatedCut]) -> None:
        if cuts:
            self._lp.add_cuts([cut.row for cut in cuts])
            self._cut_count += len(cuts)


def project(axes: Floats, minimise: Callable[[Floats], Floats]) -> Polygon:
    """Return the image of a bounded polyhedron under the two rows of `axes`.

    `minimise` returns a point of the polyhedron that is optimal for a given objective.
    """

    def furthest(direction: Floats) -> Floats:
        objective = -direction @ axes
        if direction[0] != 0:
            # The LP's tolerances are absolute, so the objective is scaled to a usual size. The cost
            # alone stays as it is, so that the lowest point is found as the bound was.
            objective *= 1e3 / (abs(objective).max() or 1)
        point: Floats = axes @ minimise(objective)
        return point

    # The lowest point comes first, and the others follow anticlockwise.
    points = [furthest(direction) for direction in np.array([(0, -1), (1, 0), (0, 1), (-1, 0)])]
    size = _size(np.array(points))
    edges = list(zip(points, [*points[1:], points[0]], strict=True))
    while edges:
        a, b = edges.pop()
        along = (b - a) / size
        if np.hypot(*along) <= TOLERANCE:
            continue
        outward = np.array([along[1], -along[0]]) / np.hypot(*along) / size
        point = furthest(outward)
        # With costs of very different sizes, the LP's rounding errors could lead in a circle.
        is_new = abs((np.array(points) - point) / size).max(axis=1).min() > TOLERANCE
        if is_new and outward @ (point - a) > TOLERANCE:
            points.append(point)
            edges += [(a, point), (point, b)]
    return convex_hull(points)


def convex_hull(points: Iterable[Sequence[float] | Floats]) -> Polygon:
    """Return the convex hull of points in the plane. It is empty if there are none."""
    array = np.array(list(points), float).reshape(-1, 2)
    return corners(shapely.multipoints(array).convex_hull)


def corners(shape: shapely.Geometry) -> Polygon:
    """Return the corners of a convex shape, each of them once."""
    return tuple(dict.fromkeys((x, y) for x, y in shapely.get_coordinates(shape).tolist()))


def shape_of(polygon: Polygon, size: Floats | float = 1.0) -> shapely.Geometry:
    """Return a polygon as a Shapely shape, with its coordinates divided by `size`."""
    return shapely.multipoints(np.array(polygon).reshape(-1, 2) / size).convex_hull


def lowest_point(polygon: Polygon) -> tuple[float, float]:
    """Return a corner with the lowest cost."""
    return min(polygon, key=lambda corner: corner[1])


def point_outside(polygon: Polygon, other: Polygon) -> tuple[float, float] | None:
    """Return a corner of a polygon that is clearly outside another, or None if there is none.

    Such a corner proves that the first relaxation is not contained in the second. None proves
    nothing, because the relaxations may differ in a direction that the two axes do not show.
    """
    lowest, others_lowest = lowest_point(polygon), lowest_point(other)
    if lowest[1] < others_lowest[1] - max(0.005, TOLERANCE * abs(others_lowest[1])):
        return lowest
    size = _size(np.array([*polygon, *other]))
    distances = shapely.distance(shapely.points(np.array(polygon) / size), shape_of(other, size))
    return polygon[int(np.argmax(distances))] if distances.max() > VISIBLE else None


def _size(points: Floats) -> Floats:
    """Return the width and the height of the points, but never so little that noise would count."""
    size: Floats = np.maximum(np.ptp(points, axis=0), 1e-2 * np.maximum(1, abs(points).min(axis=0)))
    return size
