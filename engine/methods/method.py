"""The registry entry of a method: how it runs, and its defaults, needs and refusals.

The pipeline reads only these fields, and names no method. So a new method is one file that creates
a `Method`, and one line in `engine/methods/registry.py`.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import pulp

from engine.cuts.cut import CutFamily
from engine.methods.prepared import PreparedInstance
from engine.methods.size_check import SizeCheck
from engine.problem.instance import Instance
from engine.registry.algebra import ConstraintGroup
from engine.registry.entry import Entry
from engine.registry.option import Option
from engine.runs.recorder import Recorder
from engine.runs.settings import Settings


class MethodChoice(NamedTuple):
    """Settings that name the method that an automatic choice has picked, and the reason for it."""

    settings: Settings
    reason: str = ""
    """It completes the sentence 'Chose the method "...": '. It is empty if the method is kept."""


class ExportedModel(NamedTuple):
    """A model to write to a file, and what the user should know about it."""

    problem: pulp.LpProblem
    notices: tuple[str, ...] = ()


Chooser = Callable[[Instance, Settings, Mapping[str, "Method"]], MethodChoice]
"""A function that picks a method. It is given the registry of all methods."""


def _keep_method(
    instance: Instance, settings: Settings, methods: Mapping[str, "Method"]
) -> MethodChoice:
    return MethodChoice(settings)


@dataclass(frozen=True, kw_only=True)
class Method(Entry):
    """One way to solve an instance. Besides the fields of `Entry`, only `run` is required."""

    run: Callable[[PreparedInstance, Settings, Recorder], None]
    """Solves the instance with complete settings, and gives plans and bounds to the recorder."""
    algebra: Callable[[Instance, Settings], tuple[ConstraintGroup, ...]] = lambda *_: ()
    """Returns its model as formulas."""
    export: Callable[[PreparedInstance, Settings], ExportedModel] | None = None
    """Builds its model for a file. A heuristic has none."""
    is_heuristic: bool = False
    """Whether it only searches for plans, and gives no lower bound."""

    # The settings that it takes, and their defaults.
    options: tuple[Option, ...] = ()
    toggles: tuple[type[Entry], ...] = ()
    """The kinds of entry that the user can switch on and off, such as `Rule` and `CutFamily`."""
    built_in_families: tuple[str, ...] = ()
    """The cut families that are part of its model, and so are always on."""
    default_solver: str | None = None
    """None means that it uses no integer solver."""
    takes_iterations: bool = False
    fill_defaults: Callable[[Settings], Settings] = lambda settings: settings
    """Fills in the defaults that depend on the values of its options."""
    choose: Chooser = _keep_method
    """Lets it hand a run over to another method."""
    choose_for_export: Chooser = _keep_method

    # What it needs.
    needs_general_kernels: bool = False
    """Whether it uses the ALNS of the general problem, even on an ordinary instance."""

    # What it refuses, besides the features that are missing from `handles`.
    check_instance: Callable[[Instance, str], None] = lambda instance, advice: None
    """Raises an error if it cannot solve the instance. The message ends with the given advice."""
    check_settings: Callable[[Settings], None] = lambda settings: None
    """Raises InputError if it cannot work with the resolved settings."""
    size_check: SizeCheck | None = None
    why_no_toggles: str = "This method has no preprocessing rules or cuts to choose."
    """Why it takes no cut families and no rules on arcs, if it takes none."""
    why_not_family: Callable[[CutFamily], str | None] = lambda family: None
    """Returns the reason why it cannot use one particular cut family, or None if it can."""
    is_fallback: bool = False
    """Whether to suggest it when another method refuses an instance."""

    @property
    def takes_cuts(self) -> bool:
        """Whether it has a model on arcs, to which cuts are added at the root and in the tree."""
        return CutFamily in self.toggles

    @property
    def is_automatic(self) -> bool:
        """Whether it chooses the model itself, instead of the user."""
        return self.choose is not _keep_method
