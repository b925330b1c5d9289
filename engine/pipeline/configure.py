"""Turn the settings that a user gave into complete settings, or refuse them.

This module names no method. It reads each method's defaults and refusals from its registry entry.
"""

import os
from collections.abc import Mapping
from typing import Any

from engine.alns.operators import OPERATORS, PRESETS
from engine.cuts.cut import CutFamily
from engine.cuts.registry import FAMILIES
from engine.formulations.liftings import LIFTINGS
from engine.methods.method import Method, MethodChoice
from engine.methods.registry import METHODS, OPTIONS
from engine.precedence.rule import PrecedenceRule
from engine.precedence.rules import PRECEDENCE_RULES
from engine.preprocess.registry import RULES
from engine.preprocess.rule import Rule
from engine.problem.features import describe, require_handled
from engine.problem.instance import Instance
from engine.registry.entry import Entry, look_up
from engine.runs.settings import Settings
from engine.solvers.choice import choose_solver
from engine.solvers.registry import SOLVERS
from engine.solvers.scip import TREE_SEARCH

ALL_RULES: Mapping[str, Entry] = {**RULES, **PRECEDENCE_RULES}
TOGGLES: dict[str, tuple[Mapping[str, Entry], str]] = {
    "preprocess": (ALL_RULES, "rule"),
    "cuts": (FAMILIES, "cut family"),
    "liftings": (LIFTINGS, "lifting"),
    "operators": (OPERATORS, "operator"),
}
"""For each setting that is a list of names: its registry, and what one entry is called."""
DEFAULT_THREADS = min(2, os.cpu_count() or 1)


def configure(instance: Instance, settings: Settings) -> tuple[Settings, tuple[str, ...]]:
    """Return the settings with every default filled in, and notices for the user.

    There is a notice for each automatic choice, and for each setting that had to be left out.
    """
    choice = look_up(METHODS, settings.method, "method").choose(instance, settings, METHODS)
    settings, notices = choice.settings, notices_of(choice)
    method = METHODS[settings.method]

    advice = _suggest_other_methods(method, instance)
    require_handled(instance.features, method.handles, f'the method "{method.title}"', advice)
    method.check_instance(instance, advice)

    settings = method.fill_defaults(_resolve_options(method, settings, notices))
    settings = _resolve_solver(method, settings, notices)
    settings = settings.replace(threads=settings.threads or DEFAULT_THREADS)
    for field in TOGGLES:
        settings = _resolve_toggles(field, instance, settings, notices)
    method.check_settings(settings)
    return settings, tuple(notices)


def notices_of(choice: MethodChoice) -> list[str]:
    """Return the notice that reports an automatic choice of method, if there was one."""
    if not choice.reason:
        return []
    return [f'Chose the method "{METHODS[choice.settings.method].title}": {choice.reason}.']


def require_known_names(settings: Settings) -> None:
    """Raise InputError if the settings contain an unknown name. This needs no instance."""
    look_up(METHODS, settings.method, "method")
    if settings.solver is not None:
        look_up(SOLVERS, settings.solver, "solver")
    if settings.preset is not None:
        look_up(PRESETS, settings.preset, "preset")
    for field, (entries, kind) in TOGGLES.items():
        names = getattr(settings, field)
        if isinstance(names, tuple):
            for name in names:
                look_up(entries, name, kind)


def why_unavailable(entry: Entry, instance: Instance, settings: Settings) -> str | None:
    """Return why a rule, family, lifting or operator cannot be switched on, or None if it can."""
    method = look_up(METHODS, settings.method, "method")
    if not isinstance(entry, method.toggles):
        owners = [other for other in METHODS.values() if isinstance(entry, other.toggles)]
        if len(owners) == 1:
            return f'It belongs to the method "{owners[0].title}".'
        return method.why_no_toggles
    if entry.works_on and entry.works_on not in instance.features:
        return f"It has no effect unless the instance has {entry.works_on.value}."
    if is_built_in(entry, settings):
        return "It is part of this formulation, so it is always on."
    if isinstance(entry, CutFamily) and (reason := method.why_not_family(entry)):
        return reason
    if unsupported := instance.features - entry.handles:
        return f"It is not valid with {describe(unsupported)}."
    if isinstance(entry, Rule) and entry.needs is not None:
        rules = settings.preprocess
        if isinstance(rules, tuple) and entry.needs.name not in rules:
            return f'It needs the results of the rule "{entry.needs.title}", which is off.'
    return None


