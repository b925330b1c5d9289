"""The Instances page: can I use my own, change this one, or make another?"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import streamlit as st

from engine.errors import InputError
from engine.problem.features import Feature, describe
from engine.problem.instance import Instance
from engine.problem.units import units_note
from explorer.figures.formatting import sizes
from explorer.figures.frame import empty_chart
from explorer.figures.instance_map import instance_map
from explorer.figures.markdown import escape_markdown
from explorer.scenes.scene import Picture
from explorer.state.editing import instance_from_tables
from explorer.state.sources import Source, open_edited, open_generated, open_sample
from explorer.state.workspace import Workspace
from explorer.widgets.address_bar import show_address
from explorer.widgets.derivation import show_derivation
from explorer.widgets.editor import reset_editor, show_editor
from explorer.widgets.generator import show_generator
from explorer.widgets.instance_picker import show_instance_picker, try_to_open
from explorer.widgets.own_files import show_downloads, show_uploads
from explorer.widgets.resources import current_workspace
from explorer.widgets.run_bar import show_messages
from explorer.widgets.scene_page import renderer_for, row, show_tab_switch
from explorer.widgets.streets import show_streets_switch
from sample_data import SAMPLES

HEIGHT = "max(340px, var(--window) - 290px)"
PREVIEW_TABS = ("generate", "derive", "edit")
"""On these tabs, the map shows an instance that is not in use yet."""


class PendingInstance(NamedTuple):
    """An instance that is previewed but not yet in use, and a function that makes its source."""

    instance: Instance
    source: Callable[[], Source]


def instances_page() -> None:
    """Draw the Instances page: the open tab on the left, and a map of its instance on the right."""
    workspace = current_workspace()
    if st.session_state.pop("go to", None):
        st.switch_page(st.session_state["pages"]["solve"])
    tab = workspace.view.tab_on("instances")
    show_messages(workspace)
    with row("tabs"):
        show_tab_switch(workspace, "instances")
        show_instance_picker(workspace, label_visibility="collapsed", width=330)
        st.space("stretch")
        buttons = st.container(horizontal=True, gap="xsmall", width="content")
    left, right = st.columns([66, 34] if tab == "edit" else [48, 52])

    pending = None
    error_message = ""
    try:
        with left, st.container(gap="xsmall"):
            pending = _show_tab(workspace, tab)
    except InputError as error:
        error_message = str(error)
    with right, st.container(gap="xsmall", key="preview"):
        instance = pending.instance if pending else workspace.choices.instance
        _show_preview(workspace, instance, error_message)
    with buttons:
        _show_buttons(workspace, tab, pending)
    show_address(workspace, "instances")


def _show_tab(workspace: Workspace, tab: str) -> PendingInstance | None:
    """Draw a tab, and return the instance that it proposes, if any."""
    if tab == "edit":
        instance = instance_from_tables(*show_editor(workspace.choices))
        return PendingInstance(instance, partial(open_edited, instance, workspace.uploads.names))
    if tab in PREVIEW_TABS:
        if tab == "derive":
            source = show_derivation(workspace)
        else:
            source = open_generated(str(show_generator()))
        return PendingInstance(source.file.instance(), lambda: source)
    tabs = {"samples": _show_samples, "upload": show_uploads, "download": show_downloads}
    tabs[tab](workspace)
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
            captions=[escape_markdown(sample.purpose) for sample in SAMPLES.values()],
            key=key,
            on_change=lambda: workspace.open(open_sample(st.session_state[key])),
            label_visibility="collapsed",
        )


def _show_preview(workspace: Workspace, instance: Instance, error_message: str) -> None:
    if error_message:
        st.error(escape_markdown(error_message))
    figure = (
        empty_chart("No instance to draw.", "", "") if error_message else instance_map(instance)
    )
    renderer_for(workspace, HEIGHT).picture(Picture("instance-map", "Map of the instance", figure))
    if not error_message:
        features = instance.features - {Feature.SPEED, Feature.GEOGRAPHIC}
        feature_text = f", with {describe(features)}" if features else ""
        st.caption(escape_markdown(f"{sizes(instance)}{feature_text}. {units_note(instance)}"))
        if instance.geographic:
            show_streets_switch(workspace)


def _show_buttons(workspace: Workspace, tab: str, pending: PendingInstance | None) -> None:
    choices = workspace.choices
    is_in_use = pending is not None and pending.instance == choices.instance
    if tab == "edit":
        st.button("Discard the edits", disabled=is_in_use, on_click=reset_editor, args=(choices,))
    if tab not in PREVIEW_TABS:
        st.button("Go to Solve", on_click=st.session_state.update, args=({"go to": "solve"},))
        return
    # This button has no callback, because that would run before the last edit has been read.
    is_pressed = st.button("Use this instance", type="primary", disabled=is_in_use or not pending)
    if is_pressed and pending:
        try_to_open(workspace, pending.source)
        if tab == "edit" and workspace.refusal is None:
            reset_editor(choices)
        st.rerun()
