"""The registry entry of a preprocessing rule."""

from collections.abc import Callable
from dataclasses import dataclass

from engine.preprocess.graph import Graph
from engine.problem.features import ARC_FEATURES, Feature
from engine.registry.entry import Entry


@dataclass(frozen=True, kw_only=True)
class Rule(Entry):
    """A preprocessing rule.

    Attributes:
        handles: The features of the instances that the rule is valid for.
        apply: Changes the graph in place. It is called again whenever any rule has changed
            something.
        needs: Another rule whose results this rule uses, if there is one.
    """

    handles: frozenset[Feature] = ARC_FEATURES
    apply: Callable[[Graph], None]
    needs: "Rule | None" = None
