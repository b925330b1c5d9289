"""A plan for drivers and for maps: CSV with a row for each visit, GeoJSON or a GeoPackage."""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise
from pathlib import PurePath
from typing import Any

from engine.errors import InputError, UnsupportedError
from engine.formats.files import FilePath, write_atomically
from engine.formats.map_files import MapFeature, feature, format_geojson, format_geopackage
from engine.formats.tables.delimited import format_delimited
from engine.problem.check import check_plan
from engine.problem.instance import Instance
from engine.problem.plan import Plan, Route, depot_of, nodes_of, speed_on
from engine.problem.schedule import schedule_route
from engine.problem.units import clock_time, distance_unit, kilometres

Record = dict[str, Any]


def visits_of(instance: Instance, plan: Plan) -> Iterator[Record]:
    """From the depot back to the depot, route after route."""
    for number, route in _numbered(plan):
        visits, speed = schedule_route(instance, route), speed_on(instance, route)
        origins = [visits[0].stop, *(visit.stop for visit in visits)]
        for position, (origin, visit) in enumerate(zip(origins, visits, strict=False)):
            at, request = instance.locations[visit.stop], instance.request_of.get(visit.stop)
            yield {
                "route": number,
                "position": position,
                "stop": visit.stop,
                "type": instance.role(visit.stop),
                "request": request.name if request else None,
                "name": at.name or None,
                **({"lat": at.y, "lon": at.x} if instance.geographic else {"x": at.x, "y": at.y}),
                **_length(instance, (origin, visit.stop)),
                "travel": round(visit.leg / speed, 6),
                "arrival": _moment(instance, visit.arrival),
                "wait": round(visit.wait, 6),
                "start": _moment(instance, visit.start),
                "departure": _moment(instance, visit.departure),
                "earliest": _moment(instance, at.earliest),
                "latest": _moment(instance, at.latest),
                "load": at.load,
                "on_board": round(visit.load, 9) + 0,
            }


def _numbered(plan: Plan) -> list[tuple[int, Route]]:
    return [(number, route) for number, route in enumerate(plan.routes, 1) if route.stops]


def _length(instance: Instance, path: tuple[int, ...]) -> Record:
    """Where a matrix gives minutes, the kilometres are still as the crow flies."""
    if instance.geographic:
        title = "km" if distance_unit(instance) == "km" else "straight_km"
        return {title: round(kilometres(instance, path), 6)}
    legs = (float(instance.distances[i, j]) for i, j in pairwise(path) if i != j)
    return {"distance": round(sum(legs), 6)}


def _moment(instance: Instance, time: float) -> str | float | None:
    if time == math.inf:
        return None
    if not instance.has_clock:
        return round(time, 6)
    minutes, seconds = divmod(round(60 * time), 60)
    return f"{clock_time(minutes)}:{seconds:02}".zfill(8)


def _lines(instance: Instance, plan: Plan) -> list[MapFeature]:
    lines = []
    for number, route in _numbered(plan):
        nodes, visits = nodes_of(instance, route), schedule_route(instance, route)
        about = {
            "route": number,
            "vehicle_type": route.vehicle_type + 1,
            "depot": depot_of(instance, route),
            "stops": " ".join(map(str, route.stops)),
            **_length(instance, nodes),
            "departure": _moment(instance, visits[0].departure),
            "arrival": _moment(instance, visits[-1].arrival),
        }
        lines.append(feature("LineString", instance.coordinates[list(nodes)].tolist(), about))
    return lines


def _points(instance: Instance, plan: Plan) -> list[MapFeature]:
    visits = visits_of(instance, plan)
    return [feature("Point", [visit.pop("lon"), visit.pop("lat")], visit) for visit in visits]


def _csv(instance: Instance, plan: Plan) -> str:
    visits = list(visits_of(instance, plan))
    rows = (["" if value is None else value for value in visit.values()] for visit in visits)
    return format_delimited([list(visits[0]), *rows])


def _geojson(instance: Instance, plan: Plan) -> str:
    return format_geojson([*_lines(instance, plan), *_points(instance, plan)])


def _geopackage(instance: Instance, plan: Plan) -> bytes:
    return format_geopackage({"routes": _lines(instance, plan), "stops": _points(instance, plan)})


Writer = Callable[[Instance, Plan], str | bytes]
_WRITERS: dict[str, Writer] = {".csv": _csv, ".geojson": _geojson, ".gpkg": _geopackage}


def route_writer(instance: Instance, path: FilePath) -> Writer:
    """By the ending of the path. Raises InputError if that cannot show this instance."""
    if (suffix := PurePath(path).suffix.lower()) not in _WRITERS:
        raise InputError(f"Cannot write routes to {path}: it must end in {', '.join(_WRITERS)}.")
    if suffix != ".csv" and not instance.geographic:
        raise UnsupportedError(
            f"A {suffix} file needs latitudes and longitudes, and the instance has none. Use .csv."
        )
    return _WRITERS[suffix]


def write_routes(instance: Instance, plan: Plan, path: FilePath) -> None:
    """The plan may break rules, as long as its stops are the instance's."""
    writer, verdict = route_writer(instance, path), check_plan(instance, plan)
    if verdict.objective is None:
        raise InputError(verdict.violations[0].message)
    if not verdict.vehicles:
        raise InputError("The plan visits no stop.")
    write_atomically(path, writer(instance, plan))
