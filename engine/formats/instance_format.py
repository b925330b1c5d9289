"""What every instance format provides."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from engine.entry import Entry
from engine.formats.text import Line
from engine.problem.features import Feature
from engine.problem.instance import Instance

USE_JSON = "The JSON format holds everything."
"""The advice when a format cannot hold an instance."""


@dataclass(frozen=True, kw_only=True)
class Format(Entry):
    """`explanation` says what a file looks like, and `handles` which features it can hold."""

    format: Callable[[Instance], str | bytes]
    suffixes: tuple[str, ...] = (".txt",)
    needs: frozenset[Feature] = frozenset()
    """What an instance must have to be written in it."""
    enforces_capacity: bool = True
    """False if the format states a capacity that its literature ignores."""


@dataclass(frozen=True, kw_only=True)
class InstanceFormat(Format):
    """One that is read line by line."""

    recognises: Callable[[Sequence[Line]], bool]
    """Whether a file is meant to be in this format, even if it has mistakes."""
    parse: Callable[[Sequence[Line], str], Instance]
    """The instance in these lines, under the given name."""
