"""The Solve page: what do my choices do?"""

import streamlit as st

from engine.problem.units import distance_unit
from explorer.scenes.solve import map_key, run_curve, run_map
from explorer.state.runs import Runs
from explorer.state.workspace import Workspace
from explorer.widgets.headline import show_headline
from explorer.widgets.introduction import show_introduction
from explorer.widgets.live import show_live
from explorer.widgets.resources import current_workspace
from explorer.widgets.run_bar import show_run_bar
from explorer.widgets.run_details import show_details
from explorer.widgets.scene_page import context_of, renderer_for

HEIGHT_TAKEN = 295
"""The pixels of the window that are not for the map."""


def solve_page() -> None:
    """Draw the Solve page: the bounds, the map and the curve, with the details below."""
    workspace = current_workspace()
    runs = show_live(workspace, "solve", _draw)
    show_details(context_of(workspace, runs))


def _draw(workspace: Workspace, runs: Runs) -> None:
    context = context_of(workspace, runs)
    parts = run_map(context), run_curve(context)
    with st.container(gap="xsmall"):
        taken = HEIGHT_TAKEN + show_introduction(workspace, map_key(context, parts[0][0]))
        show_run_bar(workspace, runs)
        if not any(runs.shortage):  # Otherwise there are no numbers, and the status needs room.
            show_headline(runs, workspace.earlier_bound, distance_unit(workspace.choices.instance))
    renderer = renderer_for(workspace, f"max(340px, var(--window) - {taken}px)")
    for column, (switch, picture) in zip(st.columns([57, 43]), parts, strict=True):
        with column, st.container(gap="xsmall"):
            renderer.controls([switch])
            renderer.picture(picture)
