"""Files that hold several things: the sheets of a workbook, layers, the members of an archive."""

from collections.abc import Sequence
from pathlib import PurePosixPath

from engine.errors import InputError
from engine.formats.text import quoted

MAX_PARTS_LISTED = 8
"""The largest number of parts that an error message lists."""


class SeveralPartsError(InputError):
    """The file holds several instances, and none was chosen."""

    def __init__(self, message: str, parts: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.parts = tuple(parts)


def choose_part(parts: Sequence[str], wanted: str | None, noun: str, name: str) -> str:
    """Return the part that `wanted` names or, if that is None, the only part.

    Case, folder and suffix may be left out of `wanted`. For error messages, `noun` says what the
    parts are, such as "sheet", and `name` is the name of the file.
    """
    if not parts:
        raise InputError(f"{name} has no {noun} with an instance in it.")
    if wanted is None and len(parts) == 1:
        return parts[0]
    if wanted in parts:
        return str(wanted)
    matching = []
    if wanted is not None:
        matching = [part for part in parts if wanted.casefold() in _spellings(part)]
    if len(matching) == 1:
        return matching[0]
    shown = matching or parts
    listed = ", ".join(map(quoted, shown[:MAX_PARTS_LISTED]))
    if len(shown) > MAX_PARTS_LISTED:
        listed += f" and {len(shown) - MAX_PARTS_LISTED:,} more"
    if wanted is None or matching:
        message = f"{name} has {len(shown):,} {noun}s: {listed}. Choose one with --part."
        raise SeveralPartsError(message, shown)
    raise InputError(f"{name} has no {noun} {quoted(wanted)}. It has {listed}.")


def _spellings(part: str) -> tuple[str, ...]:
    """Return the names by which a user may choose this part, in lower case."""
    path = PurePosixPath(part.casefold())
    return str(path), path.name, path.stem
