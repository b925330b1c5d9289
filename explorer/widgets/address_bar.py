"""Keep the browser's address in step with the screen, and give the browser its upload key."""

import streamlit as st

from explorer.state.address import query_of
from explorer.state.upload_store import COOKIE
from explorer.state.workspace import Workspace

# `st.query_params` would add to the browser's history at every toggle, and trap its Back button.
_SCRIPT = """
export default function ({ data }) {
  const write = () => history.replaceState(history.state, "", `${location.pathname}?${data.query}`);
  write();
  window.onpopstate = write;
  // Streamlit drops the query when the page changes, and a reload just then would lose the view.
  history.pushState = (...entry) => {
    History.prototype.pushState.apply(history, entry);
    if (!location.search) write();
  };
  // With no path, the cookie belongs to the folder of the page, which is the app's base path.
  document.cookie = `${data.cookie}; SameSite=Strict`;
}
"""


def show_address(workspace: Workspace, page: str) -> None:
    """Write the link of the page into the address bar, and the upload key into a cookie."""
    data = {"query": query_of(workspace.link, page), "cookie": f"{COOKIE}={workspace.uploads.key}"}
    st.components.v2.component("address_bar", js=_SCRIPT)(key="address", data=data)
