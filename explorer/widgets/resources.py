"""What outlives one run of the script: the server's pool and folder, and each tab's workspace."""

import gc
from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from pathlib import Path

import streamlit as st

from explorer.jobs.limits import VisitorLimits
from explorer.jobs.pool import WorkerPool
from explorer.jobs.shared import shared_pool
from explorer.serving import Serving
from explorer.state.address import read_address
from explorer.state.connection import LOOPBACK_NAMES, is_direct
from explorer.state.sources import DataFolder
from explorer.state.upload_store import COOKIE, UploadStore
from explorer.state.workspace import Workspace


@cache
def server_config() -> Serving:
    """Return the server's configuration.

    However it was started, a server that other machines can reach has the shared limits.
    """
    given = Serving.from_environment()
    is_private = st.get_option("server.address") in LOOPBACK_NAMES
    return given if is_private else replace(given, share=True)


def limits_for(headers: Mapping[str, str], page_address: str | None = None) -> VisitorLimits:
    """Return the limits on the visitor who sent these headers.

    Only a browser on this machine that reaches the server directly is free of the shared limits.
    """
    config = server_config()
    if not is_direct(headers, st.get_option("server.port"), page_address):
        config = replace(config, share=True)
    return config.visitor_limits


@st.cache_resource(show_spinner=False)
def server_pool() -> WorkerPool:
    """Return the worker pool that all visitors share."""
    # Otherwise each full garbage collection would scan all the libraries, during a redraw.
    gc.freeze()
    return shared_pool()


def data_folder() -> DataFolder:
    """Return the listing of the data folder, which is at most 30 seconds old."""
    return _list_folder(server_config().data)


def current_workspace() -> Workspace:
    """Return the workspace of this browser tab.

    The address is read once, when the tab opens, and from then on only follows the choices.
    """
    if "workspace" not in st.session_state:
        limits = limits_for(st.context.headers, st.context.url)
        uploads = _upload_store().of(st.context.cookies.get(COOKIE), limits)
        link, notices = read_address(st.query_params.to_dict(), data_folder(), uploads)
        st.session_state["workspace"] = Workspace(server_pool(), link, notices, uploads)
    workspace: Workspace = st.session_state["workspace"]
    _upload_store().touch(workspace.uploads)
    return _until_disconnected(workspace)


def wants_large_type() -> bool:
    """Return whether this tab has large type on. Every chart asks, so it avoids the caches."""
    return bool(st.session_state["workspace"].view.large)


@st.cache_resource(show_spinner=False)
def _upload_store() -> UploadStore:
    return UploadStore()


@st.cache_resource(show_spinner=False, ttl=30)
def _list_folder(folder: Path | None) -> DataFolder:
    return DataFolder(folder)


@st.cache_resource(show_spinner=False, scope="session", on_release=Workspace.mark_away)
def _until_disconnected(_workspace: Workspace) -> Workspace:
    """Return the workspace. The cache is used only because its release signals a closed tab."""
    return _workspace
