"""The Routes page: what does this vehicle do?"""

from functools import partial
from pathlib import PurePosixPath

import streamlit as st

from engine.errors import InputError
from engine.formats.plans import format_plan, parse_plan
from engine.formats.route_files import route_writer
from engine.formats.sizes import MAX_TEXT_BYTES
from engine.problem.plan import Plan
from explorer.figures.markdown import escape_markdown
from explorer.scenes.routes import replace_plan, routes_scene, shown_plan
from explorer.state.linked_view import require_drawable
from explorer.state.plan_files import open_plan
from explorer.state.runs import Runs
from explorer.state.workspace import Workspace
from explorer.widgets.downloads import download, upload
from explorer.widgets.live import show_live
from explorer.widgets.resources import current_workspace, data_folder
from explorer.widgets.run_bar import show_run_bar
from explorer.widgets.run_details import show_fleet
from explorer.widgets.scene_page import context_of, renderer_for, row, scene_height, show_tab_switch

MAX_PLANS_OFFERED = 4
ROUTE_FILES = {
    "Stop by stop, as CSV": ".csv",
    "Routes as GeoJSON": ".geojson",
    "Routes as GeoPackage": ".gpkg",
}


def routes_page() -> None:
    """Draw the Routes page, which shows a plan route by route and lets the visitor edit it."""
    workspace = current_workspace()
    show_live(workspace, "routes", _draw)


def _draw(workspace: Workspace, runs: Runs) -> None:
    scene = routes_scene(context_of(workspace, runs))
    renderer = renderer_for(workspace, scene_height(scene))
    with st.container(gap="xsmall"):
        with row("tabs"):
            show_run_bar(workspace, runs, workspace.view.plan is not None)
            if scene.controls:
                show_tab_switch(workspace, "routes")
            _show_plan_file(workspace, runs)
        with row("controls"):
            renderer.controls(scene.controls)
            if not scene.controls:
                _offer_plans_beside(workspace, "offered")
        renderer.scene(scene, (50, 50))
        show_fleet(workspace.choices)


def _show_plan(workspace: Workspace, plan: Plan) -> None:
    workspace.change_view(**replace_plan(workspace.view, plan, route=0, stop=None).view)


def _offer_plans_beside(workspace: Workspace, key: str) -> None:
    """Draw a button for each plan file that lies beside the instance in the data folder."""

    def load(name: str) -> None:
        try:
            plan = open_plan(data_folder(), name, workspace.choices.instance)
        except InputError as error:
            workspace.refuse(f"{PurePosixPath(name).name} was not loaded. {error}")
            return
        _show_plan(workspace, plan)

    names = data_folder().plans_beside(workspace.choices.source)
    for number, name in enumerate(names[:MAX_PLANS_OFFERED]):
        st.button(
            f"Show the plan in {escape_markdown(PurePosixPath(name).name)}",
            key=f"plan-{key}-{number}",
            icon=":material/route:",
            on_click=load,
            args=(name,),
        )


def _show_plan_file(workspace: Workspace, runs: Runs) -> None:
    def on_upload(name: str, content: bytes) -> None:
        try:
            plan = require_drawable(workspace.choices.instance, parse_plan(content, name))
        except InputError as error:
            workspace.refuse(f"{name} was not loaded. {error}")
            return
        _show_plan(workspace, plan)

    plan = shown_plan(context_of(workspace, runs))
    name = workspace.choices.instance.name
    with st.popover("Plan file", key="plan-file"):
        if plan:
            _offer_plans_beside(workspace, "listed")
        help_text = "Lines of the form `Route 1 : 3 4 5`, with this instance's stop numbers."
        upload("Load a plan", "plan-upload", on_upload, MAX_TEXT_BYTES, help_text)
        download("Save this plan", f"{name}.sol", (lambda: format_plan(plan)) if plan else None)
        instance = workspace.choices.instance
        for label, suffix in ROUTE_FILES.items():
            if suffix != ".csv" and not instance.geographic:
                continue
            file = f"{name}-routes{suffix}"
            try:
                writer = route_writer(instance, file)
            except InputError as error:
                st.caption(escape_markdown(str(error)))
            else:
                content = partial(writer, instance, plan, workspace.view.schedule) if plan else None
                download(label, file, content)
