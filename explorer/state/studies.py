"""The studies that the Compare page offers: the visitor's own, the papers', and finished ones."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache, partial
from pathlib import Path, PurePath
from typing import Any

from engine.errors import InputError
from engine.formats.files import read_file
from engine.formats.sizes import LARGEST_FILE
from engine.problem.features import ARC_FEATURES
from engine.problem.instance import Instance
from engine.runs.settings import Settings
from engine.studies.cases import Case, find_cases, type_of
from engine.studies.design import Design
from engine.studies.jobs import Job, spell_out
from engine.studies.results import Results, parse_results
from engine.studies.study_file import VERSION, Options, parse_study, read_study
from explorer.state.comparison import configurations_of, letter, names_of
from explorer.state.lockers import Locker
from explorer.state.sources import DataFolder, Source, open_sample
from explorer.state.spelling import short
from explorer.state.view import OWN
from explorer.state.workspace import Workspace
from sample_data import SAMPLES
from sample_data.studies import STUDIES

UPLOADED, IN_FOLDER, AN_UPLOAD = "upload", "file:", "upload:"
"""The names of studies and their instances in a link; the last two are prefixes."""
MOST_RUNS = 240
USUAL = ("tiny", "classroom", "single-pickups-20", "capacitated-20", "normal-long-35")
USUAL_GENERAL = ("soft-windows", "timed", "three-depots", "two-depots")


@dataclass(frozen=True)
class Runnable:
    design: Design
    jobs: Sequence[Job]
    text: str
    """Of its study file."""


def study_titles(folder: DataFolder, locker: Locker) -> dict[str, str]:
    titles = {OWN: "Your configurations"}
    titles |= {UPLOADED: f"Uploaded: {locker.study[0]}"} if locker.study else {}
    for name in folder.studies:
        titles[IN_FOLDER + name] = (
            f"Finished: {PurePath(name).parent.as_posix().strip('.') or name}"
        )
    return titles | {name: _title(name) for name in STUDIES}


def instance_titles(folder: DataFolder, locker: Locker) -> dict[str, str]:
    titles = {name: name for name in SAMPLES} | {IN_FOLDER + name: name for name in folder.names}
    return titles | {AN_UPLOAD + name: f"{name} (uploaded)" for name in locker.names}


def instances_of(workspace: Workspace) -> tuple[str, ...]:
    if workspace.view.over is not None:
        return workspace.view.over
    return USUAL if workspace.choices.instance.features <= ARC_FEATURES else USUAL_GENERAL


def chosen_study(workspace: Workspace, folder: DataFolder) -> Runnable | Results:
    """Raises InputError if there is none to show."""
    name = workspace.view.study
    if name in STUDIES:
        return _quick_form(name)
    if name == OWN:
        configurations = configurations_of(workspace.view, workspace.choices)
        sources = tuple(_source(each, folder, workspace.locker) for each in instances_of(workspace))
        return _own(configurations, sources, workspace.view.seeds)
    if name == UPLOADED and workspace.locker.study:
        return uploaded_results(*workspace.locker.study)
    if name.startswith(IN_FOLDER) and name.removeprefix(IN_FOLDER) in folder.studies:
        path = folder.path(name.removeprefix(IN_FOLDER))
        return _stored_results(path, _stamp(path))
    if name == UPLOADED:
        raise InputError("A link cannot carry uploaded results: upload them again.")
    raise InputError(f"There is no study called {short(name)!r}.")


@lru_cache(maxsize=4)
def uploaded_results(name: str, content: bytes) -> Results:
    return parse_results(content, name)


@lru_cache(maxsize=4)
def _stored_results(path: Path, _stamp: object) -> Results:
    return parse_results(read_file(path, LARGEST_FILE), path.name)


def _stamp(path: Path) -> object:
    """A study that is still running adds to its file."""
    return (status := path.stat()).st_mtime_ns, status.st_size


@cache
def _title(name: str) -> str:
    return read_study(STUDIES[name]).title.replace(" et al.", "")


@cache
def _quick_form(name: str) -> Runnable:
    study = read_study(STUDIES[name], quick=True)
    cases = find_cases(study, [], {name: sample.path for name, sample in SAMPLES.items()})
    return Runnable(*spell_out(study, cases), STUDIES[name].read_text(encoding="utf-8"))


def _source(name: str, folder: DataFolder, locker: Locker) -> Source:
    if name.startswith(AN_UPLOAD):
        return locker.open(name.removeprefix(AN_UPLOAD))
    if name.startswith(IN_FOLDER):
        name = name.removeprefix(IN_FOLDER)
        return _opened(folder, name, _stamp(folder.path(name)))
    return _opened(None, name, None)


@lru_cache(maxsize=64)
def _opened(folder: DataFolder | None, name: str, _stamp: object) -> Source:
    return open_sample(name) if folder is None else folder.open(name)


@lru_cache(maxsize=16)
def _own(configurations: tuple[Settings, ...], sources: tuple[Source, ...], seeds: int) -> Runnable:
    """By way of its file, so that the command repeats exactly what the page ran."""
    if not sources:
        raise InputError("Choose the instances of the study, in the sidebar.")
    if (count := len(configurations) * len(sources) * seeds) > MOST_RUNS:
        raise InputError(
            f"That would be {count:,} runs, and the page takes {MOST_RUNS}. "
            "Run a larger study with the command `mpdptw study`."
        )
    text = _study_text(configurations, sources, seeds)
    stems = [source.file.stated.name for source in sources]
    cases = []
    for stem, source in zip(stems, sources, strict=True):
        name = stem if stems.count(stem) == 1 else f"{source.name} ({source.kind})"
        cases.append(Case(name, type_of(stem), partial(_as_is, source)))
    return Runnable(*spell_out(parse_study(text.encode(), "study.toml"), cases), text)


def _as_is(source: Source, _: Options) -> Instance:
    return source.file.instance()


def _study_text(configurations: Sequence[Settings], sources: Sequence[Source], seeds: int) -> str:
    def line(key: str, value: Any) -> str:
        return f"{key} = {json.dumps(value, ensure_ascii=False)}"

    def entry(source: Source) -> str:
        flags = zip(source.flags[::2], source.flags[1::2], strict=True)
        keys = [line("files", source.argument), *(line(flag[2:], value) for flag, value in flags)]
        return f"    {{ {', '.join(keys)} }},"

    first_seed = configurations[0].seed
    lines = [line("version", VERSION), line("title", "Your configurations")]
    lines += [line("seeds", list(range(first_seed, first_seed + seeds)))]
    lines += ["instances = [", *map(entry, sources), "]"]
    unseeded = [settings.replace(seed=0) for settings in configurations]
    for k, (name, settings) in enumerate(zip(names_of(unseeded), unseeded, strict=True)):
        lines += ["", "[[config]]", line("name", f"{letter(k)}: {name}")]
        lines += [line(*item) for item in settings.model_dump(exclude_defaults=True).items()]
    return "\n".join(lines) + "\n"
