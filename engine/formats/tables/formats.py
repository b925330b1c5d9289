"""The five formats that are a table of stops, and how each is written."""

from engine.formats.instance_format import InstanceFormat
from engine.formats.map_files import (
    MapFeature,
    format_geojson,
    format_geopackage,
    format_shapefile,
    map_feature,
)
from engine.formats.rows import format_number
from engine.formats.tables.delimited import format_delimited
from engine.formats.tables.grid import Cell
from engine.formats.tables.instance_rows import TABLE_FEATURES, instance_rows
from engine.formats.tables.workbook import format_workbook
from engine.problem.features import Feature
from engine.problem.instance import Instance

STOPS_SHEET = "Stops"
TIMES_SHEET = "Travel times"
_GEOGRAPHIC = frozenset({Feature.GEOGRAPHIC})


def _workbook(instance: Instance) -> bytes:
    """Return a workbook with a sheet of stops, and a sheet of travel times if there is a matrix."""
    sheets = {STOPS_SHEET: instance_rows(instance)}
    if instance.matrix is not None:
        labels: list[Cell] = [float(stop) for stop in range(len(instance.matrix))]
        rows = ([label, *row] for label, row in zip(labels, instance.matrix, strict=True))
        corner = "from \\ to (minutes)" if instance.has_clock else "from \\ to"
        sheets[TIMES_SHEET] = [[corner, *labels], *rows]
    return format_workbook(sheets)


def _field_value(cell: Cell, as_text: bool) -> Cell | None:
    if cell == "":
        return None
    return format_number(cell) if as_text and not isinstance(cell, str) else cell


def _points(instance: Instance, decimals: int | None = None) -> list[MapFeature]:
    """Return a map point for each location, with the columns of the table as its properties.

    `decimals` is the precision of a format that limits it. If a number would lose digits there, its
    whole field is written as text.
    """
    header, *rows = instance_rows(instance)
    fields = {}
    for title, cells in zip(map(str, header), zip(*rows, strict=True), strict=True):
        numbers = [cell for cell in cells if isinstance(cell, float)]
        as_text = any(isinstance(cell, str) and cell for cell in cells)
        if decimals is not None and title not in ("lon", "lat"):
            as_text |= any(round(z, decimals) != z or abs(z) >= 1e7 for z in numbers)
        fields[title] = [_field_value(cell, as_text) for cell in cells]
    places = zip(fields.pop("lon"), fields.pop("lat"), strict=True)
    return [
        map_feature("Point", place, {title: cells[stop] for title, cells in fields.items()})
        for stop, place in enumerate(places)
    ]


CSV = InstanceFormat(
    name="csv",
    title="CSV",
    explanation="A header with request, type and the coordinates, then a row for each location.",
    suffixes=(".csv",),
    handles=TABLE_FEATURES,
    format=lambda instance: format_delimited(instance_rows(instance)),
)
WORKBOOK = InstanceFormat(
    name="xlsx",
    title="Workbook",
    explanation=f'The same table on a sheet, and any matrix on a sheet "{TIMES_SHEET}".',
    suffixes=(".xlsx",),
    handles=TABLE_FEATURES | {Feature.TRAVEL_MATRIX},
    format=_workbook,
)
GEOJSON = InstanceFormat(
    name="geojson",
    title="GeoJSON",
    explanation="Points, with the table's columns as their properties.",
    suffixes=(".geojson",),
    handles=TABLE_FEATURES,
    needs=_GEOGRAPHIC,
    format=lambda instance: format_geojson(_points(instance)),
)
GEOPACKAGE = InstanceFormat(
    name="geopackage",
    title="GeoPackage",
    explanation="A layer of points with the table's columns, in any reference system.",
    suffixes=(".gpkg",),
    handles=TABLE_FEATURES,
    needs=_GEOGRAPHIC,
    format=lambda instance: format_geopackage({"stops": _points(instance)}),
)
SHAPEFILE = InstanceFormat(
    name="shapefile",
    title="Zipped shapefile",
    explanation="A layer of points, as .shp, .shx, .dbf and .prj files in one archive.",
    suffixes=(".zip",),
    handles=TABLE_FEATURES,
    needs=_GEOGRAPHIC,
    format=lambda instance: format_shapefile("stops", _points(instance, decimals=15)),
)
