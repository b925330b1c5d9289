"""Telling a file's format from its content, and handing it to that format's reader."""

from dataclasses import dataclass, replace
from pathlib import PurePath, PurePosixPath

from engine.errors import InputError
from engine.formats import own, saved_run
from engine.formats.archives import Archive, is_zip
from engine.formats.instance_file import InstanceFile
from engine.formats.instance_format import Format
from engine.formats.json_text import is_json, read_json
from engine.formats.parts import choose_part
from engine.formats.registry import FORMATS, LINE_FORMATS
from engine.formats.sizes import LARGEST_FILE, MOST_STOPS, require_bytes, require_within_limits
from engine.formats.tables import formats as tables
from engine.formats.tables import layers
from engine.formats.tables.columns import (
    HEADER_ROWS,
    has_required_columns,
    header_row,
    header_score,
)
from engine.formats.tables.delimited import read_delimited, top_of
from engine.formats.tables.grid import Grid
from engine.formats.tables.roles import DEPOT, role_of
from engine.formats.tables.stops import read_stops
from engine.formats.tables.workbook import OLD_OFFICE, is_workbook, read_sheets
from engine.formats.text import decode_text, lines_of, quoted
from engine.formats.travel_times import times_sheet, with_times


@dataclass(frozen=True)
class Reading:
    """What a file may not say for itself."""

    part: str | None = None
    """The sheet, the layer or the member of an archive."""
    encoding: str | None = None


_AS_IT_COMES = Reading()


def parse_instance(data: bytes, name: str, reading: Reading = _AS_IT_COMES) -> InstanceFile:
    """Read a file's content. `name` is the file's: it names the instance and stands in errors."""
    name = name.encode(errors="replace").decode()  # A file's name need not be valid Unicode.
    require_bytes(len(data), LARGEST_FILE, name)
    file = _parse(data, name, reading, is_member=False)
    require_within_limits(file.stated, name)
    return file


def _parse(data: bytes, name: str, reading: Reading, is_member: bool) -> InstanceFile:
    archive = Archive(data, name) if is_zip(data) else None
    if archive and not is_workbook(archive):
        return _parse_archive(archive, reading, is_member)
    if archive or data.startswith(OLD_OFFICE):
        return _parse_workbook(data, name, reading)
    if data.startswith(layers.SQLITE):
        grids = layers.read_geopackage(data, name)
        grid = grids[choose_part(list(grids), reading.part, "layer", name)]
        if isinstance(grid, InputError):
            raise grid
        return _table(grid, name, tables.GEOPACKAGE)
    if data.startswith(layers.SHAPEFILE):
        raise InputError(f"{name} is one part of a shapefile. Zip it with its .shx, .dbf and .prj.")
    if reading.part is not None:
        raise InputError(f"{name} has no sheets, layers or members, so no part can be chosen.")
    return _parse_json(data, name) if is_json(data) else _parse_text(data, name, reading)


def _parse_archive(archive: Archive, reading: Reading, is_member: bool) -> InstanceFile:
    shapefiles = [path for path in archive.instances if path.lower().endswith(".shp")]
    if is_member and not shapefiles:
        raise InputError(f"{archive.name} is an archive inside an archive. Unpack it first.")
    path = choose_part(
        shapefiles if is_member else archive.instances, reading.part, "file", archive.name
    )
    name = PurePosixPath(path).name
    if path in shapefiles:
        named_after = name if shapefiles[1:] else archive.name
        return _table(layers.read_shapefile(archive, path), named_after, tables.SHAPEFILE)
    try:
        return _parse(archive.read(path), name, replace(reading, part=None), is_member=True)
    except InputError as error:
        cause = str(error).replace("Choose one with --part.", "Unpack it first.")
        raise InputError(
            cause if cause.startswith(archive.name) else f"{archive.name}: {cause}"
        ) from None


def _parse_workbook(data: bytes, name: str, reading: Reading) -> InstanceFile:
    sheets = read_sheets(data, name)
    times = times_sheet({t: grid for t, grid in sheets.items() if not _is_whole_table(grid)})
    others = {title: grid for title, grid in sheets.items() if grid is not times}
    whole = [title for title, grid in others.items() if _is_whole_table(grid)]
    # With no whole table, the nearest to one gives the most helpful error.
    nearest = sorted(others, key=lambda title: -header_score(others[title]))[:1]
    candidates = list(others) if reading.part else whole or nearest
    title = choose_part(candidates, reading.part, "sheet", name)
    file = _table(others[title], name, tables.WORKBOOK)
    if unread := [quoted(other) for other in others if other not in (title, *whole)]:
        note = f'Sheets not read: {", ".join(unread[:8])}. A matrix must be called "Travel times".'
        file = replace(file, notes=(*file.notes, note))
    return file if times is None else with_times(file, times)


def _parse_json(data: bytes, name: str) -> InstanceFile:
    content = read_json(data, name)
    if content.get("format") == own.FORMAT:
        return InstanceFile(own.instance_from(content, name), own.OWN)
    if content.get("format") == saved_run.FORMAT:
        run = saved_run.run_from(content, name)
        return InstanceFile(run.instance, None, run)
    if content.get("type") in ("FeatureCollection", "Feature"):
        return _table(layers.read_geojson(content, name), name, tables.GEOJSON)
    raise InputError(
        f'{name} is neither an instance, which has "format": "{own.FORMAT}", '
        "nor GeoJSON, nor a saved run, such as `mpdptw solve --output` writes."
    )


def _parse_text(data: bytes, name: str, reading: Reading) -> InstanceFile:
    """A published format may have column names too, so it is the words for types that tell."""
    text, guess = decode_text(data, name, reading.encoding)
    top = top_of(text, name, header_score)
    roles = {role_of(cell) for row in top.rows for cell in row.cells[:100]} - {None}
    if not (len(roles) > 1 and _is_whole_table(top) and not text.lstrip()[:1].isdigit()):
        lines = lines_of(text, name)
        if known := next((each for each in LINE_FORMATS if each.recognises(lines)), None):
            try:
                return InstanceFile(known.parse(lines, PurePath(name).stem), known)
            except InputError:
                if not (header_score(top) and DEPOT in roles):
                    raise
        if not header_score(top):
            titles = ", ".join(entry.title for entry in FORMATS.values())
            raise lines[0].error(
                f"The file starts with {quoted(lines[0].text)} and is in no known instance format "
                f"({titles}). A table needs a header with request, type, and x, y or lat, lon."
            )
    file = _table(read_delimited(text, top, MOST_STOPS + HEADER_ROWS + 3), name, tables.CSV)
    if guess is None:
        return file
    note = (
        f"The file is not valid UTF-8, and was read as {guess}. If names look wrong, save it anew."
    )
    return replace(file, notes=(note, *file.notes))


def _is_whole_table(grid: Grid) -> bool:
    return (row := header_row(grid)) is not None and has_required_columns(row)


def _table(grid: Grid, name: str, format: Format) -> InstanceFile:
    instance, notes = read_stops(grid, PurePath(name).stem)
    return InstanceFile(instance, format, notes=tuple(notes))
