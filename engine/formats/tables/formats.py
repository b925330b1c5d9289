"""The five formats that are a table of stops, and how each is written."""

from engine.formats.instance_format import Format
from engine.formats.map_files import (
    MapFeature,
    feature,
    format_geojson,
    format_geopackage,
    format_shapefile,
)
from engine.formats.rows import format_number
from engine.formats.tables.delimited import format_delimited
from engine.formats.tables.grid import Cell
from engine.formats.tables.layout import TABLE_FEATURES, table_of
from engine.formats.tables.workbook import format_workbook
from engine.problem.features import Feature
from engine.problem.instance import Instance

STOPS_SHEET, TIMES_SHEET = "Stops", "Travel times"
_ON_EARTH = frozenset({Feature.GEOGRAPHIC})


def _workbook(instance: Instance) -> bytes:
    sheets = {STOPS_SHEET: table_of(instance)}
    if instance.matrix is not None:
        labels: list[Cell] = [float(stop) for stop in range(len(instance.matrix))]
        rows = ([label, *row] for label, row in zip(labels, instance.matrix, strict=True))
        sheets[TIMES_SHEET] = [["from \\ to", *labels], *rows]
    return format_workbook(sheets)


def _points(instance: Instance, decimals: int | None = None) -> list[MapFeature]:
    """A number with more `decimals` than the format keeps makes its whole field text."""
    header, *rows = table_of(instance)
    fields = {}
    for title, cells in zip(map(str, header), zip(*rows, strict=True), strict=True):
        numbers = [cell for cell in cells if isinstance(cell, float)]
        is_cut = title not in ("lon", "lat") and any(
            decimals is not None and (round(z, decimals) != z or abs(z) >= 1e7) for z in numbers
        )
        fields[title] = [
            None if cell == "" else format_number(float(cell)) if is_cut else cell for cell in cells
        ]
    places = zip(fields.pop("lon"), fields.pop("lat"), strict=True)
    return [
        feature("Point", place, {title: cells[stop] for title, cells in fields.items()})
        for stop, place in enumerate(places)
    ]


CSV = Format(
    name="csv",
    title="CSV",
    explanation="A header with request, type and the coordinates, then a row for each location.",
    suffixes=(".csv",),
    handles=TABLE_FEATURES,
    format=lambda instance: format_delimited(table_of(instance)),
)
WORKBOOK = Format(
    name="xlsx",
    title="Workbook",
    explanation=f'The same table on a sheet, and any matrix on a sheet "{TIMES_SHEET}".',
    suffixes=(".xlsx",),
    handles=TABLE_FEATURES | {Feature.TRAVEL_MATRIX},
    format=_workbook,
)
GEOJSON = Format(
    name="geojson",
    title="GeoJSON",
    explanation="Points, with the table's columns as their properties.",
    suffixes=(".geojson",),
    handles=TABLE_FEATURES,
    needs=_ON_EARTH,
    format=lambda instance: format_geojson(_points(instance)),
)
GEOPACKAGE = Format(
    name="geopackage",
    title="GeoPackage",
    explanation="A layer of such points, in any reference system.",
    suffixes=(".gpkg",),
    handles=TABLE_FEATURES,
    needs=_ON_EARTH,
    format=lambda instance: format_geopackage({"stops": _points(instance)}),
)
SHAPEFILE = Format(
    name="shapefile",
    title="Zipped shapefile",
    explanation="The same, as .shp, .shx, .dbf and .prj in one archive.",
    suffixes=(".zip",),
    handles=TABLE_FEATURES,
    needs=_ON_EARTH,
    format=lambda instance: format_shapefile("stops", _points(instance, decimals=15)),
)
