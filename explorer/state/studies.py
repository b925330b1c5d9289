"""The studies that the Compare page offers: the visitor's own, the papers', and finished ones."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache, partial
from pathlib import Path, PurePath
from typing import Any

from engine.errors import InputError
from engine.formats.files import read_file
from engine.formats.sizes import MAX_FILE_BYTES
from engine.problem.features import ARC_FEATURES
from engine.problem.instance import Instance
from engine.runs.settings import Settings
from engine.studies.cases import Case, find_cases, type_of
from engine.studies.design import StudyDesign
from engine.studies.jobs import StudyJob, expand_jobs
from engine.studies.results import StudyResults, parse_results
from engine.studies.study_file import VERSION, Options, parse_study, read_study
from explorer.state.comparison import configurations_of, letter, names_of
from explorer.state.link_values import short
from explorer.state.sources import DataFolder, Source, open_sample
from explorer.state.upload_store import BrowserUploads
from explorer.state.view import OWN_STUDY
from explorer.state.workspace import Workspace
from sample_data import SAMPLES
from sample_data.studies import STUDIES

UPLOADED = "upload"
"""The name of the uploaded results in a link."""
FILE_PREFIX = "file:"
"""In a link, the prefix of a study or an instance from the data folder."""
UPLOAD_PREFIX = "upload:"
"""In a link, the prefix of an uploaded instance."""
MAX_RUNS = 240
DEFAULT_INSTANCES = ("tiny", "classroom", "single-pickups-20", "capacitated-20", "normal-long-35")
DEFAULT_GENERAL_INSTANCES = ("soft-windows", "timed", "three-depots", "two-depots")


@dataclass(frozen=True)
class RunnableStudy:
    """A study that the page can run: its design, and a job for each run."""

    design: StudyDesign
    jobs: Sequence[StudyJob]
    text: str
    """The content of its study file."""


def study_titles(folder: DataFolder, uploads: BrowserUploads) -> dict[str, str]:
    """Return the title of each study that can be chosen, by its name in a link."""
    titles = {OWN_STUDY: "Your configurations"}
    if uploads.study:
        titles[UPLOADED] = f"Uploaded: {uploads.study[0]}"
    for name in folder.studies:
        parent = PurePath(name).parent.as_posix().strip(".")
        titles[FILE_PREFIX + name] = f"Finished: {parent or name}"
    return titles | {name: _title(name) for name in STUDIES}


def instance_titles(folder: DataFolder, uploads: BrowserUploads) -> dict[str, str]:
    """Return the title of each instance that a study can use, by its name in a link."""
    titles = {name: name for name in SAMPLES} | {FILE_PREFIX + name: name for name in folder.names}
    return titles | {UPLOAD_PREFIX + name: f"{name} (uploaded)" for name in uploads.names}


def instances_of(workspace: Workspace) -> tuple[str, ...]:
    """Return the names of the instances of the visitor's own study, or a default selection."""
    if workspace.view.over is not None:
        return workspace.view.over
    return (
        DEFAULT_INSTANCES
        if workspace.choices.instance.features <= ARC_FEATURES
        else DEFAULT_GENERAL_INSTANCES
    )


def chosen_study(workspace: Workspace, folder: DataFolder) -> RunnableStudy | StudyResults:
    """Return the study that the view names. Raise InputError if there is none to show."""
    name = workspace.view.study
    if name in STUDIES:
        return _quick_form(name)
    if name == OWN_STUDY:
        configurations = configurations_of(workspace.view, workspace.choices)
        sources = tuple(
            _source(each, folder, workspace.uploads) for each in instances_of(workspace)
        )
        return _own_study(configurations, sources, workspace.view.seeds)
    if name == UPLOADED and workspace.uploads.study:
        return uploaded_results(*workspace.uploads.study)
    if name.startswith(FILE_PREFIX) and name.removeprefix(FILE_PREFIX) in folder.studies:
        path = folder.path(name.removeprefix(FILE_PREFIX))
        return _stored_results(path, _file_version(path))
    if name == UPLOADED:
        raise InputError("A link cannot carry uploaded results: upload them again.")
    raise InputError(f"There is no study called {short(name)!r}.")


@lru_cache(maxsize=4)
def uploaded_results(name: str, content: bytes) -> StudyResults:
    """Parse the uploaded results of a study. Raise InputError if they are malformed."""
    return parse_results(content, name)


@lru_cache(maxsize=4)
def _stored_results(path: Path, _file_version: object) -> StudyResults:
    return parse_results(read_file(path, MAX_FILE_BYTES), path.name)


def _file_version(path: Path) -> object:
    """Return a cache key that changes with the file, to which a running study keeps adding."""
    status = path.stat()
    return status.st_mtime_ns, status.st_size


@cache
def _title(name: str) -> str:
    return read_study(STUDIES[name]).title.replace(" et al.", "")


@cache
def _quick_form(name: str) -> RunnableStudy:
    """Return the quick form of a built-in study, which runs on the samples."""
    study = read_study(STUDIES[name], quick=True)
    cases = find_cases(study, [], {name: sample.path for name, sample in SAMPLES.items()})
    return RunnableStudy(*expand_jobs(study, cases), STUDIES[name].read_text(encoding="utf-8"))


def _source(name: str, folder: DataFolder, uploads: BrowserUploads) -> Source:
    if name.startswith(UPLOAD_PREFIX):
        return uploads.open(name.removeprefix(UPLOAD_PREFIX))
    if name.startswith(FILE_PREFIX):
        name = name.removeprefix(FILE_PREFIX)
        return _open_cached(folder, name, _file_version(folder.path(name)))
    return _open_cached(None, name, None)


@lru_cache(maxsize=64)
def _open_cached(folder: DataFolder | None, name: str, _file_version: object) -> Source:
    return open_sample(name) if folder is None else folder.open(name)


@lru_cache(maxsize=16)
def _own_study(
    configurations: tuple[Settings, ...], sources: tuple[Source, ...], seeds: int
) -> RunnableStudy:
    """Build the visitor's study from a study file, so that the command repeats exactly its runs."""
    if not sources:
        raise InputError("Choose the instances of the study, in the sidebar.")
    count = len(configurations) * len(sources) * seeds
    if count > MAX_RUNS:
        raise InputError(
            f"That would be {count:,} runs, and the page allows at most {MAX_RUNS}. "
            "Run a larger study with the command `mpdptw study`."
        )
    text = _study_text(configurations, sources, seeds)
    stems = [source.file.stated.name for source in sources]
    cases = []
    for stem, source in zip(stems, sources, strict=True):
        name = stem if stems.count(stem) == 1 else f"{source.name} ({source.kind})"
        cases.append(Case(name, type_of(stem), partial(_unchanged_instance, source)))
    return RunnableStudy(*expand_jobs(parse_study(text.encode(), "study.toml"), cases), text)


def _unchanged_instance(source: Source, _: Options) -> Instance:
    return source.file.instance()


def _study_text(configurations: Sequence[Settings], sources: Sequence[Source], seeds: int) -> str:
    """Return the TOML file of a study with these configurations, instances and number of seeds."""

    def line(key: str, value: Any) -> str:
        return f"{key} = {json.dumps(value, ensure_ascii=False)}"

    def entry(source: Source) -> str:
        flags = list(zip(source.flags[::2], source.flags[1::2], strict=True))
        values: dict[str, Any] = {flag[2:].replace("-", "_"): value for flag, value in flags}
        if "column" in values:
            values["column"] = [value for flag, value in flags if flag == "--column"]
        keys = [line("files", source.argument), *(line(*item) for item in values.items())]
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
