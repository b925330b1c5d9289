"""Check output paths before the work begins, so that no run is lost to a typing mistake."""

import os
from collections.abc import Sequence
from pathlib import Path

from engine.errors import InputError
from engine.formats.files import require_writable


def require_outputs(*outputs: str | None, source: Sequence[Path] = ()) -> None:
    """Raise InputError unless each given output is writable, and is no source or other output."""
    taken = dict.fromkeys(map(os.path.realpath, source), "the instance being read")
    for output in outputs:
        if output is None:
            continue
        if not output:
            raise InputError("The name of an output file is empty.")
        require_writable(output)
        target = os.path.realpath(output)
        if target in taken:
            raise InputError(f"Cannot write {output}: it is also {taken[target]}.")
        taken[target] = "the command's other output"
