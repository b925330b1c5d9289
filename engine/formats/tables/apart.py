"""Workbooks and map files are read in a process of their own, with limits on its time and memory.

Their libraries are compiled code that trusts the file. One stray cell in a sheet's far corner makes
them ask for gigabytes, which must end that process, and not a server with a class on it.
"""

import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

from engine.errors import InputError
from engine.formats.sizes import MOST_CELLS, MOST_STOPS

PROGRAM = Path(__file__).with_name("reader_process.py")
MOST_BYTES, MOST_SECONDS = 600_000_000, 3
"""Beyond what loading the libraries takes. The seconds are the processor's."""
PATIENCE = 60
"""By the clock, for systems that cannot limit the other two."""


def read_apart(kind: str, data: bytes, name: str, title: str, **more: Any) -> Any:
    """What `reader_process.py` makes of a file of this kind. `title` is the kind in words."""
    limits = {"bytes": MOST_BYTES, "seconds": MOST_SECONDS, "cells": MOST_CELLS}
    task = {"kind": kind, "rows": MOST_STOPS + 100, **limits, **more}
    quiet = {"OPENBLAS_NUM_THREADS": "1", "PROJ_NETWORK": "OFF"}
    try:
        ended = subprocess.run(
            [sys.executable, "-P", str(PROGRAM)],
            input=json.dumps(task).encode() + b"\n" + data,
            capture_output=True,
            timeout=PATIENCE,
            env=os.environ | quiet,
            check=True,
        )
    except (subprocess.CalledProcessError, subprocess.TimeoutExpired):
        raise InputError(
            f"{name} is too large or too odd: reading it takes more than "
            f"{MOST_SECONDS} seconds or {MOST_BYTES / 1e6:g} MB. "
            "Copy the table alone into a new file."
        ) from None
    except OSError as error:
        raise InputError(f"{name} cannot be read: its reader did not start ({error}).") from None
    answer = json.loads(ended.stdout)
    if "refusal" in answer:
        raise InputError(f"{name} {answer['refusal']}")
    if "damage" in answer:
        raise InputError(f"{name} cannot be read as a {title}: {answer['damage']}.")
    return answer["content"]
