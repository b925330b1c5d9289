"""Choosing the instance: from the list, or by an upload."""

from collections.abc import Callable
from typing import Any

from engine.errors import InputError
from engine.formats.files import read_file
from engine.formats.parts import SeveralPartsError
from engine.formats.sizes import LARGEST_FILE
from engine.problem.limits import limits_note
from engine.problem.units import units_note
from explorer.figures.markdown import plain
from explorer.figures.wording import sizes
from explorer.state.sources import Source, open_sample
from explorer.state.workspace import Workspace
from explorer.widgets import controls
from explorer.widgets.downloads import upload
from explorer.widgets.resources import data_folder
from sample_data import SAMPLES

ABOUT_UPLOADS = (
    "A table as CSV or a workbook; points as GeoJSON, GeoPackage or a zipped shapefile; a "
    "benchmark file, or a zip of many. The content tells the format. A saved run is replayed."
)


def show_instance_picker(workspace: Workspace, **look: Any) -> None:
    source, folder = workspace.choices.source, data_folder()
    titles = {f"upload:{name}": _title(name) for name in workspace.locker.names}
    titles |= {f"sample:{name}": sample.title for name, sample in SAMPLES.items()}
    titles |= {f"file:{name}": name for name in folder.names}
    current = f"{source.kind}:{source.name}"
    is_generated = source.kind == "generated"
    titles.setdefault(
        current, f"Generated ({source.file.stated.name})" if is_generated else source.name
    )

    def open_file(name: str) -> Source:
        try:
            return folder.open(name)
        except SeveralPartsError:
            return workspace.locker.read(name, read_file(folder.path(name), LARGEST_FILE))

    def pick(option: str) -> None:
        kind, _, name = option.partition(":")
        openers = {"upload": workspace.locker.open, "file": open_file, "sample": open_sample}
        if kind in openers:
            try_to_open(workspace, lambda: openers[kind](name))

    about = SAMPLES[source.name].description if source.kind == "sample" else source.name
    about = f"{plain(about)}\n\n{summary(workspace)}"
    controls.select(
        "Instance", "instance", titles, current, pick, help=about, filter_mode="contains", **look
    )


def show_upload(workspace: Workspace, label: str) -> None:
    def take(name: str, content: bytes) -> None:
        try_to_open(workspace, lambda: workspace.locker.read(name, content))

    upload(label, "upload", take, workspace.caps.upload_bytes, ABOUT_UPLOADS)


def try_to_open(workspace: Workspace, read: Callable[[], Source]) -> None:
    bundle = workspace.locker.bundle
    try:
        workspace.open(read())
    except InputError as error:
        return workspace.refuse(f"{error} The page still shows the previous instance.")
    if (new := workspace.locker.bundle) is not bundle and new is not None:
        workspace.remarks.append(
            f"{new.name} holds {len(new.parts):,} instances. They are all in the list of instances."
        )


def summary(workspace: Workspace) -> str:
    """As Markdown."""
    instance, format_ = workspace.choices.instance, workspace.choices.source.file.format
    origin = f"{format_.title} format" if format_ else "from a saved run"
    return plain(f"{sizes(instance)}, {origin}. {limits_note(instance)} {units_note(instance)}")


def _title(name: str) -> str:
    """A member of an archive goes by its own name first, since a narrow list cuts off the rest."""
    folder, _, file = name.rpartition("/")
    return f"{file} ({folder or 'uploaded'})"
