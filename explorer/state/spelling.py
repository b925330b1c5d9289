"""Single values as they stand in a link, and back."""

from collections.abc import Iterable, Mapping

from engine.entry import Entry
from engine.errors import InputError
from engine.formats.rows import format_number
from explorer.state.choices import Selection, selection_of

LARGEST_WHOLE_NUMBER = 2**31 - 1
LONGEST_QUOTE = 60


def short(text: str) -> str:
    return text if len(text) <= LONGEST_QUOTE else text[:LONGEST_QUOTE] + "…"


def spell(value: str | float | tuple[str | float, ...]) -> str:
    match value:
        case bool():
            return str(int(value))
        case tuple():
            return ",".join(map(spell, value)) or "none"
        case float():
            return format_number(value)
        case _:
            return str(value)


def one_of(words: Iterable[str], text: str) -> str:
    if text not in words:
        raise InputError(f"It must be one of {', '.join(words)}.")
    return text


def switch(text: str) -> bool:
    return one_of(("0", "1"), text) == "1"


def number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise InputError("It must be a number.") from None


def whole_number(text: str, least: int = 1, most: int = LARGEST_WHOLE_NUMBER) -> int:
    value = number(text)
    if not (least <= value <= most and value.is_integer()):
        raise InputError(f"It must be a whole number from {least} to {most}.")
    return int(value)


def selection(entries: Mapping[str, Entry], text: str) -> Selection:
    if text in ("all", "none"):
        return "all" if text == "all" else ()
    names = [name.strip() for name in text.split(",") if name.strip()]
    if unknown := [name for name in names if name not in entries]:
        raise InputError(f"There is no {short(unknown[0])!r}; choose from {', '.join(entries)}.")
    return selection_of(names, entries)
