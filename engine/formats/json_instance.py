"""The project's own format for instances: versioned JSON, which holds every feature.

Its keys are the fields of `Instance` and of its parts. A missing or null key has its default.
In the matrix, null means that there is no road.
"""

import json
import math
from dataclasses import MISSING, fields, is_dataclass
from pathlib import PurePath
from typing import Any

from pydantic import BaseModel, ConfigDict, ValidationError

from engine.errors import InputError
from engine.formats.instance_format import InstanceFormat
from engine.formats.sizes import require_stops
from engine.formats.versions import damage_in, require_version
from engine.problem.features import ALL_FEATURES
from engine.problem.instance import Instance

FORMAT = "mpdptw-instance"
VERSION = 1
"""Raise this when an older reader would misread a new file. Old versions must keep opening."""


class _InstanceDocument(BaseModel):
    """A wrapper that makes pydantic validate an `Instance` strictly and refuse unknown keys."""

    model_config = ConfigDict(extra="forbid", strict=True)

    instance: Instance


def instance_from(content: dict[str, Any], name: str) -> Instance:
    """Return the instance in the decoded JSON of the file called `name`."""
    require_version(content.get("version"), VERSION, name)
    for key in ("locations", "requests", "fleet", "matrix"):
        items = content.get(key)
        if isinstance(items, list):
            require_stops(len(items) - 1, name, with_matrix=bool(content.get("matrix")))
    parts = {key: part for key, part in content.items() if key not in ("format", "version")}
    if isinstance(parts.get("matrix"), list):
        parts["matrix"] = [_with_missing_roads(row) for row in parts["matrix"]]
    try:
        parts = _without_nulls(parts) | {"name": PurePath(name).stem}
        return _InstanceDocument.model_validate_json(json.dumps({"instance": parts})).instance
    except ValidationError as error:
        where, cause = damage_in(error)
        where = where.removeprefix("instance").removeprefix(".")
        place = f"{name}, at {where}" if where else name
        raise InputError(f"{place}: {_reworded(cause)}.") from None


def format_json_instance(instance: Instance) -> str:
    """Return the JSON text, with a line for each location, request, vehicle type and matrix row."""
    members = []
    stated = _to_plain_data(instance)
    del stated["name"]  # As in every format, an instance is named after its file.
    for key, part in ({"format": FORMAT, "version": VERSION} | stated).items():
        if isinstance(part, list):
            text = "[\n" + ",\n".join(f"    {_json_text(item)}" for item in part) + "\n  ]"
        else:
            text = _json_text(part)
        members.append(f'  "{key}": {text}')
    return "{\n" + ",\n".join(members) + "\n}\n"


def _json_text(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False)


def _to_plain_data(value: Any) -> Any:
    """Convert a value to lists and dictionaries, omitting the fields that have their default."""
    if is_dataclass(value):
        return {
            field.name: _to_plain_data(getattr(value, field.name))
            for field in fields(value)
            if field.default is MISSING or getattr(value, field.name) != field.default
        }
    if isinstance(value, tuple):
        return [_to_plain_data(item) for item in value]
    if value == math.inf:  # Only a matrix has this, because it is the default of a window's end.
        return None
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _with_missing_roads(row: Any) -> Any:
    """Replace each null in a row of the matrix by infinity. Validation refuses any other row."""
    if not isinstance(row, list):
        return row
    return [math.inf if value is None else value for value in row]


def _without_nulls(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _without_nulls(item) for key, item in value.items() if item is not None}
    return [_without_nulls(item) for item in value] if isinstance(value, list) else value


def _reworded(cause: str) -> str:
    """Replace the most common messages of pydantic with plainer ones."""
    return {
        "Unexpected keyword argument": "The format has no such key",
        "Field required": "This key is missing",
    }.get(cause, cause)


JSON_INSTANCE = InstanceFormat(
    name="json",
    title="JSON",
    explanation=f'An object with "format": "{FORMAT}". It holds every feature.',
    suffixes=(".json",),
    handles=ALL_FEATURES,
    format=format_json_instance,
)
