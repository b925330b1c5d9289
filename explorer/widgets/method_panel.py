"""The sidebar's controls for the method, its options and the integer search."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import streamlit as st

from engine.methods.registry import METHODS, OPTIONS
from engine.problem.features import Feature
from engine.registry.entry import Entry
from engine.solvers.choice import choose_solver
from engine.solvers.registry import SOLVERS
from engine.solvers.scip import TREE_SEARCH
from engine.transform.delivery_copies import AS_PDPTW
from explorer.figures.markdown import escape_markdown
from explorer.state.choices import SettingsEditor, with_method
from explorer.state.link_values import MAX_WHOLE_NUMBER
from explorer.widgets import controls
from explorer.widgets.entry_help import entry_help


def show_method_picker(editor: SettingsEditor) -> None:
    """Draw the list of methods, and the chosen method's options except the numeric ones."""

    def choose(method: str) -> None:
        editor.change_settings(**dict(with_method(editor.choices.settings, method)))

    def set_option(name: str, value: Any) -> None:
        # A slow browser may still report the option of the method that was just left.
        if getattr(editor.choices.resolved_settings, name) is not None:
            changes = {name: value}
            if name == "preset":  # A preset brings its own operators.
                changes["operators"] = None
            editor.change_settings(**changes)

    _select_entry("Method", "method", METHODS, editor.choices.settings.method, choose)
    for name, option in OPTIONS.items():
        # The resolved settings have a value for just those options that the method has.
        value = getattr(editor.choices.resolved_settings, name)
        if value is None or option.step:
            continue
        if option is AS_PDPTW and not value and not _has_several_pickups(editor):
            continue
        label = option.title
        change = partial(set_option, name)
        help_text = entry_help(option)
        if option.choices:
            controls.select(label, name, dict(option.choices), value, change, help=help_text)
        else:
            controls.toggle(label, name, value, change, help=help_text)


def show_method_numbers(editor: SettingsEditor) -> None:
    """Draw the method's numeric options. `Settings` itself refuses a value that is out of range."""
    method = METHODS[editor.choices.resolved_settings.method]
    numbers = [option for option in method.options if option.step]
    with st.container(horizontal=True, gap="xsmall", vertical_alignment="bottom"):
        for option in numbers:
            value = getattr(editor.choices.resolved_settings, option.name)
            kind: Any = type(option.default)
            controls.number(
                option.title,
                option.name,
                kind(option.default if value is None else value),
                _setter(editor, option.name),
                step=option.step,
                format="%g" if kind is float else "%d",
                help=entry_help(option),
                width=145,
            )


def show_solver_options(editor: SettingsEditor) -> None:
    """Draw the Solver tab, with only the settings that the chosen method uses."""

    def set_solver(solver: str) -> None:
        editor.change_settings(solver=solver, tree_search=None)

    settings = editor.choices.settings
    method = METHODS[editor.choices.resolved_settings.method]
    uses_solver = method.default_solver is not None
    if uses_solver:
        solver = settings.solver or editor.choices.resolved_settings.solver or next(iter(SOLVERS))
        _select_entry("Solver", "solver", SOLVERS, solver, set_solver)
        if notice := choose_solver(solver).notice:
            st.caption(escape_markdown(notice))
    if tree_search := editor.choices.resolved_settings.tree_search:
        titles = dict(TREE_SEARCH.choices)
        change = _setter(editor, "tree_search")
        help_text = entry_help(TREE_SEARCH)
        controls.select(
            TREE_SEARCH.title, "tree-search", titles, tree_search, change, help=help_text
        )
    controls.number(
        "Time limit in seconds",
        "time-limit",
        float(settings.time_limit),
        _setter(editor, "time_limit"),
        step=10.0,
        format="%g",
        help="Wall-clock time for the whole run. At the limit, the best plan and bound are kept.",
    )
    controls.number(
        "Seed",
        "seed",
        settings.seed,
        _setter(editor, "seed"),
        min_value=0,
        max_value=MAX_WHOLE_NUMBER,
        help="Another seed breaks ties differently. The optimum stays the same, but the "
        "solving time may change.",
    )
    if uses_solver:
        controls.toggle(
            "Warm start",
            "warm-start",
            settings.warm_start,
            _setter(editor, "warm_start"),
            help="Give the solver an incumbent from a short ALNS run, so that it can prune "
            "from the start.",
        )
    if method.takes_cuts:
        controls.toggle(
            "Single cuts",
            "single-cuts",
            settings.single_cuts,
            _setter(editor, "single_cuts"),
            help="Solve the relaxation again after every cut. This is slower, but easier to "
            "step through.",
        )


def _has_several_pickups(editor: SettingsEditor) -> bool:
    return Feature.SEVERAL_PICKUPS in editor.choices.instance.features


def _setter(editor: SettingsEditor, setting: str) -> Callable[[Any], None]:
    return lambda value: editor.change_settings(**{setting: value})


def _select_entry(
    label: str, name: str, entries: Mapping[str, Entry], value: str, change: Callable[[str], None]
) -> None:
    titles = {entry.name: entry.title for entry in entries.values()}
    controls.select(label, name, titles, value, change, help=entry_help(entries[value]))
