"""Where instances come from: the samples, the generator, the --data folder, and uploads."""

import os
import re
from collections.abc import Container
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import count
from pathlib import Path
from typing import Literal

from engine.errors import InputError
from engine.formats.instances import InstanceFile, format_instance, open_instance, parse_instance
from engine.formats.own import format_own
from engine.generate.recipe import Recipe
from engine.problem.instance import Instance
from sample_data import SAMPLES

DATA_VARIABLE = "MPDPTW_DATA"
"""The environment variable in which the server finds the folder given with --data."""
MOST_FILES = 5000
NOT_INSTANCES = frozenset({".md", ".pdf", ".sol", ".lp", ".mps", ".log", ".png", ".py", ".html"})
LESSON_SUFFIX = ".toml"

MOST_GENERATED_STOPS = 1000

Kind = Literal["sample", "generated", "file", "upload"]


@dataclass(frozen=True)
class Source:
    kind: Kind
    """Also the parameter that holds `name` in a link."""
    name: str
    file: InstanceFile = field(repr=False)
    argument: str
    """What `mpdptw solve` takes as its FILE."""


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
    content, name = format_instance(instance, recipe.format).encode(), instance.name + recipe.suffix
    return Source("generated", str(recipe), parse_instance(content, name), name)


def open_upload(name: str, content: bytes) -> Source:
    return Source("upload", name, parse_instance(content, name), name)


def open_edited(instance: Instance, taken: Container[str] = ()) -> Source:
    """As if its file had been uploaded, under a name that is not taken."""
    stem = re.sub(r"-edited(-\d+)?$", "", instance.name) + "-edited"
    names = (f"{stem}{f'-{number}' * (number > 1)}.json" for number in count(1))
    return open_upload(next(n for n in names if n not in taken), format_own(instance).encode())


class DataFolder:
    """The files under a folder, by their relative paths. No other file can be opened through it."""

    def __init__(self, folder: Path | None) -> None:
        self._folder = folder.resolve() if folder else None
        found = self._list(self._folder) if self._folder else []
        self.lessons = tuple(name for name in found if name.lower().endswith(LESSON_SUFFIX))
        self.names = tuple(name for name in found if name not in self.lessons)

    def open(self, name: str) -> Source:
        return Source("file", name, open_instance(self.path(name)), name)

    def path(self, name: str) -> Path:
        # A name is looked up, never interpreted, so no spelling of it can leave the folder.
        if self._folder is None:
            raise InputError(f"The file {name!r} is in a data folder, and none was given.")
        path = self._folder / name
        if name not in (*self.names, *self.lessons) or not _is_file_inside(path, self._folder):
            raise InputError(f"There is no file {name!r} in the data folder.")
        return path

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
