"""The sidebar of the Studies tab: which study, on what, and how to repeat it."""

import re
from collections.abc import Iterable
from functools import cache

import streamlit as st

from engine.errors import InputError
from engine.runtime.operating_system import continued_lines
from engine.solvers.choice import choose_solver
from engine.studies.results import FILE_NAME
from engine.studies.study_file import read_study
from explorer.figures.formatting import format_count
from explorer.figures.markdown import escape_markdown
from explorer.state.comparison import MAX_SEEDS, configurations_of
from explorer.state.studies import (
    UPLOADED,
    instance_titles,
    instances_of,
    study_titles,
    uploaded_results,
)
from explorer.state.view import OWN_STUDY
from explorer.state.workspace import Workspace
from explorer.widgets import controls
from explorer.widgets.downloads import upload
from explorer.widgets.resources import data_folder
from sample_data.studies import STUDIES


def show_study_panel(workspace: Workspace) -> None:
    """Draw the list of studies, and the chosen study's options or commands."""
    titles = study_titles(data_folder(), workspace.uploads)
    name = workspace.view.study
    titles.setdefault(name, "Not available")
    controls.select(
        "Study",
        "study",
        titles,
        name,
        lambda name: workspace.change_view(study=name, measure=None, by=None),
        help="Your own configurations over several instances, the table of a paper on the "
        "samples, or the results of the command `mpdptw study`.",
    )
    with st.popover("Open a finished study", icon=":material/folder_open:", width="stretch"):
        _show_upload(workspace)
    if name == OWN_STUDY:
        _show_own_study(workspace)
    elif name in STUDIES:
        _show_solver_notices(_solvers_of(name))
        st.caption("To repeat this quick form, on the samples:")
        _show_command(name, f"--quick --output quick/{name}")
        st.caption("To run it in full, on the published instances:")
        _show_command(name, f"--data FOLDER --output full/{name}")


def _show_upload(workspace: Workspace) -> None:
    def on_upload(name: str, content: bytes) -> None:
        try:
            uploaded_results(name, content)
        except InputError as error:
            workspace.refuse(str(error))
            return
        workspace.uploads.study = name, content
        workspace.change_view(study=UPLOADED, measure=None, by=None)

    help_text = f"The file {FILE_NAME}, from the folder that `mpdptw study` writes."
    upload(
        f"Its {FILE_NAME}",
        "study-upload",
        on_upload,
        workspace.visitor_limits.upload_bytes,
        help_text,
    )


def _show_command(name: str, flags: str) -> None:
    """Show a command with one flag per line, or the line could break in the middle of a flag."""
    command = continued_lines(re.split(" (?=--)", f"mpdptw study {name} {flags}"))
    st.code(command, language=None, wrap_lines="\n" not in command)


def _show_solver_notices(names: Iterable[str | None]) -> None:
    """Say if a solver that the study names is replaced, or is limited, on this machine."""
    for name in dict.fromkeys(names):
        if name and (notice := choose_solver(name).notice):
            st.warning(escape_markdown(notice), icon=":material/warning:")


@cache
def _solvers_of(study: str) -> tuple[str | None, ...]:
    return tuple(
        config.settings.solver for config in read_study(STUDIES[study], quick=True).configs
    )


def _show_own_study(workspace: Workspace) -> None:
    def limit(seconds: float) -> None:
        try:
            limited = tuple(s.replace(time_limit=seconds) for s in configurations)
        except InputError as error:
            workspace.refuse(str(error))
            return
        workspace.change_view(compare=limited)

    configurations = configurations_of(workspace.view, workspace.choices)
    _show_solver_notices(settings.solver for settings in configurations)
    chosen = instances_of(workspace)
    titles = {name: name for name in chosen} | instance_titles(data_folder(), workspace.uploads)
    controls.multiselect(
        "Instances", "over", titles, chosen, lambda names: workspace.change_view(over=tuple(names))
    )
    with st.container(horizontal=True, gap="xsmall"):
        seconds = float(max(settings.time_limit for settings in configurations))
        controls.number(
            "Seconds for each run", "study-limit", seconds, limit, step=5.0, format="%g"
        )
        controls.select(
            "Seeds",
            "study-seeds",
            {count: format_count(count, "seed") for count in range(1, MAX_SEEDS + 1)},
            workspace.view.seeds,
            lambda count: workspace.change_view(seeds=count),
            width=120,
        )
