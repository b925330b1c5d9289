"""The Instances page: can I use my own, change this one, or make another?"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import streamlit as st

from engine.errors import InputError
from engine.problem.features import Feature, describe
from engine.problem.instance import Instance
from engine.problem.units import units_note
from explorer.figures.frame import empty_chart
from explorer.figures.instance_map import instance_map
from explorer.figures.markdown import plain
from explorer.figures.wording import sizes
from explorer.scenes.scene import Picture
from explorer.state.editing import edited
from explorer.state.sources import Source, open_edited, open_generated, open_sample
from explorer.state.workspace import Workspace
from explorer.widgets.address_bar import show_address
from explorer.widgets.derivation import show_derivation
from explorer.widgets.editor import show_editor, start_again
from explorer.widgets.generator import show_generator
from explorer.widgets.instance_picker import show_instance_picker, try_to_open
from explorer.widgets.own_files import show_downloads, show_uploads
from explorer.widgets.resources import current_workspace
from explorer.widgets.run_bar import show_messages
from explorer.widgets.scene_page import painter_for, row, show_tab_switch
from explorer.widgets.streets import show_streets_switch
from sample_data import SAMPLES

HEIGHT = "max(340px, 100vh - 290px)"
NO_SIDEBAR = '<style>[data-testid="stSidebar"] { display: none; }</style>'
"""Streamlit keeps that of the last page, empty, and the tables need the width."""
DRAFTING = ("generate", "derive", "edit")
"""On these tabs, the map shows an instance that is not in use yet."""


class Draft(NamedTuple):
    instance: Instance
    source: Callable[[], Source]


def instances_page() -> None:
    workspace = current_workspace()
    if st.session_state.pop("go to", None):
        st.switch_page(st.session_state["pages"]["solve"])
    tab = workspace.view.tab_on("instances")
    st.html(NO_SIDEBAR)
    show_messages(workspace)
    with row("tabs"):
        show_tab_switch(workspace, "instances")
        show_instance_picker(workspace, label_visibility="collapsed", width=330)
        st.space("stretch")
        buttons = st.container(horizontal=True, gap="xsmall", width="content")
    left, right = st.columns([66, 34] if tab == "edit" else [48, 52])

    draft, fault = None, ""
    try:
        with left, st.container(gap="xsmall"):
            draft = _show_tab(workspace, tab)
    except InputError as error:
        fault = str(error)
    with right, st.container(gap="xsmall", key="preview"):
        _show_preview(workspace, draft.instance if draft else workspace.choices.instance, fault)
    with buttons:
        _show_buttons(workspace, tab, draft)
    show_address(workspace, "instances")


def _show_tab(workspace: Workspace, tab: str) -> Draft | None:
    if tab == "edit":
        instance = edited(*show_editor(workspace.choices))
        return Draft(instance, partial(open_edited, instance, workspace.locker.names))
    if tab in DRAFTING:
        made = (
            show_derivation(workspace) if tab == "derive" else open_generated(str(show_generator()))
        )
        return Draft(made.file.instance(), lambda: made)
    {"samples": _show_samples, "upload": show_uploads, "download": show_downloads}[tab](workspace)
    return None


def _show_samples(workspace: Workspace) -> None:
    source, names = workspace.choices.source, list(SAMPLES)
    current = source.name if source.kind == "sample" else None
    key = f"sample-{current}"  # The choice can change elsewhere, and the list must follow.
    with st.container(height=590, border=False, key="sample-list"):
        st.radio(
            "Samples",
            names,
            names.index(current) if current else None,
            format_func=lambda name: SAMPLES[name].title,
            captions=[plain(sample.purpose) for sample in SAMPLES.values()],
            key=key,
            on_change=lambda: workspace.open(open_sample(st.session_state[key])),
            label_visibility="collapsed",
        )


def _show_preview(workspace: Workspace, instance: Instance, fault: str) -> None:
    if fault:
        st.error(plain(fault))
    figure = empty_chart("No instance to draw.", "", "") if fault else instance_map(instance)
    painter_for(workspace, HEIGHT).picture(Picture("instance-map", "Map of the instance", figure))
    if not fault:
        features = instance.features - {Feature.SPEED, Feature.GEOGRAPHIC}
        having = f", with {describe(features)}" * bool(features)
        st.caption(plain(f"{sizes(instance)}{having}. {units_note(instance)}"))
        if instance.geographic:
            show_streets_switch(workspace)


def _show_buttons(workspace: Workspace, tab: str, draft: Draft | None) -> None:
    choices = workspace.choices
    is_in_use = draft is not None and draft.instance == choices.instance
    if tab == "edit":
        st.button("Discard the edits", disabled=is_in_use, on_click=start_again, args=(choices,))
    if tab not in DRAFTING:
        st.button("Go to Solve", on_click=st.session_state.update, args=({"go to": "solve"},))
    # Not by a callback, which would run before a last edit has been read.
    elif st.button("Use this instance", type="primary", disabled=is_in_use or not draft) and draft:
        try_to_open(workspace, draft.source)
        if tab == "edit" and workspace.refusal is None:
            start_again(choices)
        st.rerun()
