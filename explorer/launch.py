"""Start the server for `mpdptw app`, from any folder and with no Streamlit configuration."""

import os
import runpy
import signal
import socket
import sys
import threading
import time
import webbrowser
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from engine.errors import InputError
from explorer.jobs.shared import shared_pool
from explorer.serving import Serving

PACKAGE = Path(__file__).resolve().parent
LOOPBACK = "127.0.0.1"
DEFAULT_PORTS = range(8501, 8601)

CONFIGURATION: dict[str, str | int] = {
    "browser.gatherUsageStats": False,
    "browser.serverAddress": LOOPBACK,
    "client.showErrorDetails": "none",
    "client.showErrorLinks": False,
    "client.toolbarMode": "viewer",
    "runner.magicEnabled": False,
    "runner.postScriptGC": False,  # A full collection after every click would delay its answer.
    "server.address": LOOPBACK,
    "server.fileWatcherType": "none",
    "server.maxUploadSize": 100,
    "server.showEmailPrompt": False,
    "theme.base": str(PACKAGE / "theme.toml"),
}
"""The same options as in .streamlit/config.toml, which an installed package does not have."""
UNDOCUMENTED_OPTIONS = {
    "logger.hideWelcomeMessage": "STREAMLIT_LOGGER_HIDE_WELCOME_MESSAGE",
    "runner.postScriptGC": "STREAMLIT_RUNNER_POST_SCRIPT_GC",
}
"""These are set by variables, since a release that drops one would refuse its flag."""


def launch(config: Serving, port: int | None, share: bool, browser: bool) -> int:
    """Serve until interrupted. Raise InputError for a missing folder or a busy port."""
    data = config.data
    if data is not None and not data.is_dir():
        cause = "is a file, not a folder" if data.exists() else "does not exist"
        raise InputError(f"The data folder {data} {cause}.")
    address = "0.0.0.0" if share else LOOPBACK
    port = _free_port(address, port)
    config = replace(config, data=data.resolve() if data else None, share=config.share or share)
    os.environ |= config.environment()
    # A worker loads the solver while this process loads the pages.
    shared_pool().warm_up()
    threading.Thread(target=_announce, args=(port, share, browser), daemon=True).start()

    quiet = {"server.headless": True, "logger.hideWelcomeMessage": True, "logger.level": "warning"}
    options = CONFIGURATION | quiet | {"server.address": address, "server.port": port}
    options["server.maxUploadSize"] = config.visitor_limits.upload_bytes // 10**6
    for name, variable in UNDOCUMENTED_OPTIONS.items():
        os.environ[variable] = _format_option(options.pop(name))
    flags = [f"--{name}={_format_option(value)}" for name, value in options.items()]
    _run_streamlit(["run", str(PACKAGE / "script" / "installed_app.py"), *flags])
    return 0


def _run_streamlit(arguments: list[str]) -> None:
    """Do what `python -m streamlit` does, but in this process, which has the worker pool."""
    # Once it has shut down, the server raises the signal again. That is its normal end.
    for stop_signal in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop_signal, lambda *_: sys.exit(0))
    sys.argv = ["streamlit", *arguments]
    runpy.run_module("streamlit", run_name="__main__")


def _format_option(value: object) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


def _free_port(address: str, port: int | None) -> int:
    """Return the given port if it is free or, if none is given, the first free default port."""
    if port is not None and not 1 <= port <= 65535:
        raise InputError(f"The port is {port}; it must be from 1 to 65535.")
    cause = ""
    candidates = DEFAULT_PORTS if port is None else [port]
    for candidate in candidates:
        try:
            with socket.create_server((address, candidate)):
                return candidate
        except OSError as error:
            cause = os.strerror(error.errno).lower() if error.errno else str(error)
    which = f"port {port}" if port else f"any port from {DEFAULT_PORTS[0]} to {DEFAULT_PORTS[-1]}"
    raise InputError(f"Cannot listen on {which}: {cause}. Choose another with --port.")


def _announce(port: int, share: bool, browser: bool) -> None:
    """Print the address once the server answers, so the browser does not open on an error."""
    while not _is_listening(port):
        time.sleep(0.1)
    link = f"http://{LOOPBACK}:{port}"
    lines = [f"MPDPTW Explorer is at {link}"]
    if share:
        lines.append(f"Anyone on your network can use it at http://{socket.gethostname()}:{port}")
    sys.stdout.write("\n".join([*lines, "Press Ctrl-C to stop it.\n"]))
    sys.stdout.flush()
    if browser:
        webbrowser.open(link)


def _is_listening(port: int) -> bool:
    with suppress(OSError), socket.create_connection((LOOPBACK, port), timeout=1):
        return True
    return False
