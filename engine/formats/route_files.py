"""A plan for drivers and for maps: CSV with a row for each visit, GeoJSON or a GeoPackage."""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise
from pathlib import PurePath
from typing import Any

from engine.errors import InputError, UnsupportedError
from engine.formats.files import FilePath, write_atomically
from engine.formats.map_files import MapFeature, format_geojson, format_geopackage, map_feature
from engine.formats.map_libraries import require_map_libraries
from engine.formats.tables.delimited import format_delimited
from engine.problem.check import check_plan
from engine.problem.instance import Instance
from engine.problem.plan import Plan, Route, depot_of, nodes_of, speed_on
from engine.problem.schedule import Schedule, schedule_route
from engine.problem.units import clock_time, distance_unit, kilometres

Properties = dict[str, Any]
"""The values of one row of the CSV file, or the properties of one map feature, by name."""


def visits_of(
    instance: Instance, plan: Plan, schedule: Schedule = "earliest"
) -> Iterator[Properties]:
    """Yield a record for each visit, route by route, including those to depots and end points."""
    for number, route in _numbered_routes(plan):
        visits = schedule_route(instance, route, schedule)
        speed = speed_on(instance, route)
        origins = [visits[0].stop, *(visit.stop for visit in visits)]
        for position, (origin, visit) in enumerate(zip(origins, visits, strict=False)):
            location = instance.locations[visit.stop]
            request = instance.request_of.get(visit.stop)
            if instance.geographic:
                coordinates = {"lat": location.y, "lon": location.x}
            else:
                coordinates = {"x": location.x, "y": location.y}
            yield {
                "route": number,
                "position": position,
                "stop": visit.stop,
                "type": instance.role(visit.stop),
                "request": request.name if request else None,
                "name": location.name or None,
                **coordinates,
                **_length(instance, (origin, visit.stop)),
                "travel": round(visit.leg / speed, 6),
                "arrival": _format_time(instance, visit.arrival),
                "wait": round(visit.wait, 6),
                "start": _format_time(instance, visit.start),
                "departure": _format_time(instance, visit.departure),
                "earliest": _format_time(instance, location.earliest),
                "latest": _format_time(instance, location.latest),
                "load": location.load,
                "on_board": round(visit.load, 9) + 0,  # Adding 0 turns -0.0 into 0.0.
            }


def _numbered_routes(plan: Plan) -> list[tuple[int, Route]]:
    """Return the routes that are not empty, each with its number in the plan, counted from 1."""
    return [(number, route) for number, route in enumerate(plan.routes, 1) if route.stops]


def _length(instance: Instance, path: tuple[int, ...]) -> Properties:
    """Return the length of a path, under the name of its column.

    If a matrix gives the travel times, the kilometres are still those of straight lines.
    """
    if instance.geographic:
        title = "km" if distance_unit(instance) == "km" else "straight_km"
        return {title: round(kilometres(instance, path), 6)}
    legs = (float(instance.distances[i, j]) for i, j in pairwise(path) if i != j)
    return {"distance": round(sum(leg for leg in legs if leg < math.inf), 6)}  # As in the checker.


def _format_time(instance: Instance, time: float) -> str | float | None:
    """Return a time as HH:MM:SS if the instance uses clock times, and infinity as None."""
    if time == math.inf:
        return None
    if not instance.has_clock:
        return round(time, 6)
    minutes, seconds = divmod(round(60 * time), 60)
    return f"{clock_time(minutes)}:{seconds:02}".zfill(8)


def _route_lines(instance: Instance, plan: Plan, schedule: Schedule) -> list[MapFeature]:
    """Return a line on the map for each route."""
    lines = []
    for number, route in _numbered_routes(plan):
        nodes = nodes_of(instance, route)
        visits = schedule_route(instance, route, schedule)
        properties = {
            "route": number,
            "vehicle_type": route.vehicle_type + 1,
            "depot": depot_of(instance, route),
            "stops": " ".join(map(str, route.stops)),
            **_length(instance, nodes),
            "departure": _format_time(instance, visits[0].departure),
            "arrival": _format_time(instance, visits[-1].arrival),
        }
        lines.append(
            map_feature("LineString", instance.coordinates[list(nodes)].tolist(), properties)
        )
    return lines


def _visit_points(instance: Instance, plan: Plan, schedule: Schedule) -> list[MapFeature]:
    """Return a point on the map for each visit."""
    visits = visits_of(instance, plan, schedule)
    return [map_feature("Point", [visit.pop("lon"), visit.pop("lat")], visit) for visit in visits]


def _csv(instance: Instance, plan: Plan, schedule: Schedule) -> str:
    visits = list(visits_of(instance, plan, schedule))
    rows = (["" if value is None else value for value in visit.values()] for visit in visits)
    return format_delimited([list(visits[0]), *rows])


def _geojson(instance: Instance, plan: Plan, schedule: Schedule) -> str:
    return format_geojson(
        [*_route_lines(instance, plan, schedule), *_visit_points(instance, plan, schedule)]
    )


def _geopackage(instance: Instance, plan: Plan, schedule: Schedule) -> bytes:
    return format_geopackage(
        {
            "routes": _route_lines(instance, plan, schedule),
            "stops": _visit_points(instance, plan, schedule),
        }
    )


Writer = Callable[[Instance, Plan, Schedule], str | bytes]
_WRITERS: dict[str, Writer] = {".csv": _csv, ".geojson": _geojson, ".gpkg": _geopackage}


def route_writer(instance: Instance, path: FilePath) -> Writer:
    """Choose the writer by the suffix of the path.

    Raise an error if it cannot show this instance, or if a library that it needs is missing.
    """
    if (suffix := PurePath(path).suffix.lower()) not in _WRITERS:
        raise InputError(f"Cannot write routes to {path}: it must end in {', '.join(_WRITERS)}.")
    if suffix != ".csv" and not instance.geographic:
        raise UnsupportedError(
            f"A {suffix} file needs latitudes and longitudes, and the instance has none. Use .csv."
        )
    if suffix == ".gpkg":
        require_map_libraries("Writing a GeoPackage")
    return _WRITERS[suffix]


def write_routes(
    instance: Instance, plan: Plan, path: FilePath, schedule: Schedule = "earliest"
) -> None:
    """Write the schedule of a plan as a table or as map layers.

    The plan may be infeasible, provided that its stops belong to the instance.

    Args:
        instance: The instance that the plan is for.
        plan: The plan to write.
        path: The file to create or replace. The suffix .csv gives a row for each visit. The
            suffixes .geojson and .gpkg give a line for each route and a point for each visit.
        schedule: "earliest", the default, or "short-rides", as in `schedule_route`.

    Raises:
        UnsupportedError: If a map is requested and the instance has no latitudes and longitudes.
        InputError: If the suffix or the schedule is unknown, the plan is empty or does not fit the
            instance, or the file cannot be written.
    """
    writer = route_writer(instance, path)
    verdict = check_plan(instance, plan)
    if verdict.objective is None:
        raise InputError(verdict.violations[0].message)
    if not verdict.vehicles:
        raise InputError("The plan visits no stop.")
    write_atomically(path, writer(instance, plan, schedule))
