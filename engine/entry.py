"""What every formulation, rule, cut family and solver says about itself.

The toggles, the command-line options, the reference tables and the validity tests all read these
entries from the registries, so an addition needs no other change.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeVar

from engine.problem.features import MPDPTW_FEATURES, Feature


@dataclass(frozen=True, kw_only=True)
class Entry:
    name: str
    """The word for it in settings, flags and links. It never changes once released."""
    title: str
    explanation: str
    """One plain sentence."""
    latex: str = ""
    citation: str = ""
    correction: str = ""
    """Where it departs from its source, and why."""
    handles: frozenset[Feature] = MPDPTW_FEATURES
    works_on: Feature | None = None
    """The feature without which it has nothing to do."""


AnyEntry = TypeVar("AnyEntry", bound=Entry)


def registry(entries: Iterable[AnyEntry]) -> dict[str, AnyEntry]:
    """The entries by name, in the order given."""
    return {entry.name: entry for entry in entries}
