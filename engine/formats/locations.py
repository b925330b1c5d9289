"""What the formats with one row per location have in common."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from engine.errors import InputError, UnsupportedError
from engine.formats.rows import LineCells, format_number, is_number, split_cells
from engine.formats.sizes import MAX_STOPS
from engine.formats.text import Line
from engine.problem.instance import Instance, Location, Request, VehicleType


def table_lines(lines: Sequence[Line], max_lines: int = MAX_STOPS + 4) -> list[Line]:
    """Return the lines of a table, without the titles and column names above the header and depot.

    At most `max_lines` are returned. The default is more than `require_size` accepts, so a table
    that is too long is refused and never silently shortened.
    """
    table: list[Line] = []
    for line in lines:
        cells = split_cells(line)
        if len(table) < 2 and _is_caption(cells, above_header=not table):
            continue
        if cells:
            table.append(line)
        if len(table) == max_lines:
            break
    return table


def require_size(body: Sequence[Line]) -> None:
    """Refuse a table with no stops or too many.

    `body` has a line for each location, depot first.
    """
    if len(body) > MAX_STOPS + 1:
        raise body[MAX_STOPS + 1].error(f"An instance can have at most {MAX_STOPS:,} stops.")
    if len(body) == 1:
        raise body[0].error("The file ends after the depot; it has no stops.")


def location_of(row: LineCells) -> Location:
    """Return the location that a row describes."""
    return Location(
        x=row.number("x"),
        y=row.number("y"),
        load=row.number("load"),
        earliest=row.number("earliest time"),
        latest=row.limit("latest time"),
        service=row.number("service time"),
    )


def instance_from_rows(
    name: str,
    rows: Sequence[LineCells],
    requests: Iterable[Request],
    vehicles: VehicleType,
    *,
    geographic: bool = False,
) -> Instance:
    """Build the instance whose stop i is `rows[i]`.

    An error about a stop names that stop's line.
    """
    locations = tuple(map(location_of, rows))
    if locations[0].load != 0:
        raise rows[0].line.error("The first row is the depot, whose load must be 0.")
    _refuse_thousands_point(rows[0], locations)
    try:
        return Instance(name, locations, tuple(requests), (vehicles,), geographic=geographic)
    except InputError as error:
        raise rows[error.stop or 0].line.error(str(error)) from None


def deliveries_from_rows(name: str, rows: Sequence[LineCells], vehicles: VehicleType) -> Instance:
    """Build the instance in which each row after the depot's receives its demand from the depot."""
    for row in rows:
        if (demand := row.number("demand")) < 0:
            raise row.line.error(f"The demand is {demand:g}; it cannot be negative.")
        row.cells["load"] = format_number(-demand)
    requests = (Request(str(stop), (), (stop,)) for stop in range(1, len(rows)))
    return instance_from_rows(name, rows, requests, vehicles)


def require_ids(rows: Sequence[LineCells], first_id: int) -> None:
    """Refuse rows whose ids do not count up from `first_id`."""
    for expected, row in enumerate(rows, first_id):
        if (stated := row.integer("id")) != expected:
            raise row.line.error(f"The id is {stated}, where {expected} was expected.")


def header_limits(instance: Instance) -> tuple[int, float]:
    """Return the fleet size and the capacity to write in a header.

    An unlimited one is replaced by a limit that can never bind. An instance whose stops would have
    to be renumbered is refused.
    """
    if instance.depots != (0,) or len(instance.stops) != len(instance.locations) - 1:
        raise UnsupportedError(
            "This format would change the numbers of the stops: it needs the depot to be "
            "location 0, and every other location to be in a request."
        )
    (vehicles,) = instance.fleet
    capacity = instance.total_load if vehicles.capacity is None else vehicles.capacity
    return vehicles.count or len(instance.requests), capacity


def _is_caption(cells: Sequence[str], above_header: bool) -> bool:
    """Return whether a line is a title or a line of column names."""
    # A header or a row with a typing mistake is still half numbers, and must not be skipped.
    numbers = sum(map(is_number, cells))
    return numbers < len(cells) / 2 if above_header else numbers == 0


def _refuse_thousands_point(first: LineCells, locations: Sequence[Location]) -> None:
    """Refuse a closing time such as 1.925, which in much of Europe means 1925.

    The mistake is recognised by a day that is too short to reach some stop.
    """
    depot = locations[0]
    cell = first.cells["latest time"]
    if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", cell) and any(
        math.hypot(location.x - depot.x, location.y - depot.y) > depot.latest
        for location in locations
    ):
        raise first.line.error(
            f"The depot closes at {cell}, before its stops can be reached. "
            f"If {cell.replace('.', '')} is meant, write numbers with no thousands separator."
        )


def stated_vehicles(keys: Mapping[str, LineCells]) -> VehicleType:
    """Return the vehicle type from the header lines VEHICLES and CAPACITY, which are optional."""
    vehicles = VehicleType()
    for key, row in keys.items():
        count = row.integer(key) if key == "VEHICLES" else vehicles.count
        capacity = row.number(key) if key == "CAPACITY" else vehicles.capacity
        try:
            vehicles = replace(vehicles, count=count, capacity=capacity)
        except InputError as error:
            raise row.line.error(str(error)) from None
    return vehicles
