"""Download buttons, and the box that takes an upload."""

import re
from collections.abc import Callable
from typing import Any

import streamlit as st

from explorer.widgets.download_grace import give_downloads_grace

_MIME_TYPES = {"csv": "text/csv", "html": "text/html", "json": "application/json"}
_MIME_TYPES |= dict.fromkeys(("xlsx", "gpkg", "zip", "geojson"), "application/octet-stream")


def download(
    label: str,
    file_name: str,
    content: Callable[[], str | bytes] | str | None,
    **widget_options: Any,
) -> None:
    """Draw a download button.

    If `content` is a function, it is called when the button is pressed. If it is None, the button
    is disabled.
    """
    give_downloads_grace()
    st.download_button(
        label,
        content or "",
        re.sub(r'[\0-\x1f"*/:<>?\\|]', "_", file_name),
        _MIME_TYPES.get(file_name.rpartition(".")[2], "text/plain"),
        disabled=content is None,
        on_click="ignore",
        icon=":material/download:",
        **widget_options,
    )


def upload(
    label: str, name: str, on_upload: Callable[[str, bytes], None], max_bytes: int, help_text: str
) -> None:
    """Draw an upload box. `on_upload` is called with the name and the content of the file."""
    counter = f"{name}s"
    key = f"{name}-{st.session_state.setdefault(counter, 0)}"

    def forward_upload() -> None:
        if file := st.session_state[key]:
            on_upload(file.name, file.getvalue())
            # A new key empties the box, where the file would look chosen even when it is not.
            st.session_state[counter] += 1

    st.file_uploader(
        label,
        key=key,
        on_change=forward_upload,
        max_upload_size=max(1, max_bytes // 10**6),
        help=help_text,
    )
