"""The parts of the server, which both ways of starting it give to `st.App`."""

import asyncio
import threading
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path
from typing import Any

import streamlit as st
from starlette.middleware import Middleware

from explorer.jobs.shared import shared_pool
from explorer.script.origin_check import OriginCheck
from explorer.script.upload_limit import UploadLimit
from explorer.widgets.chart_library import LIBRARY_ROUTE
from explorer.widgets.resources import server_config


@asynccontextmanager
async def _lifespan(_app: st.App) -> AsyncIterator[None]:
    """Start a worker with the server, and end all workers with it."""
    server_config()  # A wrong environment variable must stop the server now, not fail each page.
    shared_pool().warm_up()
    if not st.get_option("server.headless"):
        threading.Thread(target=webbrowser.open, args=(_own_address(),), daemon=True).start()
    try:
        yield
    finally:
        # After SIGTERM, the server ends the process without calling the functions of `atexit`.
        await asyncio.to_thread(shared_pool().close)


def _own_address() -> str:
    """Return the address at which a browser on this machine finds the server."""
    scheme = "https" if st.get_option("server.sslCertFile") else "http"
    host, port = st.get_option("browser.serverAddress"), st.get_option("server.port")
    return f"{scheme}://{host}:{port}/{st.get_option('server.baseUrlPath').strip('/')}"


PARTS: dict[str, Any] = {
    "script_path": Path(__file__).with_name("start.py"),
    "lifespan": _lifespan,
    "routes": [LIBRARY_ROUTE],
    "middleware": [Middleware(OriginCheck), Middleware(UploadLimit)],
}
