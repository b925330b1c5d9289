"""An instance as the rows of a table."""

import math
from itertools import product
from typing import Any

from engine.errors import InputError, UnsupportedError
from engine.formats.instance_format import USE_JSON
from engine.formats.read_options import ReadOptions
from engine.formats.rows import format_number
from engine.formats.tables.column_roles import COLUMNS
from engine.formats.tables.grid import Cell, Grid, GridRow, text_of
from engine.formats.tables.row_types import DELIVERY, DEPOT, END, PICKUP
from engine.formats.tables.stop_rows import UNLIMITED
from engine.formats.tables.stops import read_stops
from engine.formats.tables.titles import TIME_ROLES
from engine.problem.features import DIAL_A_RIDE_FEATURES, Feature
from engine.problem.instance import Instance, VehicleType
from engine.problem.units import clock_time

TABLE_FEATURES = DIAL_A_RIDE_FEATURES - {Feature.TRAVEL_MATRIX} | {
    Feature.DEPOT_CARGO,
    Feature.END_POINT,
    Feature.MIXED_ENDS,
    Feature.SEVERAL_DELIVERIES,
    Feature.SEVERAL_DEPOTS,
    Feature.VEHICLE_TYPES,
}
_ALWAYS_WRITTEN = ("request", "type", "name", "load", "earliest", "latest", "service")


class ClockText(str):
    """A time of day as text. A workbook stores it in a time cell."""


def instance_rows(instance: Instance) -> list[list[Cell]]:
    """Return the header and a row for each location. Unused optional columns are left out.

    If the reader would doubt or change a plain value, the table says what is meant in words.
    """
    for with_minutes, with_unlimited in product((False, True), repeat=2):
        if _is_read_back(rows := _rows(instance, with_minutes, with_unlimited), instance):
            return rows
    return _rows(instance, with_minutes=False, with_unlimited=False)


def _is_read_back(rows: list[list[Cell]], instance: Instance) -> bool:
    grid = Grid(instance.name, [GridRow(*row) for row in enumerate(rows, 1)])
    try:
        locations = read_stops(grid, instance.name, ReadOptions()).instance.locations
    except InputError:
        return False
    pairs = zip(locations, instance.locations, strict=True)
    return all((a.earliest, a.latest) == (b.earliest, b.latest) for a, b in pairs)


def _rows(instance: Instance, with_minutes: bool, with_unlimited: bool) -> list[list[Cell]]:
    """Return the table, optionally with "min" after each time and "unlimited" for no limit."""
    if len(instance.depots) + len(instance.ends) + len(instance.stops) < len(instance.locations):
        raise UnsupportedError(
            "A table would change the numbers of the stops: it has no row for a location that "
            f"is in no request. {USE_JSON}"
        )
    rows = _location_rows(instance, with_minutes)
    kinds = {(bool(request.pickups), bool(request.deliveries)) for request in instance.requests}
    if len(kinds) > 1 or any(r.from_depot or r.to_depot for r in instance.requests):
        raise UnsupportedError(
            "A table holds cargo from or to the depot only if it has no pickups or no deliveries. "
            f"{USE_JSON}"
        )
    names = [text_of(request.name) for request in instance.requests]
    names_are_distinct = all(names) and len(set(names)) == len(names)
    for position, request in enumerate(instance.requests, 1):
        if request.depot is not None:
            raise UnsupportedError(f"A table cannot tie a request to a depot. {USE_JSON}")
        for stop in request.stops:
            rows[stop]["request"] = request.name if names_are_distinct else str(position)
            rows[stop]["type"] = PICKUP if stop in request.pickups else DELIVERY
        rows[request.stops[-1]]["ride_limit"] = request.ride_limit
    for depot, fleet_values in _fleet(instance).items():
        if with_unlimited:
            rows[depot] |= {"vehicles": UNLIMITED, "capacity": UNLIMITED}
        rows[depot] |= fleet_values | {"type": DEPOT, "load": None}
    _mark_ends(instance, rows, with_unlimited)
    rows[instance.depots[0]]["speed"] = instance.speed
    if with_minutes:
        for row, column in product(rows, TIME_ROLES):
            if row.get(column) not in (None, UNLIMITED):
                row[column] = f"{format_number(row[column])} min"
    used = [
        c for c in COLUMNS if c in _ALWAYS_WRITTEN or any(row.get(c) is not None for row in rows)
    ]
    table: list[list[Cell]] = [list(used)]
    for row in rows:
        cells = ("" if row.get(column) is None else row[column] for column in used)
        table.append([cell if isinstance(cell, str) else float(cell) for cell in cells])
    return table


def _mark_ends(instance: Instance, rows: list[dict[str, Any]], with_unlimited: bool) -> None:
    """Give each end its type and, unless all routes end there, a label that its depots share."""
    pairs = {(depot, vehicles.end) for vehicles in instance.fleet for depot in vehicles.depots}
    ends = {end for _, end in pairs}
    if len(pairs) > len(instance.depots) or ends & set(instance.depots):
        raise UnsupportedError(
            f"A table holds only one end for each depot, in a row of its own. {USE_JSON}"
        )
    for depot, end in pairs:
        if end is not None:
            rows[end] |= {"type": END, "load": None}
            if with_unlimited and rows[end]["latest"] is None:
                rows[end]["latest"] = UNLIMITED
            if len(ends) > 1:
                rows[depot]["request"] = rows[end]["request"] = f"end {end}"


def _location_rows(instance: Instance, with_minutes: bool) -> list[dict[str, Any]]:
    """Return the values that each location contributes to its row, by column."""
    ends = [location.earliest for location in instance.locations if location.earliest < math.inf]
    ends += [location.latest for location in instance.locations if location.latest < math.inf]
    as_clock = instance.has_clock and all(float(end).is_integer() and end < 1e6 for end in ends)

    def time_cell(time: float) -> Cell:
        return ClockText(clock_time(time)) if as_clock and not with_minutes else float(time)

    x_column, y_column = ("lon", "lat") if instance.geographic else ("x", "y")
    return [
        {
            "name": location.name,
            x_column: float(location.x),
            y_column: float(location.y),
            "load": float(abs(location.load)),
            "earliest": time_cell(location.earliest)
            if location.earliest or location.latest < math.inf
            else None,
            "latest": time_cell(location.latest) if location.latest < math.inf else None,
            "service": float(location.service) or None,
        }
        for location in instance.locations
    ]


def _fleet(instance: Instance) -> dict[int, dict[str, float | None]]:
    """Return the values of the fleet columns for each depot.

    Either each depot has one type of vehicle, or all depots share one type that has no limits.
    """
    fleet = instance.fleet
    depots = instance.depots
    fleet_values = {
        depot: _vehicle_values(vehicles) for vehicles in fleet for depot in vehicles.depots
    }
    if any(fleet_values.values()) and [v.depots for v in fleet] != [(depot,) for depot in depots]:
        raise UnsupportedError(f"A table holds only one type of vehicle for each depot. {USE_JSON}")
    return fleet_values


def _vehicle_values(vehicles: VehicleType) -> dict[str, float | None]:
    """Return the limits and the cost that a vehicle type states, by column."""
    fleet_values = {
        "vehicles": vehicles.count,
        "capacity": vehicles.capacity,
        "fixed_cost": vehicles.fixed_cost or None,
        "max_route": vehicles.max_duration,
    }
    return {column: float(value) for column, value in fleet_values.items() if value is not None}
