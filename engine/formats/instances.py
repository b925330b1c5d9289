"""Reading an instance in whichever format it comes, and writing it in a chosen one."""

import re
from pathlib import PurePath

from engine.errors import InputError, UnsupportedError
from engine.formats.detect import Reading, parse_instance
from engine.formats.files import FilePath, read_file, write_atomically
from engine.formats.instance_file import InstanceFile
from engine.formats.instance_format import USE_JSON, Format
from engine.formats.registry import FORMATS
from engine.formats.rows import is_number
from engine.formats.sizes import LARGEST_FILE
from engine.formats.text import quoted
from engine.formats.travel_times import parse_times, with_times
from engine.problem.features import describe, require_handled
from engine.problem.instance import Instance
from engine.problem.options import Capacity, InstanceOptions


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


def open_instance(
    path: FilePath, reading: Reading | None = None, matrix: FilePath | None = None
) -> InstanceFile:
    """`matrix` is a table of travel times for it."""
    reading = reading or Reading()
    file = parse_instance(read_file(path, LARGEST_FILE), PurePath(path).name, reading)
    if matrix is None:
        return file
    times = parse_times(read_file(matrix, LARGEST_FILE), PurePath(matrix).name, reading.encoding)
    return with_times(file, times)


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
    speed: float | None = None,
    matrix: FilePath | None = None,
    part: str | None = None,
    encoding: str | None = None,
) -> Instance:
    """The instance in a file, with the options that `mpdptw solve` has under the same names."""
    weights = distance_weight, time_weight, penalty_weight
    options = InstanceOptions(capacity, vehicles, vehicle_cost, first, *weights, speed)
    return open_instance(path, Reading(part, encoding), matrix).instance(options)


def format_named(name: str) -> Format:
    if name not in FORMATS:
        raise InputError(f"There is no format {name!r}; choose from {', '.join(FORMATS)}.")
    return FORMATS[name]


def encode_instance(instance: Instance, format_name: str) -> bytes:
    """The content of a file in this format. A feature that it cannot hold is refused."""
    chosen = format_named(format_name)
    require_handled(instance.features, chosen.handles, f"the {chosen.title} format", USE_JSON)
    if missing := chosen.needs - instance.features:
        raise UnsupportedError(
            f"The {chosen.title} format needs {describe(missing)}, which the instance lacks."
        )
    content = chosen.format(instance)
    return content.encode(errors="replace") if isinstance(content, str) else content


def format_instance(instance: Instance, format_name: str) -> str:
    """The same, for a format that is text."""
    return encode_instance(instance, format_name).decode()


def write_instance(instance: Instance, path: FilePath, format_name: str) -> None:
    write_atomically(path, encode_instance(instance, format_name))
