"""A run as one JSON file: the instance, the settings asked for, and the result with its events."""

import re
from dataclasses import replace
from pathlib import PurePath
from typing import Any, get_args

from pydantic import BaseModel, ConfigDict, ValidationError

from engine.errors import InputError
from engine.formats.files import FilePath, read_file, write_atomically
from engine.formats.json_text import is_light, read_json
from engine.formats.run_checks import require_consistent
from engine.formats.sizes import LARGEST_FILE, require_within_limits
from engine.formats.versions import damage_in, require_version
from engine.problem.instance import Instance
from engine.runs.events import (
    Event,
    Incumbent,
    SectorStep,
)
from engine.runs.result import Result
from engine.runs.settings import Settings

FORMAT = "mpdptw-run"
VERSION = 1
"""Raise this when an older reader would misread a new file. Old versions must keep opening."""

_EVENT_KINDS = tuple(event.kind for event in get_args(get_args(Event)[0]))


class SavedRun(BaseModel):
    # JSON has no number for the end of an open window, so that is the string "Infinity".
    model_config = ConfigDict(frozen=True, extra="forbid", ser_json_inf_nan="strings")

    format: str = FORMAT
    version: int = VERSION
    instance: Instance
    settings: Settings
    """As requested. Those in force are `result.settings`."""
    result: Result


def dump_run(instance: Instance, settings: Settings, result: Result) -> str:
    """A run too long to be opened again keeps ever fewer of the plans on its way, until it fits."""
    while True:
        text = SavedRun(instance=instance, settings=settings, result=result).model_dump_json()
        if len(data := text.encode()) < LARGEST_FILE and is_light(data):
            return text + "\n"
        events = result.events
        plans = [k for k, event in enumerate(events) if isinstance(event, Incumbent | SectorStep)]
        if not (dropped := set(plans[1:-1:2])):
            raise InputError("The run has too many events to be saved.")
        result = replace(result, events=tuple(e for k, e in enumerate(events) if k not in dropped))


def save_run(path: FilePath, instance: Instance, settings: Settings, result: Result) -> None:
    write_atomically(path, dump_run(instance, settings, result))


def parse_run(data: bytes, name: str = "The file") -> SavedRun:
    """Read a saved run. `name` stands for the file in errors."""
    return run_from(read_json(data, name), name)


def run_from(content: Any, name: str) -> SavedRun:
    """From the JSON of a file of this name."""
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
    return parse_run(read_file(path, LARGEST_FILE), PurePath(path).name)


def _drop_unknown_events(result: object) -> None:
    """A later release may add kinds of event without raising the version."""

    def is_unknown(event: object) -> bool:
        kind = event.get("kind") if isinstance(event, dict) else None
        is_well_formed = isinstance(kind, str) and re.fullmatch("[a-z-]+", kind) is not None
        return is_well_formed and kind not in _EVENT_KINDS

    if isinstance(result, dict) and isinstance(result.get("events"), list):
        result["events"] = [event for event in result["events"] if not is_unknown(event)]
