"""CSV, as spreadsheets in any country save it."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice

from engine.errors import InputError
from engine.formats.rows import format_number
from engine.formats.sizes import MAX_CELLS
from engine.formats.tables.grid import Cell, Grid, GridRow, escape_formula
from engine.formats.text import split_lines

SEPARATORS = ("\t", ";", ",", "|")
# Only this much of a file is examined to detect its separator.
TOP_ROWS = 40
TOP_CHARACTERS = 400_000
_DECLARATION = re.compile(r'"?sep=(.)"?[;, ]*(?=\r|\n)', re.IGNORECASE)


def read_top_rows(text: str, name: str, score: Callable[[Grid], float]) -> Grid:
    """Return the first rows, split at the separator that the file declares or that scores best."""
    declared = _DECLARATION.match(text)
    separators = [declared[1]] if declared and declared[1] in SEPARATORS else SEPARATORS
    tops = [Grid(name, [], separator) for separator in separators]
    for top in tops:
        with suppress(InputError):
            top.rows.extend(islice(_rows(text[:TOP_CHARACTERS], top), TOP_ROWS))
    return max(tops, key=score)


def read_delimited(text: str, top: Grid, max_rows: int) -> Grid:
    """Read the whole table, with the separator of `top`.

    Reading ends after `max_rows` rows, so the caller must refuse a table that has that many.
    """
    grid = Grid(top.name, [], top.separator)
    cells = 0
    for row in islice(_rows(text, top), max_rows):
        cells += len(row.cells)
        if cells > MAX_CELLS:
            raise InputError(f"{top.name} has more than {MAX_CELLS:,} cells.")
        grid.rows.append(row)
    return grid


def _rows(text: str, grid: Grid) -> Iterator[GridRow]:
    """Yield the rows that are not empty, split at the grid's separator."""
    separator = grid.separator or ","
    # An unclosed quotation mark takes in the rest of the file. It is detected by finding this
    # extra last line inside a cell.
    sentinel = "\0"
    lines = (f"{line}\n" for line in (*split_lines(text), sentinel))
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    while True:
        row = GridRow(reader.line_num + 1, [])
        try:
            cells = next(reader)
        except csv.Error:
            raise grid.error(row, "A cell is too long. Is a quotation mark missing?") from None
        if cells == [sentinel]:
            return
        spans_lines = reader.line_num > row.number
        if spans_lines and any(sentinel in cell or _holds_rows(cell, separator) for cell in cells):
            raise grid.error(row, "A quotation mark opens a cell that runs on into other rows.")
        is_declaration = row.number == 1 and _DECLARATION.match(text)
        if "".join(cells).strip() and not is_declaration:
            yield row._replace(cells=list(cells))


def _holds_rows(cell: str, separator: str) -> bool:
    """Return whether a quoted cell seems to contain other rows of the table.

    An address may take several lines too, but it has no separator directly before a digit.
    """
    return "\n" in cell and len(re.findall(rf"{re.escape(separator)}-?\d", cell)) >= 2


def _format_cell(cell: Cell) -> str:
    if isinstance(cell, str):
        return escape_formula(" ".join(cell.splitlines()))
    return format_number(cell)


def format_delimited(rows: Iterable[Sequence[Cell]]) -> str:
    """Return the rows as CSV text.

    Text that is not ASCII gets a byte-order mark, without which Excel does not read it as UTF-8.
    """
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    for row in rows:
        writer.writerow(map(_format_cell, row))
    text = out.getvalue()
    return text if text.isascii() else "\ufeff" + text
