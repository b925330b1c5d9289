"""The configurations of a comparison: the presets, and a name for each by how it differs."""

from collections.abc import Callable, Sequence
from string import ascii_uppercase
from typing import Any

from engine.configure import METHODS, OPTIONS, TOGGLES
from engine.formulations.registry import FORMULATIONS
from engine.runs.settings import Settings
from engine.solvers.registry import SOLVERS
from explorer.state.choices import START, with_method
from explorer.state.view import View

FEWEST, MOST, MOST_SEEDS = 2, 6, 8
Configurations = tuple[Settings, ...]

_USUAL_FAMILIES = ("subtour", "pairing", "infeasible-path", "infork", "reachability")
_WORDS = {"preprocess": "preprocessing", "cuts": "cuts"}


def _on_arcs(base: Settings) -> Settings:
    return base if base.method in FORMULATIONS else with_method(base, START.method)


def _one_family_at_a_time(base: Settings) -> Configurations:
    """Those that are on, if they fit."""
    names = base.cuts if isinstance(base.cuts, tuple) and 1 < len(base.cuts) < MOST else None
    alone = ((name,) for name in names or _USUAL_FAMILIES)
    return tuple(_on_arcs(base).replace(cuts=cuts) for cuts in ((), *alone))


PRESETS: dict[str, Callable[[Settings], Configurations]] = {
    "Three formulations": lambda base: tuple(
        with_method(base, method) for method in ("three-index", "two-index", "arf")
    ),
    "Preprocessing on and off": lambda base: tuple(
        _on_arcs(base).replace(preprocess=rules) for rules in ("none", "all")
    ),
    "One family at a time": _one_family_at_a_time,
}
"""Each keeps the rest of the settings that it is given."""


def configurations_of(view: View, settings: Settings) -> Configurations:
    """Until some are chosen, the first preset's."""
    return view.compare or next(iter(PRESETS.values()))(settings)


def letter(position: int) -> str:
    return ascii_uppercase[position]


def names_of(configurations: Sequence[Settings]) -> list[str]:
    """Each says only what is not the same in all."""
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
    if value is None:
        return ""
    if name in ("method", "solver"):
        return {**METHODS, **SOLVERS}[value].title
    title = OPTIONS[name].title.lower() if name in OPTIONS else name.replace("_", " ")
    if name in TOGGLES:
        entries, word = TOGGLES[name]
        if value in ("all", ()):
            return f"{'all' if value else 'no'} {_WORDS.get(name, name)}"
        if len(value) <= 2:
            return " and ".join(entries[each].title for each in value)
        return f"{len(value)} {'families' if name == 'cuts' else word + 's'}"
    if isinstance(value, bool):
        return title if value else f"no {title}"
    return f"{title} {value:g}" if isinstance(value, float) else f"{title} {value}"
