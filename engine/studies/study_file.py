"""The TOML file of a study, and its reader. docs/studies.md describes it."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from difflib import get_close_matches
from pathlib import PurePath
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, ConfigDict, Field, StringConstraints, ValidationError

from engine.configure import require_known_names
from engine.errors import InputError
from engine.formats.files import FilePath, read_file
from engine.formats.instances import parse_capacity
from engine.formats.sizes import LARGEST_TOML, LONGEST_NAME
from engine.formats.text import quoted
from engine.formats.toml_text import read_toml
from engine.formats.versions import damage_in, require_version
from engine.runs.settings import Settings
from engine.studies.design import Column, Grouping
from engine.studies.measures import MEASURES, usual_measures

FORMAT = "mpdptw-study"
VERSION = 1
"""Raise this when an older reader would misread a new file. A file without one is of version 1."""

Options = Mapping[str, Any]
"""Keywords of `read_instance`."""
Name = Annotated[
    str, StringConstraints(strip_whitespace=True, min_length=1, max_length=LONGEST_NAME)
]


@dataclass(frozen=True)
class Config:
    column: Column
    settings: Settings
    options: Options


@dataclass(frozen=True)
class InstanceSet:
    pattern: str
    options: Options
    type: str | None = None


@dataclass(frozen=True, kw_only=True)
class Study:
    title: str
    description: str = ""
    instances: tuple[InstanceSet, ...]
    configs: tuple[Config, ...]
    seeds: tuple[int, ...] = (0,)
    measures: tuple[str, ...]
    group_by: Grouping = "type"

    def with_time_limit(self, seconds: float) -> "Study":
        limited = (
            replace(c, settings=c.settings.replace(time_limit=seconds)) for c in self.configs
        )
        return replace(self, configs=tuple(limited))


class _WithOptions(BaseModel):
    """The instance options of `mpdptw solve`, which may stand at any level."""

    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False)

    capacity: Any = None
    vehicles: int | None = Field(default=None, ge=1)
    vehicle_cost: float | None = Field(default=None, ge=0)
    first: int | None = Field(default=None, ge=1)
    distance_weight: float | None = Field(default=None, ge=0)
    time_weight: float | None = Field(default=None, ge=0)
    penalty_weight: float | None = Field(default=None, ge=0)
    speed: float | None = Field(default=None, gt=0)
    matrix: str | None = None
    part: str | None = None
    encoding: str | None = None

    @property
    def options(self) -> dict[str, Any]:
        given = self.model_dump(include=set(_WithOptions.model_fields), exclude_none=True)
        if (capacity := given.get("capacity")) is not None:
            numbers = capacity if isinstance(capacity, list) else [capacity]
            given["capacity"] = parse_capacity(",".join(map(str, numbers)))
        return given


class _Top(_WithOptions):
    format: str = FORMAT
    version: int = VERSION
    title: Name | None = None
    description: str = ""
    instances: list[Any] = Field(min_length=1)
    seeds: list[int] = Field(default=[0], min_length=1)
    measures: list[str] | None = Field(default=None, min_length=1)
    group_by: Grouping = "type"
    config: list[dict[str, Any]] = Field(default=[{}], min_length=1)
    quick: dict[str, Any] | None = None


class _Set(_WithOptions):
    files: Name
    type: Name | None = None


class _Config(_WithOptions):
    name: Name | None = None
    reference: bool = False
    group: str = ""
    published: dict[str, int | float | str] = {}


Part = TypeVar("Part", bound=_WithOptions)


def read_study(path: FilePath, *, quick: bool = False) -> Study:
    return parse_study(read_file(path, LARGEST_TOML), PurePath(path).name, quick=quick)


def parse_study(data: bytes, name: str, *, quick: bool = False) -> Study:
    """`name` stands for the file. With `quick`, the keys of its [quick] replace those above."""
    content = read_toml(data, name)
    if content.get("format", FORMAT) != FORMAT:
        raise InputError(f"{name} is not a study: its format is {quoted(str(content['format']))}.")
    require_version(content.get("version", VERSION), VERSION, name)
    if quick and not isinstance(content.get("quick"), dict):
        raise InputError(f"{name} has no quick form: it has no table [quick].")

    with _at(name):
        content = _with_underscores(content) | _with_underscores(content["quick"] if quick else {})
        top, defaults = _split(_Top, content)
        _settings(defaults)
        _require_distinct(top.seeds, "The seed")
        _require_measures(top.measures or ())
        options = top.options
    sets: list[InstanceSet] = []
    for number, entry in enumerate(top.instances, 1):
        with _at(f"{name}, instances, entry {number}"):
            sets += _instance_sets(entry, options)
    configs = []
    for number, entry in enumerate(top.config, 1):
        with _at(f"{name}, config {number}"):
            configs.append(_config(entry, defaults))
    with _at(name):
        _require_distinct([config.column.name for config in configs], "The configuration name")
        if not (compared := [c.settings for c in configs if not c.column.reference]):
            raise InputError("Every configuration is a reference, so there is nothing to compare.")
    return Study(
        title=(top.title or PurePath(name).stem) + " (quick form)" * quick,
        description=" ".join(top.description.split()),
        instances=tuple(sets),
        configs=tuple(configs),
        seeds=tuple(top.seeds),
        measures=tuple(dict.fromkeys(top.measures or usual_measures(compared))),
        group_by=top.group_by,
    )


def _instance_sets(entry: Any, defaults: Options) -> Iterator[InstanceSet]:
    """A list for `first` gives a set for each of its numbers."""
    entry = {"files": entry} if isinstance(entry, str) else entry
    if not isinstance(entry, dict):
        raise InputError('It must be a path in quotes, or a table such as {files = "*.txt"}.')
    firsts = entry.get("first")
    for first in firsts if isinstance(firsts, list) and firsts else [firsts]:
        part, _ = _split(_Set, entry | {"first": first}, with_settings=False)
        yield InstanceSet(part.files, {**defaults, **part.options}, part.type)


def _config(entry: dict[str, Any], defaults: dict[str, Any]) -> Config:
    part, own = _split(_Config, entry)
    published = {name.replace("_", "-"): figure for name, figure in part.published.items()}
    _require_measures(published)
    settings = _settings(own if part.reference else defaults | own)
    if part.reference and "time_limit" not in own and "time_limit" in defaults:
        settings = settings.replace(time_limit=defaults["time_limit"])
    spelt = ", ".join(f"{key}={value}" for key, value in (own | part.options).items())
    column = Column(part.name or spelt or settings.method, part.reference, part.group, published)
    return Config(column, settings, part.options)


def _settings(choices: dict[str, Any]) -> Settings:
    """One thread each, unless more are asked for, so that runs side by side are timed fairly."""
    settings = Settings(**{"threads": 1, **choices})
    for key, value in choices.items():
        if isinstance(value, bool) and not isinstance(getattr(settings, key), bool):
            raise InputError(f"The {key.replace('_', ' ')} cannot be {str(value).lower()}.")
    require_known_names(settings)
    return settings


def _split(
    model: type[Part], table: dict[str, Any], *, with_settings: bool = True
) -> tuple[Part, dict[str, Any]]:
    """A table's own keys, checked, and those that are settings."""
    table = _with_underscores(table)
    settings = Settings.model_fields.keys() - {"seed"} if with_settings else set()
    for key in table.keys() - model.model_fields.keys() - settings:
        if key == "seed":
            raise InputError("Give the seeds as a list at the top of the file: seeds = [0, 1].")
        if key in _Top.model_fields:
            raise InputError(f"The key {quoted(key)} belongs above the first table of the file.")
        alike = get_close_matches(key.lower(), [*model.model_fields, *settings], n=1)
        guess = f" Did you mean {alike[0]}?" if alike else ""
        raise InputError(f"There is no key {quoted(key)}.{guess}")
    try:
        part = model.model_validate({k: v for k, v in table.items() if k not in settings})
    except ValidationError as error:
        where, cause = damage_in(error)
        cause = "This key is missing" if cause == "Field required" else cause
        raise InputError(f"{where.partition('.')[0]}: {cause}.") from None
    return part, {key: value for key, value in table.items() if key in settings}


def _with_underscores(table: dict[str, Any]) -> dict[str, Any]:
    """A key may be spelt as its flag is."""
    _require_distinct([key.replace("-", "_") for key in table], "The key")
    return {key.replace("-", "_"): value for key, value in table.items()}


def _require_measures(names: Iterable[str]) -> None:
    for name in names:
        if name not in MEASURES:
            choices = ", ".join(MEASURES)
            raise InputError(f"There is no measure called {quoted(name)}. Choose from: {choices}.")


def _require_distinct(values: Iterable[str | int], what: str) -> None:
    for value, count in Counter(values).items():
        if count > 1:
            raise InputError(f"{what} {value!r} is given twice.")


@contextmanager
def _at(place: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
