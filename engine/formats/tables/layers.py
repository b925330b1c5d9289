"""Layers of points: GeoJSON, GeoPackage and zipped shapefiles, in any reference system."""

import json
import re
from collections.abc import Sequence
from pathlib import PurePosixPath
from typing import Any

from engine.errors import InputError
from engine.formats.archives import Archive, pack
from engine.formats.sizes import MOST_CELLS, require_stops
from engine.formats.tables.apart import read_apart
from engine.formats.tables.columns import COORDINATES, meaning
from engine.formats.tables.grid import Cell, Grid, GridRow
from engine.formats.text import quoted

SQLITE, SHAPEFILE = b"SQLite format 3\0", b"\0\0\x27\x0a"
Place = Sequence[float] | str
"""Longitude and latitude; or what the shape is, if it is no point."""
_CRS = re.compile(
    r"(?:urn:ogc:def:crs:|http://www\.opengis\.net/def/crs/)?(\w+)(?:[:/][\d.]*)?[:/](\w+)"
)
_DEGREES = ("OGC:CRS84", "EPSG:4326")


def read_geojson(content: dict[str, Any], name: str) -> Grid:
    """Not through GDAL, which would fetch a reference system that the file gives as a link."""
    if not isinstance(features := content.get("features"), list) or not features:
        raise InputError(f"{name} has no features. It needs a FeatureCollection of points.")
    require_stops(len(features) - 1, name)
    properties, places = [], []
    for number, feature in enumerate(features, 1):
        if not isinstance(feature, dict) or not isinstance(feature.get("properties") or {}, dict):
            raise InputError(f"{name}, feature {number}: This is no GeoJSON feature.")
        properties.append(feature.get("properties") or {})
        places.append(_place(feature.get("geometry")))
    crs = _reference_system(content.get("crs"), name)
    if crs not in _DEGREES and not any(isinstance(place, str) for place in places):
        places = read_apart("points", json.dumps(places).encode(), name, "map file", crs=crs)
    for number, place in enumerate(places, 1):
        if not isinstance(place, str) and min(map(abs, place)) > 180:
            raise InputError(
                f"{name}, feature {number}: {place[0]:g}, {place[1]:g} are not degrees. "
                'Export the layer as EPSG:4326, or name its reference system under "crs".'
            )
    fields = list(dict.fromkeys(key for each in properties for key in each))
    if len(fields) * len(features) > MOST_CELLS:
        raise InputError(f"{name} has more than {MOST_CELLS:,} cells.")
    rows = [[_cell(each.get(field)) for field in fields] for each in properties]
    return _grid(name, fields, rows, places)


def read_geopackage(data: bytes, name: str) -> dict[str, Grid | InputError]:
    """By layer. One that is not wanted may have any fault, so a fault is only kept."""
    layers = read_apart("geopackage", data, name, "GeoPackage")
    grids: dict[str, Grid | InputError] = {}
    for title, layer in layers.items():
        if {"request", "type"} <= _columns(layer["fields"]) or len(layers) == 1:
            try:
                grids[title] = _layer(f"{name}, layer {quoted(title)}", layer)
            except InputError as error:
                grids[title] = error
    return grids


def read_shapefile(archive: Archive, path: str) -> Grid:
    """Only its own parts are passed on, so that nothing else in the archive is ever opened."""
    stem, paths = path[:-4].casefold(), {each.casefold(): each for each in archive.paths}
    for end in ("shx", "dbf", "prj"):
        if f"{stem}.{end}" not in paths:
            why = ", so its reference system is unknown" * (end == "prj")
            raise InputError(f"{archive.name} has no {PurePosixPath(path).stem}.{end}{why}.")
    ends = (end for end in ("shp", "shx", "dbf", "prj", "cpg") if f"{stem}.{end}" in paths)
    parts = {f"layer.{end}": archive.read(paths[f"{stem}.{end}"]) for end in ends}
    if not parts["layer.shp"].startswith(SHAPEFILE):
        raise InputError(f"{archive.name}: {quoted(path)} is no shapefile.")
    layers = read_apart("shapefile", pack(parts), archive.name, "shapefile")
    if not layers:
        raise InputError(f"{archive.name}: {quoted(path)} has no shapes.")
    return _layer(archive.name, next(iter(layers.values())))


def _layer(name: str, layer: dict[str, Any]) -> Grid:
    if layer["places"] is None:
        raise InputError(f"{name} has no reference system. Assign it one, and save it again.")
    return _grid(name, layer["fields"], layer["rows"], layer["places"])


def _grid(name: str, fields: list[str], rows: list[list[Cell]], places: Sequence[Place]) -> Grid:
    """The shapes say where the stops are, whatever coordinates the fields have."""
    require_stops(len(rows) - 1, name)
    if missing := {"request", "type"} - _columns(fields):
        listed = ", ".join(map(quoted, fields[:15])) or "none"
        raise InputError(f"{name} has no field {min(missing)!r}. Its fields are: {listed}.")
    kept = [k for k, field in enumerate(fields) if not _columns([field]) & set(COORDINATES)]
    header = GridRow(0, [*(fields[k] for k in kept), "lon", "lat"])
    grid = Grid(name, [header], word="feature")
    for number, (cells, place) in enumerate(zip(rows, places, strict=True), 1):
        row = GridRow(number, [cells[k] for k in kept])
        if isinstance(place, str):
            found = f"is a {quoted(place)}" if place else "is missing"
            raise grid.error(row, f"Its geometry {found}; it must be a point.")
        grid.rows.append(row._replace(cells=[*row.cells, *place]))
    return grid


def _columns(fields: Sequence[str]) -> set[str]:
    return {found[0] for field in fields if (found := meaning(field))}


def _place(geometry: Any) -> Place:
    match geometry:
        case {"type": "Point", "coordinates": [x, y, *_]} | {
            "type": "MultiPoint",
            "coordinates": [[x, y, *_]],
        }:
            point = [_cell(z) for z in (x, y)]
            numbers = [z for z in point if isinstance(z, float)]
            return numbers if len(numbers) == 2 else "Point with no numbers"
        case {"type": str(kind)}:
            return kind
    return ""


def _cell(value: Any) -> Cell:
    if type(value) is float or (type(value) is int and abs(value) < 2**53):
        return float(value)
    return "" if value is None else value if isinstance(value, str) else json.dumps(value)


def _reference_system(crs: Any, name: str) -> str:
    match crs:
        case None:
            return _DEGREES[0]
        case {"properties": {"name": str(text)}} if found := _CRS.fullmatch(text[:200]):
            return f"{found[1]}:{found[2]}".upper()
    raise InputError(f'{name} must give its "crs" by a name, such as "EPSG:25832", or not at all.')
