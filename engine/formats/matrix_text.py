"""A matrix inside an instance file."""

import re
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from engine.formats.rows import LineCells, split_cells
from engine.formats.sizes import require_stops
from engine.formats.text import Line, quoted
from engine.problem.instance import Instance
from engine.problem.network import Floats
from engine.problem.numerics import MAX_VALUE

Matrix = tuple[tuple[float, ...], ...]
_PLAIN_NUMBERS = re.compile(r"[0-9. \t]+")
FULL_MATRIX = "FULL_MATRIX"
TRIANGLES = tuple(
    f"{half}{diagonal}_{order}"
    for half in ("LOWER", "UPPER")
    for diagonal in ("", "_DIAG")
    for order in ("ROW", "COL")
)
"""The names that TSPLIB has for the ways to list half of a symmetric matrix."""


def read_matrix(lines: Sequence[Line], size: int, layout: str = FULL_MATRIX) -> Matrix:
    """Read a square matrix with `size` rows, which is listed in full or as one of the `TRIANGLES`.

    Its values may be wrapped over the lines in any way.
    """
    require_stops(size - 1, lines[0].file, with_matrix=True)
    is_listed = np.ones((size, size), dtype=bool)
    expected = f"{size} times {size}"
    if layout != FULL_MATRIX:
        is_listed = np.tril(is_listed, 0 if "DIAG" in layout else -1)
        # The columns of one triangle are the rows of the other.
        if layout.startswith("UPPER") == layout.endswith("ROW"):
            is_listed = is_listed.T
        expected = f"the {is_listed.sum():,} of {layout} for {size} nodes"
    count = is_listed.sum()
    values: list[float] = []
    for line in lines:
        values += _values(line)
        if len(values) > count:
            raise line.error(f"The matrix has more values than {expected}.")
    if len(values) < count:
        raise lines[-1].error(f"The matrix has {len(values):,} values, not {expected}.")
    matrix = np.zeros((size, size))
    matrix[is_listed] = values
    return as_matrix(np.where(is_listed, matrix, matrix.T))


def as_matrix(values: Floats) -> Matrix:
    """Return a square array in the form that an instance holds."""
    return tuple(map(tuple, values.tolist()))


def _values(line: Line) -> list[float]:
    """Return the distances on one line, after checking their range."""
    with suppress(ValueError):  # A matrix has millions of cells, so a plain line is read at once.
        if _PLAIN_NUMBERS.fullmatch(line.text):
            plain = list(map(float, line.text.split()))
            if max(plain) <= MAX_VALUE:
                return plain
    values = []
    for cell in split_cells(line):
        values.append(LineCells(line, {"distance": cell}).number("distance"))
        if not 0 <= values[-1] <= MAX_VALUE:
            raise line.error(f"The distance is {cell}; it must be from 0 to 1e12.")
    return values


def no_road_notes(instance: Instance) -> list[str]:
    """Return a note on the pairs that have no road, if there are any."""
    if instance.matrix is None or not len(pairs := np.argwhere(np.isinf(instance.distances))):
        return []
    start, end = (
        quoted(name) if (name := instance.locations[k].name) else f"stop {k}" for k in pairs[0]
    )
    more = f", nor for {len(pairs) - 1:,} more of the pairs" if len(pairs) > 1 else ""
    return [f"The matrix has no road from {start} to {end}{more}."]
