"""Reading an instance in whichever format it comes, and writing it in a chosen one."""

import re
from dataclasses import dataclass, field, replace
from pathlib import PurePath

from engine.errors import InputError
from engine.formats import own, saved_run
from engine.formats.files import FilePath, read_file, write_atomically
from engine.formats.instance_format import Format
from engine.formats.json_text import is_json, read_json
from engine.formats.registry import FORMATS, LINE_FORMATS
from engine.formats.rows import is_number
from engine.formats.saved_run import LARGEST_RUN, SavedRun
from engine.formats.text import quoted, read_lines
from engine.problem.features import require_handled
from engine.problem.instance import Instance
from engine.problem.options import Capacity, InstanceOptions, apply_options

_NO_OPTIONS = InstanceOptions()


@dataclass(frozen=True)
class InstanceFile:
    stated: Instance
    """Exactly what the file says."""
    format: Format | None
    """None for a saved run."""
    run: SavedRun | None = field(default=None, compare=False, repr=False)

    def instance(self, options: InstanceOptions = _NO_OPTIONS) -> Instance:
        """The instance to solve: with the options, and the format's convention on capacity."""
        if options.capacity is None and self.format and not self.format.enforces_capacity:
            options = replace(options, capacity="none")
        return apply_options(self.stated, options)

    def capacity_note(self, options: InstanceOptions = _NO_OPTIONS) -> str:
        """One sentence on which capacity applies under these options."""
        stated = self.stated.fleet[0].capacity
        if isinstance(options.capacity, int | float):
            return f"A capacity of {options.capacity:g} applies, as requested."
        if isinstance(options.capacity, tuple):
            types = (
                f"{vehicles.count} of capacity {vehicles.capacity:g} (type {number})"
                for number, vehicles in enumerate(self.instance(options).fleet, 1)
            )
            return f"The fleet is mixed, as requested: {', '.join(types)}."
        if len(self.stated.fleet) > 1 and options.capacity != "none":
            sizes = (v.capacity for v in self.stated.fleet)
            listed = ", ".join("none" if size is None else f"{size:g}" for size in sizes)
            return f"Each vehicle type has the file's capacity: {listed}."
        if len(self.stated.fleet) > 1:
            return "No capacity applies, as requested."
        if stated is None:
            return "No capacity applies: the file gives none."
        if self.instance(options).fleet[0].capacity is not None:
            return f"The file's capacity of {stated:g} applies."
        why = "as requested"
        if self.format and not options.capacity:
            why = f"as in the {self.format.title} papers"
        return f"No capacity applies: the file's {stated:g} is ignored, {why}."


def parse_instance(data: bytes, name: str) -> InstanceFile:
    """Read a file's content. `name` is the file's: it names the instance and stands in errors."""
    name = name.encode(errors="replace").decode()  # A file's name need not be valid Unicode.
    if is_json(data):
        return _parse_json(data, name)
    lines = read_lines(data, name)
    for candidate in LINE_FORMATS:
        if candidate.recognises(lines):
            return InstanceFile(candidate.parse(lines, PurePath(name).stem), candidate)
    known = " ".join(f"{entry.title}: {entry.explanation}" for entry in FORMATS.values())
    raise lines[0].error(
        f"The file starts with {quoted(lines[0].text)} and is in no known instance format. {known}"
    )


def _parse_json(data: bytes, name: str) -> InstanceFile:
    content = read_json(data, name)
    if content.get("format") == own.FORMAT:
        return InstanceFile(own.instance_from(content, name), own.OWN)
    if content.get("format") != saved_run.FORMAT:
        raise InputError(
            f'{name} is neither an instance, which has "format": "{own.FORMAT}", '
            "nor a saved run, such as `mpdptw solve --output` writes."
        )
    run = saved_run.run_from(content, name)
    return InstanceFile(run.instance, None, run)


def parse_capacity(text: str) -> Capacity:
    """A capacity as it is typed: a number, numbers with commas, "file" or "none"."""
    match [word.strip() for word in text.lower().split(",")]:
        case ["file"]:
            return "file"
        case ["none"]:
            return "none"
        case [number] if is_number(number):
            return float(number)
        case numbers if all(is_number(n) and not re.match(r"0\d", n) for n in numbers):
            return tuple(map(float, numbers))  # Not so 1,000, which is meant as one number.
    raise InputError(
        f"The capacity is {quoted(text)}; give a number, 'file' or 'none', "
        "or one number for each vehicle, with commas."
    )


def open_instance(path: FilePath) -> InstanceFile:
    return parse_instance(read_file(path, LARGEST_RUN), PurePath(path).name)


def read_instance(
    path: FilePath,
    *,
    capacity: Capacity | None = None,
    vehicles: int | None = None,
    vehicle_cost: float | None = None,
    first: int | None = None,
    distance_weight: float | None = None,
    time_weight: float | None = None,
    penalty_weight: float | None = None,
) -> Instance:
    """The instance in a file, with the options that `mpdptw solve` has under the same names."""
    weights = distance_weight, time_weight, penalty_weight
    options = InstanceOptions(capacity, vehicles, vehicle_cost, first, *weights)
    return open_instance(path).instance(options)


def format_instance(instance: Instance, format_name: str) -> str:
    """The text of a file in this format. A feature that it cannot hold is refused, not dropped."""
    if format_name not in FORMATS:
        raise InputError(f"There is no format {format_name!r}; choose from {', '.join(FORMATS)}.")
    chosen, advice = FORMATS[format_name], "The JSON format holds everything."
    require_handled(instance.features, chosen.handles, f"the {chosen.title} format", advice)
    return chosen.format(instance)


def write_instance(instance: Instance, path: FilePath, format_name: str) -> None:
    write_atomically(path, format_instance(instance, format_name))
