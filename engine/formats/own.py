"""Our own format for instances: JSON, with a version. It holds every feature.

Its keys are the fields of `Instance` and of its parts. One that is missing or null has its default.
"""

import json
from dataclasses import MISSING, fields, is_dataclass
from pathlib import PurePath
from typing import Any

from pydantic import BaseModel, ConfigDict, ValidationError

from engine.errors import InputError
from engine.formats.instance_format import Format
from engine.formats.sizes import require_stops
from engine.formats.versions import damage_in, require_version
from engine.problem.features import ALL_FEATURES
from engine.problem.instance import Instance

FORMAT = "mpdptw-instance"
VERSION = 1
"""Raise this when an older reader would misread a new file. Old versions must keep opening."""


class _File(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)

    instance: Instance


def instance_from(content: dict[str, Any], name: str) -> Instance:
    """From the JSON of a file of this name."""
    require_version(content.get("version"), VERSION, name)
    for key in ("locations", "requests", "fleet", "matrix"):
        if isinstance(items := content.get(key), list):
            require_stops(len(items) - 1, name, with_matrix=bool(content.get("matrix")))
    parts = {key: part for key, part in content.items() if key not in ("format", "version")}
    try:
        parts = _without_nulls(parts) | {"name": PurePath(name).stem}
        return _File.model_validate_json(json.dumps({"instance": parts})).instance
    except ValidationError as error:
        where, cause = damage_in(error)
        where = where.removeprefix("instance").removeprefix(".")
        raise InputError(f"{name}{f', at {where}' * bool(where)}: {_reworded(cause)}.") from None


def format_own(instance: Instance) -> str:
    """With a line for each location, request, vehicle type and row of the matrix."""
    members, stated = [], _stated(instance)
    del stated["name"]  # As in every format, an instance goes by the name of its file.
    for key, part in ({"format": FORMAT, "version": VERSION} | stated).items():
        if isinstance(part, list):
            text = "[\n" + ",\n".join(f"    {_text(item)}" for item in part) + "\n  ]"
        else:
            text = _text(part)
        members.append(f'  "{key}": {text}')
    return "{\n" + ",\n".join(members) + "\n}\n"


def _text(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False)


def _stated(value: Any) -> Any:
    """As plain data, without what is at its default."""
    if is_dataclass(value):
        return {
            field.name: _stated(getattr(value, field.name))
            for field in fields(value)
            if field.default is MISSING or getattr(value, field.name) != field.default
        }
    if isinstance(value, tuple):
        return [_stated(item) for item in value]
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _without_nulls(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _without_nulls(item) for key, item in value.items() if item is not None}
    return [_without_nulls(item) for item in value] if isinstance(value, list) else value


def _reworded(cause: str) -> str:
    return {
        "Unexpected keyword argument": "The format has no such key",
        "Field required": "This key is missing",
    }.get(cause, cause)


OWN = Format(
    name="json",
    title="JSON",
    explanation=f'An object with "format": "{FORMAT}". It holds every feature.',
    suffixes=(".json",),
    handles=ALL_FEATURES,
    format=format_own,
)
