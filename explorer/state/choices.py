"""Everything that decides the outcome of a run."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, Protocol

from engine.configure import OPTIONS, TOGGLES, configure, rules_of, why_unavailable
from engine.cuts.registry import FAMILIES
from engine.entry import Entry
from engine.errors import MpdptwError
from engine.formats.saved_run import SavedRun
from engine.methods.alns import ALNS
from engine.methods.auto import suits_precedence
from engine.methods.dondo import DONDO
from engine.methods.registry import METHODS
from engine.problem.instance import Instance
from engine.problem.options import InstanceOptions
from engine.runs.settings import Settings
from engine.solvers import scip
from explorer.state.sources import Source

START = Settings(method="two-index", preprocess="all", cuts="none")
"""Weaker than the command's defaults on purpose: the first screen should leave something to cut."""

REFERENCE = Settings(method="auto", time_limit=30, threads=1)
"""The run that finds the optimum to hold the bounds against. It leaves a core to the others."""

Selection = tuple[str, ...] | Literal["all"]


@dataclass(frozen=True)
class Choices:
    """Options that do not fit the instance are refused at once."""

    source: Source
    options: InstanceOptions = field(default_factory=InstanceOptions)
    settings: Settings = START
    instance: Instance = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "instance", self.source.file.instance(self.options))

    @property
    def relaxation_settings(self) -> Settings:
        """A relaxation has no use for a first plan, and a toggle should not wait for one."""
        return self.settings.replace(root_only=True, warm_start=False)

    @cached_property
    def saved_run(self) -> SavedRun | None:
        """The run that the source holds, if these are its instance and its settings."""
        saved = self.source.file.run
        is_it = saved and self.instance == saved.instance and self.settings == _as_chosen(saved)
        return saved if is_it else None

    @cached_property
    def in_force(self) -> Settings:
        """With `auto` and the defaults resolved. If they are refused, the run will say why."""
        try:
            return configure(self.instance, self.settings)[0]
        except MpdptwError:
            return self.settings

    @cached_property
    def takes_cuts(self) -> bool:
        return not all(why_unavailable(f, self.instance, self.in_force) for f in FAMILIES.values())


class Chooser(Protocol):
    """What the controls of the settings work on."""

    @property
    def choices(self) -> Choices: ...

    def change_settings(self, **changes: Any) -> None: ...


def choices_of(source: Source, settings: Settings = START) -> Choices:
    """A saved run brings its own settings. A method that would refuse the instance is replaced."""
    if source.file.run:
        return Choices(source, settings=_as_chosen(source.file.run))
    return made_able(Choices(source, settings=settings))


def made_able(choices: Choices) -> Choices:
    """With another method, if the chosen one cannot model the instance."""
    instance, settings = choices.instance, choices.settings
    if settings.method not in METHODS or instance.features <= METHODS[settings.method].handles:
        return choices
    method = DONDO if suits_precedence(instance) else ALNS
    solver = settings.solver or scip.SOLVER.name  # CBC is slow on the precedence model.
    return replace(
        choices, settings=with_method(settings, method.name).replace(cuts=(), solver=solver)
    )


def with_method(settings: Settings, method: str) -> Settings:
    """One method's options mean nothing to another, and would only clutter the link."""
    options = [*OPTIONS, "liftings", "operators", "iterations"]
    if settings.preprocess and rules_of(method) is not rules_of(settings.method):
        settings = settings.replace(preprocess="all")
    return settings.replace(method=method, **dict.fromkeys(options))


def _as_chosen(saved: SavedRun) -> Settings:
    """In the one spelling that a link has for them, and without what a visitor cannot set."""
    for settings in (saved.settings, saved.result.settings):
        configure(saved.instance, settings)  # Refuses names that this release does not know.
    in_force = saved.result.settings
    spelled: dict[str, Any] = {"method": in_force.method, "solver": in_force.solver}
    for name in ("preprocess", "cuts"):
        entries = TOGGLES[name][0]
        spelled[name] = selection_of(selected(getattr(in_force, name), entries), entries)
    fixed = {"root_only": False, "threads": None, "memory_limit": START.memory_limit}
    return saved.settings.replace(**spelled, **fixed)


def selected(selection: Selection | None, entries: Mapping[str, Entry]) -> set[str]:
    return set(entries if selection == "all" else selection or ())


def selection_of(names: Collection[str], entries: Mapping[str, Entry]) -> Selection:
    """One spelling for each set of names, so that equal choices share a link and a result."""
    in_order = tuple(name for name in entries if name in names)
    return "all" if len(in_order) == len(entries) else in_order
