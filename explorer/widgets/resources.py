"""What outlives one run of the script: the server's pool and folder, and each tab's workspace."""

import gc
from dataclasses import replace
from functools import cache
from pathlib import Path

import streamlit as st

from explorer.jobs.pool import Pool
from explorer.jobs.shared import shared_pool
from explorer.serving import Serving
from explorer.state.address import read_address
from explorer.state.lockers import COOKIE, Lockers
from explorer.state.sources import DataFolder
from explorer.state.workspace import Workspace


@cache
def serving() -> Serving:
    """However it was started, a server that other machines can reach has the caps."""
    given = Serving.from_environment()
    is_private = st.get_option("server.address") in ("127.0.0.1", "localhost", "::1")
    return given if is_private else replace(given, share=True)


@st.cache_resource(show_spinner=False)
def server_pool() -> Pool:
    gc.freeze()  # Or each full collection walks through all the libraries, in mid-redraw.
    return shared_pool(serving().caps)


def data_folder() -> DataFolder:
    return _list_folder(serving().data)


def current_workspace() -> Workspace:
    """The address is read once, when the tab opens. From then on it only follows the choices."""
    if "workspace" not in st.session_state:
        locker = _lockers().of(st.context.cookies.get(COOKIE))
        link, notices = read_address(st.query_params.to_dict(), data_folder(), locker)
        st.session_state["workspace"] = Workspace(server_pool(), link, notices, locker)
    workspace: Workspace = st.session_state["workspace"]
    _lockers().touch(workspace.locker)
    return _until_disconnected(workspace)


@st.cache_resource(show_spinner=False)
def _lockers() -> Lockers:
    return Lockers(serving().caps)


@st.cache_resource(show_spinner=False, ttl=30)
def _list_folder(folder: Path | None) -> DataFolder:
    return DataFolder(folder)


@st.cache_resource(show_spinner=False, scope="session", on_release=Workspace.mark_away)
def _until_disconnected(_workspace: Workspace) -> Workspace:
    """Caches nothing of value: its release is how Streamlit tells us that a tab has closed."""
    return _workspace
