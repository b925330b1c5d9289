"""Convert an instance to the tables of the editor, and back.

Stops keep their numbers, so a plan still fits after an edit. A new row takes the next number.
"""

import math
import re
from collections.abc import Container, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple

import pandas as pd

from engine.errors import InputError
from engine.formats.sizes import require_within_limits
from engine.formats.tables.numbers import Numbers
from engine.formats.tables.times import Moments
from engine.problem.instance import Instance, Location, Request, SoftWindows, VehicleType, Weights
from engine.problem.units import clock_time

Row = Mapping[str, Any]
ROLES = ("depot", "pickup", "delivery", "end")
AT_DEPOT, AT_LAST_STOP = "depot", "last stop"
"""The words in the fleet's column Ends at. It may also hold the number of an end point."""
OBJECTIVE = {
    "distance": "Weight of distance",
    "time": "Weight of time",
    "penalties": "Weight of penalties",
    "early_penalty": "Penalty for earliness",
    "late_penalty": "Penalty for lateness",
    "overtime_penalty": "Penalty for overtime",
}
_TEXT_COLUMNS = ("Request", "Type", "Name", "Depots", "Ends at", "Term")


class EditorTables(NamedTuple):
    """The four tables that show an instance in the editor."""

    stops: pd.DataFrame
    requests: pd.DataFrame
    fleet: pd.DataFrame
    objective: pd.DataFrame


def tables_of(instance: Instance) -> EditorTables:
    """Return the editor's tables for an instance."""
    x_column, y_column = _coordinate_columns(instance)
    numbers = sorted((*instance.depots, *instance.ends, *instance.stops))
    locations = {number: instance.locations[number] for number in numbers}
    stops = [
        {
            "Stop": number,
            "Request": instance.request_of[number].name if number in instance.request_of else None,
            "Type": instance.role(number),
            x_column: location.x,
            y_column: location.y,
            "Load": abs(location.load),
            "Earliest": _time_cell(instance, location.earliest),
            "Latest": _time_cell(instance, location.latest),
            "Service": location.service,
            "Name": location.name,
        }
        for number, location in locations.items()
    ]
    requests = [
        {
            "Request": request.name,
            "Only from depot": request.depot,
            "Cargo from depot": request.from_depot,
            "Cargo to depot": request.to_depot,
            "Ride limit": request.ride_limit,
        }
        for request in instance.requests
    ]
    fleet = [
        {
            "Name": v.name,
            "Count": v.count,
            "Depots": "any" if v.depots == instance.depots else ", ".join(map(str, v.depots)),
            "Ends at": _end_cell(v),
            "Capacity": v.capacity,
            "Speed": v.speed,
            "Per distance": v.distance_cost,
            "Fixed cost": v.fixed_cost,
            "Duration": v.max_duration,
            "Fixed start": v.fixed_start,
        }
        for v in instance.fleet
    ]
    values = vars(instance.weights) | vars(instance.penalties)
    objective = [{"Term": title, "Value": values[name]} for name, title in OBJECTIVE.items()]
    clock_columns = ("Earliest", "Latest") if instance.has_clock else ()
    return EditorTables(
        _frame(stops, clock_columns), _frame(requests), _frame(fleet), _frame(objective)
    )


def instance_from_tables(instance: Instance, tables: EditorTables) -> Instance:
    """Return the instance that the edited tables describe. An InputError names the faulty row."""
    stop_rows, locations = _read_stops(instance, tables.stops)
    depots = [number for number, row in stop_rows.items() if row["Type"] == "depot"]
    if not depots:
        raise InputError("The stops need a depot among them.")
    requests = tuple(_requests(instance, stop_rows, tables.requests, locations))
    ends = [number for number, row in stop_rows.items() if row["Type"] == "end"]
    fleet = _read_fleet(tables.fleet, depots, ends)
    weights, soft_windows = _read_objective(tables.objective)
    changed = replace(
        instance,
        locations=tuple(locations),
        requests=requests,
        fleet=fleet,
        soft_windows=soft_windows,
        weights=weights,
    )
    require_within_limits(changed, "The instance")
    return changed


