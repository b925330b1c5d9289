"""What a method says about itself: its options and its algebra."""

from collections.abc import Callable
from dataclasses import dataclass

from engine.entry import Entry
from engine.problem.instance import Instance
from engine.runs.settings import Settings


@dataclass(frozen=True, kw_only=True)
class Option(Entry):
    """A choice within a method or a solver. Its name is a field of Settings."""

    default: bool | str | float
    choices: tuple[tuple[str, str], ...] = ()
    """Each value with its label; empty for a switch or a number."""
    step: float | None = None
    """Of a number: a useful change."""


@dataclass(frozen=True)
class RowGroup:
    """One line of a model's algebra. Lazy rows are added only when a solution breaks them."""

    equation: str
    title: str
    latex: str
    lazy: bool = False


@dataclass(frozen=True, kw_only=True)
class Method(Entry):
    """Its functions take resolved settings."""

    options: tuple[Option, ...] = ()
    algebra: Callable[[Instance, Settings], tuple[RowGroup, ...]] = lambda instance, settings: ()
