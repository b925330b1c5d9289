"""The instance and every setting."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from engine.configure import rules_of
from engine.cuts.registry import FAMILIES, GROUP_OF
from engine.formulations.liftings import LIFTINGS
from engine.formulations.registry import FORMULATIONS
from engine.heuristics.operators import OPERATORS
from engine.methods.alns import ALNS
from engine.methods.dondo import DONDO
from engine.methods.sectors import SECTORS
from explorer.state.choices import Chooser
from explorer.state.view import OWN, STUDIES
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


def show_sidebar(workspace: Workspace, page: str) -> None:
    with st.sidebar, st.container(gap="xsmall", key="choices"):
        if page == "compare" and workspace.view.tab == STUDIES:
            return _show_study(workspace)
        show_instance_picker(workspace)
        # In a container, so that the tabs keep their place however many options there are.
        with st.container(gap="xsmall"):
            if workspace.choices.instance.geographic:
                show_streets_switch(workspace)
            chooser = show_configuration_picker(workspace) if page == "compare" else workspace
            _show_method(chooser)
        _show_panels(chooser, page, {"Instance": partial(show_instance_options, workspace)})


def _show_study(workspace: Workspace) -> None:
    """Only what bears on the study, which has instances of its own, and may have its settings."""
    show_study_panel(workspace)
    if workspace.view.study == OWN:
        with st.container(gap="xsmall"):
            _show_method(chooser := show_configuration_picker(workspace))
        _show_panels(chooser, "compare", {})


def _show_panels(chooser: Chooser, page: str, more: dict[str, Callable[[], None]]) -> None:
    method = chooser.choices.in_force.method
    panels: dict[str, Callable[[], None]] = {
        "Cuts": partial(show_toggles, chooser, "cuts", FAMILIES, GROUP_OF),
        "Preprocessing": partial(show_toggles, chooser, "preprocess", rules_of(method)),
    }
    if method == DONDO.name:
        del panels["Cuts"]
    if method == SECTORS.name:
        panels = {"Sectors": partial(show_method_numbers, chooser)}
    if method == ALNS.name:
        groups = {name: operator.group for name, operator in OPERATORS.items()}
        panels = {"Operators": partial(show_toggles, chooser, "operators", OPERATORS, groups)}
    panels["Solver"] = partial(show_solver_options, chooser)
    panels |= more
    if page == "preprocessing" and "Preprocessing" in panels:
        show_tabs("rule-panels", panels, gap="xsmall", first="Preprocessing")
    else:
        show_tabs("panels", panels, gap="xsmall")


def _show_method(chooser: Chooser) -> None:
    """Its liftings are behind a button, since the tabs have no room for a fifth."""
    show_method_picker(chooser)
    in_force = chooser.choices.in_force
    if (method := FORMULATIONS.get(in_force.method)) and method.has_liftings:
        with st.popover("Liftings", width="stretch", key="liftings"):
            show_toggles(chooser, "liftings", LIFTINGS)
