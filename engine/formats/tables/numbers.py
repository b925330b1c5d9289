"""Numbers as people type them. 1,250 is a thousand times more in one country than in another, so
it is read only where the rest of its table shows which is meant."""

import math
import re
from collections.abc import Iterable

from engine.errors import InputError
from engine.formats.tables.grid import Cell, text_of
from engine.formats.text import quoted

_BLANKS = ("", "-", "\N{EN DASH}", "\N{EM DASH}", "n/a", "na", "null", "none")
_FULL_WIDTH = {0xFEE0 + ord(sign): sign for sign in "0123456789.,-"}
_PLAIN = _FULL_WIDTH | dict.fromkeys(map(ord, "\N{MINUS SIGN}\N{EN DASH}"), "-")
_SPACED = re.compile(r"[+-]?\d{1,3}([ '\u2019]\d{3})+([.,]\d+)?", re.ASCII)
_SIMPLE = re.compile(r"[+-]?(?=[.,]?\d)\d*([.,]?)\d*(e[+-]?\d+)?", re.ASCII | re.IGNORECASE)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?", re.ASCII)
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
_OTHER = {".": ",", ",": "."}
LONGEST = 60


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and text_of(cell).casefold() in _BLANKS


class Numbers:
    def __init__(
        self, cells: Iterable[Cell], separator: str | None, degrees: Iterable[Cell] = ()
    ) -> None:
        """`cells` are all that should hold numbers. `degrees` are often pasted in from elsewhere,
        so their decimal mark can raise a doubt, but not settle one."""
        seen = _decimal_marks(cells)
        self._marks = seen or {"," if separator == ";" else "."} | _decimal_marks(degrees)
        self._has_thousands_commas = seen == {"."} and separator == ","

    def read(self, cell: Cell, what: str, *, is_small: bool = False) -> float:
        """A finite number. One that `is_small` cannot be in the thousands."""
        if not isinstance(cell, str):
            value = cell
        elif (text := _bare(cell)).casefold().lstrip("+-") in ("nan", "inf", "infinity", "∞"):
            value = math.nan
        else:
            value = self._parse(text, what, is_small)
        if not math.isfinite(value):
            raise InputError(f"The {what} is {quoted(text_of(cell))}; it must be a finite number.")
        return value + 0.0

    def _parse(self, text: str, what: str, is_small: bool) -> float:
        if (either := _EITHER.fullmatch(text)) and not is_small and self._marks != {either[1]}:
            whole, decimal = text.replace(either[1], ""), text.replace(",", ".")
            if self._has_thousands_commas:
                return float(whole)
            raise InputError(
                f"The {what} is {text}, which could be {whole} or {float(decimal):g}. "
                f"Write {whole}, or {text}0 with one more decimal."
            )
        if len(text) <= LONGEST and _SIMPLE.fullmatch(text):
            return float(text.replace(",", "."))
        if len(text) <= LONGEST and (grouped := _GROUPED.fullmatch(text)):
            return float(text.replace(grouped[1], "").replace(",", "."))
        if not text:
            raise InputError(f"The {what} is missing.")
        raise InputError(f"The {what} is {quoted(text)}, which is not a number.")


def _bare(cell: str) -> str:
    """Without the spaces that group digits, or the marks that keep it text in a spreadsheet."""
    text = text_of(cell).translate(_PLAIN).removeprefix("'")
    text = text[2:-1] if text.startswith('="') and text.endswith('"') else text
    return re.sub(r"[ '\u2019]", "", text) if _SPACED.fullmatch(text) else text


def _decimal_marks(cells: Iterable[Cell]) -> set[str]:
    return {_decimal_mark(_bare(cell)) for cell in cells if isinstance(cell, str)} - {""}


def _decimal_mark(text: str) -> str:
    """The one that this number shows its writer to use, if it does."""
    if len(text) > LONGEST or _EITHER.fullmatch(text):
        return ""
    if simple := _SIMPLE.fullmatch(text):
        return simple[1]
    return _OTHER[grouped[1]] if (grouped := _GROUPED.fullmatch(text)) else ""
