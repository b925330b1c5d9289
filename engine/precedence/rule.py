"""What a rule of the precedence model is."""

from collections.abc import Callable
from dataclasses import dataclass

from engine.entry import Entry
from engine.precedence.scope import Scope
from engine.problem.features import ALL_FEATURES, Feature

HARD_WINDOWS = ALL_FEATURES - {Feature.SOFT_WINDOWS}
PAPER = "Dondo et al. (2008)"


@dataclass(frozen=True, kw_only=True)
class PrecedenceRule(Entry):
    handles: frozenset[Feature] = ALL_FEATURES
    apply: Callable[[Scope], None]
    """Narrows the scope in place."""
