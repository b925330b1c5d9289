"""The dimension of a set of integer points, in exact arithmetic.

The dimension is the number of coordinates, minus the number of independent equations that all the
points satisfy. We keep a basis of those equations. At first there is one for each coordinate, which
says that it has its value in the first point. A point that violates some of them costs exactly one:
a step of Gaussian elimination combines the others, so that this point satisfies them too.
"""

import numpy as np
from scipy.sparse import csr_array

POINTS_PER_BLOCK = 256
MAX_MACHINE_INTEGER = 2**30
"""With larger coefficients, a product might overflow 64 bits, so Python's integers take over."""


def dimension_of(points: csr_array, at_most: int | None = None) -> int:
    """Return the dimension of the affine hull of the rows, which have entries 0 and 1.

    It is -1 if there is no row. The work ends early once the known upper bound `at_most` is
    reached.
    """
    count, coordinates = points.shape
    if count == 0:
        return -1
    first = points[[0]].toarray().astype(np.int64)
    equations = np.eye(coordinates, dtype=np.int64)  # Each column is an equation.
    # Plans of similar cost are alike, so in a mixed order the dimension is reached sooner.
    order = np.random.default_rng(0).permutation(count)
    for begin in range(0, count, POINTS_PER_BLOCK):
        if coordinates - equations.shape[1] == at_most:
            break
        block = points[order[begin : begin + POINTS_PER_BLOCK]].toarray() - first
        equations = _equations_that_hold(equations, block)
    return int(coordinates - equations.shape[1])


def _equations_that_hold(equations: np.ndarray, directions: np.ndarray) -> np.ndarray:
    """Return a basis of the combinations of `equations` that are 0 on every row of `directions`."""
    residuals = _without_overflow(directions @ equations)
    while len(residuals := residuals[(residuals != 0).any(axis=1)]):
        residual = residuals[0]
        violated = np.flatnonzero(residual)
        pivot = violated[np.argmin(abs(residual[violated]))]
        # The same column operations apply to the equations and to their residuals.
        both = np.vstack((equations, residuals))
        combined = both[:, violated] * residual[pivot] - both[:, [pivot]] * residual[violated]
        divisors = np.gcd.reduce(combined, axis=0)
        both[:, violated] = combined // np.maximum(divisors, 1)
        both = _without_overflow(np.delete(both, pivot, axis=1))
        equations, residuals = both[: len(equations)], both[len(equations) :]
    return equations


def _without_overflow(matrix: np.ndarray) -> np.ndarray:
    is_large = abs(matrix).max(initial=0) > MAX_MACHINE_INTEGER
    return matrix.astype(object) if is_large else matrix
