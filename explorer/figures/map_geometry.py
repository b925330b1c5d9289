"""The geometry of a map: the positions of stops and arcs, and labels that do not overlap.

The server does not know the size of the browser window, so distances on screen are computed for the
smallest map that we design for. On a larger map, everything just has more room.
"""

import cmath
import math
from collections import defaultdict
from collections.abc import Collection, Container, Iterable, Sequence
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import Any

import numpy as np

from engine.problem.features import Feature
from engine.problem.instance import Instance
from engine.problem.network import Arc
from explorer.figures.arc_bends import STRAIGHT, ArcBends, Bend

Point = tuple[float, float]
Box = tuple[float, float, float, float]
Ranges = tuple[list[float], list[float]]
"""The ranges of the x and y axes."""

WIDTH, HEIGHT = 500, 395
"""The size of the smallest map, in pixels."""
EDGE = 28
"""The margin around the outermost stops, in pixels."""
MIN_SPAN = 90
"""A map spans at least this many pixels each way, so that arcs can bend around stops in a line."""
CLEARANCE_PIXELS = 13
"""A label does not touch an arc if its centre is this many pixels away."""
ZOOMS = tuple(2 ** (k / 2) for k in range(6))
"""The magnifications for which a map is laid out. They are few, so that layouts are reused."""
CURVE_PIECES = 14
"""A bent arc is drawn as this many straight pieces."""
STUB_PIXELS = 26
"""The length of the arrow that shows where a route that does not return ends."""


class _Layout:
    """What all maps of an instance at one magnification share: its stops, and its arcs' shapes."""

    def __init__(self, instance: Instance, scale: float, zoom: float) -> None:
        stops = (*instance.depots, *instance.ends, *instance.stops)
        coordinates = {stop: instance.points[stop] for stop in stops}
        pixel = _units_per_pixel(coordinates.values()) or 1 / HEIGHT
        self.units_per_pixel = pixel / scale / zoom
        size = min(17.0, 85 * math.sqrt(zoom / len(stops)))
        self.marker_size = max(5.0, size * math.sqrt(scale))
        self.position = self._spread_coincident_stops(coordinates, instance.depots)
        self.pixels = {
            stop: complex(*point) / self.units_per_pixel for stop, point in self.position.items()
        }
        (left, right), (bottom, top) = _ranges(self.position.values(), 0)
        x, y = (left + right) / 2, (bottom + top) / 2
        reach = MIN_SPAN / 2 * self.units_per_pixel
        self.corners = [
            (min(left, x - reach), min(bottom, y - reach)),
            (max(right, x + reach), max(top, y + reach)),
        ]
        low, high = (complex(*corner) / self.units_per_pixel for corner in self.corners)
        margin = (EDGE - 6) * (1 + 1j)
        self.bends = ArcBends(self.pixels, self.marker_size, low - margin, high + margin)
        self.curves: dict[tuple[Arc, bool, int], list[Point]] = {}

    def _spread_coincident_stops(
        self, coordinates: dict[int, Point], depots: Container[int]
    ) -> dict[int, Point]:
        """Spread stops that share a location on a circle around it. A depot stays in the centre."""
        sharing: dict[Point, list[int]] = defaultdict(list)
        for stop, point in coordinates.items():
            sharing[point].append(stop)
        place = dict(coordinates)
        for (x, y), stops in sharing.items():
            if len(stops) == 1:
                continue
            has_depot = stops[0] in depots
            ring = stops[1:] if has_depot else stops
            reach = max(1.25 if has_depot else 0.65, min(3, 0.2 * len(ring)))
            radius = reach * self.marker_size * self.units_per_pixel
            for position, stop in enumerate(ring):
                angle = 2 * math.pi * position / len(ring)
                place[stop] = x + radius * math.cos(angle), y + radius * math.sin(angle)
        return place


_layout = lru_cache(maxsize=32)(_Layout)


