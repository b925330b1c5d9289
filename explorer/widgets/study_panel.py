"""The sidebar of the Studies tab: which study, on what, and how to repeat it."""

import os

import streamlit as st

from engine.errors import InputError
from engine.studies.results import FILE_NAME
from explorer.figures.wording import counted
from explorer.state.comparison import MOST_SEEDS, configurations_of
from explorer.state.studies import (
    UPLOADED,
    instance_titles,
    instances_of,
    study_titles,
    uploaded_results,
)
from explorer.state.view import OWN
from explorer.state.workspace import Workspace
from explorer.widgets import controls
from explorer.widgets.downloads import upload
from explorer.widgets.resources import data_folder
from sample_data.studies import STUDIES


def show_study_panel(workspace: Workspace) -> None:
    titles, name = study_titles(data_folder(), workspace.locker), workspace.view.study
    controls.select(
        "Study",
        "study",
        titles | ({} if name in titles else {name: "Not available"}),
        name,
        lambda name: workspace.change_view(study=name, measure=None, by=None),
        help="Your own configurations over several instances, the table of a paper on the "
        "samples, or the results of the command `mpdptw study`.",
    )
    with st.popover("Open a finished study", icon=":material/folder_open:", width="stretch"):
        _show_upload(workspace)
    if name == OWN:
        return _show_own(workspace)
    if name in STUDIES:
        st.caption("To repeat this quick form, on the samples:")
        _show_command(name, f"--quick --output quick/{name}")
        st.caption("To run it in full, on the published instances:")
        _show_command(name, f"--data FOLDER --output full/{name}")


def _show_upload(workspace: Workspace) -> None:
    def take(name: str, content: bytes) -> None:
        try:
            uploaded_results(name, content)
        except InputError as error:
            return workspace.refuse(str(error))
        workspace.locker.study = name, content
        workspace.change_view(study=UPLOADED, measure=None, by=None)

    about = f"The file {FILE_NAME}, from the folder that `mpdptw study` writes."
    upload(f"Its {FILE_NAME}", "study-upload", take, workspace.caps.upload_bytes, about)


def _show_command(name: str, flags: str) -> None:
    """Left to itself, the line would break between the dashes of a flag and its name."""
    goes_on = "^" if os.name == "nt" else "\\"
    st.code(f"mpdptw study {name} {flags}".replace(" --", f" {goes_on}\n  --"), language=None)


def _show_own(workspace: Workspace) -> None:
    def limit(seconds: float) -> None:
        try:
            limited = tuple(s.replace(time_limit=seconds) for s in configurations)
        except InputError as error:
            return workspace.refuse(str(error))
        workspace.change_view(compare=limited)

    configurations = configurations_of(workspace.view, workspace.choices)
    chosen = instances_of(workspace)
    titles = {name: name for name in chosen} | instance_titles(data_folder(), workspace.locker)
    controls.several(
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
            {count: counted(count, "seed") for count in range(1, MOST_SEEDS + 1)},
            workspace.view.seeds,
            lambda count: workspace.change_view(seeds=count),
            width=120,
        )
