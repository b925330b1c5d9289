"""Reading an instance in whichever format it comes, and writing it in a chosen one."""

import re
from collections.abc import Mapping, Sequence
from pathlib import PurePath

from engine.errors import InputError, UnsupportedError
from engine.formats.detect import parse_instance
from engine.formats.files import FilePath, read_file, write_atomically
from engine.formats.instance_file import InstanceFile
from engine.formats.instance_format import USE_JSON, InstanceFormat
from engine.formats.read_options import ReadOptions
from engine.formats.registry import FORMATS
from engine.formats.rows import is_number
from engine.formats.sizes import MAX_FILE_BYTES
from engine.formats.text import quoted
from engine.formats.travel_times import parse_times, with_times
from engine.problem.features import describe, require_handled
from engine.problem.instance import Instance
from engine.problem.options import Capacity, InstanceOptions


def parse_capacity(text: str) -> Capacity:
    """Read a capacity as a user types it: a number, numbers with commas, "file" or "none"."""
    match [word.strip() for word in text.lower().split(",")]:
        case ["file"]:
            return "file"
        case ["none"]:
            return "none"
        case [number] if is_number(number):
            return float(number)
        case numbers if all(is_number(n) and not re.match(r"0\d", n) for n in numbers):
            return tuple(map(float, numbers))  # The guard excludes 1,000, which is one number.
    raise InputError(
        f"The capacity is {quoted(text)}; give a number, 'file' or 'none', "
        "or one number for each vehicle, with commas."
    )


def open_instance(
    path: FilePath, read_options: ReadOptions | None = None, matrix: FilePath | None = None
) -> InstanceFile:
    """Read an instance file. `matrix` is the path of a separate table of travel times for it."""
    read_options = read_options or ReadOptions()
    file = parse_instance(read_file(path, MAX_FILE_BYTES), PurePath(path).name, read_options)
    if matrix is None:
        return file
    times = parse_times(
        read_file(matrix, MAX_FILE_BYTES), PurePath(matrix).name, read_options.encoding
    )
    return with_times(file, times, read_options)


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
    open_routes: bool | None = None,
    matrix: FilePath | None = None,
    part: str | None = None,
    encoding: str | None = None,
    time_unit: str | None = None,
    column: Mapping[str, str] | Sequence[str] | None = None,
    depot: tuple[float, float] | str | None = None,
    rounding: str | None = None,
) -> Instance:
    """Read an instance from a file, whose format is detected from its content.

    The options are those of `mpdptw solve`. One that is None leaves the file's value unchanged.

    Args:
        path: The file to read. The instance is named after it. A saved run gives its instance.
        capacity: A number for every vehicle, a tuple with one number for each vehicle of a mixed
            fleet, "file" for the capacity that the file states, or "none" for no limit. With None
            the file's capacity applies, except in the MPDPTW format, whose papers ignore it.
        vehicles: The largest number of vehicles that a plan may use.
        vehicle_cost: The fixed cost of each vehicle that is used.
        first: Keep only this many requests, in the order of their deliveries in the file.
        distance_weight: The weight of distance in the objective.
        time_weight: The weight of time in the objective.
        penalty_weight: The weight of the penalties for soft windows and overtime in the objective.
        speed: The speed in km/h or, on a plane, in distance per unit of time.
        open_routes: True makes every route end at its last stop. False makes the routes that end
            there return to their depots.
        matrix: A CSV file, workbook or text file of travel times, which replace the instance's own.
        part: The sheet, layer or archive member to read, if the file holds several instances.
        encoding: The encoding of a text file, such as "cp1252". With None it is detected.
        time_unit: "seconds", "minutes" or "hours", for times whose unit the file does not state.
        column: The title of the column for each role, such as `{"load": "Weight"}`, or a list of
            texts such as "load=Weight".
        depot: The depot of a table that has none: its latitude and longitude, or its x and y.
        rounding: How the distances of a benchmark file are rounded: "none", "nearest",
            "one-decimal", "down" or "up". With None, as in the published values of its set.

    Returns:
        The instance, with the options applied.

    Raises:
        InputError: If a file cannot be read or has a mistake, or an option does not fit the
            instance.
    """
    options = InstanceOptions(
        capacity=capacity,
        vehicles=vehicles,
        vehicle_cost=vehicle_cost,
        first=first,
        distance_weight=distance_weight,
        time_weight=time_weight,
        penalty_weight=penalty_weight,
        speed=speed,
        open_routes=open_routes,
    )
    reading = {"part": part, "encoding": encoding, "time_unit": time_unit, "rounding": rounding}
    read_options = ReadOptions.of({**reading, "column": column, "depot": depot})
    return open_instance(path, read_options, matrix).instance(options)


def format_named(name: str) -> InstanceFormat:
    """Return the format with this registry name, or raise an InputError that lists the names."""
    if name not in FORMATS:
        raise InputError(f"There is no format {name!r}; choose from {', '.join(FORMATS)}.")
    return FORMATS[name]


def encode_instance(instance: Instance, format_name: str) -> bytes:
    """Return the content of a file in the named format.

    A feature that it cannot hold is refused.
    """
    chosen = format_named(format_name)
    require_handled(instance.features, chosen.handles, f"the {chosen.title} format", USE_JSON)
    if missing := chosen.needs - instance.features:
        raise UnsupportedError(
            f"The {chosen.title} format needs {describe(missing)}, which the instance lacks."
        )
    content = chosen.format(instance)
    return content.encode(errors="replace") if isinstance(content, str) else content


def format_instance(instance: Instance, format_name: str) -> str:
    """Return the text of a file in the named format, which must be a text format."""
    return encode_instance(instance, format_name).decode()


def write_instance(instance: Instance, path: FilePath, format_name: str) -> None:
    """Write an instance to a file. If writing fails, an existing file is left as it was.

    Args:
        instance: The instance to write.
        path: The file to create or replace. Its suffix does not affect the format.
        format_name: One of "mpdptw", "li-lim", "pdptw", "cordeau", "sartori-buriol", "json", "csv",
            "xlsx", "geojson", "geopackage" and "shapefile". Only "json" holds every feature.

    Raises:
        UnsupportedError: If the format cannot hold the instance.
        InputError: If there is no such format, or the file cannot be written.
    """
    write_atomically(path, encode_instance(instance, format_name))
