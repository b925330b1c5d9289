"""The registry entry of a preprocessing rule of the precedence model."""

from collections.abc import Callable
from dataclasses import dataclass

from engine.precedence.data import PrecedenceData
from engine.problem.features import ALL_FEATURES, Feature
from engine.registry.entry import Entry

HARD_WINDOWS = ALL_FEATURES - {Feature.SOFT_WINDOWS}
"""The features that a rule can handle if it relies on hard time windows."""
PAPER = "Dondo et al. (2008)"


@dataclass(frozen=True, kw_only=True)
class PrecedenceRule(Entry):
    """A rule that makes the precedence model smaller or stronger, and keeps an optimal plan."""

    handles: frozenset[Feature] = ALL_FEATURES
    apply: Callable[[PrecedenceData], None]
    """Changes the data in place."""
