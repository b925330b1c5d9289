"""The real app in a process of its own, on a free loopback port."""

import os
import signal
import socket
import subprocess
import sys
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

from tests.explorer.made_up import eventually

ROOT = Path(__file__).resolve().parents[3]


@dataclass(frozen=True)
class Server:
    address: str
    process: psutil.Process
    log: Path


@contextmanager
def serving(arguments, port_flag, folder, log, **variables):
    """Runs `python ARGUMENTS PORT_FLAG N` in `folder`."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [sys.executable, *map(str, arguments), port_flag, str(port)]
    environment = os.environ | {"PYTHONPATH": str(ROOT)} | variables
    with log.open("w") as output:
        process = subprocess.Popen(
            command,
            cwd=folder,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
        )

    def answers():
        assert process.poll() is None, log.read_text()
        with suppress(OSError), socket.create_connection(("127.0.0.1", port), timeout=1):
            return True

    try:
        eventually(answers)
        yield Server(f"http://127.0.0.1:{port}/", psutil.Process(process.pid), log)
    finally:
        process.send_signal(signal.SIGTERM)
        with suppress(subprocess.TimeoutExpired):
            process.wait(20)
        process.kill()
        process.wait()
