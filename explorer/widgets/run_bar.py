"""The Solve and Stop buttons, and one line on what the run is doing or has found."""

import streamlit as st

from explorer.figures.markdown import plain
from explorer.scenes.status import Tone, run_status
from explorer.state.desk import Desk
from explorer.state.runs import Runs
from explorer.state.workspace import Workspace
from explorer.widgets.poller import ask_again
from explorer.widgets.resources import current_workspace

IS_WAITING = "is waiting"
"""In the session's state: the run bar does the polling, and the rest of the page need not."""
ICONS: dict[Tone, str] = {
    "busy": ":blue[:material/hourglass_top:]",
    "plain": ":gray[:material/info:]",
    "success": ":green[:material/check_circle:]",
    "warning": ":orange[:material/warning:]",
    "error": ":red[:material/error:]",
}


def show_run_bar(workspace: Workspace, runs: Runs, has_own_plan: bool = False) -> None:
    """With `has_own_plan`, the page shows a plan that the status is not about."""
    relaxing, searching = runs.activity
    with st.container(horizontal=True, vertical_alignment="center", wrap=False, key="run-bar"):
        st.button(
            "Solve",
            key="solve",
            type="primary",
            icon=":material/play_arrow:",
            width=130,
            disabled=searching and not workspace.replay,
            on_click=_start,
            args=(workspace,),
        )
        if replay := workspace.replay:
            st.button("Replay", icon=":material/replay:", disabled=relaxing, on_click=replay.play)
        st.button(
            "Stop",
            key="stop",
            icon=":material/stop:",
            disabled=not (relaxing or searching) or runs.main.phase == "stopping",
            on_click=workspace.stop,
        )
        origin = "The saved run: " if workspace.replay else "The solver's run: " * has_own_plan
        with st.container(key="status"):
            if runs.main.phase == "queued" and not relaxing and not workspace.desk.is_busy:
                st.session_state[IS_WAITING] = True
                _show_place([runs], origin)
            else:
                _show_status(runs, origin)


def _show_status(runs: Runs, origin: str) -> None:
    status = run_status(runs)
    st.markdown(f"{ICONS[status.tone]} {origin}{plain(status.text)}")


@st.fragment
def _show_place(pending: list[Runs], origin: str) -> None:
    """While a search waits, this line alone is drawn again."""
    runs = pending.pop() if pending else current_workspace().runs()
    if runs.main.phase != "queued":
        st.rerun()
    _show_status(runs, origin)
    ask_again([runs.main.place])


def show_desk_buttons(desk: Desk) -> None:
    """For what a page has asked, when it takes long or has been cut short."""
    reports = desk.shown.values()
    st.space("stretch")
    if any(report.active and report.seconds > 1 for report in reports):
        st.button("Stop", key="stop-asking", icon=":material/stop:", on_click=desk.stop)
    elif any(report.stopped or report.failed for report in reports):
        st.button("Try again", icon=":material/replay:", on_click=desk.start_again)


def show_messages(workspace: Workspace) -> None:
    """About the link or the last change. The container is always there, so nothing is rebuilt."""
    with st.container(key="messages", gap="xsmall"):
        if workspace.refusal:
            st.error(plain(workspace.refusal), icon=":material/error:")
        if workspace.notices:
            st.warning("  \n".join(map(plain, workspace.notices)), icon=":material/warning:")
        if workspace.remarks:
            st.info(plain(" ".join(workspace.remarks)), icon=":material/info:")


def _start(workspace: Workspace) -> None:
    workspace.solve()
    # The whole page, not only the fragment that holds the button: polling must begin.
    st.rerun()
