"""Buttons that give the visitor a file, and a box that takes one."""

import re
from collections.abc import Callable
from typing import Any

import streamlit as st
from streamlit import runtime

from explorer.widgets.download_grace import sweep_with_grace

_TYPES = {"csv": "text/csv", "html": "text/html", "json": "application/json"}
_TYPES |= dict.fromkeys(("xlsx", "gpkg", "zip", "geojson"), "application/octet-stream")


def download(
    label: str, file_name: str, content: Callable[[], str | bytes] | str | None, **more: Any
) -> None:
    """A function is called when the button is pressed. With no content, the button is disabled."""
    if runtime.exists():
        sweep_with_grace(runtime.get_instance().media_file_mgr)
    st.download_button(
        label,
        content or "",
        re.sub(r'[\0-\x1f"*/:<>?\\|]', "_", file_name),
        _TYPES.get(file_name.rpartition(".")[2], "text/plain"),
        disabled=content is None,
        on_click="ignore",
        icon=":material/download:",
        **more,
    )


def upload(
    label: str, name: str, take: Callable[[str, bytes], None], largest: int, about: str
) -> None:
    """`take` is given the file's name and content."""
    counter = f"{name}s"
    key = f"{name}-{st.session_state.setdefault(counter, 0)}"

    def pass_on() -> None:
        if file := st.session_state[key]:
            take(file.name, file.getvalue())
            # A new key empties the box, where the file would look chosen even when it is not.
            st.session_state[counter] += 1

    st.file_uploader(
        label, key=key, on_change=pass_on, max_upload_size=max(1, largest // 10**6), help=about
    )
