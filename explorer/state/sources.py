"""Where instances come from: the samples, the generator, the --data folder, and uploads."""

import os
import re
import threading
from collections.abc import Container, Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path, PurePosixPath
from typing import Literal

from engine.errors import InputError
from engine.formats.archives import NOT_INSTANCES, is_hidden
from engine.formats.detect import parse_instance
from engine.formats.files import read_file
from engine.formats.instance_file import InstanceFile
from engine.formats.instance_format import LineFormat
from engine.formats.instances import encode_instance
from engine.formats.json_instance import format_json_instance
from engine.formats.parts import SeveralPartsError
from engine.formats.read_options import ReadOptions
from engine.formats.sizes import MAX_FILE_BYTES, MAX_TOML_BYTES
from engine.formats.tables.table_error import (
    NO_PREVIEW,
    TableError,
    no_coordinates_error,
    previewing,
)
from engine.formats.tables.workbook import read_sheets
from engine.formats.toml_text import read_toml
from engine.formats.travel_times import parse_times, with_times
from engine.generate.derive import derive_instance
from engine.generate.recipe import Recipe
from engine.problem.instance import Instance
from engine.studies.results import DERIVED
from explorer.jobs.limits import VisitorLimits
from explorer.state.control_names import options_named
from explorer.state.reading import RawFile, Reading, UnclearFileError
from sample_data import SAMPLES

MAX_FILES = 5000
LESSON_SUFFIX = ".toml"
RESULTS_SUFFIX = ".jsonl"
PLAN_SUFFIX = ".sol"

MAX_GENERATED_STOPS = 1000

_READING = threading.Semaphore(2)
"""Limits how many uploads are read at once, since each may briefly need much memory."""

SourceKind = Literal["sample", "generated", "file", "upload"]


@dataclass(frozen=True)
class Source:
    """An instance file that has been read, and how a link and a command refer to it."""

    kind: SourceKind
    """Where it came from. This is also the link parameter that holds `name`."""
    name: str
    file: InstanceFile = field(repr=False)
    argument: str
    """The FILE argument with which `mpdptw solve` reads it."""
    flags: tuple[str, ...] = ()
    """The other arguments that the command needs in order to read the same instance."""
    size: int = 0
    """The approximate size of `file` in bytes, if it is an upload."""
    reading: Reading | None = field(default=None, compare=False, repr=False)
    """What it was read from, so that it can be read again with other options."""

    @property
    def is_users_file(self) -> bool:
        """Whether it is an upload or a file of the data folder."""
        return self.kind in ("upload", "file")

    @property
    def can_be_reopened(self) -> bool:
        """Whether it is a user's file, of a kind whose options can change what is read."""
        if not (self.is_users_file and self.reading):
            return False
        is_benchmark = isinstance(self.file.format, LineFormat)
        return bool(is_benchmark or self.file.preview or self.reading.matrix)


def open_sample(name: str) -> Source:
    """Return the sample of this name. Raise InputError if there is none."""
    if name not in SAMPLES:
        raise InputError(f"There is no sample called {name!r}.")
    return _open_path("sample", name, SAMPLES[name].path)


@lru_cache(maxsize=32)
def open_generated(text: str) -> Source:
    """Generate the instance of a recipe.

    It is encoded and parsed again, so that it equals the file that `mpdptw generate` would write.
    """
    recipe = Recipe.parse(text)
    if recipe.stops > MAX_GENERATED_STOPS:
        raise InputError(f"The explorer generates at most {MAX_GENERATED_STOPS:,} stops.")
    instance = recipe.instance()
    content = encode_instance(instance, recipe.format)
    name = instance.name + recipe.suffix
    reading = Reading(name, RawFile(name, content))
    return Source("generated", str(recipe), _parse(reading), name, reading=reading)


def open_upload(name: str, content: bytes, part: str | None = None) -> Source:
    """Read an uploaded file, or one `part` of a file that holds several instances."""
    return open_reading(Reading(name, RawFile(name, content), ReadOptions(part)))


