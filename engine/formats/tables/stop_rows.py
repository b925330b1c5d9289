"""The rows of a table as one row for each location, whichever layout the file has."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple

from engine.errors import InputError
from engine.formats.tables.column_roles import COLUMNS, COORDINATES
from engine.formats.tables.columns import Header, missing_column
from engine.formats.tables.grid import Cell, Grid, GridRow, text_of, unescape_formula
from engine.formats.tables.numbers import Numbers, is_blank
from engine.formats.tables.row_types import DELIVERY, DEPOT, PICKUP, type_of
from engine.formats.tables.table_error import TableError
from engine.formats.tables.titles import split_side
from engine.formats.tables.units import ANY_UNIT, split_unit
from engine.formats.text import quoted

UNLIMITED = "unlimited"
_OWN_COLUMNS = {role: role for role in COLUMNS}


class Entry(NamedTuple):
    """A cell that is not blank, with its row and the position of its column."""

    cell: Cell
    row: GridRow
    position: int

    @property
    def is_unlimited(self) -> bool:
        """Whether the cell says in words that there is no limit."""
        return text_of(self.cell).casefold() in (UNLIMITED, "no limit")


@dataclass
class StopRow:
    """What a table says about one location."""

    type: str
    source: GridRow | None = None
    """The first row that mentions the location, or None for a depot that an option gave."""
    request: str = ""
    name: str = ""
    entries: dict[str, Entry] = field(default_factory=dict)
    """The other cells by their roles, without the load."""
    loads: list[Entry] = field(default_factory=list)
    """The cells whose sum is the load. There are several if rows of an order share a place."""

    def cell(self, role: str) -> Cell:
        """Return the cell with this role, or an empty string if it is blank."""
        return self.entries[role].cell if role in self.entries else ""


class StopRows:
    """The locations of one table, and the notes on it. A stop's number is its place in `stops`."""

    def __init__(self, grid: Grid, header: Header, stops: list[StopRow], notes: list[str]) -> None:
        self.grid = grid
        self.header = header
        self.stops = stops
        self.notes = notes
        cells = [entry.cell for stop in stops for entry in stop.loads]
        degrees: list[Cell] = []
        for stop in stops:
            for role, entry in stop.entries.items():
                (degrees if role in ("lat", "lon") else cells).append(entry.cell)
        plain = (split_unit(cell, ANY_UNIT)[0] for cell in cells)
        self.numbers = Numbers(plain, grid.separator, degrees)
        self.is_geographic = header.axes == ("lat", "lon")

    def of_type(self, *types: str) -> list[int]:
        """Return the numbers of the locations of these types."""
        return [number for number, stop in enumerate(self.stops) if stop.type in types]

    def title(self, entry: Entry) -> str:
        """Return the title of an entry's column."""
        return self.header.title(entry.position)

    def refusal(self, stop: int, cause: str, advice: str = "") -> TableError:
        """Return an error that names the row of a stop."""
        return self._located(TableError(cause, advice), self.stops[stop].source)

    @contextmanager
    def errors_at(self, at: int | Entry | None) -> Iterator[None]:
        """Add the row of a stop or an entry to any InputError.

        With None, use the stop that the error names.
        """
        try:
            yield
        except InputError as error:
            at = error.stop if at is None else at
            if at is None:
                raise TableError.of(error).within(self.grid.name) from None
            row = at.row if isinstance(at, Entry) else self.stops[at].source
            raise self._located(TableError.of(error), row) from None

    def _located(self, error: TableError, row: GridRow | None) -> TableError:
        if row is not None:
            return error.within(self.grid.place(row))
        given = TableError(
            error.cause,
            "Give --depot the latitude first, and then the longitude. South and west are negative.",
        )
        return given.within(f"{self.grid.name}, the depot")


def stop_row(
    grid: Grid, header: Header, row: GridRow, type: str, columns: Mapping[str, str] = _OWN_COLUMNS
) -> StopRow:
    """Take a location from a row. `columns` gives the column to read for each role of a stop."""

    def text(role: str) -> str:
        found = text_of(header.cell(row, columns.get(role, "")))
        return unescape_formula(found) if grid.separator else found

    entries = {
        role: Entry(cell, row, header.positions[column])
        for role, column in columns.items()
        if role not in ("request", "type", "name")
        and not is_blank(cell := header.cell(row, column))
    }
    loads = [entries.pop("load")] if "load" in entries else []
    return StopRow(type, row, text("request"), text("name"), entries, loads)


def location_stops(grid: Grid, header: Header, rows: list[GridRow]) -> list[StopRow]:
    """Return the locations of a table that has one row for each."""
    if "type" not in header.positions:
        raise missing_column(
            grid,
            header,
            "'type'",
            "Name it with --column type=TITLE. If each row is an order, name its places, as with "
            "--column pickup_lat=TITLE and --column delivery_lat=TITLE. For deliveries from the "
            "depot, name only those of the delivery.",
        )
    stops = []
    for row in rows:
        text = text_of(header.cell(row, "type"))
        if (row_type := type_of(text)) is None:
            found = f"is {quoted(text)}" if text else "is empty"
            cause = f"The type {found}; it must be depot, pickup, delivery or end."
            if text.casefold() in ("vehicle", "van", "truck"):
                cause += " For one vehicle, write a depot with 1 in the column 'vehicles'."
            raise grid.error(row, cause)
        stops.append(stop_row(grid, header, row, row_type))
    if "request" not in header.positions and {PICKUP, DELIVERY} <= {stop.type for stop in stops}:
        raise missing_column(grid, header, "'request'", "Name it with --column request=TITLE.")
    return stops


def require_whole_coordinates(grid: Grid, header: Header) -> None:
    """Refuse a header that has half of a pair of coordinates, or pairs of two kinds."""
    sides = {split_side(role)[0] for role in header.positions if split_side(role)[1] in COORDINATES}
    for side in sorted(sides - {""}) if header.lists_orders else [""]:
        for axis in header.axes:
            if (role := f"{side}_{axis}" if side else axis) not in header.positions:
                raise missing_column(
                    grid,
                    header,
                    "coordinates ('x' and 'y', or 'lat' and 'lon')"
                    + (f" of the {side}" if side else ""),
                    f"Name the missing one with --column {role}=TITLE.",
                )


def add_depot(
    grid: Grid, header: Header, stops: list[StopRow], depot: tuple[float, float] | None
) -> None:
    """Put the depot that an option gives first, or in a depot's row that has no coordinates."""
    own = [stop for stop in stops if stop.type == DEPOT]
    if depot is None:
        if not own:
            raise TableError(
                f"{grid.name} has no row of the type 'depot'.",
                f"Give the depot with --depot {','.join(header.axes).upper()}.",
            )
        return
    if len(own) > 1 or (own and own[0].entries.keys() & set(COORDINATES)):
        raise TableError(f"{grid.name} has its own depot.", "Leave out --depot.")
    if not own:
        stops.insert(0, StopRow(DEPOT, name="Depot"))
    for axis, value in zip(header.axes, depot, strict=True):
        (own or stops)[0].entries[axis] = Entry(
            float(value), header.row, header.positions.get(axis, 0)
        )