def _read_stops(instance: Instance, table: pd.DataFrame) -> tuple[dict[int, Row], list[Location]]:
    """Return the row of each stop number, and the instance's locations with the edits applied."""
    rows = {}
    locations = list(instance.locations)
    for _, row in _rows(table):
        number = int(row.get("Stop", len(locations)))
        if number == len(locations):
            if instance.matrix is not None:
                raise InputError(
                    "The travel matrix has no row for a new stop, so none can be added."
                )
            locations.append(locations[0])
        with _errors_in(f"Stop {number}"):
            locations[number] = _location(instance, row)
        rows[number] = row
    return rows, locations


def _read_fleet(table: pd.DataFrame, depots: list[int], ends: list[int]) -> tuple[VehicleType, ...]:
    fleet = []
    for position, row in _rows(table):
        with _errors_in(f"Row {position} of the fleet"):
            fleet.append(_vehicle_type(row, depots, ends))
    if fleet:  # The instance itself refuses an empty fleet.
        for depot in depots:
            if not any(depot in vehicles.depots for vehicles in fleet):
                raise InputError(f"No vehicle may be based at depot {depot}. Name it in the fleet.")
        for end in ends:
            if not any(vehicles.end == end for vehicles in fleet):
                raise InputError(f"No route ends at end point {end}. Name it in the fleet.")
    return tuple(fleet)


def _read_objective(table: pd.DataFrame) -> tuple[Weights, SoftWindows | None]:
    values: dict[str, Any] = {
        name: row.get("Value") for name, (_, row) in zip(OBJECTIVE, _rows(table), strict=True)
    }
    given = {name: values[name] for name in vars(Weights()) if values[name] is not None}
    weights = Weights(**given)
    soft_windows = SoftWindows(*(values[name] for name in vars(SoftWindows())))
    return weights, None if soft_windows == SoftWindows() else soft_windows


def _coordinate_columns(instance: Instance) -> tuple[str, str]:
    return ("Lon", "Lat") if instance.geographic else ("x", "y")


def _end_cell(vehicles: VehicleType) -> str:
    if not vehicles.returns:
        return AT_LAST_STOP
    return AT_DEPOT if vehicles.end is None else str(vehicles.end)


def _time_cell(instance: Instance, time: float) -> str | float | None:
    """Return the cell for a time. A time that a clock cannot show exactly is given in minutes."""
    if time == math.inf:
        return None
    if not instance.has_clock:
        return time
    return clock_time(time) if float(time).is_integer() and time < 1e9 else repr(float(time))


def _time(row: Row, column: str, empty: float) -> float:
    """Read a cell as a time. `empty` is the value of an empty cell."""
    cell = row.get(column, empty)
    if not isinstance(cell, str):
        return float(cell)
    is_ambiguous = re.fullmatch(r"\d\d?", cell)  # Such as 9, which could be meant as 9:00.
    moments = Moments(["0:00"] if is_ambiguous else [], Numbers([], None))
    return moments.read(cell, f"{column.lower()} time")


def _frame(rows: list[dict[str, Any]], extra_text_columns: tuple[str, ...] = ()) -> pd.DataFrame:
    """Return the rows as a table whose columns hold text or floats, except for the checkbox."""
    table = pd.DataFrame(rows)
    text = (*_TEXT_COLUMNS, *extra_text_columns)
    dtypes = {name: "string" if name in text else float for name in table if name != "Fixed start"}
    return table.astype(dtypes)


def _rows(table: pd.DataFrame) -> Iterator[tuple[int, Row]]:
    """Yield the position, from 1, and the filled cells of each row. Skip empty rows."""
    for position, row in enumerate(table.to_dict("records"), 1):
        filled = {}
        for column, cell in row.items():
            if isinstance(cell, str):
                cell = cell.strip()
            if not pd.isna(cell) and cell != "" and cell is not False:
                filled[str(column)] = cell
        if filled:
            yield position, filled


