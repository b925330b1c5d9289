"""The registry entry of an arc formulation."""

from collections.abc import Callable
from dataclasses import dataclass

from engine.formulations.model import Model
from engine.preprocess.graph import Graph
from engine.problem.features import ARC_FEATURES, Feature
from engine.problem.instance import Instance
from engine.registry.algebra import ConstraintGroup
from engine.registry.entry import Entry
from engine.registry.option import Option
from engine.runs.settings import Settings
from engine.transform.delivery_copies import AS_PDPTW


@dataclass(frozen=True, kw_only=True)
class Formulation(Entry):
    """A model on arcs. `engine/methods/arcs.py` makes a method of each formulation."""

    handles: frozenset[Feature] = ARC_FEATURES
    options: tuple[Option, ...] = (AS_PDPTW,)
    algebra: Callable[[Instance, Settings], tuple[ConstraintGroup, ...]]
    """Returns the model as formulas."""
    build: Callable[[Graph, Settings], Model]
    """Builds the model. Raises ModelTooLargeError first if it would exceed the size limit."""
    check_size: Callable[[Graph, Settings], None]
    """Raises the same error, and builds nothing."""
    own_families: tuple[str, ...] = ()
    """The cut families that are part of the model. They are always on, and in its LP bound."""
    size_per_arc: Callable[[Instance, Settings, float], float] = lambda instance, settings, share: 1
    """Returns a lower estimate of the variables and constraints per arc, without the MTZ time
    constraint. Its last argument is the share of the arcs that preprocessing keeps."""
    has_times: bool = True
    """Whether the model has the start times S_i."""
    has_liftings: bool = False
    """Whether the liftings of `engine.formulations.liftings` can be applied to the model."""
