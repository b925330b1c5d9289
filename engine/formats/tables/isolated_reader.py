"""Reading workbooks and map files in a subprocess, with limits on its time and memory.

Their libraries are compiled code that trusts the file. One stray cell in the far corner of a sheet
makes them ask for gigabytes. That must end only the subprocess, and not a server that a whole class
is using.
"""

import json
import os
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import psutil

from engine.errors import InputError
from engine.formats.sizes import MAX_CELLS, MAX_STOPS
from engine.runtime.operating_system import (
    PROCESS_ERRORS,
    Child,
    kill_with_children,
    own_process_group,
    system,
)

READER_SCRIPT = Path(__file__).with_name("reader_process.py")
MAX_BYTES = 600_000_000
"""The memory that the reader may use, beyond what loading its libraries takes."""
MAX_SECONDS = 3
"""The processor time that the reader may use, beyond what loading its libraries takes."""
TIMEOUT_SECONDS = 60
"""The limit on elapsed time, which includes loading the libraries."""
WATCH_SECONDS = 0.01


class _Limits(NamedTuple):
    """The totals that a reader must stay below. `pid` is its own, even behind a launcher."""

    pid: int
    seconds: float
    memory: int

    def are_exceeded(self) -> bool:
        """Return whether the reader has used more processor time or memory than this."""
        with suppress(*PROCESS_ERRORS):
            reader = psutil.Process(self.pid)
            times = reader.cpu_times()
            if times.user + times.system > self.seconds or reader.memory_info().rss > self.memory:
                return True
        return False


def read_in_subprocess(kind: str, data: bytes, name: str, title: str, **arguments: Any) -> Any:
    """Run `reader_process.py` on the data, and return the content that it reads.

    `kind` selects the reader, and `arguments` are passed to it. Errors call the file `name` and its
    kind `title`.
    """
    limits = {"bytes": MAX_BYTES, "seconds": MAX_SECONDS, "cells": MAX_CELLS}
    task = {"kind": kind, "rows": MAX_STOPS + 100, **limits, **arguments}
    task["is_watched"] = not system().limits_memory
    try:
        answer = _run_reader(json.dumps(task).encode() + b"\n" + data)
    except OSError as error:
        raise InputError(f"{name} cannot be read: its reader did not start ({error}).") from None
    if answer is None:
        raise InputError(
            f"{name} is too large or too complex: reading it takes more than "
            f"{MAX_SECONDS} seconds or {MAX_BYTES / 1e6:g} MB. "
            "Copy the table alone into a new file."
        )
    if "refusal" in answer:
        raise InputError(f"{name} {answer['refusal']}")
    if "damage" in answer:
        raise InputError(f"{name} cannot be read as a {title}: {answer['damage']}.")
    return answer["content"]


def _run_reader(message: bytes) -> dict[str, Any] | None:
    """Send the reader its input, and return its answer, or None if it was ended by a limit."""
    reader = subprocess.Popen(
        [sys.executable, "-P", str(READER_SCRIPT)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1", "PROJ_NETWORK": "OFF"},
        **own_process_group(),
    )
    assert reader.stdin is not None and reader.stdout is not None
    limits: list[_Limits] = []
    threading.Thread(target=_watch, args=(reader, limits), daemon=True).start()
    with reader:
        try:
            with suppress(OSError), reader.stdin:  # It may have been ended already.
                reader.stdin.write(message)
            line = reader.stdout.readline()
            if line.startswith(b'{"limits"') and line.endswith(b"\n"):
                limits.append(_Limits(*json.loads(line)["limits"]))
                line = b""
            answer = line + reader.stdout.read()
        except BaseException:
            kill_with_children(reader)
            raise
    return json.loads(answer) if reader.returncode == 0 else None


def _watch(reader: Child, limits: list[_Limits]) -> None:
    """Kill the reader when its time is up, or when it exceeds the limits that it has reported."""
    deadline = time.monotonic() + TIMEOUT_SECONDS
    while reader.poll() is None:
        if time.monotonic() > deadline or any(each.are_exceeded() for each in limits):
            kill_with_children(reader)
            return
        time.sleep(WATCH_SECONDS)
