"""A full matrix inside an instance file."""

import re
from collections.abc import Sequence
from contextlib import suppress

from engine.formats.rows import Row, split_cells
from engine.formats.sizes import require_stops
from engine.formats.text import Line
from engine.problem.amounts import LARGEST_VALUE

Matrix = tuple[tuple[float, ...], ...]
_PLAIN = re.compile(r"[0-9. \t]+")


def read_matrix(lines: Sequence[Line], size: int) -> Matrix:
    """The values run on from line to line, however the rows are wrapped."""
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
    with suppress(ValueError):  # A matrix has millions of cells, so a plain line is read at once.
        if _PLAIN.fullmatch(line.text):
            plain = list(map(float, line.text.split()))
            if max(plain) <= LARGEST_VALUE:
                return plain
    values = []
    for cell in split_cells(line):
        values.append(Row(line, {"distance": cell}).number("distance"))
        if not 0 <= values[-1] <= LARGEST_VALUE:
            raise line.error(f"The distance is {cell}; it must be from 0 to 1e12.")
    return values
