"""The cells of a table, whatever file they came from."""

import re
import unicodedata
from dataclasses import dataclass
from typing import NamedTuple

from engine.errors import InputError

Cell = str | float
"""A number only if its file typed it as one. A spreadsheet's time is text, such as 8:30."""

_INVISIBLE = re.compile(r"[\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff\u00ad\ud800-\udfff]")
_FORMULA = re.compile(r"'*\s*[=+\-@]")


class GridRow(NamedTuple):
    number: int
    """As the file's own program would show it."""
    cells: list[Cell]


@dataclass(frozen=True)
class Grid:
    """Without its empty rows."""

    name: str
    rows: list[GridRow]
    separator: str | None = None
    """If it was text."""
    word: str = "row"
    """What messages call a row."""

    def error(self, row: GridRow, cause: str) -> InputError:
        return InputError(f"{self.name}, {self.word} {row.number}: {cause}")


def text_of(cell: Cell) -> str:
    """Trimmed, on one line, and with one spelling for each accent."""
    if not isinstance(cell, str):
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e15 else repr(cell)
    return " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", cell)).split())


def disarmed(text: str) -> str:
    """A spreadsheet would run text that starts like a formula. An apostrophe keeps it text."""
    return f"'{text}" if _FORMULA.match(text) else text


def rearmed(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text
