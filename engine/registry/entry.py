"""What every method, rule, cut family, operator, format and solver says about itself.

The app's toggles, the command's options, the manual's tables and the validity tests all read these
entries from the registries. So a new entry needs no other change.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TypeVar

from engine.errors import InputError
from engine.problem.features import MPDPTW_FEATURES, Feature


@dataclass(frozen=True, kw_only=True)
class Entry:
    """The name, description and source of one item of a registry."""

    name: str
    """Its name in settings, flags and links. It never changes once released."""
    title: str
    explanation: str
    """One plain sentence that says what it does."""
    latex: str = ""
    citation: str = ""
    correction: str = ""
    """Where it differs from its source, and why."""
    handles: frozenset[Feature] = MPDPTW_FEATURES
    """The features that an instance may have for this entry to be valid."""
    works_on: Feature | None = None
    """A feature that the instance must have for this entry to have any effect."""


AnyEntry = TypeVar("AnyEntry", bound=Entry)


def registry(entries: Iterable[AnyEntry]) -> dict[str, AnyEntry]:
    """Return the entries by name, in the order given."""
    return {entry.name: entry for entry in entries}


def look_up(entries: Mapping[str, AnyEntry], name: str, kind: str) -> AnyEntry:
    """Return the entry with this name, or raise an InputError that lists the known names."""
    if name not in entries:
        raise InputError(f"There is no {kind} called {name!r}. Choose from: {', '.join(entries)}.")
    return entries[name]
