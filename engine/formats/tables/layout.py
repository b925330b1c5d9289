"""An instance as the rows of a table."""

import math
from typing import Any

from engine.errors import UnsupportedError
from engine.formats.instance_format import USE_JSON
from engine.formats.tables.columns import COLUMNS
from engine.formats.tables.grid import Cell, text_of
from engine.formats.tables.roles import DELIVERY, DEPOT, PICKUP
from engine.problem.features import DIAL_A_RIDE_FEATURES, Feature
from engine.problem.instance import Instance, VehicleType
from engine.problem.units import clock_time

TABLE_FEATURES = DIAL_A_RIDE_FEATURES - {Feature.TRAVEL_MATRIX} | {
    Feature.SEVERAL_DELIVERIES,
    Feature.SEVERAL_DEPOTS,
    Feature.VEHICLE_TYPES,
}
_ALWAYS = ("request", "type", "name", "load", "earliest", "latest", "service")


class ClockText(str):
    """A time of day, which a workbook stores as one."""


def table_of(instance: Instance) -> list[list[Cell]]:
    """The header, and a row for each location. An optional column is there only if it is used."""
    if len(instance.depots) + len(instance.stops) < len(instance.locations):
        raise UnsupportedError(
            "A table would change the numbers of the stops: it has no row for a location that "
            f"is in no request. {USE_JSON}"
        )
    rows = _places(instance)
    names = [text_of(request.name) for request in instance.requests]
    are_usable = all(names) and len(set(names)) == len(names)
    for position, request in enumerate(instance.requests, 1):
        if request.depot is not None:
            raise UnsupportedError(f"A table cannot tie a request to a depot. {USE_JSON}")
        for stop in request.stops:
            rows[stop]["request"] = request.name if are_usable else str(position)
            rows[stop]["type"] = PICKUP if stop in request.pickups else DELIVERY
        rows[request.stops[-1]]["ride_limit"] = request.ride_limit
    for depot, terms in _fleet(instance).items():
        rows[depot] |= terms | {"type": DEPOT, "load": None}
    rows[instance.depots[0]]["speed"] = instance.speed
    used = [c for c in COLUMNS if c in _ALWAYS or any(row.get(c) is not None for row in rows)]
    return [list(used), *(["" if row.get(c) is None else row[c] for c in used] for row in rows)]


def _places(instance: Instance) -> list[dict[str, Any]]:
    ends = [t for at in instance.locations for t in (at.earliest, at.latest) if t < math.inf]
    as_clock = instance.has_clock and all(float(end).is_integer() and end < 1e6 for end in ends)

    def moment(time: float) -> Cell:
        return ClockText(clock_time(time)) if as_clock else float(time)

    across, up = ("lon", "lat") if instance.geographic else ("x", "y")
    return [
        {
            "name": at.name,
            across: float(at.x),
            up: float(at.y),
            "load": float(abs(at.load)),
            "earliest": moment(at.earliest) if at.earliest or at.latest < math.inf else None,
            "latest": moment(at.latest) if at.latest < math.inf else None,
            "service": float(at.service) or None,
        }
        for at in instance.locations
    ]


def _fleet(instance: Instance) -> dict[int, dict[str, float | None]]:
    """Either each depot has one type of vehicle, or all share one that has no limits."""
    fleet, depots = instance.fleet, instance.depots
    terms = {depot: _terms(vehicles) for vehicles in fleet for depot in vehicles.depots}
    if any(terms.values()) and [v.depots for v in fleet] != [(depot,) for depot in depots]:
        raise UnsupportedError(f"A table holds only one type of vehicle for each depot. {USE_JSON}")
    return terms


def _terms(vehicles: VehicleType) -> dict[str, float | None]:
    terms = {
        "vehicles": vehicles.count,
        "capacity": vehicles.capacity,
        "fixed_cost": vehicles.fixed_cost or None,
        "max_route": vehicles.max_duration,
    }
    return {column: float(value) for column, value in terms.items() if value is not None}
