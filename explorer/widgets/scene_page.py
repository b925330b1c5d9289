"""A page that is a row of tabs, a row of controls, and the scene of the open tab."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from explorer.scenes.registry import scene_of
from explorer.scenes.scene import Change, Context, Scene
from explorer.state.runs import Runs
from explorer.state.view import TABS
from explorer.state.workspace import Workspace
from explorer.widgets import controls
from explorer.widgets.live import show_live
from explorer.widgets.resources import current_workspace
from explorer.widgets.run_bar import show_desk_buttons
from explorer.widgets.scene import Painter

ROW_HEIGHT = 35


def show_scene_page(page: str, *, run_bar: Callable[[Workspace, Runs], None] | None = None) -> None:
    """`run_bar` goes beside the tabs."""

    def draw(workspace: Workspace, runs: Runs) -> None:
        scene = scene_of(page, context_of(workspace, runs))
        painter = painter_for(workspace, scene_height(scene))
        with st.container(gap="xsmall"):
            with row("tabs"):
                show_tab_switch(workspace, page)
                run_bar(workspace, runs) if run_bar else show_desk_buttons(workspace.desk)
            with row("controls"):
                painter.controls(scene.controls)
            painter.scene(scene)

    show_live(current_workspace(), page, draw)


def scene_height(scene: Scene) -> str:
    """What the window has left below two rows of controls, and the table above the scene."""
    if scene.above is None:
        return "max(440px, 100vh - 182px)"
    return f"max(290px, 100vh - {182 + ROW_HEIGHT * (1 + len(scene.above.rows))}px)"


def context_of(workspace: Workspace, runs: Runs) -> Context:
    return Context(workspace.choices, workspace.view, runs, workspace.desk)


def painter_for(workspace: Workspace, height: str) -> Painter:
    name = workspace.choices.instance.name
    return Painter(
        name, height, lambda: workspace.view, partial(_apply, workspace), workspace.view.streets
    )


def row(key: str) -> st.delta_generator.DeltaGenerator:
    return st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key=key)


def show_tab_switch(workspace: Workspace, page: str) -> None:
    def turn(tab: str) -> None:
        workspace.change_view(tab=tab)

    tab = workspace.view.tab_on(page)
    controls.segments("View", f"{page}-tab", TABS[page], tab, turn, label_visibility="collapsed")


def _apply(workspace: Workspace, change: Change) -> None:
    if change.source is not None:
        workspace.open(change.source)
    if change.settings:
        workspace.change_settings(**change.settings)
    if change.view:
        workspace.change_view(**change.view)
    if change.solve:
        workspace.solve()
