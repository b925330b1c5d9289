"""Check output paths before the work begins, so that no run is lost to a typing mistake."""

from collections.abc import Sequence
from pathlib import Path

from engine.errors import InputError
from engine.formats.files import require_writable
from engine.problem.schedule import Schedule, schedule_named
from engine.runtime.operating_system import path_key


def chosen_schedule(name: str | None, routes: str | None) -> Schedule:
    """Return the schedule that --schedule names. Raise InputError if no output would show it."""
    schedule = schedule_named("earliest" if name is None else name.lower())
    if name is not None and routes is None:
        raise InputError("--schedule chooses the times that --routes writes, so give --routes too.")
    return schedule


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
