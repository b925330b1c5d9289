"""The Compare page: which model is better, and why?"""

import streamlit as st

from explorer.figures.formatting import format_count
from explorer.handouts.handout_jobs import comparison_handout_job
from explorer.pages.studies import draw_studies
from explorer.scenes.registry import scene_of
from explorer.state.comparison import MAX_SEEDS, configurations_of, presets_for
from explorer.state.result_source import LocalResultSource
from explorer.state.runs import Runs
from explorer.state.view import STUDIES
from explorer.state.workspace import Workspace
from explorer.widgets import controls
from explorer.widgets.downloads import download
from explorer.widgets.live import show_live
from explorer.widgets.resources import current_workspace
from explorer.widgets.scene_page import context_of, renderer_for, row, scene_height, show_tab_switch


def compare_page() -> None:
    """Draw the Compare page, with a comparison on one instance or with a study."""
    workspace = current_workspace()
    workspace.view.compare = configurations_of(workspace.view, workspace.choices)
    if workspace.view.tab == STUDIES:
        show_live(workspace, "compare", draw_studies)
        return
    max_seeds = _max_seeds(workspace)
    if workspace.view.seeds > max_seeds:
        workspace.view.seeds = max_seeds
        workspace.notices.append(
            f"This server allows you {workspace.visitor_limits.jobs} runs at a time."
        )
    show_live(workspace, "compare", _draw)


def _max_seeds(workspace: Workspace) -> int:
    """Return the largest number of seeds for which the visitor may queue all the runs."""
    return min(MAX_SEEDS, workspace.visitor_limits.jobs // len(workspace.view.compare))


def _draw(workspace: Workspace, runs: Runs) -> None:
    job_client = workspace.comparison_client
    context = context_of(workspace, runs)._replace(result_source=job_client)
    scene = scene_of("compare", context)
    renderer = renderer_for(workspace, scene_height(scene))
    with st.container(gap="xsmall"):
        with row("tabs"):
            _show_buttons(workspace)
        with row("controls"):
            show_tab_switch(workspace, "compare")
            st.space("stretch")
            renderer.controls(scene.controls)
        renderer.scene(scene, (50, 50))
    snapshot = context._replace(result_source=LocalResultSource(job_client.shown))

    def handout() -> str:
        return str(workspace.run_and_wait(comparison_handout_job(snapshot)))

    download("Handout", f"{renderer.name}-comparison.html", None if job_client.is_busy else handout)
    st.caption(
        "Nodes and seconds are medians over the seeds. A run that shared a core was slowed by "
        "others on this machine: press Solve all to time it again."
    )


def _show_buttons(workspace: Workspace) -> None:
    view = workspace.view
    job_client = workspace.comparison_client
    presets = presets_for(workspace.choices.instance)

    def start() -> None:
        job_client.start_again(searches_too=True)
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
        disabled=view.race and job_client.is_busy,
        on_click=start,
    )
    st.button("Stop", key="stop", disabled=not job_client.is_busy, on_click=job_client.stop)
    seeds = {count: format_count(count, "seed") for count in range(1, _max_seeds(workspace) + 1)}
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
