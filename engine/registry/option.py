"""The description of a setting that belongs to one method or solver."""

from dataclasses import dataclass

from engine.registry.entry import Entry


@dataclass(frozen=True, kw_only=True)
class Option(Entry):
    """A choice within a method or a solver. Its name is the name of a field of `Settings`."""

    default: bool | str | float
    choices: tuple[tuple[str, str], ...] = ()
    """Each possible value with its label. It is empty for a switch or a number."""
    step: float | None = None
    """For a number: how much a control should change it by."""
