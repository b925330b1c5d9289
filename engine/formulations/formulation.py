"""What an arc formulation is."""

from collections.abc import Callable
from dataclasses import dataclass

from engine.formulations.model import Model
from engine.method import Method, Option
from engine.preprocess.graph import Graph
from engine.problem.features import ARC_FEATURES, Feature
from engine.problem.instance import Instance
from engine.runs.settings import Settings
from engine.transform.delivery_copies import AS_PDPTW


@dataclass(frozen=True, kw_only=True)
class Formulation(Method):
    handles: frozenset[Feature] = ARC_FEATURES
    options: tuple[Option, ...] = (AS_PDPTW,)
    build: Callable[[Graph, Settings], Model]
    """Raises ModelTooLargeError before building a model that would not fit."""
    check_size: Callable[[Graph, Settings], None]
    """Raises the same error, and builds nothing."""
    own_families: tuple[str, ...] = ()
    """The families whose rows belong to the model. They are always on, and in its LP bound."""
    per_arc: Callable[[Instance, Settings, float], float] = lambda instance, settings, share: 1
    """At least so many variables and rows for each arc, its time row apart, if preprocessing leaves
    this share of the arcs."""
    has_times: bool = True
    has_liftings: bool = False
