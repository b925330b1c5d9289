"""Coordinates for a file that has only a matrix. They serve the map, and no distance uses them."""

import numpy as np

from engine.problem.network import Floats


def embed(matrix: Floats) -> Floats:
    """Return a point in the plane for each row, by classical multidimensional scaling.

    The distances between the points are exact if the matrix is Euclidean in two dimensions.
    """
    squares = ((matrix + matrix.T) / 2) ** 2
    np.fill_diagonal(squares, 0)
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    eigenvalues, eigenvectors = np.linalg.eigh(-centred / 2)
    points: Floats = eigenvectors[:, [-1, -2]] * np.sqrt(np.maximum(eigenvalues[[-1, -2]], 0))
    return points.round(3)
