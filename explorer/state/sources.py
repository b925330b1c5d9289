"""Where instances come from: the samples, the generator, the --data folder, and uploads."""

import os
import re
import threading
from collections.abc import Container
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import count
from pathlib import Path, PurePosixPath
from typing import Literal

from engine.errors import InputError
from engine.formats.archives import NOT_INSTANCES
from engine.formats.detect import Reading, parse_instance
from engine.formats.files import read_file
from engine.formats.instance_file import InstanceFile
from engine.formats.instances import encode_instance, open_instance
from engine.formats.own import format_own
from engine.formats.sizes import LARGEST_TOML
from engine.formats.toml_text import read_toml
from engine.formats.travel_times import parse_times, with_times
from engine.generate.derive import derive_instance
from engine.generate.recipe import Recipe
from engine.problem.instance import Instance
from engine.studies.results import DERIVED
from sample_data import SAMPLES

MOST_FILES = 5000
LESSON_SUFFIX, RESULTS_SUFFIX = ".toml", ".jsonl"

MOST_GENERATED_STOPS = 1000

_READING = threading.Semaphore(2)
"""So many uploads are read at once, since each may take much memory for a moment."""

Kind = Literal["sample", "generated", "file", "upload"]


@dataclass(frozen=True)
class Source:
    kind: Kind
    """Also the parameter that holds `name` in a link."""
    name: str
    file: InstanceFile = field(repr=False)
    argument: str
    """What `mpdptw solve` takes as its FILE."""
    flags: tuple[str, ...] = ()
    """And what else it needs to read the same."""
    size: int = 0
    """Of an upload, in bytes."""


def open_sample(name: str) -> Source:
    if name not in SAMPLES:
        raise InputError(f"There is no sample called {name!r}.")
    return Source("sample", name, open_instance(SAMPLES[name].path), name)


@lru_cache(maxsize=32)
def open_generated(text: str) -> Source:
    """Through the text of its file, so that it is what `mpdptw generate` would write."""
    recipe = Recipe.parse(text)
    if recipe.stops > MOST_GENERATED_STOPS:
        raise InputError(f"The explorer generates at most {MOST_GENERATED_STOPS:,} stops.")
    instance = recipe.instance()
    content, name = encode_instance(instance, recipe.format), instance.name + recipe.suffix
    return Source("generated", str(recipe), parse_instance(content, name), name)


def open_upload(name: str, content: bytes, part: str | None = None) -> Source:
    with _READING:
        file = parse_instance(content, name, Reading(part))
    if part is None:
        return Source("upload", name, file, name, size=max(len(content), _size(file.stated)))
    return Source("upload", f"{name}/{part}", file, name, ("--part", part), _size(file.stated))


def with_uploaded_times(source: Source, name: str, content: bytes) -> Source:
    """It counts as an upload, wherever the instance came from."""
    with _READING:
        file = with_times(source.file, parse_times(content, name))
    had_times = "--matrix" in source.flags
    title = source.name.rpartition(" + ")[0] if had_times else source.name
    flags = (*source.flags[: -2 if had_times else None], "--matrix", name)
    return Source("upload", f"{title} + {name}", file, source.argument, flags, _size(file.stated))


@lru_cache(maxsize=8)
def open_derived(base: Instance, stops: int, windows: str, longest: int, seed: int) -> Source:
    derived = derive_instance(base, stops, windows=windows, longest=longest, seed=seed).instance
    return open_upload(f"{base.name}-{derived.name}.txt", encode_instance(derived, "mpdptw"))


def _size(instance: Instance) -> int:
    """About that of its file, unpacked."""
    count = len(instance.locations)
    return 60 * count + 4 * count**2 * (instance.matrix is not None)


def open_edited(instance: Instance, taken: Container[str] = ()) -> Source:
    """As if its file had been uploaded, under a name that is not taken."""
    stem = re.sub(r"-edited(-\d+)?$", "", instance.name) + "-edited"
    names = (f"{stem}{f'-{number}' * (number > 1)}.json" for number in count(1))
    return open_upload(next(n for n in names if n not in taken), format_own(instance).encode())


class DataFolder:
    """The files under a folder, by their relative paths. No other file can be opened through it."""

    def __init__(self, folder: Path | None) -> None:
        self.root = folder.resolve() if folder else None
        found = self._list(self.root) if self.root else []
        self.studies = tuple(name for name in found if name.lower().endswith(RESULTS_SUFFIX))
        beside = {str(PurePosixPath(s).with_name(name)) for s in self.studies for name in DERIVED}
        texts = [name for name in found if name.lower().endswith(LESSON_SUFFIX)]
        self.lessons = tuple(name for name in texts if not self._is_study_file(name))
        others = {*self.studies, *beside, *texts}
        self.names = tuple(name for name in found if name not in others)

    def open(self, name: str) -> Source:
        return Source("file", name, open_instance(self.path(name)), name)

    def path(self, name: str) -> Path:
        # A name is looked up, never interpreted, so no spelling of it can leave the folder.
        if self.root is None:
            raise InputError(f"The file {name!r} is in a data folder, and none was given.")
        path = self.root / name
        is_listed = name in (*self.names, *self.lessons, *self.studies)
        if not is_listed or not _is_file_inside(path, self.root):
            raise InputError(f"There is no file {name!r} in the data folder.")
        return path

    def _is_study_file(self, name: str) -> bool:
        with suppress(InputError):
            content = read_toml(read_file(Path(str(self.root), name), LARGEST_TOML), name)
            return "instances" in content and "step" not in content
        return False

    @staticmethod
    def _list(folder: Path) -> list[str]:
        names: list[str] = []
        for parent, children, files in os.walk(folder):
            children[:] = sorted(child for child in children if not child.startswith("."))
            for path in (Path(parent, name) for name in sorted(files) if not name.startswith(".")):
                name = path.relative_to(folder).as_posix()
                wanted = name.isprintable() and path.suffix.lower() not in NOT_INSTANCES
                if wanted and _is_file_inside(path, folder):
                    names.append(name)
            if len(names) >= MOST_FILES:
                break
        return names[:MOST_FILES]


def _is_file_inside(path: Path, folder: Path) -> bool:
    """A symbolic link counts as the file that it points to."""
    return os.path.isfile(path) and path.resolve().is_relative_to(folder)
