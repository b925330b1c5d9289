"""The refusal of a table, with what a user needs in order to say what its columns mean."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from engine.errors import InputError

_GIVE_MATRIX = (
    "Give the travel times with --matrix, or name the columns of the coordinates with "
    "--column ROLE=TITLE."
)


@dataclass(frozen=True)
class TablePreview:
    """The top of a table as text. It is a user's text, so escape it before it is shown."""

    titles: tuple[str, ...]
    """The title of each column, as `--column` accepts it. One that is empty, repeated or very long
    is replaced by its position, as in "column 7"."""
    rows: tuple[tuple[str, ...], ...]
    """The first few rows below the header, each with one cell for each title."""
    roles: tuple[str | None, ...]
    """The role that each column was given or guessed to have, as a key of `ROLES`, or None."""


NO_PREVIEW = TablePreview((), (), ())


class TableError(InputError):
    """A table cannot be read, or could be read in more than one way.

    The message is the cause, followed by the advice.

    Attributes:
        cause: What is wrong, in sentences that name no option of the command.
        advice: The sentence that names the option that settles it, or "" if none does.
        preview: The top of the table. It is set before the error leaves the reader.
    """

    def __init__(self, cause: str, advice: str = "", preview: TablePreview = NO_PREVIEW) -> None:
        super().__init__(f"{cause} {advice}" if advice else cause)
        self.cause = cause
        self.advice = advice
        self.preview = preview

    @property
    def option(self) -> str:
        """The first option that the advice names, such as "--time-unit", or "" if there is none."""
        found = re.search(r"--[a-z-]+", self.advice)
        return found[0] if found else ""

    @classmethod
    def of(cls, error: InputError) -> "TableError":
        """Return any error of the input as a TableError."""
        return error if isinstance(error, cls) else cls(str(error))

    def within(self, place: str) -> "TableError":
        """Return this error with a place, such as a file and a row, in front of its cause."""
        return TableError(f"{place}: {self.cause}", self.advice, self.preview)


@contextmanager
def previewing(preview: TablePreview) -> Iterator[None]:
    """Turn any InputError into a TableError with this preview."""
    try:
        yield
    except InputError as error:
        refusal = TableError.of(error)
        refusal.preview = preview
        raise refusal from None


def no_coordinates_error(
    name: str, preview: TablePreview, advice: str = _GIVE_MATRIX
) -> TableError:
    """Return the refusal of a table that has neither coordinates nor travel times."""
    has_addresses = re.search(
        "add?ress|street|stra(ss|ß)e|post.?code|zip|direcci", " ".join(preview.titles).lower()
    )
    lacks = "has no coordinates."
    if has_addresses:
        lacks = "has addresses but no coordinates, and the program does not look up addresses."
    return TableError(
        f"{name} {lacks} Each place needs a latitude and a longitude, or x and y, unless there is "
        "a matrix of travel times.",
        advice,
        preview,
    )
