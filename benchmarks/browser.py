"""A new server and a page in Chromium, for the benchmarks that time the explorer."""

import os
import shutil
import socket
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from playwright.sync_api import Page, sync_playwright


@contextmanager
def served(python: str = sys.executable, /, **variables: str) -> Iterator[str]:
    """Start the server that `python` has installed, with these environment variables.

    Yield its address.
    """
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [python, "-P", "-m", "explorer.cli", "app", "--no-browser", "--port", str(port)]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, text=True, env=os.environ | variables
    ) as server:
        try:
            if not (server.stdout and server.stdout.readline()):
                sys.exit("The explorer did not start.")
            yield f"http://127.0.0.1:{port}/"
        finally:
            server.terminate()
            server.communicate()


@contextmanager
def visiting(python: str = sys.executable, /, **variables: str) -> Iterator[tuple[Page, str]]:
    """Yield a blank browser page of 1366 x 768, and the address of a new server."""
    chromium = shutil.which("chromium") or sys.exit("There is no `chromium` on the PATH.")
    with served(python, **variables) as address, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.set_default_timeout(180_000)
        yield page, address
