"""Reading workbooks and map files in a subprocess, with limits on its time and memory.

Their libraries are compiled code that trusts the file. One stray cell in the far corner of a sheet
makes them ask for gigabytes. That must end only the subprocess, and not a server that a whole class
is using.
"""

import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

from engine.errors import InputError
from engine.formats.sizes import MAX_CELLS, MAX_STOPS

READER_SCRIPT = Path(__file__).with_name("reader_process.py")
MAX_BYTES = 600_000_000
"""The memory that the reader may use, beyond what loading its libraries takes."""
MAX_SECONDS = 3
"""The processor time that the reader may use, beyond what loading its libraries takes."""
TIMEOUT_SECONDS = 60
"""The limit on elapsed time, for systems that cannot limit memory and processor time."""


def read_in_subprocess(kind: str, data: bytes, name: str, title: str, **arguments: Any) -> Any:
    """Run `reader_process.py` on the data, and return the content that it reads.

    `kind` selects the reader, and `arguments` are passed to it. Errors call the file `name` and its
    kind `title`.
    """
    limits = {"bytes": MAX_BYTES, "seconds": MAX_SECONDS, "cells": MAX_CELLS}
    task = {"kind": kind, "rows": MAX_STOPS + 100, **limits, **arguments}
    environment = {"OPENBLAS_NUM_THREADS": "1", "PROJ_NETWORK": "OFF"}
    try:
        completed = subprocess.run(
            [sys.executable, "-P", str(READER_SCRIPT)],
            input=json.dumps(task).encode() + b"\n" + data,
            capture_output=True,
            timeout=TIMEOUT_SECONDS,
            env=os.environ | environment,
            check=True,
        )
    except (subprocess.CalledProcessError, subprocess.TimeoutExpired):
        raise InputError(
            f"{name} is too large or too complex: reading it takes more than "
            f"{MAX_SECONDS} seconds or {MAX_BYTES / 1e6:g} MB. "
            "Copy the table alone into a new file."
        ) from None
    except OSError as error:
        raise InputError(f"{name} cannot be read: its reader did not start ({error}).") from None
    answer = json.loads(completed.stdout)
    if "refusal" in answer:
        raise InputError(f"{name} {answer['refusal']}")
    if "damage" in answer:
        raise InputError(f"{name} cannot be read as a {title}: {answer['damage']}.")
    return answer["content"]
