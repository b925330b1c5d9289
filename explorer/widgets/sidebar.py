"""The sidebar, which holds the instance and every setting."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from engine.alns.operators import OPERATORS, Operator
from engine.cuts.registry import FAMILIES, GROUP_OF
from engine.formulations.liftings import LIFTINGS, Lifting
from engine.methods.registry import METHODS
from engine.pipeline.configure import rules_of
from explorer.scenes.stepper import FIRST_FAMILIES
from explorer.state.choices import SettingsEditor
from explorer.state.view import OWN_STUDY, STUDIES
from explorer.state.workspace import Workspace
from explorer.widgets.configurations import show_configuration_picker
from explorer.widgets.instance_panel import show_instance_options
from explorer.widgets.instance_picker import show_instance_picker
from explorer.widgets.method_panel import (
    show_method_numbers,
    show_method_picker,
    show_solver_options,
)
from explorer.widgets.streets import show_streets_switch
from explorer.widgets.study_panel import show_study_panel
from explorer.widgets.tabs import show_tabs
from explorer.widgets.toggles import show_toggles

TRY_FIRST = (*FIRST_FAMILIES, "infork", "reachability")
"""The two simplest families, and two that close most of the gap on the default sample."""
Panels = dict[str, Callable[[], None]]
"""The function that draws each tab of the sidebar, by the tab's title."""


def show_sidebar(workspace: Workspace, page: str) -> None:
    """Draw the sidebar for a page. On the Compare page, it edits one configuration at a time."""
    with st.sidebar, st.container(gap="xsmall", key="choices"):
        if page == "compare" and workspace.view.tab == STUDIES:
            _show_study(workspace)
            return
        show_instance_picker(workspace)
        # In a container, so that the tabs keep their place however many options there are.
        with st.container(gap="xsmall"):
            if workspace.choices.instance.geographic:
                show_streets_switch(workspace)
            editor = show_configuration_picker(workspace) if page == "compare" else workspace
            _show_method(editor)
        _show_panels(editor, page, {"Instance": partial(show_instance_options, workspace)})


def _show_study(workspace: Workspace) -> None:
    """Draw only what affects the study. It has its own instances, and may have its own settings."""
    show_study_panel(workspace)
    if workspace.view.study == OWN_STUDY:
        with st.container(gap="xsmall"):
            editor = show_configuration_picker(workspace)
            _show_method(editor)
        _show_panels(editor, "compare", {})


def _show_panels(editor: SettingsEditor, page: str, extra_panels: Panels) -> None:
    panels = _method_panels(editor)
    panels["Solver"] = partial(show_solver_options, editor)
    panels |= extra_panels
    if page == "preprocessing" and "Preprocessing" in panels:
        show_tabs("rule-panels", panels, gap="xsmall", first="Preprocessing")
    else:
        show_tabs("panels", panels, gap="xsmall")


def _method_panels(editor: SettingsEditor) -> Panels:
    """Return the tabs that the registry entry of the chosen method calls for."""
    method = METHODS[editor.choices.resolved_settings.method]
    panels: Panels = {}
    if Operator in method.toggles:
        groups = {name: operator.group for name, operator in OPERATORS.items()}
        panels["Operators"] = partial(show_toggles, editor, "operators", OPERATORS, groups)
    if any(option.step for option in method.options):
        panels[method.name.capitalize()] = partial(show_method_numbers, editor)
    # A method with nothing to adjust still gets both tabs, where disabled toggles say why.
    has_nothing_to_adjust = not panels and not method.toggles
    if method.takes_cuts or has_nothing_to_adjust:
        panels["Cuts"] = partial(show_toggles, editor, "cuts", FAMILIES, GROUP_OF, TRY_FIRST)
    rules = rules_of(method.name)
    takes_rules = any(isinstance(rule, method.toggles) for rule in rules.values())
    if takes_rules or has_nothing_to_adjust:
        panels["Preprocessing"] = partial(show_toggles, editor, "preprocess", rules)
    return panels


def _show_method(editor: SettingsEditor) -> None:
    """Draw the method and its options.

    Liftings are behind a button, since a fifth tab won't fit.
    """
    show_method_picker(editor)
    if Lifting in METHODS[editor.choices.resolved_settings.method].toggles:
        with st.popover("Liftings", width="stretch", key="liftings"):
            show_toggles(editor, "liftings", LIFTINGS)
