"""What a command hands back: its answer on standard output, remarks on standard error, a status."""

import json
import os
import sys
from contextlib import suppress
from enum import IntEnum
from typing import Any


class ExitStatus(IntEnum):
    DONE = 0
    PLAN_REJECTED = 1
    BAD_INPUT = 2
    FAILED = 3
    STOPPED = 130


def write_answer(text: str) -> None:
    try:
        sys.stdout.write(text)
        sys.stdout.flush()
    except OSError as error:
        # Python would try the same bytes again on its way out, and complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):  # A reader such as `head` has had enough.
            from engine.errors import InputError

            raise InputError(f"Cannot write to standard output: {error.strerror}.") from None


def write_json(answer: dict[str, Any]) -> None:
    write_answer(json.dumps(answer, allow_nan=False) + "\n")


def tell(remark: str) -> None:
    """A remark that nobody can hear is not worth losing a run for."""
    with suppress(OSError):
        print(remark, file=sys.stderr, flush=True)
