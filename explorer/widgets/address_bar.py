"""Keeps the browser's address equal to the link of what is on screen, and gives the browser the
key to its uploads."""

import streamlit as st

from explorer.state.address import query_of
from explorer.state.lockers import COOKIE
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
  document.cookie = `${data.cookie}; path=/; SameSite=Strict`;
}
"""


def show_address(workspace: Workspace, page: str) -> None:
    data = {"query": query_of(workspace.link, page), "cookie": f"{COOKIE}={workspace.locker.key}"}
    st.components.v2.component("address_bar", js=_SCRIPT)(key="address", data=data)
