"""From a table of locations or of orders to an instance. Each error names its row."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from engine.formats.read_options import ReadOptions
from engine.formats.sizes import require_stops
from engine.formats.tables import degrees
from engine.formats.tables.column_roles import COORDINATES
from engine.formats.tables.columns import preview_of, read_header
from engine.formats.tables.data_rows import data_rows
from engine.formats.tables.ends import close_ends, ends_of_depots
from engine.formats.tables.fleet import read_fleet
from engine.formats.tables.grid import Grid
from engine.formats.tables.loads import Loads
from engine.formats.tables.numbers import is_blank
from engine.formats.tables.orders import order_stops
from engine.formats.tables.requests import balance, read_requests
from engine.formats.tables.row_types import DEPOT
from engine.formats.tables.stop_rows import (
    StopRows,
    add_depot,
    location_stops,
    require_whole_coordinates,
)
from engine.formats.tables.table_error import (
    TableError,
    TablePreview,
    no_coordinates_error,
    previewing,
)
from engine.formats.tables.time_columns import TimeColumns
from engine.formats.tables.titles import split_side
from engine.formats.tables.unused_columns import unused_columns
from engine.formats.text import quoted
from engine.problem.instance import Instance, Location

MAX_TITLES_NOTED = 12
_NO_PLACES = (
    "Say what each column holds with --column ROLE=TITLE. For a matrix, the table needs a column "
    "for the type, or the names of each order's pickup and delivery."
)
_NO_DEPOT = (
    "If it has coordinates under other titles, name them with --column ROLE=TITLE. To use "
    "--matrix, give the depot a row whose type or order is 'depot', and leave out --depot."
)


class TableContent(NamedTuple):
    """What was read from a table. `InstanceFile` explains the fields."""

    instance: Instance
    notes: tuple[str, ...]
    unused_columns: tuple[str, ...]
    preview: TablePreview
    time_units: tuple[str, ...]
    needs_matrix: bool


def read_stops(grid: Grid, name: str, options: ReadOptions) -> TableContent:
    """Read the instance in a grid, under this name. Every refusal is a TableError."""
    with previewing(preview := preview_of(grid, options.column)):
        table, unused = _stop_rows(grid, options, preview)
        times = TimeColumns(table, options.time_unit)
        instance = _instance(table, times, name)
    notes = (*table.notes, *_unused_note(unused), *_position_note(table, instance))
    return TableContent(instance, notes, (*unused,), preview, times.units, not table.header.axes)


def _stop_rows(
    grid: Grid, options: ReadOptions, preview: TablePreview
) -> tuple[StopRows, list[str]]:
    """Return a row for each location, and the titles of the columns that are not used."""
    notes: list[str] = []
    header = read_header(grid, options.column)
    rows = data_rows(grid, header, notes)
    axes = [role for role in header.positions if split_side(role)[1] in COORDINATES]
    if all(is_blank(header.cell(row, role)) for row in rows for role in axes):
        kept = {role: k for role, k in header.positions.items() if role not in axes}
        header = replace(header, positions=kept)
    require_whole_coordinates(grid, header)
    if not (header.axes or header.lists_orders or "type" in header.positions):
        raise no_coordinates_error(grid.name, preview, _NO_PLACES)
    if header.lists_orders:
        stops = order_stops(grid, header, rows, notes)
    else:
        stops = location_stops(grid, header, rows)
    if not header.axes and (options.depot or all(stop.type != DEPOT for stop in stops)):
        raise no_coordinates_error(grid.name, preview, _NO_DEPOT)
    unused = unused_columns(grid, header, rows, stops)
    add_depot(grid, header, stops, options.depot)
    require_stops(len(stops) - 1, grid.name)
    return StopRows(grid, header, stops, notes), unused


def _instance(table: StopRows, times: TimeColumns, name: str) -> Instance:
    stops = range(len(table.stops))
    places = [_place(table, stop) for stop in stops]
    amounts = Loads(table)
    loads = [amounts.of_stop(stop) for stop in stops]
    services = [times.duration(row.entries.get("service"), "service") for row in table.stops]
    requests = read_requests(table, times)
    windows = times.windows(requests)
    for request in requests:
        balance(table, request, loads)
    locations = [
        Location(*places[k], loads[k], *windows[k], services[k] or 0.0, table.stops[k].name)
        for k in stops
    ]
    end_of = ends_of_depots(table)
    close_ends(table, end_of, locations)
    fleet, speed = read_fleet(table, locations, times, amounts, end_of)
    times.finish()
    with table.errors_at(None):
        if table.is_geographic:
            degrees.require_plausible(locations)
        return Instance(
            name,
            tuple(locations),
            tuple(requests),
            fleet,
            geographic=table.is_geographic,
            speed=speed,
            clock_times=times.has_clock and not table.is_geographic,
        )


def _place(table: StopRows, stop: int) -> tuple[float, float]:
    """Return the x and y of a location. Without coordinates, its number is a placeholder."""
    row, numbers = table.stops[stop], table.numbers
    if not table.header.axes:
        return float(stop), 0.0
    with table.errors_at(stop):
        if row.name and not row.entries.keys() & set(table.header.axes):
            raise TableError(
                f"The {row.type} {quoted(row.name)} has no coordinates, and the program does not "
                "look up addresses."
            )
        if not table.is_geographic:
            x, y = (numbers.read(row.cell(axis), f"{axis} coordinate") for axis in "xy")
            return x, y
        latitude = degrees.read_degrees(row.cell("lat"), "latitude", numbers)
        return degrees.read_degrees(row.cell("lon"), "longitude", numbers), latitude


def _unused_note(titles: list[str]) -> Iterator[str]:
    if titles:
        listed = ", ".join(map(quoted, titles[:MAX_TITLES_NOTED]))
        more = ", and more" if len(titles) > MAX_TITLES_NOTED else ""
        subject = "These columns were" if len(titles) > 1 else "This column was"
        yield f"{subject} ignored: {listed}{more}."


def _position_note(table: StopRows, instance: Instance) -> Iterator[str]:
    if instance.geographic:
        yield degrees.describe_position(instance.locations)
    elif table.header.axes and degrees.look_like_degrees(instance.locations):
        yield "If x and y are degrees, call them lon and lat, to get distances in kilometres."
