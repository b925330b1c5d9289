"""Whether a travel matrix keeps the triangle inequality, and the quickest ways if it does not."""

import numpy as np
from numpy.typing import NDArray

from engine.clock import Clock
from engine.problem.instance import Instance


def short_cut(instance: Instance, clock: Clock | None = None) -> tuple[int, int, int] | None:
    """Locations i, k, j where the way from i to j is shorter through the stop k."""
    if instance.matrix is None:
        return None
    nodes = np.array([*instance.depots, *instance.stops])
    direct = instance.distances[np.ix_(nodes, nodes)] * ~np.eye(len(nodes), dtype=bool)
    least = direct * (1 - 1e-12)
    for k in range(len(instance.depots), len(nodes)):
        if (is_shorter := direct[:, k, None] + direct[k] < least).any():
            i, j = np.argwhere(is_shorter)[0]
            return int(nodes[i]), int(nodes[k]), int(nodes[j])
        if clock is not None:
            clock.check()
    return None


def describe_short_cut(instance: Instance, found: tuple[int, int, int]) -> str:
    (i, k, j), d = found, instance.distances
    return (
        f"The travel matrix breaks the triangle inequality: from {i} to {j} is {d[i, j]:g}, "
        f"but through stop {k} only {d[i, k] + d[k, j]:g}."
    )


def quickest_ways(
    tau: NDArray[np.float64], stops: tuple[int, ...], clock: Clock | None = None
) -> NDArray[np.float64]:
    """The least sum of `tau` along any path through stops, by Floyd and Warshall."""
    least, rows = tau.copy(), max(1, 32_768 // len(tau))  # So many rows stay in the cache.
    for k in stops:
        for first in range(0, len(least), rows):
            block = least[first : first + rows]
            np.minimum(block, block[:, k, None] + least[k], out=block)
        if clock is not None:
            clock.check()
    return least
