"""A run as one JSON file: the instance, the settings asked for, and the result with its events."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile
from pathlib import PurePath
from typing import Any, get_args

from pydantic import BaseModel, ConfigDict, ValidationError

from engine.errors import InputError
from engine.formats.files import FilePath, read_file, write_atomically
from engine.formats.json_text import fits_in_memory, read_json
from engine.formats.run_checks import require_consistent
from engine.formats.sizes import MAX_FILE_BYTES, require_within_limits
from engine.formats.versions import damage_in, require_version
from engine.problem.instance import Instance
from engine.runs.events import (
    Event,
    Incumbent,
    Notice,
    SectorStep,
)
from engine.runs.result import Result
from engine.runs.settings import Settings

FORMAT = "mpdptw-run"
VERSION = 1
"""Raise this when an older reader would misread a new file. Old versions must keep opening."""

_EVENT_KINDS = tuple(event.kind for event in get_args(get_args(Event)[0]))


class SavedRun(BaseModel):
    """A run as it is stored in a file. `load_run` returns one.

    Attributes:
        format: The marker of the file format, which is always "mpdptw-run".
        version: The version of the file format.
        instance: The instance that was solved, with its options applied.
        settings: The settings as they were requested. Those actually used are `result.settings`.
        result: The result of the run, with its events.
    """

    # JSON has no number for the end of an open window or for a missing road, so these are the
    # string "Infinity".
    model_config = ConfigDict(frozen=True, extra="forbid", ser_json_inf_nan="strings")

    format: str = FORMAT
    version: int = VERSION
    instance: Instance
    settings: Settings
    result: Result


def with_file_notes(result: Result, notes: Sequence[str]) -> Result:
    """Return the result with the reader's notes as its first events, unless it has them already.

    A run itself begins with another kind of event, so `file_notes` can tell them from its notices.
    """
    known = file_notes(result)
    notices = (Notice(seconds=0.0, message=note) for note in notes if note not in known)
    return replace(result, events=(*notices, *result.events))


def file_notes(result: Result) -> tuple[str, ...]:
    """Return the notes that `with_file_notes` has added to a result."""
    first = takewhile(lambda event: isinstance(event, Notice), result.events)
    return tuple(event.message for event in first if isinstance(event, Notice))


def dump_run(instance: Instance, settings: Settings, result: Result) -> str:
    """Return the JSON text of a run.

    If the text would be too large to open again, every second intermediate plan is dropped,
    repeatedly, until it fits. The first and the last plan are always kept.
    """
    # A release that does not know these keys can still open a run whose routes return.
    returning = [k for k, v in enumerate(instance.fleet) if v.returns and v.end is None]
    unused_keys = {"instance": {"fleet": {k: {"end", "returns"} for k in returning}}}
    while True:
        run = SavedRun(instance=instance, settings=settings, result=result)
        text = run.model_dump_json(exclude=unused_keys)
        data = text.encode()
        if len(data) < MAX_FILE_BYTES and fits_in_memory(data):
            return text + "\n"
        events = result.events
        plans = [k for k, event in enumerate(events) if isinstance(event, Incumbent | SectorStep)]
        dropped = set(plans[1:-1:2])
        if not dropped:
            raise InputError("The run has too many events to be saved.")
        result = replace(result, events=tuple(e for k, e in enumerate(events) if k not in dropped))


def save_run(path: FilePath, instance: Instance, settings: Settings, result: Result) -> None:
    """Save a run as one JSON file, which `load_run` and the app can open.

    If the file would be too large to open again, some of the intermediate plans are left out.

    Args:
        path: The file to create or replace.
        instance: The instance that was solved.
        settings: The settings that were passed to `solve`.
        result: The result that `solve` returned.

    Raises:
        InputError: If the file cannot be written, or the run has too many events to be saved.
    """
    write_atomically(path, dump_run(instance, settings, result))


def parse_run(data: bytes, name: str = "The file") -> SavedRun:
    """Read a saved run from the content of a file. Errors call the file `name`."""
    return run_from(read_json(data, name), name)


def run_from(content: Any, name: str) -> SavedRun:
    """Validate and return the run in the decoded JSON of the file called `name`."""
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise InputError(f"{name} is not a saved run, such as `mpdptw solve --output` writes.")
    require_version(content.get("version"), VERSION, name)
    _drop_unknown_events(content.get("result"))
    try:
        run = SavedRun.model_validate(content)
    except ValidationError as error:
        where, cause = damage_in(error)
        raise InputError(f"{name} is damaged at {where}: {cause}.") from None
    require_within_limits(run.instance, name)
    require_consistent(run.instance, run.result, name)
    return run


def load_run(path: FilePath) -> SavedRun:
    """Read a run that `save_run` or `mpdptw solve --output` has written.

    Its plans are checked again against the instance, since the file may have been edited.

    Args:
        path: The file to read.

    Returns:
        The instance, the settings and the result of the run.

    Raises:
        InputError: If the file cannot be read, is not a saved run, is damaged, or has a newer
            version of the format.
    """
    return parse_run(read_file(path, MAX_FILE_BYTES), PurePath(path).name)


def _drop_unknown_events(result: object) -> None:
    """Remove events of unknown kinds, which a later release may add without raising the version."""

    def is_unknown(event: object) -> bool:
        kind = event.get("kind") if isinstance(event, dict) else None
        is_well_formed = isinstance(kind, str) and re.fullmatch("[a-z-]+", kind) is not None
        return is_well_formed and kind not in _EVENT_KINDS

    if isinstance(result, dict) and isinstance(result.get("events"), list):
        result["events"] = [event for event in result["events"] if not is_unknown(event)]
