"""A table with one row for each order, turned into one row for each location."""

from engine.formats.tables.column_roles import (
    COORDINATES,
    FLEET_COLUMNS,
    IGNORE,
    SIDED_ROLES,
    SIDES,
)
from engine.formats.tables.columns import Header
from engine.formats.tables.grid import Grid, GridRow, text_of
from engine.formats.tables.row_types import DEPOT, END
from engine.formats.tables.stop_rows import StopRow, stop_row
from engine.formats.tables.titles import normalise_word, split_side
from engine.formats.text import quoted

_TOTALS = ("total", "totals", "grandtotal", "subtotal", "sum", "summe", "gesamt")
_WINDOW = ("earliest", "latest")
_SHARED_ROLES = ("request", "load", *_WINDOW, "service", "ride_limit", *FLEET_COLUMNS)


def order_stops(grid: Grid, header: Header, rows: list[GridRow], notes: list[str]) -> list[StopRow]:
    """Return the depots, and then the pickups and deliveries of each order.

    A row whose order is called "depot" or "end" is such a place, and not an order. So is a row
    whose only place is called "depot".
    """
    sides = _sides(grid, header)
    columns = {side: _columns_of(header, side, side == sides[-1]) for side in sides}
    read = {column for each in columns.values() for column in each.values()}
    if "service" in header.positions.keys() - read:
        position = header.positions["service"]
        raise grid.refusal(
            header.row,
            f"The column {quoted(header.title(position))} looks like a second service time, "
            "because each place has its own.",
            f"To solve the problem without it, use {header.option(IGNORE, position)}.",
        )
    stops = []
    orders: dict[str, list[list[StopRow]]] = {}
    for row in rows:
        ends = [stop_row(grid, header, row, side, columns[side]) for side in sides]
        if normalise_word(text_of(next((c for c in row.cells if c != ""), ""))[:40]) in _TOTALS:
            raise grid.error(row, "This row looks like a total, and not an order. Remove it.")
        name = ends[0].request if "request" in header.positions else str(len(orders) + 1)
        if len(ends) == 1 and normalise_word(ends[0].name[:40]) == DEPOT:
            name = DEPOT
        if (row_type := normalise_word(name[:40])) in (DEPOT, END):
            stops.append(_terminal(grid, row, ends, row_type))
        elif name:
            orders.setdefault(name, []).append(ends)
        else:
            raise grid.error(row, "This order has no name or number. Each row needs one.")
    for name, lines in orders.items():
        for stop in _stops_of_order(grid, header, name, lines):
            stop.request = name
            stops.append(stop)
    if shared := [name for name, lines in orders.items() if len(lines) > 1]:
        notes.append(
            f"Rows with the same order, such as {quoted(shared[0])}, are one request. "
            "Their loads were added up."
        )
    if "service" in header.positions and all(c["service"] == "service" for c in columns.values()):
        notes.append(f"The service time applies at each {' and again at each '.join(sides)}.")
    return stops


def _sides(grid: Grid, header: Header) -> list[str]:
    """Return the ends of an order that have columns. Refuse roles of the other layout."""
    named = {split_side(role)[0] for role in header.positions}
    sides = [side for side in SIDES if side in named]
    windows = [end for end in _WINDOW if len(sides) > 1 or f"{sides[0]}_{end}" in header.positions]
    for role in ("type", *COORDINATES, *windows):
        if role in header.positions:
            position = header.positions[role]
            sided = "ignore" if role == "type" else f"pickup_{role} or delivery_{role}"
            raise grid.refusal(
                header.row,
                f"The role {role!r} of the column {quoted(header.title(position))} is for a table "
                "with one row for each location, but other columns are for one row for each order.",
                f"With --column, use roles of one kind. In a table of orders, choose {sided}.",
            )
    for side in sides:
        if header.axes and f"{side}_{header.axes[0]}" not in header.positions:
            position = min(k for role, k in header.positions.items() if role.startswith(side))
            raise grid.refusal(
                header.row,
                f"The column {quoted(header.title(position))} is about the {side}, but that has "
                "no coordinates. The program does not look up addresses.",
                f"Name their columns, as with --column {side}_{header.axes[0]}=TITLE. If that "
                f"place is always the depot, use {header.option(IGNORE, position)}.",
            )
    return sides


def _columns_of(header: Header, side: str, is_last: bool) -> dict[str, str]:
    """Return the column for each role of the stop at one end. A plain name is that of the last."""
    columns = {role: role for role in (*_SHARED_ROLES, *(["name"] if is_last else []))}
    sided = {role: f"{side}_{role}" for role in SIDED_ROLES}
    return columns | {role: column for role, column in sided.items() if column in header.positions}


def _terminal(grid: Grid, row: GridRow, ends: list[StopRow], row_type: str) -> StopRow:
    """Return the depot or the end that a row gives, in the columns of either side."""
    stop = StopRow(row_type, row, name=ends[0].name or ends[-1].name, loads=ends[0].loads)
    for end in ends:
        for role, entry in end.entries.items():
            if text_of(stop.entries.setdefault(role, entry).cell) != text_of(entry.cell):
                raise grid.error(row, f"The {row_type} has two different values for {role!r}.")
    return stop


def _stops_of_order(
    grid: Grid, header: Header, name: str, lines: list[list[StopRow]]
) -> list[StopRow]:
    """Return the stops of the rows of one order. Rows that give the same place share a stop."""
    sides = [_merged(grid, header, name, list(ends)) for ends in zip(*lines, strict=True)]
    if len(sides) > 1 and min(map(len, sides)) > 1:
        raise grid.refusal(
            sides[1][1].source or header.row,
            f"The rows of order {quoted(name)} share neither their pickup nor their delivery, so "
            "they could be one request or several.",
            "To make each row a request of its own, use "
            f"{header.option(IGNORE, header.positions['request'])}.",
        )
    return [stop for stops in sides for stop in stops]


def _merged(grid: Grid, header: Header, name: str, ends: list[StopRow]) -> list[StopRow]:
    """Join the ends that are at the same place. They must not contradict each other."""
    places: dict[object, StopRow] = {}
    for end in ends:
        row = end.source or header.row
        place = tuple(_spelling(end, axis) for axis in header.axes) or end.name.casefold()
        if not place:
            raise grid.error(row, f"The {end.type} has neither coordinates nor a name.")
        if (stop := places.setdefault(place, end)) is end:
            continue
        stop.loads = [*stop.loads, *end.loads]
        stop.name = stop.name or end.name
        for role, entry in end.entries.items():
            earlier = stop.entries.setdefault(role, entry)
            if _spelling(stop, role) != _spelling(end, role):
                raise grid.error(
                    row,
                    f"Order {quoted(name)} has the same {end.type} in {grid.row_noun} "
                    f"{earlier.row.number}, but with another value in the column "
                    f"{quoted(header.title(entry.position))}.",
                )
    return list(places.values())


def _spelling(stop: StopRow, role: str) -> str:
    """Return a cell in a form in which 48.20 and 48.2 are equal."""
    text = text_of(stop.cell(role)).replace(",", ".")
    return text.rstrip("0").removesuffix(".") if "." in text else text
