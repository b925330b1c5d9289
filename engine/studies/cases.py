"""The instances of a study: finding their files, naming them, and telling their types."""

import glob
import os
import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cache, partial
from pathlib import Path

from engine.errors import InputError
from engine.formats.archives import NOT_INSTANCES
from engine.formats.detect import Reading
from engine.formats.instance_file import InstanceFile
from engine.formats.instances import open_instance
from engine.problem.instance import Instance
from engine.problem.options import InstanceOptions
from engine.studies.results import DERIVED, FILE_NAME
from engine.studies.study_file import InstanceSet, Options, Study


@dataclass(frozen=True)
class Case:
    name: str
    type: str
    instance: Callable[[Options], Instance]
    """Under a configuration's instance options. Raises InputError if there can be none."""


def type_of(name: str) -> str:
    """n_4_25 for n_4_25_1, lc1 for lc101, a for a2-16 and AA for AA30.3, as in the papers."""
    if match := re.fullmatch(r"(l(?:c|r|rc)[12])\d\d|(.+)_\d+", name, re.IGNORECASE):
        return match[1] or match[2]
    return re.sub(r"[-_. \d]+$", "", name) or name


def find_cases(
    study: Study,
    folders: Sequence[Path],
    named: Mapping[str, Path] | None = None,
    on_note: Callable[[str], None] = lambda note: None,
) -> list[Case]:
    """A pattern is tried in each of the folders in turn, and last among the `named` files."""

    @cache
    def read(path: Path, reading: Reading, matrix: Path | None) -> InstanceFile:
        file = open_instance(path, reading, matrix)
        for note in file.notes:
            on_note(f"{path.name}: {note}")
        return file

    def instance(path: Path, own: Options, more: Options) -> Instance:
        options = {**own, **more}
        reading = Reading(options.pop("part", None), options.pop("encoding", None))
        if (matrix := options.pop("matrix", None)) is not None:
            matrix = _matches(matrix, folders, {})[0]
        return read(path, reading, matrix).instance(InstanceOptions(**options))

    found = {
        (path.resolve(), repr(sorted(each.options.items()))): (path, each)
        for each in study.instances
        for path in _matches(each.pattern, folders, named or {})
    }.values()
    return [
        Case(name, each.type or type_of(path.stem), partial(instance, path, each.options))
        for name, (path, each) in zip(_names(list(found)), found, strict=True)
    ]


def only(cases: Sequence[Case], patterns: Sequence[str]) -> list[Case]:
    """Those whose names match one of the patterns, each of which must match some."""
    for pattern in patterns:
        if not any(fnmatchcase(case.name, pattern) for case in cases):
            raise InputError(
                f"No instance of the study has a name like {pattern!r}. "
                f"The first is called {cases[0].name!r}."
            )
    return [case for case in cases if any(fnmatchcase(case.name, p) for p in patterns)]


def _matches(pattern: str, folders: Sequence[Path], named: Mapping[str, Path]) -> list[Path]:
    for folder in folders:
        if os.path.isfile(path := folder / os.path.expanduser(pattern)):
            return [path]
        within = os.path.join(glob.escape(pattern), "*") if os.path.isdir(path) else pattern
        names = glob.glob(os.path.expanduser(within), root_dir=folder, recursive=True)
        paths = [folder / name for name in sorted(names, key=_in_natural_order)]
        if paths := [p for p in paths if p.is_file() and _could_be_instance(p)]:
            return paths
    if pattern in named:
        return [named[pattern]]
    places = " or ".join(dict.fromkeys(str(folder.resolve()) for folder in folders))
    where = f" in {places}" if places and not os.path.isabs(pattern) else ""
    raise InputError(f"No instance matches {pattern!r}{where}.")


def _could_be_instance(path: Path) -> bool:
    is_output = path.name in (FILE_NAME, *DERIVED) and path.with_name(FILE_NAME).exists()
    return not is_output and path.suffix.lower() not in {*NOT_INSTANCES, ".toml"}


def _in_natural_order(name: str) -> list[str]:
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", name)]


def _names(found: Sequence[tuple[Path, InstanceSet]]) -> list[str]:
    """That of the file, as in `mpdptw solve`. Namesakes get more of their path or their options."""

    def candidates(path: Path, each: InstanceSet) -> list[str]:
        first = f"/{each.options['first']}" if "first" in each.options else ""
        options = "".join(f", {k}={v}" for k, v in each.options.items() if k != "first")
        stems = path.stem, path.name, f"{path.resolve().parent.name}/{path.stem}"
        plain = [stem + first for stem in stems]
        return [*plain, plain[0] + options, path.as_posix() + first + options]

    every = [candidates(*each) for each in found]
    counts = [Counter(level) for level in zip(*every, strict=True)]
    return [
        next((n for n, count in zip(names, counts, strict=True) if count[n] == 1), names[-1])
        for names in every
    ]
