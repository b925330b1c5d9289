"""The dialog in which a visitor says how a file is read: its columns, depot, units and matrix."""

from collections.abc import Callable
from functools import partial
from html import escape
from typing import Any

import streamlit as st

from engine.formats.read_options import TIME_UNITS
from engine.formats.tables.column_roles import IGNORE, ROLES
from explorer.figures.file_summary import file_summary, file_summary_html
from explorer.figures.markdown import escape_lines, escape_markdown
from explorer.state.control_names import LABELS, ROUNDING_TITLES, naming_controls
from explorer.state.pending_upload import PendingUpload
from explorer.state.reading import RawFile
from explorer.state.workspace import Workspace
from explorer.widgets import controls
from explorer.widgets.downloads import upload
from explorer.widgets.resources import current_workspace

TIMES_HELP = (
    "A square table, with a row and a column for each location, in their order or labelled with "
    "their names; or a list of from, to and minutes. The times then also count as the distances."
)
DEPOT_HELP = (
    "Only for a table that has no row for the depot. Type its latitude and longitude, or its x "
    "and y, with a comma between them. Then press Enter."
)
TIME_UNIT_HELP = (
    "The unit of the times that are plain numbers, in the table and in the travel times. Clock "
    "times such as 8:30, and columns whose titles state a unit, do not change."
)
ENCODINGS = {
    "": "Automatic",
    "utf-8": "UTF-8",
    "cp1252": "Western European (cp1252)",
    "mac_roman": "Western European, old Mac (mac_roman)",
    "cp850": "Western European, DOS (cp850)",
    "cp1250": "Central European (cp1250)",
    "iso8859-2": "Central European (iso8859-2)",
    "cp1257": "Baltic (cp1257)",
    "cp1254": "Turkish (cp1254)",
    "cp1258": "Vietnamese (cp1258)",
    "cp1251": "Cyrillic (cp1251)",
    "koi8-r": "Cyrillic (koi8-r)",
    "cp1253": "Greek (cp1253)",
    "cp1255": "Hebrew (cp1255)",
    "cp1256": "Arabic (cp1256)",
    "cp874": "Thai (cp874)",
    "cp932": "Japanese (cp932)",
    "euc-jp": "Japanese (euc-jp)",
    "gb18030": "Simplified Chinese (gb18030)",
    "cp950": "Traditional Chinese (cp950)",
    "cp949": "Korean (cp949)",
}
_ROLE_TITLES = {"": "No role", IGNORE: ""} | {name: role.title for name, role in ROLES.items()}


@st.dialog("How should this file be read?", width="large", dismissible=False)
def show_reading_step() -> None:
    """Draw the pending upload: its columns, the other choices, and what they lead to."""
    workspace = current_workspace()
    pending = workspace.uploads.pending
    if pending is None:
        st.rerun()
    with st.container(key="reading", gap="xsmall"):
        st.caption(_introduction(workspace, pending))
        if pending.preview.titles:
            left, right = st.columns([52, 48], gap="medium")
            with left:
                _show_columns(workspace, pending)
        else:
            right = st.container()
        with right, st.container(gap="xsmall"):
            _show_options(workspace, pending)
            _show_what_was_read(pending)
        with st.container(key="reading-footer", horizontal=True, vertical_alignment="center"):
            _show_verdict(pending)
            _show_buttons(workspace, pending)


def _introduction(workspace: Workspace, pending: PendingUpload) -> str:
    """Return Markdown that names the file, and says what to do."""
    text = (
        f"**{escape_markdown(pending.reading.name)}** is read again after each choice. If the "
        "mistake is in the file, press Cancel, correct the file, and upload it again."
    )
    bundle = workspace.uploads.bundle
    if bundle and pending.reading.name in bundle.names:
        text += f" The other parts of {escape_markdown(bundle.name)} are in the list of instances."
    return text


def _changer(workspace: Workspace, change: Callable[..., PendingUpload]) -> Callable[..., None]:
    """Return a callback that applies `change` to the upload that is pending when it is called."""

    def apply(*values: Any) -> None:
        if pending := workspace.uploads.pending:
            workspace.uploads.pending = change(pending, *values)

    return apply