class MapGeometry:
    """The positions of the stops and arcs on one map, and the space that its labels have taken.

    `arcs` are the arcs that will be drawn, which labels try to avoid. `scale` is below 1 for a map
    that is smaller than usual, such as one of several side by side. If there are stops in `focus`,
    the map is zoomed to them, and a label may cover any other stop.

    In a model, an arc into the depot stands for the arc into the end of a route. So if the routes
    have an end point, it is drawn to there. If they end at their last stop, it is a short stub.
    """

    def __init__(
        self,
        instance: Instance,
        arcs: Iterable[Arc] = (),
        scale: float = 1,
        focus: Iterable[int] = (),
    ) -> None:
        self.instance = instance
        self.focus = dict.fromkeys(focus).keys()
        has_one_ending = Feature.MIXED_ENDS not in instance.features
        self.end_point = instance.fleet[0].end_point if has_one_ending else None
        """The end point of all routes, if they share one."""
        self.has_stubs = has_one_ending and not instance.fleet[0].returns
        whole = _layout(instance, scale, ZOOMS[0])
        self.whole = _ranges(whole.corners, EDGE * whole.units_per_pixel)
        """The ranges that show all stops."""
        magnification = 1.0
        if self.focus:
            pixel = _units_per_pixel([whole.position[stop] for stop in self.focus]) / scale
            magnification = whole.units_per_pixel / max(pixel, whole.units_per_pixel / ZOOMS[-1])
        self.is_zoomed = magnification > 1.1
        self.zoom = max(zoom for zoom in ZOOMS if zoom <= max(1, magnification) + 1e-9)
        self._layout = _layout(instance, scale, self.zoom)
        self.units_per_pixel = self._layout.units_per_pixel
        """The length of one pixel, in the coordinates of the map."""
        self.is_small = scale < 1
        self.is_crowded = len(self.focus or instance.stops) > 40 * scale
        self.marker_size = self._layout.marker_size
        self.position = self._layout.position
        self.ring_sizes: dict[int, float] = {}
        """The diameter in pixels of each stop that has a ring or shading around it."""
        self._arcs = {arc: k for k, arc in enumerate(dict.fromkeys(arcs))}
        self._two_way = two_way_arcs(self._arcs)
        self._edges = [[z / self.units_per_pixel for z in ends] for ends in self.ranges(EDGE + 2)]
        self._reserved: dict[tuple[int, int], list[Box]] = defaultdict(list)
        for stop in (*instance.depots, *instance.ends, *(self.focus or instance.stops)):
            self._reserve(self._box(self.position[stop], self.marker_size, self.marker_size))

    def ranges(self, edge: float = EDGE) -> Ranges:
        """Return the ranges of the x and y axes, with a margin of `edge` pixels."""
        shown = self._focused_area if self.is_zoomed else self._layout.corners
        return _ranges(shown, edge * self.units_per_pixel)

    def focus_ranges(self) -> Ranges:
        """Return the smallest ranges that contain the stops in focus."""
        return _ranges([self.position[stop] for stop in self.focus], 0)

    def room_around(self, stop: int) -> tuple[float, float, float]:
        """Return the pixels from a stop to the left, the bottom and the top edge of the map."""
        (left, _), (bottom, top) = self._edges
        place = self._layout.pixels[stop]
        return place.real - left, place.imag - bottom, top - place.imag

    def length(self, i: int, j: int) -> float:
        """Return the distance between two stops, in pixels."""
        return abs(self._span(i, j))

    def head(self, i: int, j: int) -> Point:
        """Return the point at which the arc from i to j ends."""
        if not self._is_stub((i, j)):
            return self.position[self._drawn((i, j))[1]]
        tip = complex(*self.position[i]) + self._span(i, j) * self.units_per_pixel
        return tip.real, tip.imag

    def heading(self, i: int, j: int, share: float = 0.5, *, bowed: bool = False) -> float:
        """Return the direction of an arc at this share of the way, in degrees clockwise from north.

        The axes have equal scales, so this is also its direction on screen.
        """
        span = self._span(i, j)
        turn = math.atan2(self._bend((i, j), bowed).slope(share), abs(span))
        return round(90 - math.degrees(cmath.phase(span) - turn), 1)

    def point_along(
        self, i: int, j: int, share: float, *, bowed: bool = False, aside: float = 0
    ) -> Point:
        """Return the point at this share of the arc from i to j, `aside` pixels to the right."""
        (x0, y0), (x1, y1) = self.position[i], self.head(i, j)
        aside += self._bend((i, j), bowed).aside(share)
        right = aside / (self.length(i, j) or 1)
        dx, dy = x1 - x0, y1 - y0
        return x0 + share * dx + right * dy, y0 + share * dy - right * dx

    def curves(
        self, arcs: Iterable[Arc], bowed: Container[Arc] = (), step: float = math.inf
    ) -> list[list[Point]]:
        """Return the points through which each arc is drawn, at least one every `step` pixels.

        An arc bends around the stops that it does not visit. Those in `bowed` always bend.
        """
        keys = [(arc, arc in bowed) for arc in arcs]
        self._layout.bends.compute([(self._drawn(arc), bow) for arc, bow in keys])
        curves = []
        for arc, bow in keys:
            key = arc, bow, math.ceil(self.length(*arc) / step)
            if key not in self._layout.curves:
                self._layout.curves[key] = self._curve(*key)
            curves.append(self._layout.curves[key])
        return curves

    def clearest_first(
        self, spots: Sequence[Point], own: Arc | None = None, *, keep_all: bool = False
    ) -> list[Point]:
        """Sort positions for a label by their distance from all arcs but `own`, farthest first.

        Positions that are clear of all arcs keep their order. On a crowded map, those where a label
        would cover an arc are left out, unless `keep_all` is true.
        """
        if not self._arcs:
            return list(spots)
        owners, tails, spans, inverses = self._pieces
        offsets = np.array([[complex(*spot)] for spot in spots]) - tails
        gaps = np.abs(offsets - (offsets * inverses).real.clip(0, 1) * spans)
        if own in self._arcs:
            gaps[:, owners == self._arcs[own]] = np.inf
        nearest = gaps.min(axis=1) / self.units_per_pixel
        clearance = np.minimum(nearest, CLEARANCE_PIXELS).round().tolist()
        needed = 0.7 * CLEARANCE_PIXELS if self.is_crowded and not keep_all else 0
        order = sorted(range(len(spots)), key=lambda k: -clearance[k])
        return [spots[k] for k in order if clearance[k] >= needed]

    def reserve_label(self, spots: Iterable[Point], text: str, size: float) -> Point | None:
        """Reserve and return the first position with room for the text, or None if none has."""
        for spot in spots:
            box = self._box(spot, 0.54 * size * len(text) + 4, 0.85 * size + 2)
            near = (other for cell in _cells(box) for other in self._reserved[cell])
            if self._is_on_map(box) and not any(_overlap(box, other) for other in near):
                self._reserve(box)
                return spot
        return None

    def _is_stub(self, arc: Arc) -> bool:
        return self.has_stubs and arc[1] in self.instance.depots

    def _drawn(self, arc: Arc) -> Arc:
        """Return the two locations that an arc is drawn between, unless it is a stub."""
        if self.end_point is not None and arc[1] in self.instance.depots:
            return arc[0], self.end_point
        return arc

    def _span(self, i: int, j: int) -> complex:
        """Return the step from an arc's tail to its head, in pixels. A stub points outwards."""
        _, head = self._drawn((i, j))
        span = self._layout.pixels[head] - self._layout.pixels[i]
        return -cmath.rect(STUB_PIXELS, cmath.phase(span)) if self._is_stub((i, j)) else span

    def _bend(self, arc: Arc, bowed: bool) -> Bend:
        return STRAIGHT if self._is_stub(arc) else self._layout.bends.of(self._drawn(arc), bowed)

    def _curve(self, arc: Arc, bowed: bool, min_pieces: int) -> list[Point]:
        is_straight = self._bend(arc, bowed) == STRAIGHT
        pieces = max(1 if is_straight else CURVE_PIECES, min_pieces)
        inner = (self.point_along(*arc, k / pieces, bowed=bowed) for k in range(1, pieces))
        # Digits below a hundredth of a pixel would only make the figure longer to send.
        digits = 2 - math.floor(math.log10(self.units_per_pixel))
        rounded = [(round(x, digits), round(y, digits)) for x, y in inner]
        return [self.position[arc[0]], *rounded, self.head(*arc)]

    @cached_property
    def _focused_area(self) -> list[Point]:
        """The points that a zoomed map must show: its stops, their arcs, and some surroundings."""
        points = [self.position[stop] for stop in self.focus]
        x, y = (sum(ends) / 2 for ends in self.focus_ranges())
        reach = 0.3 * HEIGHT * self.units_per_pixel
        among = [(i, j) for i, j in self._arcs if i in self.focus and j in self.focus]
        on_arcs = [point for curve in self.curves(among, self._two_way) for point in curve]
        return [*points, *on_arcs, (x - reach, y - reach), (x + reach, y + reach)]

    @cached_property
    def _pieces(self) -> tuple[Any, Any, Any, Any]:
        """The arcs in straight pieces: for each piece its arc's index, tail, span and 1 / span."""
        owners, ends = [], []
        for k, curve in enumerate(self.curves(self._arcs, self._two_way)):
            for tail, head in pairwise([*curve[:-1:5], curve[-1]]):
                owners.append(k)
                ends.append((complex(*tail), complex(*head)))
        tails, heads = np.array(ends).T
        spans = heads - tails
        return np.array(owners), tails, spans, 1 / np.where(spans == 0, 1, spans)

    def _box(self, centre: Point, width: float, height: float) -> Box:
        x, y = centre[0] / self.units_per_pixel, centre[1] / self.units_per_pixel
        return x - width / 2, y - height / 2, x + width / 2, y + height / 2

    def _is_on_map(self, box: Box) -> bool:
        (left, right), (bottom, top) = self._edges
        return left <= box[0] and box[2] <= right and bottom <= box[1] and box[3] <= top

    def _reserve(self, box: Box) -> None:
        for cell in _cells(box):
            self._reserved[cell].append(box)


def two_way_arcs(arcs: Collection[Arc]) -> set[Arc]:
    """Return the arcs whose reverse is also in `arcs`. They are drawn curved."""
    return {(i, j) for i, j in arcs if (j, i) in arcs}


def _units_per_pixel(points: Iterable[Point]) -> float:
    """Return the length of a pixel on the smallest map, if the points just fill it."""
    (left, right), (bottom, top) = _ranges(points, 0)
    return max((right - left) / WIDTH, (top - bottom) / HEIGHT)


def _ranges(points: Iterable[Point], edge: float) -> Ranges:
    xs, ys = zip(*points, strict=True)
    return [min(xs) - edge, max(xs) + edge], [min(ys) - edge, max(ys) + edge]


def _cells(box: Box) -> list[tuple[int, int]]:
    """Return the cells of a coarse grid that a box touches.

    Only boxes in the same cell need to be tested for overlap.
    """
    left, bottom, right, top = (math.floor(edge / 32) for edge in box)
    return [(x, y) for x in range(left, right + 1) for y in range(bottom, top + 1)]


def _overlap(a: Box, b: Box) -> bool:
    return a[0] < b[2] and b[0] < a[2] and a[1] < b[3] and b[1] < a[3]
