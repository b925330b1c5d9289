"""A page that is a row of tabs, a row of controls, and the scene of the open tab."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from explorer.scenes.registry import scene_of
from explorer.scenes.scene import Change, Choice, Context, Scene
from explorer.state.runs import Runs
from explorer.state.view import TABS
from explorer.state.workspace import Workspace
from explorer.widgets import controls
from explorer.widgets.live import show_live
from explorer.widgets.resources import current_workspace
from explorer.widgets.run_bar import show_job_buttons
from explorer.widgets.scene import SceneRenderer

ROW_HEIGHT = 35
FOOTNOTE_HEIGHT = 40


def show_scene_page(page: str, *, run_bar: Callable[[Workspace, Runs], None] | None = None) -> None:
    """Draw a page's tabs, controls and scene. A `run_bar` replaces the buttons beside the tabs."""

    def draw(workspace: Workspace, runs: Runs) -> None:
        scene = scene_of(page, context_of(workspace, runs))
        renderer = renderer_for(workspace, scene_height(scene))
        beside_tabs = [c for c in scene.controls if isinstance(c, Choice) and c.is_beside_tabs]
        with st.container(gap="xsmall"):
            with row("tabs"):
                show_tab_switch(workspace, page)
                renderer.controls(beside_tabs)
                if run_bar:
                    run_bar(workspace, runs)
                else:
                    show_job_buttons(workspace.job_client)
            with row("controls"):
                renderer.controls([item for item in scene.controls if item not in beside_tabs])
            renderer.scene(scene)

    show_live(current_workspace(), page, draw)


def scene_height(scene: Scene, taken: int = 0) -> str:
    """Return the CSS height left below two rows of controls and any table above the scene.

    `taken` is the height in pixels of anything else above the scene.
    """
    if scene.above is None:
        return f"max(440px, var(--window) - {182 + taken}px)"
    if scene.above.footnote:
        taken += FOOTNOTE_HEIGHT
    return f"max(290px, var(--window) - {182 + taken + ROW_HEIGHT * (1 + len(scene.above.rows))}px)"


def context_of(workspace: Workspace, runs: Runs) -> Context:
    """Return what a scene needs to know of the workspace and its runs."""
    return Context(workspace.choices, workspace.view, runs, workspace.job_client)


def renderer_for(workspace: Workspace, height: str) -> SceneRenderer:
    """Return a renderer that applies the visitor's changes to the workspace."""
    name = workspace.choices.instance.name
    return SceneRenderer(
        name, height, lambda: workspace.view, partial(_apply, workspace), workspace.view.streets
    )


def row(key: str) -> st.delta_generator.DeltaGenerator:
    """Return a horizontal container for a row of controls."""
    return st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key=key)


def show_tab_switch(workspace: Workspace, page: str) -> None:
    """Draw the buttons that switch between the tabs of a page."""

    def open_tab(tab: str) -> None:
        workspace.change_view(tab=tab)

    tab = workspace.view.tab_on(page)
    controls.segments(
        "View", f"{page}-tab", TABS[page], tab, open_tab, label_visibility="collapsed"
    )


def _apply(workspace: Workspace, change: Change) -> None:
    if change.source is not None:
        workspace.open(change.source)
    if change.settings:
        workspace.change_settings(**change.settings)
    if change.view:
        workspace.change_view(**change.view)
    if change.solve:
        workspace.solve()
