"""From the settings that a user gave to those in force: `auto`, the defaults, and refusals."""

import os
from collections.abc import Collection, Mapping
from typing import Any

from engine.cuts.cut import Family
from engine.cuts.registry import FAMILIES
from engine.entry import AnyEntry, Entry, registry
from engine.errors import InputError
from engine.formulations.liftings import LIFTINGS, Lifting
from engine.formulations.registry import FORMULATIONS
from engine.heuristics.operators import OPERATORS, PRESETS, REQUIRED_GROUPS, Operator
from engine.method import Method
from engine.methods.dondo import DONDO
from engine.methods.procedure import Procedure
from engine.methods.registry import ALNS, AUTO, METHODS
from engine.methods.routes import ROUTES
from engine.precedence.rule import PrecedenceRule
from engine.precedence.rules import PRECEDENCE_RULES
from engine.precedence.scope import require_modelled
from engine.preprocess.registry import RULES
from engine.preprocess.rule import Rule
from engine.problem.features import ARC_FEATURES, Feature, describe, require_handled
from engine.problem.instance import Instance
from engine.runs.settings import Settings
from engine.solvers import scip
from engine.solvers.registry import SOLVERS

OPTIONS = registry(option for method in METHODS.values() for option in method.options)
ALL_RULES: Mapping[str, Entry] = {**RULES, **PRECEDENCE_RULES}
TOGGLES: dict[str, tuple[Mapping[str, Entry], str]] = {
    "preprocess": (ALL_RULES, "rule"),
    "cuts": (FAMILIES, "cut family"),
    "liftings": (LIFTINGS, "lifting"),
    "operators": (OPERATORS, "operator"),
}

_LIFTED = next(method for method in FORMULATIONS.values() if method.has_liftings)
MOST_STOPS_FOR_REPRESENTATIVES = 120
DEFAULT_THREADS = min(2, os.cpu_count() or 1)


def configure(instance: Instance, settings: Settings) -> tuple[Settings, tuple[str, ...]]:
    """The settings with nothing left open, and a notice for each choice made or dropped."""
    notices: list[str] = []
    method = _look_up(METHODS, settings.method, "method")
    if method is AUTO:
        if choice := _method_asked_for(instance, settings):
            method, reason = choice
            notices.append(f'Chose the method "{method.title}": {reason}.')
        if not instance.features <= ROUTES.handles or settings.tree_search:
            settings = settings.replace(solver=settings.solver or scip.SOLVER.name)
    advice = _advice(AUTO, DONDO, ALNS)
    require_handled(instance.features, method.handles, f'the method "{method.title}"', advice)
    if method is DONDO:
        require_modelled(instance, _advice(AUTO, ALNS))

    options: dict[str, Any] = dict.fromkeys([*OPTIONS, "iterations"])
    for option in method.options:
        given = getattr(settings, option.name)
        options[option.name] = option.default if given is None else given
    if method is ALNS:
        preset = _look_up(PRESETS, options["preset"], "preset")
        options["iterations"] = settings.iterations or preset.iterations
        if settings.operators is None:
            settings = settings.replace(operators=preset.operators)
    for name, value in options.items():
        if value is None and getattr(settings, name) is not None:
            title = OPTIONS[name].title if name in OPTIONS else name.capitalize()
            notices.append(f"{title}: left out, as this method has no such choice.")

    solver = _choose_solver(method, settings.solver, notices)
    has_tree = method.name in FORMULATIONS and SOLVERS[str(solver)].takes_callbacks
    options["tree_search"] = (
        (settings.tree_search or scip.TREE_SEARCH.default) if has_tree else None
    )
    if settings.tree_search and not has_tree:
        notices.append("Tree search: left out, as it needs an arc formulation on SCIP.")
    threads = settings.threads or DEFAULT_THREADS
    settings = settings.replace(method=method.name, solver=solver, threads=threads, **options)
    for field, (entries, word) in TOGGLES.items():
        names = _usable(entries, getattr(settings, field), word, instance, settings, notices)
        settings = settings.replace(**{field: names})
    if method is ALNS:
        _require_each_group(settings.operators or ())
    return settings, tuple(notices)


def require_known_names(settings: Settings) -> None:
    """What can be checked before there is an instance."""
    _look_up(METHODS, settings.method, "method")
    if settings.solver is not None:
        _look_up(SOLVERS, settings.solver, "solver")
    if settings.preset is not None:
        _look_up(PRESETS, settings.preset, "preset")
    for field, (entries, word) in TOGGLES.items():
        names = getattr(settings, field)
        for name in names if isinstance(names, tuple) else ():
            _look_up(entries, name, word)


