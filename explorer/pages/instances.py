"""The Instances page: can I change this one, or make another?"""

from collections.abc import Callable
from functools import partial

import streamlit as st

from engine.errors import InputError
from engine.formats.own import format_own
from engine.problem.features import describe
from engine.problem.instance import Instance
from explorer.figures.frame import empty_chart
from explorer.figures.instance_map import instance_map
from explorer.figures.markdown import plain
from explorer.figures.wording import counted
from explorer.scenes.scene import Picture
from explorer.state.editing import edited
from explorer.state.sources import Source, open_edited, open_generated
from explorer.state.workspace import Workspace
from explorer.widgets.address_bar import show_address
from explorer.widgets.downloads import download
from explorer.widgets.editor import show_editor, start_again
from explorer.widgets.generator import show_generator
from explorer.widgets.instance_panel import show_instance_picker
from explorer.widgets.resources import current_workspace
from explorer.widgets.run_bar import show_messages
from explorer.widgets.scene_page import painter_for, row, show_tab_switch

HEIGHT = "max(340px, 100vh - 290px)"
NO_SIDEBAR = '<style>[data-testid="stSidebar"] { display: none; }</style>'
"""Streamlit keeps that of the last page, empty, and the tables need the width."""


def instances_page() -> None:
    workspace = current_workspace()
    is_editing = workspace.view.tab_on("instances") == "edit"
    st.html(NO_SIDEBAR)
    show_messages(workspace)
    with row("tabs"):
        show_tab_switch(workspace, "instances")
        show_instance_picker(workspace, label_visibility="collapsed", width=330)
        st.space("stretch")
        buttons = st.container(horizontal=True, gap="xsmall", width="content")
    left, right = st.columns([66, 34] if is_editing else [45, 55])

    instance: Instance | None = None
    source: Callable[[], Source] | None = None
    try:
        with left, st.container(gap="xsmall"):
            if is_editing:
                instance = edited(*show_editor(workspace.choices))
                source = partial(open_edited, instance, workspace.uploads)
            else:
                source = partial(open_generated, str(show_generator()))
                instance = source().file.instance()
        about = partial(st.caption, plain(_summary(instance)))
    except InputError as error:
        about = partial(st.error, plain(str(error)))
    with right, st.container(gap="xsmall", key="preview"):
        figure = instance_map(instance) if instance else empty_chart("No instance to draw.", "", "")
        if instance is None:
            about()
        painter_for(workspace, HEIGHT).picture(
            Picture("instance-map", "Map of the instance", figure)
        )
        if instance is not None:
            about()
    with buttons:
        _show_buttons(workspace, instance, source, is_editing)
    show_address(workspace, "instances")


def _show_buttons(
    workspace: Workspace,
    instance: Instance | None,
    source: Callable[[], Source] | None,
    is_editing: bool,
) -> None:
    current = workspace.choices.instance
    if is_editing:
        st.button(
            "Discard the edits",
            disabled=instance == current,
            on_click=start_again,
            args=(workspace.choices,),
        )
    name = (instance or current).name
    download(
        "Download as JSON", f"{name}.json", partial(format_own, instance) if instance else None
    )
    # Not by a callback, which would run before a last edit has been read.
    if (
        st.button("Use this instance", type="primary", disabled=instance in (None, current))
        and instance
        and source
    ):
        if is_editing:
            start_again(workspace.choices)
        workspace.open(source())
        st.rerun()


def _summary(instance: Instance) -> str:
    sizes = (
        f"{counted(len(instance.stops), 'stop')} in {counted(len(instance.requests), 'request')}"
    )
    return f"{sizes}, with {describe(instance.features)}." if instance.features else f"{sizes}."
