"""The Solve page: what do my choices do?"""

import streamlit as st

from engine.problem.units import distance_unit
from explorer.scenes.solve import run_curve, run_map
from explorer.state.runs import Runs
from explorer.state.workspace import Workspace
from explorer.widgets.headline import show_headline
from explorer.widgets.live import show_live
from explorer.widgets.resources import current_workspace
from explorer.widgets.run_bar import show_run_bar
from explorer.widgets.run_details import show_details
from explorer.widgets.scene_page import context_of, painter_for

HEIGHT = "max(340px, 100vh - 295px)"


def solve_page() -> None:
    workspace = current_workspace()
    runs = show_live(workspace, "solve", _draw)
    show_details(context_of(workspace, runs))


def _draw(workspace: Workspace, runs: Runs) -> None:
    with st.container(gap="xsmall"):
        show_run_bar(workspace, runs)
        show_headline(runs, workspace.earlier_bound, distance_unit(workspace.choices.instance))
    context, painter = context_of(workspace, runs), painter_for(workspace, HEIGHT)
    for column, part in zip(st.columns([57, 43]), (run_map, run_curve), strict=True):
        switch, picture = part(context)
        with column, st.container(gap="xsmall"):
            painter.controls([switch])
            painter.picture(picture)
