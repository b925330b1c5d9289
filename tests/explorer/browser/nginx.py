"""nginx on a free loopback port, with the configuration that the manual gives."""

import os
import re
import shutil
import socket
import subprocess
from contextlib import contextmanager, suppress
from dataclasses import replace

import pytest

from tests.explorer.browser.server import ROOT
from tests.explorer.made_up import eventually

PUBLIC_NAME = "school.localhost"
"""Chromium takes it for loopback without asking anyone. To the server it is another host's name."""
TEMPORARY_FOLDERS = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")


def manual_configuration():
    manual = (ROOT / "docs" / "serving.md").read_text(encoding="utf-8")
    (location,) = re.findall("```nginx\n(.*?)```", manual, re.DOTALL)
    return location


@contextmanager
def proxied(server, folder, location):
    """Yields the server as it is seen through nginx."""
    nginx = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
    if nginx is None:
        give_up = pytest.fail if os.environ.get("MPDPTW_REQUIRE_NGINX") == "1" else pytest.skip
        give_up("There is no nginx on the PATH.")
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    assert "http://127.0.0.1:8501/" in location
    location = location.replace("http://127.0.0.1:8501/", server.address)
    paths = "".join(f"{name}_temp_path {name};" for name in TEMPORARY_FOLDERS)
    (folder / "nginx.conf").write_text(
        "daemon off; master_process off; pid nginx.pid; error_log stderr; events {}\n"
        f"http {{ access_log off; {paths} server {{ listen 127.0.0.1:{port};\n{location} }} }}"
    )
    log = folder / "nginx.log"
    with log.open("w") as output:
        command = [nginx, "-p", folder, "-c", "nginx.conf", "-e", "stderr"]
        process = subprocess.Popen(command, stdout=output, stderr=output)

    def answers():
        assert process.poll() is None, log.read_text()
        with suppress(OSError), socket.create_connection(("127.0.0.1", port), timeout=1):
            return True

    try:
        eventually(answers)
        yield replace(server, address=f"http://{PUBLIC_NAME}:{port}/mpdptw/")
    finally:
        process.kill()
        process.wait()
