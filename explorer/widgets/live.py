"""The part of a page that redraws by itself: while a run is under way, and at its own controls."""

from collections.abc import Callable

import streamlit as st

from explorer.state.runs import Runs
from explorer.state.view import STUDIES
from explorer.state.workspace import Workspace
from explorer.widgets.address_bar import show_address
from explorer.widgets.poller import ask_again
from explorer.widgets.resources import current_workspace
from explorer.widgets.run_bar import IS_WAITING, show_messages

PATIENCE = 0.8
"""What is worked out within so many seconds is drawn at once, with no blank in between."""


def show_live(workspace: Workspace, page: str, draw: Callable[[Workspace, Runs], None]) -> Runs:
    """Returns the runs as first drawn, for the rest of the page, which is redrawn when one ends."""
    first = workspace.runs(PATIENCE if page not in ("compare", "lessons") else 0)
    pending, outside = [first], _outside(workspace, first)
    desk = workspace.comparison_desk if page == "compare" else workspace.desk

    @st.fragment
    def poll() -> None:
        runs = pending.pop() if pending else current_workspace().runs()
        if _outside(workspace, runs) != outside:
            st.rerun()
        st.session_state[IS_WAITING] = False
        show_messages(workspace)
        if desk is not workspace.desk:
            workspace.desk.clear()
        with desk.drawing(PATIENCE):
            draw(workspace, runs)
        show_address(workspace, page)
        reports = (runs.relaxation, runs.search, runs.reference, *desk.shown.values())
        if not st.session_state[IS_WAITING]:
            ask_again([report.place for report in reports if report and report.active])

    poll()
    return first


def _outside(workspace: Workspace, runs: Runs) -> tuple[object, ...]:
    """What the sidebar and the rest of the page are drawn from."""
    view, choices = workspace.view, workspace.choices
    chosen: tuple[object, ...] = choices.source, choices.options, choices.settings, view.compare
    chosen += (view.tab == STUDIES,)
    return (*chosen, runs.activity, runs.search is None)
