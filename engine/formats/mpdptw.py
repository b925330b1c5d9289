"""The format of the instances of Naccache et al. (2018) and Aziez et al. (2020).

Header: vehicles, capacity. Rows: id, x, y, load, earliest, latest, service, type, request.
The published files count their ids from 0 again after the depot, and other copies count straight
on, so a stop's number is its row and never its id.
"""

from collections import defaultdict
from collections.abc import Sequence

from engine.formats.instance_format import LineFormat
from engine.formats.stop_table import StopTable, format_table, read_table, table_outline
from engine.formats.text import Line
from engine.problem.features import Feature
from engine.problem.instance import Instance, Request

DEPOT, PICKUP, DELIVERY = -1, 0, 1


def recognises(lines: Sequence[Line]) -> bool:
    """Return whether the lines are a stop table with this format's depot row or header."""
    table = table_outline(lines)
    if table is None:
        return False
    return DEPOT in table.depot_marks or (table.header_width == 2 and table.depot_marks != (0, 0))


def parse(lines: Sequence[Line], name: str) -> Instance:
    """Read the instance from the lines of a file, and give it this name."""
    table = read_table(lines, ("type", "request"))
    depot = table.rows[0]
    if (depot.integer("type"), depot.integer("request")) != (DEPOT, DEPOT):
        raise depot.line.error("The first row must be the depot, with type -1 and request -1.")
    stops_of: dict[int, list[int]] = defaultdict(list)
    for stop, row in enumerate(table.rows[1:], 1):
        row.integer("id")  # The id is not used, but it must be a whole number.
        if (kind := row.integer("type")) not in (PICKUP, DELIVERY):
            raise row.line.error(f"The type is {kind}; it must be 0 (pickup) or 1 (delivery).")
        if (request := row.integer("request")) < 0:
            raise row.line.error(f"The request is {request}; only the depot's can be negative.")
        stops_of[request].append(stop)
    return table.instance(name, [_request(table, *item) for item in stops_of.items()])


def _request(table: StopTable, number: int, stops: list[int]) -> Request:
    """Build the request with these stops, which must be some pickups and exactly one delivery."""
    pickups = tuple(stop for stop in stops if table.rows[stop].integer("type") == PICKUP)
    deliveries = tuple(stop for stop in stops if table.rows[stop].integer("type") == DELIVERY)
    last = table.rows[stops[-1]]
    if not deliveries:
        hint = " Is the file truncated?" if last is table.rows[-1] else ""
        raise last.line.error(f"Request {number} has no delivery.{hint}")
    if len(deliveries) > 1:
        first, second = (table.rows[stop].line for stop in deliveries[:2])
        raise second.error(
            f"Request {number} has a second delivery; its first is on line {first.number}."
        )
    if not pickups:
        raise last.line.error(f"Request {number} has a delivery but no pickup.")
    return Request(str(number), pickups, deliveries)


def format_mpdptw(instance: Instance) -> str:
    """Return the text of the instance.

    Requests are renumbered unless their names are distinct numbers.
    """
    names = [request.name for request in instance.requests]
    numbered = all(name.isdecimal() for name in names) and len(set(map(int, names))) == len(names)
    last_cells = {0: (DEPOT, DEPOT)}
    for position, request in enumerate(instance.requests):
        number = int(request.name) if numbered else position
        last_cells |= dict.fromkeys(request.pickups, (PICKUP, number))
        last_cells |= dict.fromkeys(request.deliveries, (DELIVERY, number))
    return format_table(instance, last_cells, " ")


MPDPTW = LineFormat(
    name="mpdptw",
    title="MPDPTW",
    explanation="A line with vehicles and capacity, then rows of nine numbers.",
    citation="Naccache et al. (2018)",
    handles=frozenset({Feature.SEVERAL_PICKUPS, Feature.CAPACITY}),
    recognises=recognises,
    parse=parse,
    format=format_mpdptw,
    enforces_capacity=False,
)
