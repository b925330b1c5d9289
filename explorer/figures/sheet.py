"""Where things go on a map: the stops, the arcs between them, and labels that do not collide.

The server does not know the size of the browser's window, so distances on screen are reckoned for
the smallest map that we design for. On a larger one, everything only has more room.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from engine.problem.instance import Instance
from engine.problem.network import Arc

Point = tuple[float, float]
Box = tuple[float, float, float, float]

WIDTH, HEIGHT = 500, 395
"""Of the smallest map, in pixels."""
EDGE = 28
"""The pixels around the outermost stops."""
BOW = 9
"""How many pixels an arc bows out to keep clear of the arc in the other direction."""
CLEAR = 13
"""A label whose centre is so many pixels from an arc does not touch it."""


class Sheet:
    """`arcs` are those that will be drawn, which labels try to keep clear of."""

    def __init__(self, instance: Instance, arcs: Iterable[Arc] = (), scale: float = 1) -> None:
        """`scale` is below 1 for one of several maps side by side."""
        self.instance = instance
        stops = (*instance.depots, *instance.stops)
        true = {stop: instance.points[stop] for stop in stops}
        xs, ys = zip(*true.values(), strict=True)
        pixel = max((max(xs) - min(xs)) / WIDTH, (max(ys) - min(ys)) / HEIGHT) or 1 / HEIGHT
        self.pixel = pixel / scale
        """The length on the map of one pixel."""
        self.is_small = scale < 1
        self.crowded = len(instance.stops) > 40 * scale
        self.marker_size = max(5.0, min(17.0, 85 / math.sqrt(len(stops))) * math.sqrt(scale))
        self.place = self._fan_out(true)
        self.widths: dict[int, float] = {}
        """In pixels, of the stops that have a ring around them."""
        self._edges = [[z / self.pixel for z in ends] for ends in self.ranges(EDGE + 2)]
        self._arcs = list(arcs)
        ends = [(self.place[i], self.place[j]) for i, j in self._arcs]
        self._ends = np.array(ends, dtype=float).reshape(-1, 2, 2)
        self._taken: dict[tuple[int, int], list[Box]] = defaultdict(list)
        for point in self.place.values():
            self._take(self._box(point, self.marker_size, self.marker_size))

    def ranges(self, edge: float = EDGE) -> tuple[list[float], list[float]]:
        xs, ys = zip(*self.place.values(), strict=True)
        edge *= self.pixel
        return [min(xs) - edge, max(xs) + edge], [min(ys) - edge, max(ys) + edge]

    def length(self, i: int, j: int) -> float:
        """Of an arc, in pixels."""
        return math.dist(self.place[i], self.place[j]) / self.pixel

    def heading(self, i: int, j: int) -> float:
        """In degrees clockwise from north. With equal axis scales it is the same on screen."""
        (x0, y0), (x1, y1) = self.place[i], self.place[j]
        return round(math.degrees(math.atan2(x1 - x0, y1 - y0)), 1)

    def along(
        self, i: int, j: int, share: float, *, bowed: bool = False, aside: float = 0
    ) -> Point:
        """The point at this share of the way from i to j, `aside` pixels to the right."""
        (x0, y0), (x1, y1) = self.place[i], self.place[j]
        right = (aside + bowed * 4 * BOW * share * (1 - share)) / (self.length(i, j) or 1)
        dx, dy = x1 - x0, y1 - y0
        return x0 + share * dx + right * dy, y0 + share * dy - right * dx

    def clearest_first(self, spots: Sequence[Point], own: Arc | None = None) -> list[Point]:
        """By their distance from every arc but `own`. Those clear of all keep their order.

        On a crowded map, the spots where a label would cover an arc are left out.
        """
        others = self._ends[[arc != own for arc in self._arcs]]
        if not len(others):
            return list(spots)
        tails, spans = others[:, 0], others[:, 1] - others[:, 0]
        offsets = np.array(spots).reshape(-1, 1, 2) - tails
        shares = (offsets * spans).sum(axis=2) / np.maximum((spans**2).sum(axis=1), 1e-300)
        gaps = np.linalg.norm(offsets - shares.clip(0, 1)[..., None] * spans, axis=2).min(axis=1)
        room = np.minimum(gaps / self.pixel, CLEAR).round()
        order = np.argsort(-room, kind="stable")
        return [spots[k] for k in order if not self.crowded or room[k] >= 0.7 * CLEAR]

    def claim(self, spots: Iterable[Point], text: str, size: float) -> Point | None:
        """The first of these spots with room for the text, which then has it to itself."""
        for spot in spots:
            box = self._box(spot, 0.54 * size * len(text) + 4, 0.85 * size + 2)
            near = (other for cell in _cells(box) for other in self._taken[cell])
            if self._is_on_sheet(box) and not any(_overlap(box, other) for other in near):
                self._take(box)
                return spot
        return None

    def _fan_out(self, true: dict[int, Point]) -> dict[int, Point]:
        """Stops that share a location stand in a ring around it. A depot keeps the middle."""
        sharing: dict[Point, list[int]] = defaultdict(list)
        for stop, point in true.items():
            sharing[point].append(stop)
        place = dict(true)
        for (x, y), stops in sharing.items():
            if len(stops) == 1:
                continue
            has_depot = stops[0] in self.instance.depots
            ring = stops[1:] if has_depot else stops
            reach = max(1.25 if has_depot else 0.65, min(3, 0.2 * len(ring)))
            radius = reach * self.marker_size * self.pixel
            for position, stop in enumerate(ring):
                angle = 2 * math.pi * position / len(ring)
                place[stop] = x + radius * math.cos(angle), y + radius * math.sin(angle)
        return place

    def _box(self, centre: Point, width: float, height: float) -> Box:
        x, y = centre[0] / self.pixel, centre[1] / self.pixel
        return x - width / 2, y - height / 2, x + width / 2, y + height / 2

    def _is_on_sheet(self, box: Box) -> bool:
        (left, right), (bottom, top) = self._edges
        return left <= box[0] and box[2] <= right and bottom <= box[1] and box[3] <= top

    def _take(self, box: Box) -> None:
        for cell in _cells(box):
            self._taken[cell].append(box)


def _cells(box: Box) -> list[tuple[int, int]]:
    """The squares of a coarse grid that a box touches, so that only neighbours are compared."""
    left, bottom, right, top = (math.floor(edge / 32) for edge in box)
    return [(x, y) for x in range(left, right + 1) for y in range(bottom, top + 1)]


def _overlap(a: Box, b: Box) -> bool:
    return a[0] < b[2] and b[0] < a[2] and a[1] < b[3] and b[1] < a[3]
