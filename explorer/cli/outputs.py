"""Check output paths before the work begins, so that no run is lost to a typing mistake."""

from collections.abc import Sequence
from pathlib import Path

from engine.errors import InputError
from engine.formats.files import require_writable
from engine.runtime.operating_system import path_key


def require_outputs(*outputs: str | None, source: Sequence[Path] = ()) -> None:
    """Raise InputError unless each given output is writable, and is no source or other output."""
    taken = dict.fromkeys(map(path_key, source), "the instance being read")
    for output in outputs:
        if output is None:
            continue
        if not output:
            raise InputError("The name of an output file is empty.")
        require_writable(output)
        target = path_key(output)
        if target in taken:
            raise InputError(f"Cannot write {output}: it is also {taken[target]}.")
        taken[target] = "the command's other output"