def open_reading(reading: Reading) -> Source:
    """Read a file with its options and its matrix, and return it as an upload.

    Raise UnclearFileError if it is refused and other options may help.
    """
    with _READING:
        file = _parse(reading)
    size = _estimated_size(file.stated)
    if reading.options.part is None:
        size = max(size, len(reading.file.content))
    return Source("upload", reading.name, file, reading.argument, reading.flags, size, reading)


def with_uploaded_times(source: Source, name: str, content: bytes) -> Source:
    """Return the source with an uploaded travel-time matrix, in place of any earlier one.

    The result counts as an upload, wherever the instance came from.
    """
    assert source.reading is not None
    return open_reading(replace(source.reading, matrix=RawFile(name, content)))


def sheets_of(workbook: RawFile) -> tuple[str, ...]:
    """Return the titles of the sheets. Raise InputError if the file is not a workbook."""
    with _READING:
        return tuple(read_sheets(workbook.content, workbook.name))


def require_within_limits(source: Source, limits: VisitorLimits) -> Source:
    """Return the source. Raise InputError if it is an upload with more stops than allowed."""
    if source.kind == "upload" and len(source.file.stated.locations) > limits.stops + 1:
        raise InputError(
            f"{source.name} has more than {limits.stops:,} stops, "
            "which is the limit on this server."
        )
    return source


def stored_bytes(sources: Iterable[Source], other_files: Iterable[RawFile] = ()) -> int:
    """Estimate the memory that sources and files take. Content that they share counts once."""
    total = 0
    files = list(other_files)
    for source in sources:
        total += source.size
        files += source.reading.files if source.reading else ()
    return total + sum({id(file.content): len(file.content) for file in files}.values())


def _open_path(kind: SourceKind, name: str, path: Path) -> Source:
    reading = Reading(name, RawFile(path.name, read_file(path, MAX_FILE_BYTES)))
    return Source(kind, name, _parse(reading), name, reading=reading)


def _parse(reading: Reading) -> InstanceFile:
    """Read the file and its matrix, as `open_instance` does for the command."""
    options, matrix = reading.options, reading.matrix
    try:
        file = parse_instance(reading.file.content, reading.file.name, options)
        preview = file.preview or NO_PREVIEW
        if matrix:
            with previewing(preview):
                times = parse_times(matrix.content, matrix.name, options.encoding)
                return with_times(file, times, options)
        if file.needs_matrix:
            raise no_coordinates_error(reading.file.name, preview)
        return file
    except SeveralPartsError:
        raise
    except InputError as error:
        has_columns = isinstance(error, TableError) and error.preview.titles
        if has_columns or options_named(str(error)):
            raise UnclearFileError(reading, error) from None
        raise


@lru_cache(maxsize=8)
def open_derived(base: Instance, stops: int, windows: str, longest: int, seed: int) -> Source:
    """Derive an MPDPTW instance from a Li & Lim instance, and return it as an upload."""
    derived = derive_instance(base, stops, windows=windows, longest=longest, seed=seed).instance
    return open_upload(f"{base.name}-{derived.name}.txt", encode_instance(derived, "mpdptw"))


def _estimated_size(instance: Instance) -> int:
    """Estimate the size in bytes of the instance's file, uncompressed."""
    count = len(instance.locations)
    matrix_bytes = 0 if instance.matrix is None else 4 * count**2
    return 60 * count + matrix_bytes


def open_edited(instance: Instance, taken: Container[str] = ()) -> Source:
    """Return an edited instance as if it had been uploaded, under a name that is not `taken`."""
    stem = re.sub(r"-edited(-\d+)?$", "", instance.name) + "-edited"
    name = f"{stem}.json"
    number = 1
    while name in taken:
        number += 1
        name = f"{stem}-{number}.json"
    return open_upload(name, format_json_instance(instance).encode())


