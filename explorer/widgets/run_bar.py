"""The Solve and Stop buttons, and one line on what the run is doing or has found."""

import streamlit as st

from engine.pipeline.background_compiler import progress
from engine.pipeline.compile import MAX_UNCOMPILED_STOPS
from explorer.figures.markdown import escape_lines, escape_markdown
from explorer.jobs.report import RunReport
from explorer.scenes.status import Tone, run_status, why_hopeless
from explorer.state.control_names import note_for_page
from explorer.state.job_client import JobClient
from explorer.state.runs import Runs
from explorer.state.workspace import Workspace
from explorer.widgets.poller import schedule_poll
from explorer.widgets.resources import current_workspace, server_pool

IS_WAITING = "is waiting"
"""A key of the session state. If its value is true, another part of the page does the polling."""
SLOW_SECONDS = 3
"""When an uncompiled job has taken this long, the page says why it is slow."""
MAX_STATUS_LINES = 4
"""Further lines of a message are folded away, so that the map stays in view."""
ICONS: dict[Tone, str] = {
    "busy": ":blue[:material/hourglass_top:]",
    "plain": ":gray[:material/info:]",
    "success": ":green[:material/check_circle:]",
    "warning": ":orange[:material/warning:]",
    "error": ":red[:material/error:]",
}


def show_run_bar(workspace: Workspace, runs: Runs, has_own_plan: bool = False) -> None:
    """Draw the Solve and Stop buttons and the status of the run.

    With `has_own_plan`, the page shows an edited or loaded plan, which the status does not
    describe.
    """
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
        if workspace.replay:
            prefix = "The saved run: "
        elif has_own_plan:
            prefix = "The solver's run: "
        else:
            prefix = ""
        with st.container(key="status"):
            if runs.main.phase == "queued" and not relaxing and not workspace.job_client.is_busy:
                st.session_state[IS_WAITING] = True
                _show_queue_position([runs], prefix)
            else:
                _show_status(runs, prefix)


def _show_status(runs: Runs, prefix: str) -> None:
    status = run_status(runs)
    lines = status.text.splitlines()
    shown = lines if len(lines) <= MAX_STATUS_LINES else lines[: MAX_STATUS_LINES - 1]
    text = escape_lines("\n".join(shown))
    st.markdown(f"{ICONS[status.tone]} {prefix}{text}")
    if rest := lines[len(shown) :]:
        with st.expander(f"{len(rest)} more causes"):
            st.markdown(escape_lines("\n".join(rest)))


@st.fragment
def _show_queue_position(pending: list[Runs], prefix: str) -> None:
    """Show the position of a search in the queue. While it waits, only this line is redrawn."""
    runs = pending.pop() if pending else current_workspace().runs()
    if runs.main.phase != "queued":
        st.rerun()
    _show_status(runs, prefix)
    schedule_poll([runs.main.place])


def show_job_buttons(job_client: JobClient) -> None:
    """Draw Stop if a page's own jobs take long, or Try again if they were stopped or failed."""
    reports = job_client.shown.values()
    st.space("stretch")
    if any(report.active and report.seconds > 1 for report in reports):
        st.button("Stop", key="stop-asking", icon=":material/stop:", on_click=job_client.stop)
    elif any(report.stopped or report.failed for report in reports):
        st.button("Try again", icon=":material/replay:", on_click=job_client.start_again)


def show_messages(workspace: Workspace) -> None:
    """Draw the messages about the link or the last change.

    Their container is always there, so the rest of the page is not rebuilt when one appears.
    """
    with st.container(key="messages", gap="xsmall"):
        if workspace.refusal:
            st.error(escape_lines(workspace.refusal), icon=":material/error:")
        if workspace.notices:
            st.warning(
                "  \n".join(map(escape_markdown, workspace.notices)), icon=":material/warning:"
            )
        if workspace.file_notes:
            can_be_reopened = workspace.choices.source.can_be_reopened
            notes = (note_for_page(note, can_be_reopened) for note in workspace.file_notes)
            st.info(escape_lines("\n".join(notes)), icon=":material/info:")


def show_compiler(reports: list[RunReport], reference: RunReport | None) -> None:
    """Draw the compiler's progress, if a job of the page waits for it or is slow without it."""
    if not server_pool().is_compiling:
        return
    running = [each for each in reports if each.active and each is not reference]
    if any(report.phase == "compiling" for report in reports):
        meanwhile = f"Instances with up to {MAX_UNCOMPILED_STOPS} stops do not have to wait."
    elif any(report.seconds > SLOW_SECONDS for report in running):
        meanwhile = "Until then it is slower, but gives the same results."
    else:
        return
    share = progress()
    st.progress(
        share,
        f"The solver is being compiled ({share:.0%}). This takes a minute or two, the first time "
        f"only. {meanwhile}",
    )


def show_advice(workspace: Workspace, runs: Runs) -> None:
    """Offer the method Automatic, if the chosen model is unlikely to solve the instance."""

    def switch() -> None:
        workspace.solve_automatically()
        st.rerun()

    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="advice"):
        if workspace.replay is None and (reason := why_hopeless(workspace.choices, runs)):
            st.markdown(
                f"{reason} The method Automatic chooses the model itself, and searches for good "
                "plans with a heuristic at the same time."
            )
            st.button("Solve with Automatic", key="automatic", type="primary", on_click=switch)


def _start(workspace: Workspace) -> None:
    workspace.solve()
    # Redraw the whole page, not only the button's fragment, so that polling begins.
    st.rerun()
