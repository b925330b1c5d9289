"""Settings in a link. Each has the name and the values of its flag in `mpdptw solve`."""

from collections.abc import Callable
from functools import partial
from typing import Any, get_args

from engine.alns.operators import OPERATORS, PRESETS
from engine.cuts.registry import FAMILIES
from engine.errors import InputError
from engine.formulations.liftings import LIFTINGS
from engine.methods.registry import METHODS
from engine.pipeline.configure import ALL_RULES
from engine.runs.settings import LocalSearch, RequestOrder, Settings, TreeSearch
from engine.solvers.registry import SOLVERS
from explorer.state.link_values import (
    format_value,
    parse_choice,
    parse_number,
    parse_selection,
    parse_switch,
    parse_whole_number,
    short,
)

SETTINGS: dict[str, Callable[[str], Any]] = {
    "method": partial(parse_choice, METHODS),
    "preprocess": partial(parse_selection, ALL_RULES),
    "cuts": partial(parse_selection, FAMILIES),
    "route-labels": parse_switch,
    "request-order": partial(parse_choice, get_args(RequestOrder)),
    "liftings": partial(parse_selection, LIFTINGS),
    "as-pdptw": parse_switch,
    "tree-search": partial(parse_choice, get_args(TreeSearch)),
    "preset": partial(parse_choice, PRESETS),
    "operators": partial(parse_selection, OPERATORS),
    "local-search": partial(parse_choice, get_args(LocalSearch)),
    "iterations": parse_whole_number,
    "sectors": parse_whole_number,
    "slim-cone": parse_number,
    "wide-cone": parse_number,
    "perturbation-sectors": parse_whole_number,
    "perturbation-cone": parse_number,
    "reach": parse_number,
    "step-seconds": parse_number,
    "solver": partial(parse_choice, SOLVERS),
    "single-cuts": parse_switch,
    "warm-start": parse_switch,
    "time-limit": parse_number,
    "seed": partial(parse_whole_number, minimum=0),
}


def field_of(name: str) -> str:
    """Return the name of the field that a link parameter sets."""
    return name.replace("-", "_")


def write_settings(settings: Settings) -> dict[str, str]:
    """Return the link parameters of the settings that differ from the engine's defaults.

    The method, rules and cut families are always written, so a link keeps its meaning if the app's
    first settings change.
    """
    values = {name: getattr(settings, field_of(name)) for name in SETTINGS}
    return {
        name: format_value(value)
        for name, value in values.items()
        if name == "method" or value != Settings.model_fields[field_of(name)].default
    }


def with_setting(settings: Settings, name: str, text: str) -> Settings:
    """Return the settings with one link parameter applied. Raise InputError if it is invalid."""
    if name not in SETTINGS:
        raise InputError(f"There is no setting {short(name)!r}.")
    return settings.replace(**{field_of(name): SETTINGS[name](text)})
