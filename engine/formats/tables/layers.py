"""Layers of points: GeoJSON, GeoPackage and zipped shapefiles, in any reference system."""

import json
import re
from collections.abc import Sequence
from pathlib import PurePosixPath
from typing import Any

from engine.errors import InputError
from engine.formats.archives import Archive, pack
from engine.formats.map_libraries import require_map_libraries
from engine.formats.sizes import MAX_CELLS, require_stops
from engine.formats.tables.column_roles import COORDINATES
from engine.formats.tables.columns import Choices, roles_in
from engine.formats.tables.grid import Cell, Grid, GridRow
from engine.formats.tables.isolated_reader import read_in_subprocess
from engine.formats.tables.titles import match_title
from engine.formats.text import quoted

SQLITE_SIGNATURE = b"SQLite format 3\0"
SHAPEFILE_SIGNATURE = b"\0\0\x27\x0a"
PointOrGeometryType = Sequence[float] | str
"""The longitude and latitude of a point, or the type of any other geometry ("" if missing)."""
_CRS = re.compile(
    r"(?:urn:ogc:def:crs:|http://www\.opengis\.net/def/crs/)?(\w+)(?:[:/][\d.]*)?[:/](\w+)"
)
_WGS84_NAMES = ("OGC:CRS84", "EPSG:4326")


def read_geojson(content: dict[str, Any], name: str) -> Grid:
    """Return the features of decoded GeoJSON as a grid.

    GDAL is not used, because it would fetch a reference system that the file gives as a link.
    """
    features = content.get("features")
    if not isinstance(features, list) or not features:
        raise InputError(f"{name} has no features. It needs a FeatureCollection of points.")
    require_stops(len(features) - 1, name)
    properties, places = [], []
    for number, feature in enumerate(features, 1):
        if not isinstance(feature, dict) or not isinstance(feature.get("properties") or {}, dict):
            raise InputError(f"{name}, feature {number}: This is not a GeoJSON feature.")
        properties.append(feature.get("properties") or {})
        places.append(_place(feature.get("geometry")))
    crs = _reference_system(content.get("crs"), name)
    if crs not in _WGS84_NAMES and not any(isinstance(place, str) for place in places):
        require_map_libraries(f"Converting {name} from {crs} to degrees")
        places = read_in_subprocess(
            "points", json.dumps(places).encode(), name, "map file", crs=crs
        )
    for number, place in enumerate(places, 1):
        if not isinstance(place, str) and min(map(abs, place)) > 180:
            raise InputError(
                f"{name}, feature {number}: {place[0]:g}, {place[1]:g} are not degrees. "
                'Export the layer as EPSG:4326, or name its reference system under "crs".'
            )
    fields = list(dict.fromkeys(key for each in properties for key in each))
    if len(fields) * len(features) > MAX_CELLS:
        raise InputError(f"{name} has more than {MAX_CELLS:,} cells.")
    rows = [[_cell(each.get(field)) for field in fields] for each in properties]
    return _grid(name, fields, rows, places)


def read_geopackage(data: bytes, name: str, choices: Choices = ()) -> dict[str, Grid | InputError]:
    """Return the grid of each layer that may hold stops, by the layer's name.

    The error of a faulty layer is returned and not raised, since the user may not want that layer.
    """
    require_map_libraries(f"Reading the GeoPackage {name}")
    layers = read_in_subprocess("geopackage", data, name, "GeoPackage")
    likely = [
        title
        for title, layer in layers.items()
        if {"request", "type"} <= roles_in(GridRow(0, layer["fields"]), choices)
    ]
    grids: dict[str, Grid | InputError] = {}
    for title in likely or layers:
        try:
            grids[title] = _layer_grid(f"{name}, layer {quoted(title)}", layers[title])
        except InputError as error:
            grids[title] = error
    return grids


def read_shapefile(archive: Archive, path: str) -> Grid:
    """Return the features of the shapefile at `path` in an archive as a grid.

    Only the shapefile's own files are passed to the reader, so nothing else is ever opened.
    """
    require_map_libraries(f"Reading the shapefile in {archive.name}")
    stem = path[:-4].casefold()
    paths = {each.casefold(): each for each in archive.paths}
    for suffix in ("shx", "dbf", "prj"):
        if f"{stem}.{suffix}" not in paths:
            why = ", so its reference system is unknown" if suffix == "prj" else ""
            raise InputError(f"{archive.name} has no {PurePosixPath(path).stem}.{suffix}{why}.")
    suffixes = (
        suffix for suffix in ("shp", "shx", "dbf", "prj", "cpg") if f"{stem}.{suffix}" in paths
    )
    parts = {f"layer.{suffix}": archive.read(paths[f"{stem}.{suffix}"]) for suffix in suffixes}
    if not parts["layer.shp"].startswith(SHAPEFILE_SIGNATURE):
        raise InputError(f"{archive.name}: {quoted(path)} is not a shapefile.")
    layers = read_in_subprocess("shapefile", pack(parts), archive.name, "shapefile")
    if not layers:
        raise InputError(f"{archive.name}: {quoted(path)} has no shapes.")
    return _layer_grid(archive.name, next(iter(layers.values())))


def _layer_grid(name: str, layer: dict[str, Any]) -> Grid:
    if layer["places"] is None:
        raise InputError(f"{name} has no reference system. Assign it one, and save it again.")
    return _grid(name, layer["fields"], layer["rows"], layer["places"])


def _grid(
    name: str, fields: list[str], rows: list[list[Cell]], places: Sequence[PointOrGeometryType]
) -> Grid:
    """Build the grid of a layer. Its coordinates come from the geometry, never from its fields."""
    require_stops(len(rows) - 1, name)
    kept = [k for k, field in enumerate(fields) if not _columns([field]) & set(COORDINATES)]
    header = GridRow(0, [*(fields[k] for k in kept), "lon", "lat"])
    grid = Grid(name, [header], row_noun="feature")
    for number, (cells, place) in enumerate(zip(rows, places, strict=True), 1):
        row = GridRow(number, [cells[k] for k in kept])
        if isinstance(place, str):
            found = f"is a {quoted(place)}" if place else "is missing"
            raise grid.error(row, f"Its geometry {found}; it must be a point.")
        grid.rows.append(row._replace(cells=[*row.cells, *place]))
    return grid


def _columns(fields: Sequence[str]) -> set[str]:
    """Return the columns of a table of stops that these fields stand for."""
    return {found.role for field in fields if (found := match_title(field))}


def _place(geometry: Any) -> PointOrGeometryType:
    """Return the `PointOrGeometryType` of a GeoJSON geometry."""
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
    """Convert a JSON value to a cell."""
    if type(value) is float or (type(value) is int and abs(value) < 2**53):
        return float(value)
    if value is None:
        return ""
    return value if isinstance(value, str) else json.dumps(value)


def _reference_system(crs: Any, name: str) -> str:
    """Return the reference system that a GeoJSON "crs" names, in the form "EPSG:25832"."""
    match crs:
        case None:
            return _WGS84_NAMES[0]
        case {"properties": {"name": str(text)}} if found := _CRS.fullmatch(text[:200]):
            return f"{found[1]}:{found[2]}".upper()
    raise InputError(f'{name} must give its "crs" by a name, such as "EPSG:25832", or not at all.')
