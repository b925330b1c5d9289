"""Bends arcs around the stops that they do not visit.

A straight arc that passes over a stop seems to visit it. Such an arc is drawn as the flattest of a
fixed set of curves that keeps clear of all stops. Lengths are in pixels, and a point is a complex
number.
"""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from engine.problem.network import Arc, Floats

BOW_PIXELS = 9
"""How far an arc curves out to stay clear of its reverse arc."""
TOO_CLOSE = 1.0
"""An arc is bent if it would pass the centre of a stop at less than this many marker sizes."""
WELL_CLEAR = 2.0
"""The distance that a bent arc tries to keep, in marker sizes."""
MAX_HEIGHT = 4
"""The greatest height of a bend, in marker sizes."""
MAX_STOPS = 1000
"""With more stops, a map has no room between them, and arcs stay straight."""

# The curves to choose from, in marker sizes. Of two equally good ones, the right bend comes first.
_HEIGHTS, _SKEWS = (
    grid.ravel()
    for grid in np.meshgrid(
        np.linspace(MAX_HEIGHT, -MAX_HEIGHT, 25), [0, 0.8, -0.8, 1.8, -1.8, 3, -3, 5, -5]
    )
)
_SIZES = np.abs(_HEIGHTS) + 0.7 * np.abs(_SKEWS)
_SAMPLES = np.linspace(0.2, 0.8, 5)[:, None]


class Bend(NamedTuple):
    """The shape of an arc, as its distance to the right of the straight line between its ends.

    `height` is that distance in the middle. A positive `skew` adds to it in the first half, and
    subtracts from it in the second.
    """

    height: Any = 0.0
    skew: Any = 0.0

    def aside(self, share: Any) -> Any:
        """Return the distance from the straight line, at this share of the way."""
        return 4 * share * (1 - share) * (self.height + self.skew * (1 - 2 * share))

    def slope(self, share: Any) -> Any:
        """Return the derivative of `aside`."""
        return 4 * (1 - 2 * share) * self.height + 4 * (1 - 6 * share * (1 - share)) * self.skew


STRAIGHT = Bend()
BOW = Bend(BOW_PIXELS)


