"""Tabs of which only the open one is built, because the browser redraws even hidden elements."""

from collections.abc import Callable, Mapping
from typing import Literal

import streamlit as st


def show_tabs(
    key: str,
    parts: Mapping[str, Callable[..., None]],
    *arguments: object,
    gap: Literal["xsmall", "small"] = "small",
    first: str | None = None,
) -> None:
    """Draw a tab for each title in `parts`, and call the open tab's function with the arguments."""
    tabs = st.tabs(list(parts), key=key, default=first, on_change="rerun")
    for tab, show in zip(tabs, parts.values(), strict=True):
        if tab.open:
            with tab, st.container(gap=gap):
                show(*arguments)
