"""Parse and format single values in a link. The parsers raise InputError on a bad value."""

from collections.abc import Iterable, Mapping

from engine.errors import InputError
from engine.formats.rows import format_number
from engine.registry.entry import Entry
from explorer.state.choices import Selection, selection_of

MAX_WHOLE_NUMBER = 2**31 - 1
MAX_QUOTE_LENGTH = 60


def short(text: str) -> str:
    """Return the text, cut to a length that a message can quote."""
    return text if len(text) <= MAX_QUOTE_LENGTH else text[:MAX_QUOTE_LENGTH] + "…"


def format_value(value: str | float | tuple[str | float, ...]) -> str:
    """Return a value as a link writes it."""
    match value:
        case bool():
            return str(int(value))
        case tuple():
            return ",".join(map(format_value, value)) or "none"
        case float():
            return format_number(value)
        case _:
            return str(value)


def parse_choice(words: Iterable[str], text: str) -> str:
    """Return the text, which must be one of the given words."""
    if text not in words:
        raise InputError(f"It must be one of {', '.join(words)}.")
    return text


def parse_switch(text: str) -> bool:
    """Parse "0" or "1" as a boolean."""
    return parse_choice(("0", "1"), text) == "1"


def parse_number(text: str) -> float:
    """Parse a floating-point number."""
    try:
        return float(text)
    except ValueError:
        raise InputError("It must be a number.") from None


def parse_whole_number(text: str, minimum: int = 1, maximum: int = MAX_WHOLE_NUMBER) -> int:
    """Parse a whole number from `minimum` to `maximum`."""
    value = parse_number(text)
    if not (minimum <= value <= maximum and value.is_integer()):
        raise InputError(f"It must be a whole number from {minimum} to {maximum}.")
    return int(value)


def parse_selection(entries: Mapping[str, Entry], text: str) -> Selection:
    """Parse "all", "none", or names of registry entries separated by commas."""
    if text == "all":
        return "all"
    if text == "none":
        return ()
    names = [name.strip() for name in text.split(",") if name.strip()]
    if unknown := [name for name in names if name not in entries]:
        raise InputError(f"There is no {short(unknown[0])!r}; choose from {', '.join(entries)}.")
    return selection_of(names, entries)
