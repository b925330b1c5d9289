"""Where the stops lie: the three kinds of map of Li and Lim (2001)."""

from collections.abc import Callable

from engine.errors import InputError
from engine.generate.rng import StableRandom

MAP_SIZE = 500
"""The side of the square map, as in the published MPDPTW instances."""

CLUSTER_RADIUS = 50
MAX_CLUSTERS = 8

Point = tuple[int, int]


def _random(count: int, rng: StableRandom) -> list[Point]:
    return [(rng.integer(0, MAP_SIZE), rng.integer(0, MAP_SIZE)) for _ in range(count)]


def _clustered(count: int, rng: StableRandom) -> list[Point]:
    def centre() -> int:
        return rng.integer(CLUSTER_RADIUS, MAP_SIZE - CLUSTER_RADIUS)

    def offset() -> int:
        # The difference of two draws is most often small, so a cluster thins out at its edge.
        return rng.integer(0, CLUSTER_RADIUS) - rng.integer(0, CLUSTER_RADIUS)

    centres = [(centre(), centre()) for _ in range(min(MAX_CLUSTERS, 2 + count // 12))]
    around = (centres[number % len(centres)] for number in range(count))
    return [(x + offset(), y + offset()) for x, y in around]


def _mixed(count: int, rng: StableRandom) -> list[Point]:
    return _clustered(count // 2, rng) + _random(count - count // 2, rng)


LAYOUTS: dict[str, Callable[[int, StableRandom], list[Point]]] = {
    "clustered": _clustered,
    "random": _random,
    "mixed": _mixed,
}
"""For each layout's name, the function that draws a given number of points."""


def require_layout(layout: str) -> None:
    """Raise an InputError that lists the layouts, unless this is one of them."""
    if layout not in LAYOUTS:
        raise InputError(f"There is no layout {layout!r}; choose from {', '.join(LAYOUTS)}.")