def _show_columns(workspace: Workspace, pending: PendingUpload) -> None:
    """Draw a line for each column, with its title, its first cells and its role."""
    choose = _changer(workspace, lambda now, title, role: now.with_role(title, role or IGNORE))
    with st.container(horizontal=True, vertical_alignment="center", key="reading-heading"):
        st.markdown(f"**{LABELS['column']}**", width="stretch")
        st.button(
            "Reset the roles",
            type="tertiary",
            icon=":material/undo:",
            disabled=not pending.reading.options.column,
            on_click=_changer(workspace, lambda now: now.with_options(column=())),
        )
    with st.container(key="reading-columns", gap=None):
        for k, (title, role) in enumerate(pending.roles.items()):
            cells = "".join(f"<span>{escape(row[k])}</span>" for row in pending.preview.rows)
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                st.html(f"<div class=mpdptw-column><b>{escape(title)}</b><p>{cells}</p></div>")
                controls.select(
                    f"Role of {escape_markdown(title)}",
                    f"role-{k}",
                    _ROLE_TITLES,
                    role or "",
                    partial(choose, title),
                    label_visibility="collapsed",
                    filter_mode="contains",
                )


def _show_options(workspace: Workspace, pending: PendingUpload) -> None:
    """Draw a control for each option that can apply to this kind of file."""
    options = pending.reading.options
    is_table = bool(pending.preview.titles)

    def select(option: str, titles: dict[str, str], help_text: str) -> None:
        field = option.replace("-", "_")

        def change(now: PendingUpload, value: str) -> PendingUpload:
            if option == "encoding":
                return now.with_encoding(value or None)
            return now.with_options(**{field: value or None})

        value = getattr(options, field) or ""
        on_change = _changer(workspace, change)
        controls.select(LABELS[option], f"read-{option}", titles, value, on_change, help=help_text)

    with st.container(horizontal=True, gap="xsmall", key="reading-options"):
        if pending.sheets:
            sheets = {sheet: sheet for sheet in (options.part or "", *pending.sheets)}
            select("part", sheets | {"": "Automatic"}, "The sheet that holds the stops.")
        if is_table:
            controls.text(
                LABELS["depot"],
                "read-depot",
                pending.depot_text,
                _changer(workspace, PendingUpload.with_depot),
                placeholder="lat, lon or x, y",
                help=DEPOT_HELP,
                max_chars=60,
            )
        if is_table or pending.reading.matrix or options.time_unit:
            units = {"": "Automatic"} | {unit: unit for unit in TIME_UNITS}
            select("time-unit", units, TIME_UNIT_HELP)
        if pending.takes_rounding:
            help_text = "How the distances of a benchmark file are rounded."
            select("rounding", {"": "As published"} | ROUNDING_TITLES, help_text)
        select("encoding", ENCODINGS, "Change this if the letters in a text file look wrong.")
    _show_matrix(workspace, pending.reading.matrix)


def _show_matrix(workspace: Workspace, matrix: RawFile | None) -> None:
    add = _changer(workspace, lambda now, name, content: now.with_matrix(RawFile(name, content)))
    max_bytes = workspace.visitor_limits.upload_bytes
    upload(
        f"{LABELS['matrix']}, if you have a matrix", "reading-matrix", add, max_bytes, TIMES_HELP
    )
    if matrix:
        with st.container(horizontal=True, vertical_alignment="center"):
            name = escape_markdown(matrix.name)
            st.markdown(f"The travel times come from **{name}**.", width="stretch")
            st.button("Remove", on_click=_changer(workspace, lambda now: now.with_matrix(None)))


def _show_what_was_read(pending: PendingUpload) -> None:
    with st.container(key="reading-summary", gap="xsmall"):
        if pending.source:
            st.markdown("**What was read**")
            st.html(file_summary_html(pending.source.file))
            summary = " ".join(file_summary(pending.source.file).values())
            if notes := [note for note in pending.source.file.notes if note not in summary]:
                st.caption(escape_lines("\n".join(map(naming_controls, notes))))


def _show_verdict(pending: PendingUpload) -> None:
    with st.container(key="reading-verdict"):
        if pending.source:
            text = 'The file can be read. Check "What was read" before you use it.'
            st.success(text, icon=":material/check_circle:")
        else:
            st.error(escape_lines(pending.refusal), icon=":material/error:")


def _show_buttons(workspace: Workspace, pending: PendingUpload) -> None:
    # Neither has a callback: only a run of the whole script closes the dialog.
    with st.container(horizontal=True, gap="xsmall", width="content"):
        if st.button("Cancel"):
            workspace.cancel_reading()
            st.rerun()
        if st.button("Use this file", type="primary", disabled=pending.source is None):
            workspace.finish_reading()
            st.rerun()
