"""The configurations of a comparison: the presets, and names that say how they differ."""

from collections.abc import Callable, Sequence
from string import ascii_uppercase
from typing import Any

from engine.formulations.registry import FORMULATIONS
from engine.methods.dondo import DONDO
from engine.methods.registry import METHODS, OPTIONS
from engine.pipeline.configure import TOGGLES
from engine.precedence.rule import PAPER
from engine.precedence.rules import PRECEDENCE_RULES
from engine.problem.features import ARC_FEATURES
from engine.problem.instance import Instance
from engine.runs.settings import Settings
from engine.solvers.registry import SOLVERS
from explorer.state.choices import START, Choices, with_method
from explorer.state.view import View

MIN_CONFIGURATIONS = 2
MAX_CONFIGURATIONS = 6
MAX_SEEDS = 8
Configurations = tuple[Settings, ...]

_DEFAULT_FAMILIES = ("subtour", "pairing", "infeasible-path", "infork", "reachability")
_WORDS = {"preprocess": "preprocessing", "cuts": "cuts"}


def _with_arc_formulation(base: Settings) -> Settings:
    return base if base.method in FORMULATIONS else with_method(base, START.method)


def _methods(base: Settings, *methods: str) -> Configurations:
    return tuple(with_method(base, method) for method in methods)


def _one_family_at_a_time(base: Settings) -> Configurations:
    """Compare no cuts with each family alone. Use the families that are on, if they all fit."""
    names: tuple[str, ...] = _DEFAULT_FAMILIES
    if isinstance(base.cuts, tuple) and 1 < len(base.cuts) < MAX_CONFIGURATIONS:
        names = base.cuts
    selections = [(), *((name,) for name in names)]
    return tuple(_with_arc_formulation(base).replace(cuts=cuts) for cuts in selections)


def _preprocessing(base: Settings) -> Configurations:
    base = base if base.method == DONDO.name else _with_arc_formulation(base)
    return tuple(base.replace(preprocess=rules) for rules in ("none", "all"))


def _precedence_rules(base: Settings) -> Configurations:
    published = tuple(
        name for name, rule in PRECEDENCE_RULES.items() if rule.citation.startswith(PAPER)
    )
    dondo = with_method(base, DONDO.name).replace(cuts=())
    return tuple(dondo.replace(preprocess=rules) for rules in ("none", published, "all"))


Presets = dict[str, Callable[[Settings], Configurations]]
PRESETS: Presets = {
    "Three formulations": lambda base: _methods(base, "three-index", "two-index", "arf"),
    "Preprocessing on and off": _preprocessing,
    "One family at a time": _one_family_at_a_time,
    "Arcs or precedence": lambda base: _methods(base, "two-index", DONDO.name),
}
"""Each preset varies one aspect of the settings that it is given, and keeps the others."""
GENERAL_PRESETS: Presets = {
    "Rules of the precedence model": _precedence_rules,
    "Three methods": lambda base: _methods(base, DONDO.name, "sectors", "alns"),
}


def presets_for(instance: Instance) -> Presets:
    """Return the presets whose methods can model the instance."""
    return PRESETS if instance.features <= ARC_FEATURES else GENERAL_PRESETS


def configurations_of(view: View, choices: Choices) -> Configurations:
    """Return the chosen configurations or, until some are chosen, those of the first preset."""
    return view.compare or next(iter(presets_for(choices.instance).values()))(choices.settings)


def letter(position: int) -> str:
    """Return the letter of the configuration at a position: A for 0, B for 1, and so on."""
    return ascii_uppercase[position]


def names_of(configurations: Sequence[Settings]) -> list[str]:
    """Return a name for each configuration, made of the settings that are not the same in all."""
    differing = [
        name
        for name in Settings.model_fields
        if len({getattr(s, name) for s in configurations}) > 1
    ]
    names = []
    for settings in configurations:
        words = filter(None, (_describe(name, getattr(settings, name)) for name in differing))
        name = ", ".join(words) or METHODS[settings.method].title
        names.append(name[0].upper() + name[1:])
    return names


def _describe(name: str, value: Any) -> str:
    """Return a few words for the value of one setting, or an empty string if it is not set."""
    if value is None:
        return ""
    if name in ("method", "solver"):
        return {**METHODS, **SOLVERS}[value].title
    title = OPTIONS[name].title.lower() if name in OPTIONS else name.replace("_", " ")
    if name in TOGGLES:
        entries, word = TOGGLES[name]
        if value in ("all", ()):
            quantity = "all" if value == "all" else "no"
            return f"{quantity} {_WORDS.get(name, name)}"
        if len(value) <= 2:
            return " and ".join(entries[each].title for each in value)
        plural = "families" if name == "cuts" else f"{word}s"
        return f"{len(value)} {plural}"
    if isinstance(value, bool):
        return title if value else f"no {title}"
    return f"{title} {value:g}" if isinstance(value, float) else f"{title} {value}"
