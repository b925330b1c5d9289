"""The Upload and Download tabs of the Instances page."""

from functools import lru_cache, partial

import pandas as pd
import streamlit as st

from engine.errors import InputError
from engine.formats.convert import Converted, convert_file, formats_for
from engine.formats.instance_file import InstanceFile
from engine.formats.instances import encode_instance
from engine.formats.registry import FORMATS
from engine.formats.tables.template import TEMPLATE
from engine.problem.options import InstanceOptions
from explorer.figures.markdown import escape_markdown
from explorer.figures.table_html import table_html
from explorer.state.control_names import naming_controls
from explorer.state.sources import with_uploaded_times
from explorer.state.workspace import Workspace
from explorer.widgets import controls
from explorer.widgets.downloads import download, upload
from explorer.widgets.instance_picker import show_upload, show_what_was_read, try_to_open
from explorer.widgets.reading_step import TIMES_HELP

COLUMNS = {
    "request": "Stops of one request share a vehicle, pickups first. It is empty for the depot.",
    "type": "depot, pickup or delivery.",
    "lat, lon": "Degrees; or x and y on a plane.",
    "optional": "name, load, earliest, latest, service. Times are minutes, or clock times "
    "such as 8:30.",
    "other titles": "If a table has other titles, or one row for each order, upload it as it is. "
    "The app asks about what it does not understand.",
}


def show_uploads(workspace: Workspace) -> None:
    """Draw the Upload tab: boxes for an instance and for travel times, and the templates."""

    def on_times_upload(name: str, content: bytes) -> None:
        try_to_open(
            workspace, partial(with_uploaded_times, workspace.choices.source, name, content)
        )

    show_upload(workspace, "A table, a map layer, a benchmark file or a zip of them")
    if workspace.choices.source.is_users_file:
        show_what_was_read(workspace)
    else:
        st.html(table_html(pd.DataFrame(COLUMNS.items(), columns=["Column", "Content"])))
    with st.container(horizontal=True, gap="xsmall", key="templates"):
        for label, name in (("Template as a workbook", "xlsx"), ("Template as CSV", "csv")):
            download(label, f"template.{name}", partial(encode_instance, TEMPLATE, name))
    st.space("xsmall")
    label = "Travel times for the instance on the map"
    upload(
        label, "times-upload", on_times_upload, workspace.visitor_limits.upload_bytes, TIMES_HELP
    )


def show_downloads(workspace: Workspace) -> None:
    """Draw the Download tab, which offers the instance in every format that can hold it."""
    choices = workspace.choices
    suitable = {entry.name: entry.title for entry in formats_for(choices.instance)}
    wanted = st.session_state.get("download format", "csv")
    chosen = FORMATS[wanted if wanted in suitable else "json"]
    change = partial(st.session_state.__setitem__, "download format")
    controls.select("Format", "download-format", suitable, chosen.name, change, width=330)
    st.markdown(escape_markdown(chosen.explanation))
    try:
        content, notes = _converted(choices.source.file, choices.options, chosen.name)
    except InputError as error:
        st.error(escape_markdown(str(error)))
    else:
        file_name = choices.instance.name + chosen.suffixes[0]
        download("Download", file_name, lambda: content, type="primary", key="download-instance")
        for note in notes:
            st.warning(escape_markdown(naming_controls(note)))
    if others := [entry.title for entry in FORMATS.values() if entry.name not in suitable]:
        st.caption(
            escape_markdown(f"These formats cannot hold this instance: {', '.join(others)}.")
        )


@lru_cache(maxsize=4)
def _converted(file: InstanceFile, options: InstanceOptions, name: str) -> Converted:
    return convert_file(file, options, FORMATS[name])
