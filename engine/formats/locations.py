"""What the formats with one row per location have in common."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from engine.errors import InputError, UnsupportedError
from engine.formats.rows import Row, is_number, split_cells
from engine.formats.sizes import MOST_STOPS
from engine.formats.text import Line
from engine.problem.instance import Instance, Location, Request, VehicleType


def table_lines(lines: Sequence[Line], most: int = MOST_STOPS + 4) -> list[Line]:
    """Without the titles and column names that may stand above the header and above the depot.

    It ends after `most` lines, which is more than `require_size` lets through.
    """
    table: list[Line] = []
    for line in lines:
        cells = split_cells(line)
        if len(table) < 2 and _is_caption(cells, above_header=not table):
            continue
        if cells:
            table.append(line)
        if len(table) == most:
            break
    return table


def require_size(body: Sequence[Line]) -> None:
    """`body` has a line for each location, the depot first."""
    if len(body) > MOST_STOPS + 1:
        raise body[MOST_STOPS + 1].error(f"An instance can have at most {MOST_STOPS:,} stops.")
    if len(body) == 1:
        raise body[0].error("The file ends after the depot; it has no stops.")


def location_of(row: Row) -> Location:
    return Location(
        x=row.number("x"),
        y=row.number("y"),
        load=row.number("load"),
        earliest=row.number("earliest time"),
        latest=row.limit("latest time"),
        service=row.number("service time"),
    )


def traced_instance(
    name: str,
    rows: Sequence[Row],
    requests: Iterable[Request],
    vehicles: VehicleType,
    *,
    geographic: bool = False,
) -> Instance:
    """The instance whose stop i is `rows[i]`. What it finds wrong is traced back to a line."""
    locations = tuple(map(location_of, rows))
    if locations[0].load != 0:
        raise rows[0].line.error("The first row is the depot, whose load must be 0.")
    _refuse_thousands_point(rows[0], locations)
    try:
        return Instance(name, locations, tuple(requests), (vehicles,), geographic=geographic)
    except InputError as error:
        raise rows[error.stop or 0].line.error(str(error)) from None


def binding_limits(instance: Instance) -> tuple[int, float]:
    """The fleet size and capacity to write. For "unlimited", they are limits that never bind."""
    if instance.depots != (0,) or len(instance.stops) != len(instance.locations) - 1:
        raise UnsupportedError(
            "This format would change the numbers of the stops: it needs the depot to be "
            "location 0, and every other location to be in a request."
        )
    (vehicles,) = instance.fleet
    capacity = instance.total_load if vehicles.capacity is None else vehicles.capacity
    return vehicles.count or len(instance.requests), capacity


def _is_caption(cells: Sequence[str], above_header: bool) -> bool:
    # A header or a row with a typing mistake is still half numbers, and must not be skipped.
    numbers = sum(map(is_number, cells))
    return numbers < len(cells) / 2 if above_header else numbers == 0


def _refuse_thousands_point(first: Row, locations: Sequence[Location]) -> None:
    """In much of Europe 1.925 means 1925. A day too short to reach a stop gives that away."""
    depot, cell = locations[0], first.cells["latest time"]
    if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", cell) and any(
        math.hypot(place.x - depot.x, place.y - depot.y) > depot.latest for place in locations
    ):
        raise first.line.error(
            f"The depot closes at {cell}, before its stops can be reached. "
            f"If {cell.replace('.', '')} is meant, write numbers with no thousands separator."
        )


def stated_vehicles(keys: Mapping[str, Row]) -> VehicleType:
    """From the lines "VEHICLES: ..." and "CAPACITY: ..." of a header, if it has them."""
    vehicles = VehicleType()
    for key, row in keys.items():
        count = row.integer(key) if key == "VEHICLES" else vehicles.count
        capacity = row.number(key) if key == "CAPACITY" else vehicles.capacity
        try:
            vehicles = replace(vehicles, count=count, capacity=capacity)
        except InputError as error:
            raise row.line.error(str(error)) from None
    return vehicles