class DataFolder:
    """The files under a folder, by their relative paths. No other file can be opened through it.

    `names` lists the instances, `lessons` the lesson files, `studies` the results of studies, and
    `plans` the plan files.
    """

    def __init__(self, folder: Path | None) -> None:
        self.root = folder.resolve() if folder else None
        found, plans = self._list(self.root) if self.root else ([], [])
        self.plans = tuple(plans)
        self.studies = tuple(name for name in found if name.lower().endswith(RESULTS_SUFFIX))
        study_outputs = {
            str(PurePosixPath(s).with_name(name)) for s in self.studies for name in DERIVED
        }
        toml_files = [name for name in found if name.lower().endswith(LESSON_SUFFIX)]
        self.lessons = tuple(name for name in toml_files if not self._is_study_file(name))
        others = {*self.studies, *study_outputs, *toml_files}
        self.names = tuple(name for name in found if name not in others)

    def open(self, name: str) -> Source:
        """Read the instance with this relative path."""
        return _open_path("file", name, self.path(name))

    def path(self, name: str) -> Path:
        """Return the path of a listed file. Raise InputError for any other name."""
        return self._path_among((*self.names, *self.lessons, *self.studies), name)

    def plan_path(self, name: str) -> Path:
        """Return the path of a listed plan file. Raise InputError for any other name."""
        return self._path_among(self.plans, name)

    def plans_beside(self, source: Source) -> list[str]:
        """Return the plan files that are named after an instance of this folder, and lie beside it.

        For `a.txt` they are `a.sol`, and names like `a.best.sol` unless `a.best.txt` exists.
        """
        if source.kind != "file":
            return []
        stem = _without_suffix(source.name)
        folder = PurePosixPath(source.name).parent
        found = [name for name in self.plans if name.startswith(f"{stem}.")]
        rivals = {_without_suffix(name) for name in self.names if name.startswith(f"{stem}.")}
        return [
            name
            for name in sorted(found, key=len)
            if PurePosixPath(name).parent == folder and _without_suffix(name) not in rivals - {stem}
        ]

    def _path_among(self, listed: Container[str], name: str) -> Path:
        # Only listed names are accepted, so no way of writing a path can leave the folder.
        if self.root is None:
            raise InputError(f"The file {name!r} is in a data folder, and none was given.")
        path = self.root / name
        if name not in listed or not _is_file_inside(path, self.root):
            raise InputError(f"There is no file {name!r} in the data folder.")
        return path

    def _is_study_file(self, name: str) -> bool:
        """Return whether a TOML file describes a study, and not a lesson."""
        with suppress(InputError):
            content = read_toml(read_file(Path(str(self.root), name), MAX_TOML_BYTES), name)
            return "instances" in content and "step" not in content
        return False

    @staticmethod
    def _list(folder: Path) -> tuple[list[str], list[str]]:
        """Return the files that may be instances, lessons or studies, and the plan files."""
        names: list[str] = []
        plans: list[str] = []
        for parent, children, files in os.walk(folder):
            children[:] = sorted(child for child in children if not is_hidden(child))
            for file_name in sorted(files):
                if is_hidden(file_name):
                    continue
                path = Path(parent, file_name)
                name = path.relative_to(folder).as_posix()
                is_plan = path.suffix.lower() == PLAN_SUFFIX
                is_wanted = is_plan or path.suffix.lower() not in NOT_INSTANCES
                if is_wanted and name.isprintable() and _is_file_inside(path, folder):
                    (plans if is_plan else names).append(name)
            if len(names) >= MAX_FILES:
                break
        return names[:MAX_FILES], plans[:MAX_FILES]


def _without_suffix(name: str) -> str:
    return name.removesuffix(PurePosixPath(name).suffix)


def _is_file_inside(path: Path, folder: Path) -> bool:
    """Return whether the path is a file in the folder, after following symbolic links."""
    return os.path.isfile(path) and path.resolve().is_relative_to(folder)
