"""The cells of a table, whatever file they came from."""

import re
import unicodedata
from dataclasses import dataclass
from typing import NamedTuple

from engine.errors import InputError
from engine.formats.tables.table_error import TableError

Cell = str | float
"""A cell is a float only if its file stored it as a number. A time is text, such as 8:30."""

_INVISIBLE = re.compile(r"[\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff\u00ad\ud800-\udfff]")
_FORMULA = re.compile(r"'*\s*[=+\-@]")


class GridRow(NamedTuple):
    """One row of a grid."""

    number: int
    """The row's number, as the program that made the file would show it."""
    cells: list[Cell]

    def cell(self, position: int) -> Cell:
        """Return the cell at a position, or an empty string if the row is too short."""
        return self.cells[position] if position < len(self.cells) else ""


@dataclass(frozen=True)
class Grid:
    """The rows of a table that are not empty, and the name by which errors call the table."""

    name: str
    rows: list[GridRow]
    separator: str | None = None
    """The separator between the cells, if the table came from a text file."""
    row_noun: str = "row"
    """The word for a row in error messages."""

    def place(self, row: GridRow) -> str:
        """Return the table's name and the row's number."""
        return f"{self.name}, {self.row_noun} {row.number}"

    def refusal(self, row: GridRow, cause: str, advice: str) -> TableError:
        """Return an error like `error`, with a sentence that names the option that settles it."""
        return TableError(cause, advice).within(self.place(row))

    def error(self, row: GridRow, cause: str) -> InputError:
        """Return an InputError that gives the table, the row's number and the cause."""
        return InputError(f"{self.place(row)}: {cause}")


def text_of(cell: Cell) -> str:
    """Return a cell as trimmed text on one line, with its accents in Unicode form NFC."""
    if not isinstance(cell, str):
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e15 else repr(cell)
    return " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", cell)).split())


def escape_formula(text: str) -> str:
    """Put an apostrophe before text that starts like a formula, so that no spreadsheet runs it."""
    return f"'{text}" if _FORMULA.match(text) else text


def unescape_formula(text: str) -> str:
    """Remove the apostrophe that `escape_formula` adds."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text
