"""The app: its pages and their sidebar. Streamlit runs `main` at every interaction."""

from pathlib import Path

import streamlit as st

from explorer.pages.compare import compare_page
from explorer.pages.cuts import cuts_page
from explorer.pages.instances import instances_page
from explorer.pages.lessons import lessons_page
from explorer.pages.preprocessing import preprocessing_page
from explorer.pages.routes import routes_page
from explorer.pages.search import search_page
from explorer.pages.solve import solve_page
from explorer.state.view import SCENE_PAGES
from explorer.widgets.page_header import load_styles, show_page_header
from explorer.widgets.reading_step import show_reading_step
from explorer.widgets.resources import current_workspace
from explorer.widgets.sidebar import show_sidebar

PAGES = {
    "solve": solve_page,
    "routes": routes_page,
    "preprocessing": preprocessing_page,
    "cuts": cuts_page,
    "search": search_page,
    "compare": compare_page,
    "lessons": lessons_page,
    "instances": instances_page,
}
WIDGETS = Path(__file__).with_name("widgets")


def main() -> None:
    """Draw the navigation, the sidebar and the open page."""
    st.set_page_config(
        page_title="MPDPTW Explorer",
        # Streamlit would fetch a Material icon from the internet.
        page_icon=WIDGETS / "icon.svg",
        layout="wide",
        initial_sidebar_state=345,
    )
    load_styles()
    st.session_state["pages"] = pages = {
        name: st.Page(show, title=name.capitalize(), url_path=name, default=name == "solve")
        for name, show in PAGES.items()
    }
    page = st.navigation(list(pages.values()), position="top")
    name, workspace = page.title.lower(), current_workspace()
    show_page_header(workspace, name)
    # Drawn outside the pages, the sidebar is kept when the page changes, which saves time.
    if name in SCENE_PAGES:
        show_sidebar(workspace, name)
    if workspace.uploads.pending:
        show_reading_step()
    page.run()
