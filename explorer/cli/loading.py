"""From the FILE argument and the instance options to an instance."""

import os
from dataclasses import dataclass
from pathlib import Path

from engine.errors import InputError
from engine.formats.detect import Reading
from engine.formats.instance_file import InstanceFile
from engine.formats.instances import open_instance, parse_capacity
from engine.problem.instance import Instance
from engine.problem.options import InstanceOptions
from engine.problem.units import units_note
from explorer.cli.streams import tell
from sample_data import SAMPLES


@dataclass(frozen=True)
class Loaded:
    instance: Instance
    file: InstanceFile
    options: InstanceOptions
    paths: tuple[Path, ...]
    """Of the files that were read."""

    @property
    def capacity_note(self) -> str:
        return self.file.capacity_note(self.options)

    @property
    def capacity(self) -> float | None:
        """The capacity that applies; of a mixed fleet, the largest."""
        sizes = [vehicles.capacity for vehicles in self.instance.fleet]
        return None if None in sizes else max(size or 0.0 for size in sizes)


def locate(file: str) -> Path:
    """The file of this name or, if there is none, the sample."""
    if file in SAMPLES and not os.path.isfile(file):
        return SAMPLES[file].path
    if not os.path.lexists(file) and not os.path.dirname(file):
        raise InputError(
            f"There is no file or sample called {file!r}. The samples are: {', '.join(SAMPLES)}."
        )
    return Path(file)


def load(
    file: str,
    capacity: str | None = None,
    vehicles: int | None = None,
    vehicle_cost: float | None = None,
    first: int | None = None,
    weights: tuple[float | None, float | None, float | None] = (None, None, None),
    speed: float | None = None,
    matrix: str | None = None,
    part: str | None = None,
    encoding: str | None = None,
) -> Loaded:
    """What the reader passed over or assumed goes to standard error."""
    chosen = None if capacity is None else parse_capacity(capacity)
    options = InstanceOptions(chosen, vehicles, vehicle_cost, first, *weights, speed)
    path = locate(file)
    opened = open_instance(path, Reading(part, encoding), matrix)
    instance = opened.instance(options)
    for note in filter(None, (*opened.notes, units_note(instance))):
        tell(f"Note: {note}")
    return Loaded(instance, opened, options, (path,) if matrix is None else (path, Path(matrix)))
