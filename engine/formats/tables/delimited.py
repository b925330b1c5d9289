"""CSV, as spreadsheets in any country save it."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice

from engine.errors import InputError
from engine.formats.rows import format_number
from engine.formats.sizes import MOST_CELLS
from engine.formats.tables.grid import Cell, Grid, GridRow, disarmed
from engine.formats.text import split_lines

SEPARATORS = ("\t", ";", ",", "|")
TOP_ROWS, TOP_CHARACTERS = 40, 400_000
"""Only so much is looked at to tell the separator."""
_DECLARATION = re.compile(r'"?sep=(.)"?[;, ]*(?=\r|\n)', re.IGNORECASE)


def top_of(text: str, name: str, score: Callable[[Grid], float]) -> Grid:
    """The first rows, with the separator that the file declares or that scores best."""
    declared = _DECLARATION.match(text)
    separators = [declared[1]] if declared and declared[1] in SEPARATORS else SEPARATORS
    tops = [Grid(name, [], separator) for separator in separators]
    for top in tops:
        with suppress(InputError):
            top.rows.extend(islice(_rows(text[:TOP_CHARACTERS], top), TOP_ROWS))
    return max(tops, key=score)


def read_delimited(text: str, top: Grid, most_rows: int) -> Grid:
    """It ends after `most_rows`, so the caller must refuse a table with so many."""
    grid, cells = Grid(top.name, [], top.separator), 0
    for row in islice(_rows(text, top), most_rows):
        if (cells := cells + len(row.cells)) > MOST_CELLS:
            raise InputError(f"{top.name} has more than {MOST_CELLS:,} cells.")
        grid.rows.append(row)
    return grid


def _rows(text: str, grid: Grid) -> Iterator[GridRow]:
    separator, end = grid.separator or ",", "\0"
    # A quotation mark that is never closed would swallow the rest of the file, and this with it.
    lines = (f"{line}\n" for line in (*split_lines(text), end))
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    while True:
        row = GridRow(reader.line_num + 1, [])
        try:
            cells = next(reader)
        except csv.Error:
            raise grid.error(row, "A cell is too long. Is a quotation mark missing?") from None
        if cells == [end]:
            return
        spans_lines = reader.line_num > row.number
        if spans_lines and any(end in cell or _holds_rows(cell, separator) for cell in cells):
            raise grid.error(row, "A quotation mark opens a cell that runs on into other rows.")
        is_declaration = row.number == 1 and _DECLARATION.match(text)
        if "".join(cells).strip() and not is_declaration:
            yield row._replace(cells=list(cells))


def _holds_rows(cell: str, separator: str) -> bool:
    """An address may take several lines, but has no separator directly before a digit."""
    return "\n" in cell and len(re.findall(rf"{re.escape(separator)}-?\d", cell)) >= 2


def format_delimited(rows: Iterable[Sequence[Cell]]) -> str:
    """Excel reads a file as UTF-8 only if it has a byte-order mark, so one with accents gets it."""
    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerows(
        [
            disarmed(" ".join(c.splitlines())) if isinstance(c, str) else format_number(c)
            for c in row
        ]
        for row in rows
    )
    return ("" if out.getvalue().isascii() else "\ufeff") + out.getvalue()
