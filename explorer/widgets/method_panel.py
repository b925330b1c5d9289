"""Choosing the method, its options, and how the integer search is run."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import streamlit as st

from engine.configure import OPTIONS
from engine.entry import Entry
from engine.formulations.registry import FORMULATIONS
from engine.methods.alns import ALNS
from engine.methods.registry import METHODS
from engine.problem.features import Feature
from engine.solvers.registry import SOLVERS
from engine.solvers.scip import TREE_SEARCH
from engine.transform.delivery_copies import AS_PDPTW
from explorer.state.choices import Chooser, with_method
from explorer.state.spelling import LARGEST_WHOLE_NUMBER
from explorer.widgets import controls
from explorer.widgets.entry_help import entry_help


def show_method_picker(chooser: Chooser) -> None:
    def choose(method: str) -> None:
        chooser.change_settings(**dict(with_method(chooser.choices.settings, method)))

    def set_option(name: str, value: Any) -> None:
        # A slow browser may still report the option of the method that was just left.
        if getattr(chooser.choices.in_force, name) is not None:
            also = {"operators": None} if name == "preset" else {}  # A preset brings its own.
            chooser.change_settings(**{name: value}, **also)

    _pick("Method", "method", METHODS, chooser.choices.settings.method, choose)
    for name, option in OPTIONS.items():
        # The settings in force have a value for just those options that the method has.
        if (value := getattr(chooser.choices.in_force, name)) is None or option.step:
            continue
        if option is AS_PDPTW and not value and not _has_several_pickups(chooser):
            continue
        label, change, about = option.title, partial(set_option, name), entry_help(option)
        if option.choices:
            controls.select(label, name, dict(option.choices), value, change, help=about)
        else:
            controls.toggle(label, name, value, change, help=about)


def show_method_numbers(chooser: Chooser) -> None:
    """The settings refuse a value that is out of range, with their own message."""
    numbers = [option for option in METHODS[chooser.choices.in_force.method].options if option.step]
    with st.container(horizontal=True, gap="xsmall", vertical_alignment="bottom"):
        for option in numbers:
            value = getattr(chooser.choices.in_force, option.name)
            kind: Any = type(option.default)
            controls.number(
                option.title,
                option.name,
                kind(option.default if value is None else value),
                _setter(chooser, option.name),
                step=option.step,
                format="%g" if kind is float else "%d",
                help=entry_help(option),
                width=145,
            )


def show_solver_options(chooser: Chooser) -> None:
    def choose_solver(solver: str) -> None:
        chooser.change_settings(solver=solver, tree_search=None)

    settings = chooser.choices.settings
    is_exact = chooser.choices.in_force.method != ALNS.name
    if is_exact:
        solver = settings.solver or chooser.choices.in_force.solver or next(iter(SOLVERS))
        _pick("Solver", "solver", SOLVERS, solver, choose_solver)
    if tree_search := chooser.choices.in_force.tree_search:
        titles, change = dict(TREE_SEARCH.choices), _setter(chooser, "tree_search")
        about = entry_help(TREE_SEARCH)
        controls.select(TREE_SEARCH.title, "tree-search", titles, tree_search, change, help=about)
    controls.number(
        "Time limit in seconds",
        "time-limit",
        float(settings.time_limit),
        _setter(chooser, "time_limit"),
        step=10.0,
        format="%g",
        help="Wall-clock time for the whole run. At the limit, the best plan and bound are kept.",
    )
    controls.number(
        "Seed",
        "seed",
        settings.seed,
        _setter(chooser, "seed"),
        min_value=0,
        max_value=LARGEST_WHOLE_NUMBER,
        help="Another seed breaks ties differently. The optimum is the same, but not the time.",
    )
    if is_exact:
        controls.toggle(
            "Warm start",
            "warm-start",
            settings.warm_start,
            _setter(chooser, "warm_start"),
            help="Hand the solver a plan from a short ALNS, so that it can prune from the start.",
        )
    if chooser.choices.in_force.method in FORMULATIONS:
        controls.toggle(
            "Single cuts",
            "single-cuts",
            settings.single_cuts,
            _setter(chooser, "single_cuts"),
            help="Solve the relaxation again after every cut: slower, but easy to step through.",
        )


def _has_several_pickups(chooser: Chooser) -> bool:
    return Feature.SEVERAL_PICKUPS in chooser.choices.instance.features


def _setter(chooser: Chooser, setting: str) -> Callable[[Any], None]:
    return lambda value: chooser.change_settings(**{setting: value})


def _pick(
    label: str, name: str, entries: Mapping[str, Entry], value: str, change: Callable[[str], None]
) -> None:
    titles = {entry.name: entry.title for entry in entries.values()}
    controls.select(label, name, titles, value, change, help=entry_help(entries[value]))
