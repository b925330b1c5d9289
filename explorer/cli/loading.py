"""Load an instance from the FILE argument and the instance options."""

import os
from dataclasses import dataclass, fields
from pathlib import Path

from engine.errors import InputError
from engine.formats.instance_file import InstanceFile
from engine.formats.instances import open_instance, parse_capacity
from engine.formats.read_options import ReadOptions
from engine.problem.instance import Instance
from engine.problem.options import InstanceOptions
from engine.problem.units import units_note
from explorer.cli.instance_flags import InstanceFlags
from explorer.cli.streams import write_message
from sample_data import SAMPLES


@dataclass(frozen=True)
class LoadedInstance:
    """An instance, with the file and the options from which it was made."""

    instance: Instance
    file: InstanceFile
    options: InstanceOptions
    paths: tuple[Path, ...]
    """The paths of the files that were read."""

    @property
    def capacity_note(self) -> str:
        """A sentence that says which capacity applies."""
        return self.file.capacity_note(self.options)

    @property
    def capacity(self) -> float | None:
        """The capacity that applies, or None if it is unlimited. For a mixed fleet, the largest."""
        sizes = [vehicles.capacity for vehicles in self.instance.fleet]
        return None if None in sizes else max(size or 0.0 for size in sizes)


def locate(file: str) -> Path:
    """Return the path of the file with this name or, if there is none, of the sample."""
    if file in SAMPLES and not os.path.isfile(file):
        return SAMPLES[file].path
    if not os.path.lexists(file) and not os.path.dirname(file):
        raise InputError(
            f"There is no file or sample called {file!r}. The samples are: {', '.join(SAMPLES)}."
        )
    return Path(file)


def load(file: str, flags: InstanceFlags) -> LoadedInstance:
    """Read an instance and apply the options.

    Notes on what the reader ignored or assumed go to standard error.
    """
    values = {field.name: getattr(flags, field.name) for field in fields(InstanceOptions)}
    if flags.capacity is not None:
        values["capacity"] = parse_capacity(flags.capacity)
    options = InstanceOptions(**values)
    path = locate(file)
    opened = open_instance(path, ReadOptions.of(flags._asdict()), flags.matrix)
    instance = opened.instance(options)
    for note in (*opened.notes, units_note(instance)):
        if note:
            write_message(f"Note: {note}")
    paths = (path,) if flags.matrix is None else (path, Path(flags.matrix))
    return LoadedInstance(instance, opened, options, paths)
