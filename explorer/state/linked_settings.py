"""Settings in a link. Each has the name and the values of its flag in `mpdptw solve`."""

from collections.abc import Callable
from functools import partial
from typing import Any, get_args

from engine.configure import ALL_RULES
from engine.cuts.registry import FAMILIES
from engine.errors import InputError
from engine.formulations.liftings import LIFTINGS
from engine.heuristics.operators import OPERATORS, PRESETS
from engine.methods.registry import METHODS
from engine.runs.settings import LocalSearch, RequestOrder, Settings, TreeSearch
from engine.solvers.registry import SOLVERS
from explorer.state.spelling import number, one_of, selection, short, spell, switch, whole_number

SETTINGS: dict[str, Callable[[str], Any]] = {
    "method": partial(one_of, METHODS),
    "preprocess": partial(selection, ALL_RULES),
    "cuts": partial(selection, FAMILIES),
    "route-labels": switch,
    "request-order": partial(one_of, get_args(RequestOrder)),
    "liftings": partial(selection, LIFTINGS),
    "as-pdptw": switch,
    "tree-search": partial(one_of, get_args(TreeSearch)),
    "preset": partial(one_of, PRESETS),
    "operators": partial(selection, OPERATORS),
    "local-search": partial(one_of, get_args(LocalSearch)),
    "iterations": whole_number,
    "sectors": whole_number,
    "slim-cone": number,
    "wide-cone": number,
    "perturbation-sectors": whole_number,
    "perturbation-cone": number,
    "reach": number,
    "step-seconds": number,
    "solver": partial(one_of, SOLVERS),
    "single-cuts": switch,
    "warm-start": switch,
    "time-limit": number,
    "seed": partial(whole_number, least=0),
}


def field_of(name: str) -> str:
    return name.replace("-", "_")


def write_settings(settings: Settings) -> dict[str, str]:
    """Method, rules and families are always written, so a link outlives a change of `START`."""
    values = {name: getattr(settings, field_of(name)) for name in SETTINGS}
    return {
        name: spell(value)
        for name, value in values.items()
        if name == "method" or value != Settings.model_fields[field_of(name)].default
    }


def with_setting(settings: Settings, name: str, text: str) -> Settings:
    if name not in SETTINGS:
        raise InputError(f"There is no setting {short(name)!r}.")
    return settings.replace(**{field_of(name): SETTINGS[name](text)})
