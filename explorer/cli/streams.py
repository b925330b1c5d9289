"""The output of a command: its result on standard output, messages on standard error, a status."""

import io
import json
import os
import sys
from contextlib import suppress
from enum import IntEnum
from typing import Any


class ExitStatus(IntEnum):
    """The exit statuses of the command."""

    DONE = 0
    PLAN_REJECTED = 1
    BAD_INPUT = 2
    FAILED = 3
    STOPPED = 130


def prepare_streams() -> None:
    """Make redirected output UTF-8 with plain line feeds, like every file that the command writes.

    On Windows, it would be in a local code page that has no arrows, and few letters of other
    languages. PYTHONIOENCODING still chooses another encoding.
    """
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding
            if not stream.isatty():
                stream.reconfigure(newline="\n")
                if not os.environ.get("PYTHONIOENCODING"):
                    encoding = "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


def write_output(text: str) -> None:
    """Write to standard output.

    A closed pipe is ignored, and any other failure is an InputError.
    """
    try:
        sys.stdout.write(text)
        sys.stdout.flush()
    except OSError as error:
        from engine.errors import InputError
        from engine.runtime.operating_system import system

        # Python would try the same bytes again on its way out, and complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if error.errno not in system().closed_pipe_errors:  # A reader such as `head` has left.
            raise InputError(f"Cannot write to standard output: {error.strerror}.") from None


def write_json(content: dict[str, Any]) -> None:
    """Write one JSON object to standard output, on one line."""
    write_output(json.dumps(content, allow_nan=False) + "\n")


def write_message(message: str) -> None:
    """Write a line to standard error.

    A failure is ignored, since it is not worth losing a run for.
    """
    with suppress(OSError):
        print(message, file=sys.stderr, flush=True)