def rules_of(method: str) -> Mapping[str, Entry]:
    """Return the preprocessing rules to offer with the method of this name."""
    if PrecedenceRule in look_up(METHODS, method, "method").toggles:
        return PRECEDENCE_RULES
    return RULES


def is_built_in(entry: Entry, settings: Settings) -> bool:
    """Return whether the entry is a cut family that is part of the chosen method's model."""
    method = look_up(METHODS, settings.method, "method")
    return isinstance(entry, CutFamily) and entry.name in method.built_in_families


def _suggest_other_methods(refusing: Method, instance: Instance) -> str:
    others = [each for each in METHODS.values() if each.is_fallback and each is not refusing]
    others = [each for each in others if instance.features <= each.handles]
    *first, last = (f'"{method.title}" ({method.name})' for method in others)
    return f"Choose {', '.join(first)} or {last}."


def _resolve_options(method: Method, settings: Settings, notices: list[str]) -> Settings:
    """Give the method's own options their defaults, and clear those of other methods."""
    defaults = {option.name: option.default for option in method.options}
    changes: dict[str, Any] = {}
    for name, option in OPTIONS.items():
        is_given = getattr(settings, name) is not None
        if name in defaults and not is_given:
            changes[name] = defaults[name]
        elif name not in defaults and is_given:
            changes[name] = None
            notices.append(f"{option.title}: left out, as this method does not have this option.")
    if settings.iterations is not None and not method.takes_iterations:
        changes["iterations"] = None
        notices.append("Iterations: left out, as this method does not have this option.")
    return settings.replace(**changes)


def _resolve_solver(method: Method, settings: Settings, notices: list[str]) -> Settings:
    """Choose a solver that runs on this machine, and the way in which it searches its tree."""
    solver = None
    if method.default_solver is not None:
        name = settings.solver or method.default_solver
        solver, notice = choose_solver(name, is_default=not settings.solver)
        if notice:
            notices.append(notice)
    elif settings.solver:
        look_up(SOLVERS, settings.solver, "solver")

    tree_search = None
    if method.takes_cuts and solver is not None and solver.takes_callbacks:
        tree_search = settings.tree_search or TREE_SEARCH.default
    elif settings.tree_search:
        notices.append("Tree search: left out, as it needs an arc formulation on SCIP.")
    return settings.replace(solver=solver.name if solver else None, tree_search=tree_search)


def _resolve_toggles(
    field: str, instance: Instance, settings: Settings, notices: list[str]
) -> Settings:
    """Keep the usable entries, in the registry's order.

    An entry that is left out gets a notice only if the user asked for it by name.
    """
    entries, kind = TOGGLES[field]
    names = getattr(settings, field)
    is_by_name = isinstance(names, tuple)
    wanted = list(entries.values())
    if is_by_name:
        named = [look_up(entries, name, kind) for name in names]
        wanted = [entry for entry in wanted if entry in named]

    usable: list[str] = []
    left_out: dict[str, list[str]] = {}
    for entry in wanted:
        reason = why_unavailable(entry, instance, settings)
        if reason is None:
            usable.append(entry.name)
        elif is_by_name and not is_built_in(entry, settings):
            left_out.setdefault(reason, []).append(entry.title)
    notices += [f"{', '.join(titles)}: left out. {reason}" for reason, titles in left_out.items()]
    return settings.replace(**{field: tuple(usable)})