@contextmanager
def _errors_in(row: str) -> Iterator[None]:
    """Put the name of a row before the message of any InputError that is raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{row}: {error}") from None


def _location(instance: Instance, row: Row) -> Location:
    x_column, y_column = _coordinate_columns(instance)
    required = ["Type", x_column, y_column]
    if row.get("Type") not in ("depot", "end"):
        required.append("Request")
    for name in required:
        if name not in row:
            raise InputError(f"The column {name} is empty.")
    if row["Type"] == "depot" and (row.get("Load") or "Request" in row):
        raise InputError("A depot has neither a request nor a load.")
    if row["Type"] == "end" and (row.get("Load") or "Request" in row):
        raise InputError("An end point has neither a request nor a load.")
    load = row.get("Load", 0.0)
    if row["Type"] == "delivery":
        load = -abs(load)
    load += 0  # This turns -0.0 into 0.0.
    earliest = _time(row, "Earliest", 0.0)
    latest = _time(row, "Latest", math.inf)
    return Location(
        row[x_column],
        row[y_column],
        load,
        earliest,
        latest,
        row.get("Service", 0.0),
        row.get("Name", ""),
    )


def _requests(
    instance: Instance, stops: Mapping[int, Row], table: pd.DataFrame, locations: list[Location]
) -> Iterator[Request]:
    """Yield the requests that the stops name, with their details from the table of requests.

    If a request has one delivery and its load is empty, that delivery takes all the cargo. Its
    load is then filled in, in `locations`.
    """
    names = dict.fromkeys(row["Request"] for row in stops.values() if "Request" in row)
    old_names = [request.name for request in instance.requests]
    if len(set(old_names)) < len(old_names):
        raise InputError("Two requests have the same name, so the tables cannot tell them apart.")
    details = _request_rows(table, names)
    for name in dict.fromkeys([*old_names, *names]):
        if name not in names:
            continue
        members = [stop for stop, row in stops.items() if row.get("Request") == name]
        pickups = tuple(stop for stop in members if stops[stop]["Type"] == "pickup")
        deliveries = tuple(stop for stop in members if stops[stop]["Type"] == "delivery")
        row = details.get(name, {})
        from_depot = row.get("Cargo from depot", 0.0)
        to_depot = row.get("Cargo to depot", 0.0)
        if len(deliveries) == 1 and "Load" not in stops[deliveries[0]]:
            load = to_depot - from_depot - sum(locations[stop].load for stop in pickups)
            locations[deliveries[0]] = replace(locations[deliveries[0]], load=min(0.0, load))
        with _errors_in(f"Request {name}"):
            depot = _whole_number(row, "Only from depot")
        yield Request(name, pickups, deliveries, row.get("Ride limit"), depot, from_depot, to_depot)


def _request_rows(table: pd.DataFrame, names: Container[str]) -> dict[str, Row]:
    """Return the row of each request. `names` are those of the requests that have stops."""
    rows: dict[str, Row] = {}
    for position, row in _rows(table):
        name = row.get("Request", "")
        if name in rows:
            raise InputError(f"Row {position} of the requests: request {name!r} is there twice.")
        # A zero says nothing, except as the number of a depot.
        has_details = "Only from depot" in row or any(row[key] for key in row if key != "Request")
        if has_details and name not in names:
            raise InputError(f"Row {position} of the requests: request {name!r} has no stops.")
        rows[name] = row
    return rows


def _vehicle_type(row: Row, depots: list[int], ends: list[int]) -> VehicleType:
    places = {str(number): number for number in sorted((*depots, *ends))}
    ends_at = row.get("Ends at", AT_DEPOT).lower()
    if ends_at not in (AT_DEPOT, AT_LAST_STOP, *places):
        raise InputError(
            f"A route cannot end at {ends_at!r}. Give {AT_DEPOT!r}, {AT_LAST_STOP!r}, "
            f"or one of {', '.join(places)}."
        )
    words = re.findall(r"[^\s,;]+", row.get("Depots", "any").lower())
    if words not in ([], ["any"]):
        if unknown := [word for word in words if word not in map(str, depots)]:
            known = ", ".join(map(str, depots))
            raise InputError(f"{unknown[0]!r} is not a depot. Give 'any', or some of {known}.")
        depots = list(map(int, words))
    return VehicleType(
        count=_whole_number(row, "Count"),
        capacity=row.get("Capacity"),
        fixed_cost=row.get("Fixed cost", 0.0),
        depot=depots[0],
        max_duration=row.get("Duration"),
        other_depots=tuple(depots[1:]),
        speed=row.get("Speed", 1.0),
        distance_cost=row.get("Per distance", 1.0),
        fixed_start=bool(row.get("Fixed start")),
        name=row.get("Name", ""),
        end=places.get(ends_at),
        returns=ends_at != AT_LAST_STOP,
    )


def _whole_number(row: Row, name: str) -> int | None:
    if name in row and not float(row[name]).is_integer():
        raise InputError(f"{name} is {row[name]:g}; it must be a whole number.")
    return int(row[name]) if name in row else None
