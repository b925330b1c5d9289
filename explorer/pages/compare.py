"""The Compare page: which model is better, and why?"""

import streamlit as st

from explorer.figures.wording import counted
from explorer.handouts.errands import comparison_errand
from explorer.pages.studies import draw_studies
from explorer.scenes.compare import compare_scene
from explorer.state.comparison import MOST_SEEDS, configurations_of, presets_for
from explorer.state.lab import LocalLab
from explorer.state.runs import Runs
from explorer.state.view import STUDIES
from explorer.state.workspace import Workspace
from explorer.widgets import controls
from explorer.widgets.downloads import download
from explorer.widgets.live import show_live
from explorer.widgets.resources import current_workspace
from explorer.widgets.scene_page import context_of, painter_for, row, scene_height, show_tab_switch


def compare_page() -> None:
    workspace = current_workspace()
    workspace.view.compare = configurations_of(workspace.view, workspace.choices)
    if workspace.view.tab == STUDIES:
        show_live(workspace, "compare", draw_studies)
        return
    if workspace.view.seeds > (most := _most_seeds(workspace)):
        workspace.view.seeds = most
        workspace.notices.append(
            f"This server takes {workspace.caps.jobs} runs from you at a time."
        )
    show_live(workspace, "compare", _draw)


def _most_seeds(workspace: Workspace) -> int:
    return min(MOST_SEEDS, workspace.caps.jobs // len(workspace.view.compare))


def _draw(workspace: Workspace, runs: Runs) -> None:
    desk = workspace.comparison_desk
    context = context_of(workspace, runs)._replace(lab=desk)
    scene = compare_scene(context)
    painter = painter_for(workspace, scene_height(scene))
    with st.container(gap="xsmall"):
        with row("tabs"):
            _show_buttons(workspace)
        with row("controls"):
            show_tab_switch(workspace, "compare")
            st.space("stretch")
            painter.controls(scene.controls)
        painter.scene(scene, (50, 50))
    settled = context._replace(lab=LocalLab(desk.shown))
    handout = None if desk.is_busy else lambda: workspace.errand(comparison_errand(settled))
    download("Handout", f"{painter.name}-comparison.html", handout)
    st.caption(
        "Nodes and seconds are medians over the seeds. A run that shared a core was slowed by "
        "others on this machine: press Solve all to time it again."
    )


def _show_buttons(workspace: Workspace) -> None:
    view, desk = workspace.view, workspace.comparison_desk
    presets = presets_for(workspace.choices.instance)

    def start() -> None:
        desk.start_again(searches_too=True)
        workspace.change_view(
            race=True, tab="curves" if view.tab_on("compare") == "maps" else view.tab
        )

    def load(preset: str) -> None:
        workspace.change_view(
            compare=presets[preset](workspace.choices.settings), race=False, edited=0
        )

    st.button(
        "Solve all",
        type="primary",
        icon=":material/play_arrow:",
        disabled=view.race and desk.is_busy,
        on_click=start,
    )
    st.button("Stop", key="stop", disabled=not desk.is_busy, on_click=desk.stop)
    seeds = {count: counted(count, "seed") for count in range(1, _most_seeds(workspace) + 1)}
    controls.select(
        "Seeds",
        "seeds",
        seeds,
        view.seeds,
        lambda n: workspace.change_view(seeds=n),
        label_visibility="collapsed",
        width=110,
    )
    st.space("stretch")
    with st.container(horizontal=True, gap="xsmall", key="presets", width="content"):
        for preset in presets:
            st.button(preset, on_click=load, args=(preset,))