def why_unavailable(entry: Entry, instance: Instance, settings: Settings) -> str | None:
    """Why a rule, family or operator cannot be used with this instance and these settings."""
    method = METHODS.get(settings.method)
    if isinstance(entry, Operator):
        return None if method is ALNS else "Only the ALNS method has operators to choose."
    formulation = FORMULATIONS.get(settings.method)
    if isinstance(entry, Lifting) and not (formulation and formulation.has_liftings):
        return f'Only the formulation "{_LIFTED.title}" has liftings to choose.'
    if isinstance(entry, PrecedenceRule) and method is not DONDO:
        return f'It belongs to the method "{DONDO.title}".'
    if isinstance(entry, Rule) and method is DONDO:
        return "It works on arcs, and this model has none."
    if isinstance(method, Procedure) and not isinstance(entry, PrecedenceRule):
        return method.why_no_toggles
    if entry.works_on and entry.works_on not in instance.features:
        return f"It has nothing to do unless the instance has {entry.works_on.value}."
    if is_built_in(entry, settings):
        return "It is part of this formulation, and always on."
    if (
        isinstance(entry, Family)
        and entry.needs_times
        and formulation
        and not formulation.has_times
    ):
        return "It needs variables for start times, and this formulation has none."
    if missing := instance.features - entry.handles:
        return f"It does not hold with {describe(missing)}."
    if isinstance(entry, Family) and entry.only_for and settings.method not in entry.only_for:
        titles = " or ".join(FORMULATIONS[name].title.lower() for name in entry.only_for)
        return f"It needs the variables of the {titles} formulation."
    if (
        isinstance(entry, Rule)
        and entry.needs is not None
        and isinstance(settings.preprocess, tuple)
        and entry.needs.name not in settings.preprocess
    ):
        return f'It works from what the rule "{entry.needs.title}" finds, and that is off.'
    return None


def rules_of(method: str) -> Mapping[str, Entry]:
    """The preprocessing rules to offer with a method."""
    return PRECEDENCE_RULES if method == DONDO.name else RULES


def is_built_in(entry: Entry, settings: Settings) -> bool:
    """Whether the rows of a family belong to the chosen formulation."""
    formulation = FORMULATIONS.get(settings.method)
    return bool(
        isinstance(entry, Family) and formulation and entry.name in formulation.own_families
    )


def arc_formulation_for(instance: Instance) -> Method:
    """The one that tends to be fastest."""
    if not instance.features <= ROUTES.handles:
        return FORMULATIONS["ropke2"]
    is_small = len(instance.stops) <= MOST_STOPS_FOR_REPRESENTATIVES
    several = Feature.SEVERAL_PICKUPS in instance.features
    return FORMULATIONS["arf" if several and is_small else "two-index"]


def _advice(*methods: Method) -> str:
    *first, last = (f'"{method.title}" ({method.name})' for method in methods)
    return f"Choose {', '.join(first)} or {last}."


def _method_asked_for(instance: Instance, settings: Settings) -> tuple[Method, str] | None:
    """The method that the other settings call for, if `auto` itself has no use for them."""
    for method in (arc_formulation_for(instance), *METHODS.values()):
        for option in method.options:
            if getattr(settings, option.name) is not None:
                return method, f'it has the option "{option.title}"'
    if settings.operators or settings.iterations:
        return ALNS, "it has operators and iterations"
    named = settings.preprocess if isinstance(settings.preprocess, tuple) else None
    if named and set(named) <= PRECEDENCE_RULES.keys():
        return DONDO, "the rules that were chosen are its own"
    if not instance.features <= ARC_FEATURES:
        return (DONDO, "it has rules to choose") if named is not None else None
    if settings.liftings:
        return _LIFTED, "it has liftings"
    if beyond := instance.features - ROUTES.handles:
        return arc_formulation_for(
            instance
        ), f"the route formulation cannot model {describe(beyond)}"
    if settings.tree_search:
        return arc_formulation_for(instance), "the tree that is searched is that of an arc model"
    if settings.cuts or named is not None:
        return arc_formulation_for(instance), "the rules and cuts that were chosen work on arcs"
    return None


def _choose_solver(method: Method, name: str | None, notices: list[str]) -> str | None:
    default = method.solver if isinstance(method, Procedure) else next(iter(SOLVERS))
    wanted = _look_up(SOLVERS, name or default or next(iter(SOLVERS)), "solver")
    if default is None:
        return None
    solver = next(solver for solver in (wanted, *SOLVERS.values()) if solver.works())
    if solver is not wanted:
        notices.append(f"{wanted.title} does not run on this machine, so {solver.title} is used.")
    return solver.name


def _require_each_group(operators: Collection[str]) -> None:
    for group in REQUIRED_GROUPS:
        members = [name for name, operator in OPERATORS.items() if operator.group == group]
        if not set(members) & set(operators):
            raise InputError(f"The ALNS needs at least one {group} operator: {', '.join(members)}.")


def _usable(
    entries: Mapping[str, Entry],
    wanted: tuple[str, ...] | str | None,
    word: str,
    instance: Instance,
    settings: Settings,
    notices: list[str],
) -> tuple[str, ...]:
    """The names wanted, in the registry's order. Only one asked for by name is worth a notice."""
    named = [_look_up(entries, n, word) for n in wanted] if isinstance(wanted, tuple) else None
    usable: list[str] = []
    left_out: dict[str, list[str]] = {}
    for entry in entries.values():
        if named is None or entry in named:
            reason = why_unavailable(entry, instance, settings)
            if reason is None:
                usable.append(entry.name)
            elif named and not is_built_in(entry, settings):
                left_out.setdefault(reason, []).append(entry.title)
    notices += [f"{', '.join(titles)}: left out. {reason}" for reason, titles in left_out.items()]
    return tuple(usable)


def _look_up(entries: Mapping[str, AnyEntry], name: str, word: str) -> AnyEntry:
    if name not in entries:
        raise InputError(f"There is no {word} called {name!r}. Choose from: {', '.join(entries)}.")
    return entries[name]
