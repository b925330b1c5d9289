"""The vehicles of a table, which stand on the rows of its depots."""

import re
from collections import Counter
from collections.abc import Sequence

from engine.errors import InputError
from engine.formats.tables.column_roles import FLEET_COLUMNS, IGNORE
from engine.formats.tables.grid import text_of
from engine.formats.tables.loads import Loads
from engine.formats.tables.row_types import DEPOT, END
from engine.formats.tables.stop_rows import UNLIMITED, Entry, StopRows
from engine.formats.tables.time_columns import TimeColumns
from engine.formats.text import quoted
from engine.problem.instance import Location, VehicleType

_Values = dict[str, float | None]
"""The values of the fleet columns for one depot. None is a limit that is stated to be absent."""
_VEHICLE_NAME = re.compile(
    r"(van|truck|vehicle|lorry|bus|car|driver|courier|bike|lkw|fahrzeug)([\W_]*\d+|[\W_]+[a-z])",
    re.IGNORECASE,
)


def read_fleet(
    table: StopRows,
    locations: Sequence[Location],
    times: TimeColumns,
    loads: Loads,
    end_of: dict[int, int],
) -> tuple[tuple[VehicleType, ...], float | None]:
    """Return the vehicle types and the speed. `end_of` has the end of each depot that has one.

    If no depot limits its vehicles or gives them a cost, all depots share one unlimited fleet.
    """

    def value(entry: Entry, column: str) -> float | None:
        if entry.is_unlimited and column in ("vehicles", "capacity", "max_route"):
            return None
        if column == "max_route":
            return times.duration(entry, column)
        if column == "speed":
            return times.speed(entry)
        if column == "capacity":
            return loads.amount(entry, column)
        with table.errors_at(entry):
            return table.numbers.read(entry.cell, column.replace("_", " "))

    values: dict[int, _Values] = {depot: {} for depot in table.of_type(DEPOT)}
    for column in FLEET_COLUMNS:
        for depot, entry in _entries(table, column, list(values)).items():
            values[depot][column] = value(entry, column)
    speeds = {each.pop("speed") for each in values.values() if "speed" in each}
    if len(speeds) > 1:
        raise table.refusal(max(values), "The depots give different speeds; a table has only one.")
    _refuse_rows_of_vehicles(table, locations, values)
    _refuse_missing_fleets(table, values)
    if empty := [depot for depot, each in values.items() if each.get("vehicles") == 0]:
        if len(empty) == len(values):
            raise table.refusal(empty[0], "The number of vehicles is 0; it must be at least 1.")
        values = {depot: each for depot, each in values.items() if depot not in empty}
        table.notes.append(f"No vehicle is based at {_called(table, empty[0])}, so it is not used.")
    is_unlimited = all(limit is None for each in values.values() for limit in each.values())
    if is_unlimited and len(set(map(end_of.get, values))) == 1:
        first, *others = values
        fleet = [VehicleType(depot=first, other_depots=tuple(others), end=end_of.get(first))]
    else:
        fleet = [
            _vehicle_type(table, depot, each, end_of.get(depot)) for depot, each in values.items()
        ]
    return tuple(fleet), next(iter(speeds), None)


def _entries(table: StopRows, column: str, depots: list[int]) -> dict[int, Entry]:
    """Return the entry of a fleet column for each depot that has one.

    Other rows may repeat a depot's value. If they all have the same, the only depot may omit it.
    """
    entries = {
        k: stop.entries[column] for k, stop in enumerate(table.stops) if column in stop.entries
    }
    of_depots = {depot: entries[depot] for depot in depots if depot in entries}
    if entries and not of_depots and (len(depots) == 1 or column == "speed"):
        served = len(table.stops) - len(depots) - len(table.of_type(END))
        if len(entries) >= served or table.header.lists_orders:
            of_depots = {depots[0]: (first := next(iter(entries.values())))}
            table.notes.append(
                f"The value {quoted(text_of(first.cell))} in the column "
                f"{quoted(table.title(first))} was taken to describe the whole fleet."
            )
    allowed = {text_of(entry.cell) for entry in of_depots.values()}
    for entry in entries.values():
        if text_of(entry.cell) not in allowed:
            raise table.grid.refusal(
                entry.row,
                f"The column {quoted(table.title(entry))} describes the vehicles, so its values "
                f"belong on the rows of depots. But this row has its own value, "
                f"{quoted(text_of(entry.cell))}.",
                f"If it means something else, use {table.header.option(IGNORE, entry.position)}.",
            )
    return of_depots


def _called(table: StopRows, depot: int) -> str:
    stop = table.stops[depot]
    if stop.name or stop.source is None:
        return f"the depot {quoted(stop.name)}"
    return f"the depot in {table.grid.row_noun} {stop.source.number}"


def _refuse_rows_of_vehicles(
    table: StopRows, locations: Sequence[Location], values: dict[int, _Values]
) -> None:
    """Refuse a depot without a number of vehicles whose row seems to stand for one vehicle."""
    places = Counter((locations[depot].x, locations[depot].y) for depot in values)
    for depot, each in values.items():
        stop = table.stops[depot]
        if "vehicles" in each:
            continue
        if places[locations[depot].x, locations[depot].y] > 1:
            sign = "Several depots are at the same place"
        elif named := _VEHICLE_NAME.fullmatch(stop.name) or _VEHICLE_NAME.fullmatch(stop.request):
            sign = f"This depot is called {quoted(named[0])}"
        else:
            continue
        raise table.refusal(
            depot,
            f"{sign}, so the row seems to stand for one vehicle. But a depot has any number of "
            "vehicles unless the column 'vehicles' limits them. Write 1 in that column, or "
            f"{UNLIMITED!r}.",
        )


def _refuse_missing_fleets(table: StopRows, values: dict[int, _Values]) -> None:
    """Refuse a depot that would have unlimited vehicles only because its cells are empty."""
    used = {depot: each for depot, each in values.items() if each.get("vehicles") != 0}
    limited = {c: k for k, each in used.items() for c, limit in each.items() if limit is not None}
    for depot, each in used.items():
        if limited and not each:
            raise table.refusal(
                depot,
                f"This depot has no fleet, but {_called(table, min(limited.values()))} has one. "
                "If the routes end here, give this row the type 'end'. Otherwise write the number "
                f"of its vehicles in the column 'vehicles': 0, another number, or {UNLIMITED!r}.",
            )
        for column in ("vehicles", "capacity"):
            if column in limited and column not in each:
                raise table.refusal(
                    depot,
                    f"The column {column!r} is empty for this depot, but not for "
                    f"{_called(table, limited[column])}. Write a number, or {UNLIMITED!r}.",
                )
        if "max_route" in limited and "max_route" not in each:
            table.notes.append(f"Routes from {_called(table, depot)} may take any time.")


def _vehicle_type(table: StopRows, depot: int, given: _Values, end: int | None) -> VehicleType:
    count = given.get("vehicles")
    with table.errors_at(depot):
        if count is not None and not count.is_integer():
            raise InputError(f"The number of vehicles is {count:g}; it must be whole.")
        return VehicleType(
            None if count is None else int(count),
            given.get("capacity"),
            given.get("fixed_cost") or 0.0,
            depot,
            given.get("max_route"),
            end=end,
        )
