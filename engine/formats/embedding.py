"""Coordinates for a file that has only a matrix. They serve the map, and no distance uses them."""

from dataclasses import replace

import numpy as np

from engine.problem.instance import Instance
from engine.problem.network import Floats

LAID_OUT = (
    "The file has no coordinates, so the map places the stops by the travel times between them. "
    "Its directions mean nothing, and no cost depends on it."
)
"""The note for an instance whose coordinates come from `embed`."""


def laid_out(instance: Instance) -> Instance:
    """Return the instance with coordinates in the plane that are computed from its matrix."""
    points = embed(instance.distances).tolist()
    placed = zip(instance.locations, points, strict=True)
    locations = tuple(replace(location, x=x, y=y) for location, (x, y) in placed)
    return replace(instance, locations=locations, geographic=False, clock_times=instance.has_clock)


def embed(matrix: Floats) -> Floats:
    """Return a point in the plane for each row, by classical multidimensional scaling.

    The distances between the points are exact if the matrix is Euclidean in two dimensions. A
    pair with no road is drawn as far apart as the way back is long, or else as the longest road.
    """
    matrix = np.where(np.isfinite(matrix), matrix, matrix.T)
    matrix = np.minimum(matrix, matrix[np.isfinite(matrix)].max(initial=0))
    squares = ((matrix + matrix.T) / 2) ** 2
    np.fill_diagonal(squares, 0)
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    eigenvalues, eigenvectors = np.linalg.eigh(-centred / 2)
    points: Floats = eigenvectors[:, [-1, -2]] * np.sqrt(np.maximum(eigenvalues[[-1, -2]], 0))
    return points.round(3)
