"""The part of a page that redraws by itself: during a run, and when its own controls are used."""

from collections.abc import Callable

import streamlit as st

from explorer.state.runs import Runs
from explorer.state.view import STUDIES
from explorer.state.workspace import Workspace
from explorer.widgets.address_bar import show_address
from explorer.widgets.poller import schedule_poll
from explorer.widgets.resources import current_workspace
from explorer.widgets.run_bar import IS_WAITING, show_advice, show_compiler, show_messages

WAIT_SECONDS = 0.8
"""A result that arrives within this time is drawn at once, with no blank page in between."""
SOLVING_PAGES = ("solve", "routes", "search")
"""The pages that have the Solve button."""


def show_live(workspace: Workspace, page: str, draw: Callable[[Workspace, Runs], None]) -> Runs:
    """Call `draw` in a fragment that is redrawn for as long as any job is active.

    Return the runs as they were first drawn. They are for the rest of the page, which is redrawn
    when a run ends.
    """
    first = workspace.runs(WAIT_SECONDS if page not in ("compare", "lessons") else 0)
    pending = [first]
    outer_state = _outer_state(workspace, first)
    job_client = workspace.comparison_client if page == "compare" else workspace.job_client

    @st.fragment
    def poll() -> None:
        runs = pending.pop() if pending else current_workspace().runs()
        if _outer_state(workspace, runs) != outer_state:
            st.rerun()
        st.session_state[IS_WAITING] = False
        show_messages(workspace)
        compiler_place = st.container(key="compiler")
        if page in SOLVING_PAGES:
            show_advice(workspace, runs)
        if job_client is not workspace.job_client:
            workspace.job_client.clear()
        with job_client.drawing(WAIT_SECONDS):
            draw(workspace, runs)
        show_address(workspace, page)
        reports = (runs.relaxation, runs.search, runs.reference, *job_client.shown.values())
        with compiler_place:
            show_compiler([report for report in reports if report], runs.reference)
        if not st.session_state[IS_WAITING]:
            schedule_poll([report.place for report in reports if report and report.active])

    poll()
    return first


def _outer_state(workspace: Workspace, runs: Runs) -> tuple[object, ...]:
    """Return the state on which the sidebar and the rest of the page depend.

    When it changes, redrawing the fragment is not enough.
    """
    choices = workspace.choices
    return (
        choices.source,
        choices.options,
        choices.settings,
        workspace.view.compare,
        workspace.view.tab == STUDIES,
        runs.activity,
        runs.search is None,
    )
