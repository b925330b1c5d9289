"""Choosing the instance: from the list, or by an upload."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from engine.errors import InputError
from engine.formats.files import read_file
from engine.formats.parts import SeveralPartsError
from engine.formats.sizes import MAX_FILE_BYTES
from engine.problem.limits import limits_note
from engine.problem.units import units_note
from explorer.figures.file_summary import file_summary_html
from explorer.figures.formatting import sizes
from explorer.figures.markdown import escape_markdown
from explorer.state.control_names import REOPEN
from explorer.state.reading import UnclearFileError
from explorer.state.sources import Source, open_sample
from explorer.state.workspace import Workspace
from explorer.widgets import controls
from explorer.widgets.downloads import upload
from explorer.widgets.resources import data_folder
from sample_data import SAMPLES

UPLOAD_HELP = (
    "A table as CSV or a workbook; points as GeoJSON, GeoPackage or a zipped shapefile; a "
    "benchmark file, or a zip of many. The format is detected from the content. A saved run "
    "is replayed."
)


def show_instance_picker(workspace: Workspace, **widget_options: Any) -> None:
    """Draw the list of uploads, samples and data files. Other arguments go to the widget."""
    source = workspace.choices.source
    folder = data_folder()
    titles = {f"upload:{name}": _title(name) for name in workspace.uploads.names}
    titles |= {f"sample:{name}": sample.title for name, sample in SAMPLES.items()}
    titles |= {f"file:{name}": name for name in folder.names}
    current = f"{source.kind}:{source.name}"
    is_generated = source.kind == "generated"
    titles.setdefault(
        current, f"Generated ({source.file.stated.name})" if is_generated else source.name
    )

    def open_file(name: str) -> Source:
        try:
            return folder.open(name)
        except SeveralPartsError:
            return workspace.uploads.read(name, read_file(folder.path(name), MAX_FILE_BYTES))

    def pick(option: str) -> None:
        kind, _, name = option.partition(":")
        openers = {"upload": workspace.uploads.open, "file": open_file, "sample": open_sample}
        if kind in openers:
            try_to_open(workspace, lambda: openers[kind](name))

    help_text = SAMPLES[source.name].description if source.kind == "sample" else source.name
    help_text = f"{escape_markdown(help_text)}\n\n{summary(workspace)}"
    controls.select(
        "Instance",
        "instance",
        titles,
        current,
        pick,
        help=help_text,
        filter_mode="contains",
        **widget_options,
    )


def show_upload(workspace: Workspace, label: str) -> None:
    """Draw the box that uploads an instance or a saved run, and opens it."""

    def on_upload(name: str, content: bytes) -> None:
        try_to_open(workspace, lambda: workspace.uploads.read(name, content))

    upload(label, "upload", on_upload, workspace.visitor_limits.upload_bytes, UPLOAD_HELP)


def show_what_was_read(workspace: Workspace) -> None:
    """Draw what was read from the visitor's own file, and a button to read it in another way."""
    source = workspace.choices.source
    with st.container(key="what-was-read", gap="xsmall"):
        st.markdown(f"**What was read** from {escape_markdown(source.name)}")
        st.html(file_summary_html(source.file))
        if source.can_be_reopened:
            st.button(REOPEN, icon=":material/tune:", on_click=workspace.reopen_reading)


def try_to_open(workspace: Workspace, read: Callable[[], Source]) -> None:
    """Open the source that `read` returns.

    If that fails, keep the current instance. Show why, or ask how the file should be read.
    """
    bundle = workspace.uploads.bundle
    try:
        workspace.open(read())
    except UnclearFileError as error:
        workspace.ask_how_to_read(error)
        return
    except InputError as error:
        workspace.refuse(f"{error} The page still shows the previous instance.")
        return
    new = workspace.uploads.bundle
    if new is not None and new is not bundle:
        workspace.file_notes.append(
            f"{new.name} holds {len(new.parts):,} instances. They are all in the list of instances."
        )


def summary(workspace: Workspace) -> str:
    """Return one line of Markdown on the size, format, limits and units of the instance."""
    instance = workspace.choices.instance
    file_format = workspace.choices.source.file.format
    origin = f"{file_format.title} format" if file_format else "from a saved run"
    return escape_markdown(
        f"{sizes(instance)}, {origin}. {limits_note(instance)} {units_note(instance)}"
    )


def _title(name: str) -> str:
    """Return the title of an upload.

    A member of an archive has its own name first, since a narrow list cuts off the rest.
    """
    folder, _, file = name.rpartition("/")
    return f"{file} ({folder or 'uploaded'})"