class ArcBends:
    """The bends of the arcs among some stops. Each is computed once.

    A bend depends only on the stops, so an arc has the same shape at every step of a run. It stays
    between the corners `low` and `high`. A `bowed` arc stays to the right of its reverse.
    """

    def __init__(
        self, pixels: Mapping[int, complex], marker_size: float, low: complex, high: complex
    ) -> None:
        self._index = {stop: k for k, stop in enumerate(pixels)}
        self._stops = np.array(list(pixels.values()))
        self._marker_size = marker_size
        self._centre = (low + high) / 2
        self._half_width, self._half_height = (high - low).real / 2, (high - low).imag / 2
        self._known: dict[tuple[Arc, bool], Bend] = {}

    def of(self, arc: Arc, bowed: bool) -> Bend:
        """Return the bend of one arc."""
        if (arc, bowed) not in self._known:
            self.compute([(arc, bowed)])
        return self._known[arc, bowed]

    def compute(self, arcs: Iterable[tuple[Arc, bool]]) -> None:
        """Compute the bends of many arcs together, which is faster than one by one."""
        missing = [key for key in arcs if key not in self._known]
        new = [*missing, *(((j, i), True) for (i, j), bowed in missing if bowed)]
        bends = {key: BOW if key[1] else STRAIGHT for key in new}
        if new and len(self._stops) <= MAX_STOPS:
            ends = self._stops[[[self._index[i], self._index[j]] for (i, j), _ in new]]
            blocked = [
                new[k] for k in self._blocked(ends, np.array([bends[k].height for k in new]))
            ]
            for i, j in {arc for arc, bowed in blocked if not bowed}:
                bends[(i, j), False] = self._best_bend(i, j)
            for i, j in {(min(arc), max(arc)) for arc, bowed in blocked if bowed}:
                bends[(i, j), True], bends[(j, i), True] = self._best_pair(i, j)
        self._known |= bends

    def _blocked(self, ends: Any, heights: Floats) -> list[int]:
        """Return the indices of the arcs that pass too close to a stop, with these heights."""
        tails, spans = ends[:, 0], ends[:, 1] - ends[:, 0]
        lengths = np.maximum(np.abs(spans), 1e-9)
        # In these coordinates, each arc runs along the real axis from 0 to its length.
        stops = (self._stops - tails[:, None]) * (spans.conj() / lengths)[:, None]
        limit = TOO_CLOSE * self._marker_size
        is_beside = (stops.real > 1) & (stops.real < lengths[:, None] - 1)
        arcs, near = np.nonzero(is_beside & (np.abs(stops.imag) < limit + BOW_PIXELS))
        stops, lengths = stops[arcs, near], lengths[arcs]
        gaps = np.abs(Bend(heights[arcs]).aside(stops.real / lengths) + stops.imag)
        is_blocked = gaps < np.minimum(limit, 0.6 * _distance_to_ends(stops, lengths))
        return sorted(set(arcs[is_blocked].tolist()))

    def _best_bend(self, i: int, j: int) -> Bend:
        curves, costs = self._candidates(i, j)
        best = np.argmin(costs)
        return Bend(float(curves.height[best]), float(curves.skew[best]))

    def _best_pair(self, i: int, j: int) -> tuple[Bend, Bend]:
        """Return the bends of an arc and of its reverse, which stay apart and do not cross."""
        (heights, skews), costs = self._candidates(i, j)
        # Only the best skew of each height is tried, and the skew 0, with which a pair exists.
        order = np.argsort(costs, kind="stable")
        best_of_height = order[np.unique(heights[order], return_index=True)[1]]
        kept = np.union1d(best_of_height, np.flatnonzero(skews == 0))
        heights, skews, costs = heights[kept], skews[kept], costs[kept]
        apart = heights[:, None] - heights
        is_apart = (apart >= 1.7 * BOW_PIXELS) & (np.abs(skews[:, None] - skews) <= apart)
        totals = np.where(is_apart, costs[:, None] + costs, np.inf)
        right, left = np.unravel_index(np.argmin(totals), totals.shape)
        # Seen from the other end, left is right, and the second half comes first.
        return (
            Bend(float(heights[right]), float(skews[right])),
            Bend(-float(heights[left]), float(skews[left])),
        )

    def _candidates(self, i: int, j: int) -> tuple[Bend, Floats]:
        """Return the curves that an arc may take, and the cost of each.

        A curve costs more if it is large, comes close to stops, or leaves the map.
        """
        unit = self._marker_size
        tail, head = self._stops[self._index[i]], self._stops[self._index[j]]
        length = abs(head - tail)
        direction = (head - tail) / length
        is_allowed = unit * _SIZES <= max(0.6 * length, unit, 1.5 * BOW_PIXELS)
        curves = Bend(unit * _HEIGHTS[is_allowed], unit * _SKEWS[is_allowed])

        stops = (self._stops - tail) / direction
        to_ends = _distance_to_ends(stops, length)
        is_near = np.abs(stops.imag) < curves.height.max() + WELL_CLEAR * unit
        is_near &= (stops.real > 0) & (stops.real < length) & (to_ends > 1)
        stops, to_ends = stops[is_near, None], to_ends[is_near, None]
        shares = stops.real / length
        steepness = np.sqrt(1 + (curves.slope(shares) / length) ** 2)
        gaps = np.abs(curves.aside(shares) + stops.imag) / steepness
        # No curve can keep far from a stop that is next to one of its own ends.
        shortfall = np.maximum(0, 1 - gaps / np.minimum(WELL_CLEAR * unit, 0.8 * to_ends))
        too_close = np.maximum(0, shortfall - (1 - TOO_CLOSE / WELL_CLEAR))
        crowding = (10 * shortfall**2 + 50 * too_close + 300 * too_close**2).sum(axis=0)

        points = tail - self._centre + direction * (_SAMPLES * length - 1j * curves.aside(_SAMPLES))
        outside = np.maximum(
            np.abs(points.real) - self._half_width, np.abs(points.imag) - self._half_height
        )
        return curves, _SIZES[is_allowed] + crowding + 2 * np.maximum(0, outside.max(axis=0))


def _distance_to_ends(stops: Any, length: Any) -> Any:
    """Return the distance of each stop from the nearer end of an arc from 0 to `length`."""
    return np.minimum(np.abs(stops), np.abs(stops - length))
