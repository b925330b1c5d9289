"""The dial-a-ride format of Cordeau (2006), in which stop i is the pickup of stop n + i.

Header: vehicles, size, route duration, capacity, ride limit; 0 means no limit on duration or ride.
The size counts the stops in some copies and the requests in others. Rows: id, x, y, service, load,
earliest, latest. Some files end with a row for the closing depot.
"""

from collections.abc import Sequence

from engine.errors import InputError, UnsupportedError
from engine.formats.instance_format import LineFormat
from engine.formats.locations import (
    header_limits,
    instance_from_rows,
    location_of,
    require_size,
    table_lines,
)
from engine.formats.rows import LineCells, format_rows, read_row, split_cells
from engine.formats.text import Line
from engine.problem.features import Feature
from engine.problem.instance import Instance, Request, VehicleType

_HEADER = ("number of vehicles", "size", "route duration", "capacity", "ride limit")
_COLUMNS = ("id", "x", "y", "service time", "load", "earliest time", "latest time")


def recognises(lines: Sequence[Line]) -> bool:
    """Return whether the lines start with about five values, followed by rows of seven."""
    widths = [len(split_cells(line)) for line in table_lines(lines, 6)]
    return len(widths) > 1 and abs(widths[0] - len(_HEADER)) <= 1 and len(_COLUMNS) in widths[1:]


def parse(lines: Sequence[Line], name: str) -> Instance:
    """Read the instance from the lines of a file, and give it this name."""
    first, *body = table_lines(lines)
    require_size(body)
    header = read_row(first, _HEADER)
    rows = [read_row(line, _COLUMNS) for line in body]
    n = _count_requests(header, rows)
    for expected, row in enumerate(rows, rows[0].integer("id")):
        if (stated := row.integer("id")) != expected:
            raise row.line.error(
                f"The id is {stated}, where {expected} was expected. The rows must be in order, "
                "because stop i is paired with stop n + i."
            )
    count = header.integer("number of vehicles")
    capacity = header.number("capacity")
    duration = header.number("route duration")
    ride_limit = header.number("ride limit")
    try:
        vehicles = VehicleType(count, capacity, max_duration=duration or None)
        requests = [Request(str(i), (i,), (n + i,), ride_limit or None) for i in range(1, n + 1)]
    except InputError as error:
        raise header.line.error(str(error)) from None
    if len(rows) == 2 * n + 2:
        rows[0] = _merge_depots(rows[0], rows.pop())
    return instance_from_rows(name, rows, requests, vehicles)


def _count_requests(header: LineCells, rows: Sequence[LineCells]) -> int:
    """Return n, after checking the number of rows against the size in the header."""
    size = header.integer("size")
    n = (len(rows) - 1) // 2
    if n == 0 or size not in (n, 2 * n):
        hint = " Is the file truncated?" if size > n else ""
        raise header.line.error(
            f"The size is {size}, but {len(rows) - 1} rows follow the depot. It must be the number "
            f"of stops or the number of requests.{hint}"
        )
    return n


def _merge_depots(opening: LineCells, closing: LineCells) -> LineCells:
    """Return one depot row, which opens as `opening` does and closes as `closing` does."""
    start, end = location_of(opening), location_of(closing)
    if (end.x, end.y, end.load) != (start.x, start.y, 0):
        raise closing.line.error(
            "This row has no partner, so it must be the closing depot: at the same place as the "
            "first row, and with no load."
        )
    if end.earliest > start.earliest or start.latest < end.latest:
        raise closing.line.error(
            "The closing depot opens or closes later than the first row. An earliest return and a "
            "latest departure are not supported; give both rows the same window."
        )
    if end.latest < start.earliest:
        raise closing.line.error(f"The depot closes at {end.latest:g}, before it opens.")
    return LineCells(opening.line, opening.cells | {"latest time": closing.cells["latest time"]})


def format_cordeau(instance: Instance) -> str:
    """Return the text of the instance in this format."""
    n = len(instance.requests)
    count, capacity = header_limits(instance)
    if sorted(r.stops for r in instance.requests) != [(i, n + i) for i in range(1, n + 1)]:
        raise UnsupportedError(
            "This format would change the numbers of the stops: it pairs stop i with stop n + i."
        )
    ride_limit, *others = {request.ride_limit for request in instance.requests}
    duration = instance.fleet[0].max_duration
    if others or 0 in (ride_limit, duration):
        raise UnsupportedError("This format has one ride limit for all, and no limit can be 0.")
    rows = [[count, 2 * n, duration or 0, capacity, ride_limit or 0]]
    for stop, location in enumerate(instance.locations):
        rows.append(
            [
                stop,
                location.x,
                location.y,
                location.service,
                location.load,
                location.earliest,
                location.latest,
            ]
        )
    return format_rows(rows, " ")


CORDEAU = LineFormat(
    name="cordeau",
    title="Cordeau",
    explanation=(
        "A line with vehicles, size, route duration, capacity and ride limit, "
        "then rows of seven numbers."
    ),
    citation="Cordeau (2006)",
    handles=frozenset({Feature.CAPACITY, Feature.RIDE_LIMITS, Feature.ROUTE_DURATION}),
    recognises=recognises,
    parse=parse,
    format=format_cordeau,
)
