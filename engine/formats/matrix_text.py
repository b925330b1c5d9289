"""A full matrix inside an instance file."""

import re
from collections.abc import Sequence
from contextlib import suppress

from engine.formats.rows import LineCells, split_cells
from engine.formats.sizes import require_stops
from engine.formats.text import Line
from engine.problem.numerics import MAX_VALUE

Matrix = tuple[tuple[float, ...], ...]
_PLAIN_NUMBERS = re.compile(r"[0-9. \t]+")


def read_matrix(lines: Sequence[Line], size: int) -> Matrix:
    """Read a square matrix with `size` rows.

    Its values may be wrapped over the lines in any way.
    """
    require_stops(size - 1, lines[0].file, with_matrix=True)
    values: list[float] = []
    for line in lines:
        values += _values(line)
        if len(values) > size * size:
            raise line.error(f"The matrix has more values than {size} times {size}.")
    if len(values) < size * size:
        raise lines[-1].error(f"The matrix has {len(values):,} values, not {size} times {size}.")
    return tuple(tuple(values[i * size : (i + 1) * size]) for i in range(size))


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
