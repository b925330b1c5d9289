"""Everything that decides the outcome of a run."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, Protocol

from engine.cuts.registry import FAMILIES
from engine.errors import MpdptwError
from engine.formats.saved_run import SavedRun
from engine.methods.alns import ALNS
from engine.methods.auto import suits_precedence
from engine.methods.dondo import DONDO
from engine.methods.prepared import PreparedInstance
from engine.methods.registry import METHODS, OPTIONS
from engine.pipeline.configure import TOGGLES, configure, rules_of, why_unavailable
from engine.problem.instance import Instance
from engine.problem.options import InstanceOptions
from engine.registry.entry import Entry
from engine.runs.settings import Settings
from engine.solvers import scip
from explorer.state.sources import Source

START = Settings(method="two-index", preprocess="all", cuts="none")
"""The first settings. They are weaker than the command's defaults, to leave something to cut."""

REFERENCE_SETTINGS = Settings(method="auto", time_limit=30, threads=1)
"""The settings of the background run that finds the optimum, for comparison with the bounds.

It uses one thread, to leave a core to the other runs.
"""

Selection = tuple[str, ...] | Literal["all"]


@dataclass(frozen=True)
class Choices:
    """An instance source, with the options and settings that a visitor has chosen.

    Creating it raises InputError if the options do not fit the instance.
    """

    source: Source
    options: InstanceOptions = field(default_factory=InstanceOptions)
    settings: Settings = START
    instance: Instance = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "instance", self.source.file.instance(self.options))

    @property
    def relaxation_settings(self) -> Settings:
        """The settings for solving only the relaxation.

        It has no use for a warm start, and a toggle should not have to wait for one.
        """
        return self.settings.replace(root_only=True, warm_start=False)

    @cached_property
    def saved_run(self) -> SavedRun | None:
        """The saved run in the source, if it has exactly this instance and these settings."""
        saved = self.source.file.run
        if saved is None or self.instance != saved.instance:
            return None
        return saved if self.settings == _settings_of_saved_run(saved) else None

    @cached_property
    def accepted_settings(self) -> Settings | None:
        """The settings with `auto` and the defaults resolved, or None if they are refused."""
        try:
            return configure(self.instance, self.settings)[0]
        except MpdptwError:
            return None

    @property
    def resolved_settings(self) -> Settings:
        """The accepted settings, or the given ones if they are refused. The run then says why."""
        return self.accepted_settings or self.settings

    @cached_property
    def takes_cuts(self) -> bool:
        """Whether at least one cut family can be used with this instance and method."""
        return not all(
            why_unavailable(f, self.instance, self.resolved_settings) for f in FAMILIES.values()
        )


class SettingsEditor(Protocol):
    """What the settings controls edit: the workspace, or one configuration of a comparison."""

    @property
    def choices(self) -> Choices:
        """The current choices."""

    def change_settings(self, **changes: Any) -> None:
        """Give new values to the named fields of the settings."""


def choices_of(source: Source, settings: Settings = START) -> Choices:
    """Return the choices with which a source opens.

    A saved run brings its own settings. A method that would refuse the instance is replaced.
    """
    if source.file.run:
        return Choices(source, settings=_settings_of_saved_run(source.file.run))
    return with_capable_method(Choices(source, settings=settings))


def with_capable_method(choices: Choices) -> Choices:
    """Return the choices, with another method if the chosen one cannot model the instance."""
    instance, settings = choices.instance, choices.settings
    if settings.method not in METHODS or instance.features <= METHODS[settings.method].handles:
        return choices
    method = DONDO if suits_precedence(PreparedInstance(instance)) else ALNS
    solver = settings.solver
    if solver is None and scip.SOLVER.is_available():
        solver = scip.SOLVER.name  # CBC is slow on the precedence model.
    return replace(
        choices, settings=with_method(settings, method.name).replace(cuts=(), solver=solver)
    )


def with_method(settings: Settings, method: str) -> Settings:
    """Return the settings with another method, and without the options of the previous one.

    Those options mean nothing to another method, and would only clutter the link.
    """
    options = [*OPTIONS, "liftings", "operators", "iterations"]
    if settings.preprocess and rules_of(method) is not rules_of(settings.method):
        settings = settings.replace(preprocess="all")
    return settings.replace(method=method, **dict.fromkeys(options))


def _settings_of_saved_run(saved: SavedRun) -> Settings:
    """Return a saved run's settings as a link writes them, without those a visitor cannot set."""
    for settings in (saved.settings, saved.result.settings):
        configure(saved.instance, settings)  # Refuses names that this release does not know.
    resolved_settings = saved.result.settings
    canonical: dict[str, Any] = {
        "method": resolved_settings.method,
        "solver": resolved_settings.solver,
    }
    for name in ("preprocess", "cuts"):
        entries = TOGGLES[name][0]
        canonical[name] = selection_of(selected(getattr(resolved_settings, name), entries), entries)
    fixed = {"root_only": False, "threads": None, "memory_limit": START.memory_limit}
    return saved.settings.replace(**canonical, **fixed)


def selected(selection: Selection | None, entries: Mapping[str, Entry]) -> set[str]:
    """Return the names of the registry entries that a selection holds."""
    return set(entries if selection == "all" else selection or ())


def selection_of(names: Collection[str], entries: Mapping[str, Entry]) -> Selection:
    """Return the canonical form of a set of names, so that equal choices share a link and a run."""
    in_order = tuple(name for name in entries if name in names)
    return "all" if len(in_order) == len(entries) else in_order
