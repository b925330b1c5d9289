"""The instances of a study: finding their files, naming them, and determining their types."""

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
from engine.formats.archives import NOT_INSTANCES, is_hidden
from engine.formats.instance_file import InstanceFile
from engine.formats.instances import open_instance
from engine.formats.read_options import ReadOptions
from engine.problem.instance import Instance
from engine.problem.options import InstanceOptions
from engine.studies.results import DERIVED, FILE_NAME
from engine.studies.study_file import InstanceSet, Options, Study


@dataclass(frozen=True)
class Case:
    """One instance of a study. Its file is read only when `instance` is called."""

    name: str
    type: str
    instance: Callable[[Options], Instance]
    """Returns the instance under a configuration's options, or raises InputError if it cannot."""


def type_of(name: str) -> str:
    """Return the type under which the papers group an instance of this name.

    It is n_4_25 for n_4_25_1, lc1 for lc101, a for a2-16 and AA for AA30.3.
    """
    if match := re.fullmatch(r"(l(?:c|r|rc)[12])\d\d|(.+)_\d+", name, re.IGNORECASE):
        return match[1] or match[2]
    return re.sub(r"[-_. \d]+$", "", name) or name


def find_cases(
    study: Study,
    folders: Sequence[Path],
    named: Mapping[str, Path] | None = None,
    on_note: Callable[[str], None] = lambda note: None,
) -> list[Case]:
    """Return the instances that the study's patterns match.

    A pattern is tried in each of the folders in turn, and last among the `named` files. `on_note`
    receives the readers' notes on each file.
    """

    @cache
    def read(path: Path, read_options: ReadOptions, matrix: Path | None) -> InstanceFile:
        file = open_instance(path, read_options, matrix)
        for note in file.notes:
            on_note(f"{path.name}: {note}")
        return file

    def instance(path: Path, set_options: Options, config_options: Options) -> Instance:
        options = {**set_options, **config_options}
        read_options = ReadOptions.of(options)
        for name in vars(read_options):
            options.pop(name, None)
        if (matrix := options.pop("matrix", None)) is not None:
            matrix = _matches(matrix, folders, {})[0]
        return read(path, read_options, matrix).instance(InstanceOptions(**options))

    # A file that several patterns match with the same options counts only once.
    distinct = {}
    for instance_set in study.instances:
        for path in _matches(instance_set.pattern, folders, named or {}):
            distinct[path.resolve(), repr(sorted(instance_set.options.items()))] = (
                path,
                instance_set,
            )
    found = list(distinct.values())
    return [
        Case(
            name,
            instance_set.type or type_of(path.stem),
            partial(instance, path, instance_set.options),
        )
        for name, (path, instance_set) in zip(_unique_names(found), found, strict=True)
    ]


def only(cases: Sequence[Case], patterns: Sequence[str]) -> list[Case]:
    """Return the cases whose names match one of the patterns. Each pattern must match some case."""
    for pattern in patterns:
        if not any(fnmatchcase(case.name, pattern) for case in cases):
            raise InputError(
                f"No instance of the study has a name like {pattern!r}. "
                f"The first is called {cases[0].name!r}."
            )
    return [case for case in cases if any(fnmatchcase(case.name, p) for p in patterns)]


def _matches(pattern: str, folders: Sequence[Path], named: Mapping[str, Path]) -> list[Path]:
    """Return the files that a path, folder or glob pattern matches in the first place with any."""
    for folder in folders:
        path = folder / os.path.expanduser(pattern)
        if os.path.isfile(path):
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
    """Return False for a study's own files, and for other files that are not instances."""
    is_output = path.name in (FILE_NAME, *DERIVED) and path.with_name(FILE_NAME).exists()
    is_other = is_hidden(path.name) or path.suffix.lower() in {*NOT_INSTANCES, ".toml"}
    return not is_output and not is_other


def _in_natural_order(name: str) -> list[str]:
    """Return a sort key that puts file2 before file10."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", name)]


def _unique_names(found: Sequence[tuple[Path, InstanceSet]]) -> list[str]:
    """Name each instance after its file, as `mpdptw solve` does.

    Instances that would share a name get more of their path, or their options, added to it.
    """

    def candidates(path: Path, instance_set: InstanceSet) -> list[str]:
        first = f"/{instance_set.options['first']}" if "first" in instance_set.options else ""
        options = "".join(f", {k}={v}" for k, v in instance_set.options.items() if k != "first")
        stems = path.stem, path.name, f"{path.resolve().parent.name}/{path.stem}"
        plain = [stem + first for stem in stems]
        return [*plain, plain[0] + options, path.as_posix() + first + options]

    all_candidates = [candidates(*instance_set) for instance_set in found]
    counts = [Counter(level) for level in zip(*all_candidates, strict=True)]
    return [
        next((n for n, count in zip(names, counts, strict=True) if count[n] == 1), names[-1])
        for names in all_candidates
    ]
