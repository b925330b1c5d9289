"""Lines of numbers: split into named cells, and each cell read strictly."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from engine.formats.text import Line, quoted

# Stricter than float(), which also takes "nan", "1_000" and the digits of other scripts.
_NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?", re.ASCII | re.IGNORECASE)


def is_number(cell: str) -> bool:
    """Return whether a cell is a decimal number in ASCII digits, with an optional exponent."""
    return _NUMBER.fullmatch(cell) is not None


def split_cells(line: Line) -> list[str]:
    """Split a line at spaces or tabs, or at the semicolons or commas that spreadsheets write."""
    if ";" in line.text:
        cells = line.text.split(";")
    elif "," in line.text and all(len(cell.split()) <= 1 for cell in line.text.split(",")):
        cells = line.text.split(",")
    else:
        cells = line.text.split()
    cells = [cell.strip().strip('"').strip() for cell in cells]
    while cells and not cells[-1]:  # A spreadsheet pads short rows.
        cells.pop()
    return cells


@dataclass(frozen=True)
class LineCells:
    """The cells of one line, by the names of their columns."""

    line: Line
    cells: dict[str, str]

    def number(self, column: str) -> float:
        """Return the number in a column, or raise an InputError that names the line."""
        cell = self.cells[column]
        if is_number(cell):
            return float(cell)
        if not cell:
            raise self.line.error(f"The {column} is missing.")
        # 1,925 is a thousand times more in one country than in another, so it is not guessed.
        hint = " Write decimals with a point, and no thousands separator." if "," in cell else ""
        raise self.line.error(f"The {column} is {quoted(cell)}, which is not a number.{hint}")

    def limit(self, column: str) -> float:
        """Return the number in a column, where `inf` is allowed and means no limit."""
        return math.inf if self.cells[column].lower() == "inf" else self.number(column)

    def integer(self, column: str) -> int:
        """Return the whole number in a column, or raise an InputError that names the line."""
        value = self.number(column)
        if not value.is_integer() or abs(value) > 2**53:
            cell = quoted(self.cells[column])
            raise self.line.error(f"The {column} is {cell}; it must be a whole number.")
        return int(value)


def read_row(line: Line, columns: Sequence[str]) -> LineCells:
    """Split a line into exactly these columns."""
    cells = split_cells(line)
    if len(cells) != len(columns):
        raise line.error(
            f"Expected {len(columns)} values ({', '.join(columns)}), but found {len(cells)}."
        )
    return LineCells(line, dict(zip(columns, cells, strict=True)))


def format_number(value: float) -> str:
    """Return the shortest text that reads back as exactly this value."""
    return str(int(value)) if float(value).is_integer() else repr(float(value))


def format_rows(rows: Iterable[Iterable[float]], separator: str) -> str:
    """Return rows of numbers as text, with one line for each row."""
    return "".join(separator.join(map(format_number, row)) + "\n" for row in rows)
