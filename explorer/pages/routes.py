"""The Routes page: what does this vehicle do?"""

from functools import partial

import streamlit as st

from engine.errors import InputError
from engine.formats.plans import format_plan, parse_plan
from engine.formats.route_files import route_writer
from engine.formats.sizes import LARGEST_TEXT
from explorer.scenes.routes import put_in_place, routes_scene, shown_plan
from explorer.state.linked_view import drawable
from explorer.state.runs import Runs
from explorer.state.workspace import Workspace
from explorer.widgets.downloads import download, upload
from explorer.widgets.live import show_live
from explorer.widgets.resources import current_workspace
from explorer.widgets.run_bar import show_run_bar
from explorer.widgets.scene_page import context_of, painter_for, row, scene_height, show_tab_switch

ROUTE_FILES = {
    "Stop by stop, as CSV": ".csv",
    "Routes as GeoJSON": ".geojson",
    "Routes as GeoPackage": ".gpkg",
}


def routes_page() -> None:
    workspace = current_workspace()
    show_live(workspace, "routes", _draw)


def _draw(workspace: Workspace, runs: Runs) -> None:
    scene = routes_scene(context_of(workspace, runs))
    painter = painter_for(workspace, scene_height(scene))
    with st.container(gap="xsmall"):
        with row("tabs"):
            show_run_bar(workspace, runs, workspace.view.plan is not None)
            if scene.controls:
                show_tab_switch(workspace, "routes")
            _show_plan_file(workspace, runs)
        with row("controls"):
            painter.controls(scene.controls)
        painter.scene(scene, (50, 50))


def _show_plan_file(workspace: Workspace, runs: Runs) -> None:
    def take(name: str, content: bytes) -> None:
        try:
            plan = drawable(workspace.choices.instance, parse_plan(content, name))
        except InputError as error:
            return workspace.refuse(f"{name} was not loaded. {error}")
        workspace.change_view(**put_in_place(workspace.view, plan, route=0, stop=None).view)

    plan, name = shown_plan(context_of(workspace, runs)), workspace.choices.instance.name
    with st.popover("Plan file", key="plan-file"):
        about = "Lines of the form `Route 1 : 3 4 5`, with this instance's stop numbers."
        upload("Load a plan", "plan-upload", take, LARGEST_TEXT, about)
        download("Save this plan", f"{name}.sol", (lambda: format_plan(plan)) if plan else None)
        instance = workspace.choices.instance
        for label, suffix in (
            ROUTE_FILES.items() if instance.geographic else [*ROUTE_FILES.items()][:1]
        ):
            writer = route_writer(instance, file := f"{name}-routes{suffix}")
            download(label, file, partial(writer, instance, plan) if plan else None)
