"""Reading numbers as people type them, with either a point or a comma as the decimal mark.

1,250 is a thousand times more in one country than in another. Such a number is accepted only if the
rest of its table shows which value is meant.
"""

import math
import re
from collections.abc import Iterable

from engine.errors import InputError
from engine.formats.tables.grid import Cell, text_of
from engine.formats.text import quoted

_BLANKS = ("", "-", "\N{EN DASH}", "\N{EM DASH}", "n/a", "na", "null", "none")
_FULL_WIDTH = {0xFEE0 + ord(sign): sign for sign in "0123456789.,-"}
_TO_ASCII = _FULL_WIDTH | dict.fromkeys(map(ord, "\N{MINUS SIGN}\N{EN DASH}"), "-")
_SPACED = re.compile(r"[+-]?\d{1,3}([ '\u2019]\d{3})+([.,]\d+)?", re.ASCII)
_SIMPLE = re.compile(r"[+-]?(?=[.,]?\d)\d*([.,]?)\d*(e[+-]?\d+)?", re.ASCII | re.IGNORECASE)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?", re.ASCII)
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
_OTHER_MARK = {".": ",", ",": "."}
MAX_NUMBER_LENGTH = 60


def is_blank(cell: Cell) -> bool:
    """Return whether a cell is empty, or holds a placeholder such as "-" or "n/a"."""
    return isinstance(cell, str) and text_of(cell).casefold() in _BLANKS


class Numbers:
    """Reads the numbers of one table, using the decimal mark that its cells show."""

    def __init__(
        self, cells: Iterable[Cell], separator: str | None, degrees: Iterable[Cell] = ()
    ) -> None:
        """Infer the decimal mark from `cells`, which are all the cells that should hold numbers.

        `degrees` are often pasted in from elsewhere. Their decimal mark can therefore make a number
        ambiguous, but cannot resolve an ambiguity.
        """
        seen = _decimal_marks(cells)
        default_mark = "," if separator == ";" else "."
        self._marks = seen or ({default_mark} | _decimal_marks(degrees))
        self._has_thousands_commas = seen == {"."} and separator == ","

    def read(self, cell: Cell, what: str, *, is_small: bool = False) -> float:
        """Return the finite number in a cell. Errors call the value `what`.

        With `is_small` the value cannot be in the thousands, so 1,250 is read as 1.25.
        """
        if not isinstance(cell, str):
            value = cell
        elif (text := _strip_formatting(cell)).casefold().lstrip("+-") in (
            "nan",
            "inf",
            "infinity",
            "∞",
        ):
            value = math.nan
        else:
            value = self._parse(text, what, is_small)
        if not math.isfinite(value):
            raise InputError(f"The {what} is {quoted(text_of(cell))}; it must be a finite number.")
        return value + 0.0  # Adding 0.0 turns -0.0 into 0.0.

    def _parse(self, text: str, what: str, is_small: bool) -> float:
        if (
            (ambiguous := _AMBIGUOUS.fullmatch(text))
            and not is_small
            and self._marks != {ambiguous[1]}
        ):
            whole = text.replace(ambiguous[1], "")
            decimal = text.replace(",", ".")
            if self._has_thousands_commas:
                return float(whole)
            raise InputError(
                f"The {what} is {text}, which could be {whole} or {float(decimal):g}. "
                f"Write {whole}, or {text}0 with one more decimal."
            )
        if len(text) <= MAX_NUMBER_LENGTH and _SIMPLE.fullmatch(text):
            return float(text.replace(",", "."))
        if len(text) <= MAX_NUMBER_LENGTH and (grouped := _GROUPED.fullmatch(text)):
            return float(text.replace(grouped[1], "").replace(",", "."))
        if not text:
            raise InputError(f"The {what} is missing.")
        raise InputError(f"The {what} is {quoted(text)}, which is not a number.")


def _strip_formatting(cell: str) -> str:
    """Remove spaces that group digits, and the marks that keep a spreadsheet's cell as text."""
    text = text_of(cell).translate(_TO_ASCII).removeprefix("'")
    text = text[2:-1] if text.startswith('="') and text.endswith('"') else text
    return re.sub(r"[ '\u2019]", "", text) if _SPACED.fullmatch(text) else text


def _decimal_marks(cells: Iterable[Cell]) -> set[str]:
    return {_decimal_mark(_strip_formatting(cell)) for cell in cells if isinstance(cell, str)} - {
        ""
    }


def _decimal_mark(text: str) -> str:
    """Return the decimal mark that this number reveals, or "" if it reveals none."""
    if len(text) > MAX_NUMBER_LENGTH or _AMBIGUOUS.fullmatch(text):
        return ""
    if simple := _SIMPLE.fullmatch(text):
        return simple[1]
    if grouped := _GROUPED.fullmatch(text):
        return _OTHER_MARK[grouped[1]]
    return ""
