"""What every page has: its styles and script, and the switch for larger type in the header."""

from importlib.resources import files
from pathlib import Path

import streamlit as st

from explorer.figures.palette import DARK, PAPER
from explorer.state.workspace import Workspace
from explorer.widgets import controls

_SCRIPT = files(__package__).joinpath("page.js").read_text(encoding="utf-8")


def load_styles() -> None:
    """Send the style sheets. The one for phones comes last, since it overrides the other."""
    for name in ("layout.css", "phone.css"):
        st.html(Path(__file__).with_name(name))
    st.html(f"<style>:root {{ --light-paper: {PAPER}; --dark-paper: {DARK[PAPER]}; }}</style>")


def show_page_header(workspace: Workspace, page: str) -> None:
    """Draw the switch for larger type, and tell the browser which page is open."""
    with st.container(key="header", width="content"):
        controls.toggle(
            "Large type", "large", workspace.view.large, lambda on: workspace.change_view(large=on)
        )
        component = st.components.v2.component("page", js=_SCRIPT)
        data = {"large": workspace.view.large, "page": page, "title": page.capitalize()}
        component(key="page-script", data=data)
