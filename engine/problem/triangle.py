"""Test a travel matrix for the triangle inequality, and compute shortest paths through it."""

import numpy as np
from numpy.typing import NDArray

from engine.problem.instance import Instance
from engine.problem.wording import name_in_brackets, place_name
from engine.runtime.clock import Clock


def find_triangle_violation(
    instance: Instance, clock: Clock | None = None
) -> tuple[int, int, int] | None:
    """Return locations (i, k, j) such that going from i to j is shorter through the stop k.

    Return None if the triangle inequality holds.
    """
    if instance.matrix is None:
        return None
    nodes = np.array([*instance.depots, *instance.ends, *instance.stops])
    direct = instance.distances[np.ix_(nodes, nodes)]
    np.fill_diagonal(direct, 0)
    ends = slice(len(instance.depots), len(nodes) - len(instance.stops))
    direct[ends] = direct[: ends.start, ends] = 0  # Routes only come to an end point, from a stop.
    threshold = direct * (1 - 1e-12)
    for k in range(ends.stop, len(nodes)):
        is_shorter = direct[:, k, None] + direct[k] < threshold
        if is_shorter.any():
            i, j = np.argwhere(is_shorter)[0]
            return int(nodes[i]), int(nodes[k]), int(nodes[j])
        if clock is not None:
            clock.check()
    return None


def describe_triangle_violation(instance: Instance, found: tuple[int, int, int]) -> str:
    """Return a sentence about a violation that `find_triangle_violation` found."""
    i, k, j = found
    d = instance.distances
    arc = f"from {i}{name_in_brackets(instance, i)} to {j}{name_in_brackets(instance, j)}"
    if np.isinf(d[i, j]):
        return (
            f"The travel matrix breaks the triangle inequality: it has no road {arc}, "
            f"but there is a way through {place_name(instance, k)}."
        )
    return (
        f"The travel matrix breaks the triangle inequality: {arc} is {d[i, j]:g}, "
        f"but through {place_name(instance, k)} only {d[i, k] + d[k, j]:g}."
    )


def shortest_paths(
    tau: NDArray[np.float64], stops: tuple[int, ...], clock: Clock | None = None
) -> NDArray[np.float64]:
    """Return the minimum sum of `tau` over all paths through `stops`, by Floyd-Warshall."""
    shortest = tau.copy()
    rows = max(1, 32_768 // len(tau))  # A block of this many rows fits in the processor's cache.
    for k in stops:
        for first in range(0, len(shortest), rows):
            block = shortest[first : first + rows]
            np.minimum(block, block[:, k, None] + shortest[k], out=block)
        if clock is not None:
            clock.check()
    return shortest
