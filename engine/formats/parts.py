"""Files that hold several things: the sheets of a workbook, layers, the members of an archive."""

from collections.abc import Sequence
from pathlib import PurePosixPath

from engine.errors import InputError
from engine.formats.text import quoted

SHOWN = 8


class SeveralPartsError(InputError):
    """The file holds several instances, and none was chosen."""

    def __init__(self, message: str, parts: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.parts = tuple(parts)


def choose_part(parts: Sequence[str], wanted: str | None, word: str, name: str) -> str:
    """The one that is wanted, or the only one. `word` says what they are; `name` is the file's."""
    if not parts:
        raise InputError(f"{name} has no {word} with an instance in it.")
    if wanted is None and len(parts) == 1:
        return parts[0]
    if wanted in parts:
        return str(wanted)
    alike = [part for part in parts if wanted is not None and wanted.casefold() in _spellings(part)]
    if len(alike) == 1:
        return alike[0]
    shown = alike or parts
    listed = ", ".join(map(quoted, shown[:SHOWN]))
    listed += f" and {len(shown) - SHOWN:,} more" * (len(shown) > SHOWN)
    if wanted is None or alike:
        message = f"{name} has {len(shown):,} {word}s: {listed}. Choose one with --part."
        raise SeveralPartsError(message, shown)
    raise InputError(f"{name} has no {word} {quoted(wanted)}. It has {listed}.")


def _spellings(part: str) -> tuple[str, ...]:
    path = PurePosixPath(part.casefold())
    return str(path), path.name, path.stem
