"""An instance as the tables of the editor, and back.

Stops keep their numbers, so a plan still fits after an edit. A new row takes the next number.
"""

import math
import re
from collections.abc import Iterator, Mapping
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
ROLES = ("depot", "pickup", "delivery")
OBJECTIVE = {
    "distance": "Weight of distance",
    "time": "Weight of time",
    "penalties": "Weight of penalties",
    "early_penalty": "Penalty for earliness",
    "late_penalty": "Penalty for lateness",
    "overtime_penalty": "Penalty for overtime",
}
_TEXT = ("Request", "Type", "Name", "Depots", "Term")


class Tables(NamedTuple):
    stops: pd.DataFrame
    requests: pd.DataFrame
    fleet: pd.DataFrame
    objective: pd.DataFrame


def tables_of(instance: Instance) -> Tables:
    across, up = _coordinates(instance)
    stops = [
        {
            "Stop": number,
            "Request": instance.request_of[number].name if number in instance.request_of else None,
            "Type": instance.role(number),
            across: (place := instance.locations[number]).x,
            up: place.y,
            "Load": abs(place.load),
            "Earliest": _time_cell(instance, place.earliest),
            "Latest": _time_cell(instance, place.latest),
            "Service": place.service,
            "Name": place.name,
        }
        for number in sorted((*instance.depots, *instance.stops))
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
    clocks = ("Earliest", "Latest") if instance.has_clock else ()
    return Tables(_frame(stops, clocks), *map(_frame, (requests, fleet, objective)))


def edited(instance: Instance, tables: Tables) -> Instance:
    """What the tables of this instance now say. Raises InputError, which names the row."""
    rows, locations = {}, list(instance.locations)
    for _, row in _rows(tables.stops):
        if (number := int(row.get("Stop", len(locations)))) == len(locations):
            if instance.matrix is not None:
                raise InputError(
                    "The travel matrix has no row for a new stop, so none can be added."
                )
            locations.append(locations[0])
        with _naming(f"Stop {number}"):
            locations[number], rows[number] = _location(instance, row), row
    depots = [number for number, row in rows.items() if row["Type"] == "depot"]
    if not depots:
        raise InputError("The stops need a depot among them.")

    requests = tuple(_requests(instance, rows, tables.requests, locations))
    fleet = []
    for position, row in _rows(tables.fleet):
        with _naming(f"Row {position} of the fleet"):
            fleet.append(_vehicle_type(row, depots))
    for depot in depots if fleet else ():
        if not any(depot in vehicles.depots for vehicles in fleet):
            raise InputError(f"No vehicle may be based at depot {depot}. Name it in the fleet.")

    values: dict[str, Any] = {
        name: row.get("Value")
        for name, (_, row) in zip(OBJECTIVE, _rows(tables.objective), strict=True)
    }
    weights = Weights(
        **{name: values[name] for name in vars(Weights()) if values[name] is not None}
    )
    soft = SoftWindows(*(values[name] for name in vars(SoftWindows())))
    parts: dict[str, Any] = {
        "locations": tuple(locations),
        "requests": requests,
        "fleet": tuple(fleet),
    }
    soft_windows = None if soft == SoftWindows() else soft
    changed = replace(instance, **parts, soft_windows=soft_windows, weights=weights)
    require_within_limits(changed, "The instance")
    return changed


def _coordinates(instance: Instance) -> tuple[str, str]:
    return ("Lon", "Lat") if instance.geographic else ("x", "y")


def _time_cell(instance: Instance, time: float) -> str | float | None:
    """A time that a clock cannot show exactly is written as its minutes."""
    if time == math.inf:
        return None
    if not instance.has_clock:
        return time
    return clock_time(time) if float(time).is_integer() and time < 1e9 else repr(float(time))


def _time(row: Row, column: str, empty: float) -> float:
    if not isinstance(cell := row.get(column, empty), str):
        return float(cell)
    is_doubtful = re.fullmatch(r"\d\d?", cell)  # Such as 9, which could be meant as 9:00.
    moments = Moments(["0:00"] if is_doubtful else [], Numbers([], None))
    return moments.read(cell, f"{column.lower()} time")


def _frame(rows: list[dict[str, Any]], more_text: tuple[str, ...] = ()) -> pd.DataFrame:
    table, text = pd.DataFrame(rows), (*_TEXT, *more_text)
    kinds = {name: "string" if name in text else float for name in table if name != "Fixed start"}
    return table.astype(kinds)


def _rows(table: pd.DataFrame) -> Iterator[tuple[int, Row]]:
    """Counted from 1, and without their empty cells. Empty rows are passed over."""
    for position, row in enumerate(table.to_dict("records"), 1):
        cells = {
            str(k): v.strip() if isinstance(v, str) else v for k, v in row.items() if not pd.isna(v)
        }
        if given := {
            name: cell for name, cell in cells.items() if cell != "" and cell is not False
        }:
            yield position, given


@contextmanager
def _naming(row: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{row}: {error}") from None


def _location(instance: Instance, row: Row) -> Location:
    across, up = _coordinates(instance)
    for name in ("Type", across, up, *["Request"] * (row.get("Type") != "depot")):
        if name not in row:
            raise InputError(f"The column {name} is empty.")
    if row["Type"] == "depot" and (row.get("Load") or "Request" in row):
        raise InputError("A depot has neither a request nor a load.")
    load = -abs(row.get("Load", 0.0)) if row["Type"] == "delivery" else row.get("Load", 0.0)
    window = _time(row, "Earliest", 0.0), _time(row, "Latest", math.inf)
    return Location(
        row[across], row[up], load + 0, *window, row.get("Service", 0.0), row.get("Name", "")
    )


def _requests(
    instance: Instance, stops: Mapping[int, Row], table: pd.DataFrame, locations: list[Location]
) -> Iterator[Request]:
    """The stops say which there are. A lone delivery with no load gets all the cargo."""
    named = dict.fromkeys(row["Request"] for row in stops.values() if "Request" in row)
    earlier, terms = [request.name for request in instance.requests], dict[str, Row]()
    if len(set(earlier)) < len(earlier):
        raise InputError("Two requests have one name, so the tables cannot tell them apart.")
    for position, row in _rows(table):
        name, says = (
            row.get("Request", ""),
            any(row[k] or k == "Only from depot" for k in row if k != "Request"),
        )
        if name in terms or (says and name not in named):
            cause = "is there twice" if name in terms else "has no stops"
            raise InputError(f"Row {position} of the requests: request {name!r} {cause}.")
        terms[name] = row
    for name in [name for name in dict.fromkeys([*earlier, *named]) if name in named]:
        pickups, deliveries = (
            tuple(
                k for k, row in stops.items() if (row.get("Request"), row["Type"]) == (name, kind)
            )
            for kind in ROLES[1:]
        )
        row = terms.get(name, {})
        cargo = row.get("Cargo from depot", 0.0), row.get("Cargo to depot", 0.0)
        if len(deliveries) == 1 and "Load" not in stops[deliveries[0]]:
            load = cargo[1] - cargo[0] - sum(locations[stop].load for stop in pickups)
            locations[deliveries[0]] = replace(locations[deliveries[0]], load=min(0.0, load))
        with _naming(f"Request {name}"):
            depot = _whole(row, "Only from depot")
        yield Request(name, pickups, deliveries, row.get("Ride limit"), depot, *cargo)


def _vehicle_type(row: Row, depots: list[int]) -> VehicleType:
    words = re.findall(r"[^\s,;]+", row.get("Depots", "any").lower())
    if words not in ([], ["any"]):
        if strangers := [word for word in words if word not in map(str, depots)]:
            known = ", ".join(map(str, depots))
            raise InputError(f"{strangers[0]!r} is no depot. Give 'any', or some of {known}.")
        depots = list(map(int, words))
    return VehicleType(
        count=_whole(row, "Count"),
        capacity=row.get("Capacity"),
        fixed_cost=row.get("Fixed cost", 0.0),
        depot=depots[0],
        max_duration=row.get("Duration"),
        other_depots=tuple(depots[1:]),
        speed=row.get("Speed", 1.0),
        distance_cost=row.get("Per distance", 1.0),
        fixed_start=bool(row.get("Fixed start")),
        name=row.get("Name", ""),
    )


def _whole(row: Row, name: str) -> int | None:
    if name in row and not float(row[name]).is_integer():
        raise InputError(f"{name} is {row[name]:g}; it must be a whole number.")
    return int(row[name]) if name in row else None
