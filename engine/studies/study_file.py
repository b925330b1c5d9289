"""The TOML file of a study, and its reader. docs/studies.md describes it."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from difflib import get_close_matches
from pathlib import PurePath
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, ConfigDict, Field, StringConstraints, ValidationError

from engine.errors import InputError
from engine.formats.files import FilePath, read_file
from engine.formats.instances import parse_capacity
from engine.formats.sizes import MAX_NAME_LENGTH, MAX_TOML_BYTES
from engine.formats.text import quoted
from engine.formats.toml_text import read_toml
from engine.formats.versions import damage_in, require_version
from engine.pipeline.configure import require_known_names
from engine.runs.settings import Settings
from engine.studies.design import ConfigInfo, Grouping
from engine.studies.measures import MEASURES, default_measures

FORMAT = "mpdptw-study"
VERSION = 1
"""Raise this when an older reader would misread a new file. A file without one is of version 1."""

Options = Mapping[str, Any]
"""Options for an instance, as keyword arguments of `read_instance`."""
Name = Annotated[
    str, StringConstraints(strip_whitespace=True, min_length=1, max_length=MAX_NAME_LENGTH)
]


@dataclass(frozen=True)
class StudyConfig:
    """One configuration of a study: how it is reported, its settings and its instance options."""

    info: ConfigInfo
    settings: Settings
    options: Options


@dataclass(frozen=True)
class InstanceSet:
    """The files that a pattern matches, with the options to read them with.

    `type` is the group for these instances in the tables. With None it follows from their names.
    """

    pattern: str
    options: Options
    type: str | None = None


@dataclass(frozen=True, kw_only=True)
class Study:
    """The validated content of a study file."""

    title: str
    description: str = ""
    instances: tuple[InstanceSet, ...]
    configs: tuple[StudyConfig, ...]
    seeds: tuple[int, ...] = (0,)
    measures: tuple[str, ...]
    group_by: Grouping = "type"

    def with_time_limit(self, seconds: float) -> "Study":
        """Return the study with this time limit for every configuration."""
        limited = (
            replace(c, settings=c.settings.replace(time_limit=seconds)) for c in self.configs
        )
        return replace(self, configs=tuple(limited))


class _OptionKeys(BaseModel):
    """The instance options of `mpdptw solve`, which may appear at any level of the file."""

    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False)

    capacity: Any = None
    vehicles: int | None = Field(default=None, ge=1)
    vehicle_cost: float | None = Field(default=None, ge=0)
    first: int | None = Field(default=None, ge=1)
    distance_weight: float | None = Field(default=None, ge=0)
    time_weight: float | None = Field(default=None, ge=0)
    penalty_weight: float | None = Field(default=None, ge=0)
    speed: float | None = Field(default=None, gt=0)
    open_routes: bool | None = None
    matrix: str | None = None
    part: str | None = None
    encoding: str | None = None
    time_unit: str | None = None
    column: list[str] | None = None
    depot: str | None = None
    rounding: str | None = None

    @property
    def options(self) -> dict[str, Any]:
        """The options that were given, as keyword arguments of `read_instance`."""
        given = self.model_dump(include=set(_OptionKeys.model_fields), exclude_none=True)
        if (capacity := given.get("capacity")) is not None:
            numbers = capacity if isinstance(capacity, list) else [capacity]
            given["capacity"] = parse_capacity(",".join(map(str, numbers)))
        return given


class _Top(_OptionKeys):
    """The keys at the top of the file, apart from the settings."""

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


class _Set(_OptionKeys):
    """The keys of one entry of `instances`."""

    files: Name
    type: Name | None = None


class _Config(_OptionKeys):
    """The keys of one [[config]] table, apart from the settings."""

    name: Name | None = None
    reference: bool = False
    group: str = ""
    published: dict[str, int | float | str] = {}


KeysModel = TypeVar("KeysModel", bound=_OptionKeys)


def read_study(path: FilePath, *, quick: bool = False) -> Study:
    """Read a study file. With `quick`, read its quick form."""
    return parse_study(read_file(path, MAX_TOML_BYTES), PurePath(path).name, quick=quick)


def parse_study(data: bytes, name: str, *, quick: bool = False) -> Study:
    """Read the content of a study file. Errors call the file `name`.

    With `quick`, the keys of the table [quick] replace those at the top of the file.
    """
    content = read_toml(data, name)
    if content.get("format", FORMAT) != FORMAT:
        raise InputError(f"{name} is not a study: its format is {quoted(str(content['format']))}.")
    require_version(content.get("version", VERSION), VERSION, name)
    if quick and not isinstance(content.get("quick"), dict):
        raise InputError(f"{name} has no quick form: it has no table [quick].")

    with _errors_at(name):
        quick_keys = content["quick"] if quick else {}
        content = _with_underscores(content) | _with_underscores(quick_keys)
        top, defaults = _split_keys(_Top, content)
        _settings(defaults)
        _require_distinct(top.seeds, "The seed")
        _require_measures(top.measures or ())
        options = top.options
    sets: list[InstanceSet] = []
    for number, entry in enumerate(top.instances, 1):
        with _errors_at(f"{name}, instances, entry {number}"):
            sets += _instance_sets(entry, options)
    configs = []
    for number, entry in enumerate(top.config, 1):
        with _errors_at(f"{name}, config {number}"):
            configs.append(_config(entry, defaults))
    with _errors_at(name):
        _require_distinct([config.info.name for config in configs], "The configuration name")
        compared = [config.settings for config in configs if not config.info.reference]
        if not compared:
            raise InputError("Every configuration is a reference, so there is nothing to compare.")
    title = top.title or PurePath(name).stem
    if quick:
        title += " (quick form)"
    return Study(
        title=title,
        description=" ".join(top.description.split()),
        instances=tuple(sets),
        configs=tuple(configs),
        seeds=tuple(top.seeds),
        measures=tuple(dict.fromkeys(top.measures or default_measures(compared))),
        group_by=top.group_by,
    )


def _instance_sets(entry: Any, defaults: Options) -> Iterator[InstanceSet]:
    """Yield the sets of one entry of `instances`.

    A list for `first` gives a set for each number.
    """
    entry = {"files": entry} if isinstance(entry, str) else entry
    if not isinstance(entry, dict):
        raise InputError('It must be a path in quotes, or a table such as {files = "*.txt"}.')
    firsts = entry.get("first")
    if not (isinstance(firsts, list) and firsts):
        firsts = [firsts]
    for first in firsts:
        keys, _ = _split_keys(_Set, entry | {"first": first}, with_settings=False)
        yield InstanceSet(keys.files, {**defaults, **keys.options}, keys.type)


def _config(entry: dict[str, Any], defaults: dict[str, Any]) -> StudyConfig:
    """Read a [[config]] table. Of the `defaults`, a reference inherits only the time limit."""
    keys, own_settings = _split_keys(_Config, entry)
    published = {name.replace("_", "-"): figure for name, figure in keys.published.items()}
    _require_measures(published)
    settings = _settings(own_settings if keys.reference else defaults | own_settings)
    if keys.reference and "time_limit" not in own_settings and "time_limit" in defaults:
        settings = settings.replace(time_limit=defaults["time_limit"])
    default_name = ", ".join(
        f"{key}={value}" for key, value in (own_settings | keys.options).items()
    )
    info = ConfigInfo(
        keys.name or default_name or settings.method, keys.reference, keys.group, published
    )
    return StudyConfig(info, settings, keys.options)


def _settings(choices: dict[str, Any]) -> Settings:
    """Return validated settings.

    They default to one thread, so that parallel runs are timed fairly.
    """
    settings = Settings(**{"threads": 1, **choices})
    for key, value in choices.items():
        if isinstance(value, bool) and not isinstance(getattr(settings, key), bool):
            raise InputError(f"The {key.replace('_', ' ')} cannot be {str(value).lower()}.")
    require_known_names(settings)
    return settings


def _split_keys(
    model: type[KeysModel], table: dict[str, Any], *, with_settings: bool = True
) -> tuple[KeysModel, dict[str, Any]]:
    """Split a table into the validated keys of `model` and the keys that are settings."""
    table = _with_underscores(table)
    settings = Settings.model_fields.keys() - {"seed"} if with_settings else set()
    for key in table.keys() - model.model_fields.keys() - settings:
        if key == "seed":
            raise InputError("Give the seeds as a list at the top of the file: seeds = [0, 1].")
        if key in _Top.model_fields:
            raise InputError(f"The key {quoted(key)} belongs above the first table of the file.")
        similar = get_close_matches(key.lower(), [*model.model_fields, *settings], n=1)
        guess = f" Did you mean {similar[0]}?" if similar else ""
        raise InputError(f"There is no key {quoted(key)}.{guess}")
    try:
        keys = model.model_validate({k: v for k, v in table.items() if k not in settings})
    except ValidationError as error:
        where, cause = damage_in(error)
        cause = "This key is missing" if cause == "Field required" else cause
        raise InputError(f"{where.partition('.')[0]}: {cause}.") from None
    return keys, {key: value for key, value in table.items() if key in settings}


def _with_underscores(table: dict[str, Any]) -> dict[str, Any]:
    """Replace the hyphens in the keys, since a key may be spelt like its command-line flag."""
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
def _errors_at(place: str) -> Iterator[None]:
    """Put `place` before the message of any InputError."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
