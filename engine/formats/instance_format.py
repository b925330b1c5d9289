"""What every instance format provides."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from engine.errors import UnsupportedError
from engine.formats.text import Line
from engine.problem.features import Feature
from engine.problem.instance import Instance
from engine.registry.entry import Entry

USE_JSON = "The JSON format holds everything."
"""The advice when a format cannot hold an instance."""


def read_only(instance: Instance) -> str:
    """Stand in for the writer of a format that is only read."""
    raise UnsupportedError(f"This format can be read, but not written. {USE_JSON}")


@dataclass(frozen=True)
class Conventions:
    """What the literature assumes about a benchmark file, beyond the numbers in it."""

    rounding: str = "none"
    """How its Euclidean distances are rounded, unless the user chooses."""
    reason: str = ""
    """Why, as the end of a sentence. It is empty if the format leaves no doubt."""
    notes: tuple[str, ...] = ()
    doubt: str = ""
    """Why the user must choose the rounding, if that is so."""


@dataclass(frozen=True, kw_only=True)
class InstanceFormat(Entry):
    """A file format of instances.

    `explanation` says what a file looks like, and `handles` lists the features that it can hold.
    """

    format: Callable[[Instance], str | bytes]
    """Returns the content of a file that holds the instance."""
    suffixes: tuple[str, ...] = (".txt",)
    needs: frozenset[Feature] = frozenset()
    """The features that an instance must have to be written in this format."""
    enforces_capacity: bool = True
    """False if the format states a capacity that its literature ignores."""


@dataclass(frozen=True, kw_only=True)
class LineFormat(InstanceFormat):
    """A text format from the literature, which is read line by line."""

    recognises: Callable[[Sequence[Line]], bool]
    """Returns whether a file is meant to be in this format, even if it has mistakes."""
    parse: Callable[[Sequence[Line], str], Instance]
    """Returns the instance in these lines, under the given name."""
    conventions: Callable[[Sequence[Line], Instance], Conventions] | None = None
    """Returns the conventions for these lines and their instance, if the format has any."""
