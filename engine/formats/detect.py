"""Detecting the format of a file from its content, and passing the file to the right reader."""

from dataclasses import replace
from pathlib import PurePath, PurePosixPath

from engine.errors import InputError
from engine.formats import json_instance, saved_run, vroom
from engine.formats.archives import Archive, is_zip
from engine.formats.instance_file import InstanceFile
from engine.formats.instance_format import InstanceFormat, LineFormat
from engine.formats.json_text import is_json, read_json
from engine.formats.parts import choose_part
from engine.formats.read_options import ReadOptions
from engine.formats.registry import FORMATS, LINE_FORMATS, READ_ONLY_FORMATS
from engine.formats.rounding import cannot_round, read_benchmark
from engine.formats.sizes import MAX_FILE_BYTES, MAX_STOPS, require_bytes, require_within_limits
from engine.formats.tables import formats as tables
from engine.formats.tables import layers
from engine.formats.tables.columns import (
    MAX_HEADER_ROWS,
    NAME_COLUMNS,
    has_required_columns,
    header_score,
    lists_orders,
    names_fleet,
    preview_of,
)
from engine.formats.tables.delimited import read_delimited, read_top_rows
from engine.formats.tables.grid import Grid
from engine.formats.tables.row_types import DEPOT, type_of
from engine.formats.tables.stops import read_stops
from engine.formats.tables.table_error import NO_PREVIEW, TableError, previewing
from engine.formats.tables.workbook import OLD_OFFICE_SIGNATURE, is_workbook, read_sheets
from engine.formats.text import decode_text, lines_of, quoted
from engine.formats.travel_times import times_sheet, under_title, with_times

_DEFAULT_OPTIONS = ReadOptions()


def parse_instance(
    data: bytes, name: str, read_options: ReadOptions = _DEFAULT_OPTIONS
) -> InstanceFile:
    """Read an instance from the content of a file in any format.

    `name` is the name of the file. The instance is named after it, and error messages quote it.
    """
    name = name.encode(errors="replace").decode()  # A file's name need not be valid Unicode.
    require_bytes(len(data), MAX_FILE_BYTES, name)
    file = _parse(data, name, read_options, is_member=False)
    require_within_limits(file.stated, name)
    if file.preview is None and (read_options.column or read_options.depot):
        raise InputError(f"{name} is not a table, so --column and --depot do not apply to it.")
    if read_options.rounding and not isinstance(file.format, LineFormat):
        raise cannot_round(f"{name} is not in a benchmark format")
    if read_options.time_unit and file.preview is None:
        note = f"{name} is not a table, so --time-unit does not change the times in it."
        return replace(file, notes=(*file.notes, note))
    return file


def _parse(data: bytes, name: str, read_options: ReadOptions, is_member: bool) -> InstanceFile:
    """Choose the reader by the first bytes. `is_member` says that the data came from an archive."""
    archive = Archive(data, name) if is_zip(data) else None
    if archive and not is_workbook(archive):
        return _parse_archive(archive, read_options, is_member)
    if archive or data.startswith(OLD_OFFICE_SIGNATURE):
        return _parse_workbook(data, name, read_options)
    if data.startswith(layers.SQLITE_SIGNATURE):
        grids = layers.read_geopackage(data, name, read_options.column)
        grid = grids[choose_part(list(grids), read_options.part, "layer", name)]
        if isinstance(grid, InputError):
            raise grid
        return _parse_table(grid, name, tables.GEOPACKAGE, read_options)
    if data.startswith(layers.SHAPEFILE_SIGNATURE):
        raise InputError(f"{name} is one part of a shapefile. Zip it with its .shx, .dbf and .prj.")
    if read_options.part is not None:
        raise InputError(f"{name} has no sheets, layers or members, so no part can be chosen.")
    return (_parse_json if is_json(data) else _parse_text)(data, name, read_options)


def _parse_archive(archive: Archive, read_options: ReadOptions, is_member: bool) -> InstanceFile:
    """Read the chosen member.

    An archive inside another is accepted only if it holds a shapefile.
    """
    shapefiles = [path for path in archive.instances if path.lower().endswith(".shp")]
    if is_member and not shapefiles:
        raise InputError(f"{archive.name} is an archive inside an archive. Unpack it first.")
    path = choose_part(
        shapefiles if is_member else archive.instances, read_options.part, "file", archive.name
    )
    name = PurePosixPath(path).name
    if path in shapefiles:
        named_after = name if len(shapefiles) > 1 else archive.name
        return _parse_table(
            layers.read_shapefile(archive, path), named_after, tables.SHAPEFILE, read_options
        )
    try:
        return _parse(archive.read(path), name, replace(read_options, part=None), is_member=True)
    except TableError as error:
        raise error.within(archive.name) from None
    except InputError as error:
        cause = str(error).replace("Choose one with --part.", "Unpack it first.")
        raise InputError(
            cause if cause.startswith(archive.name) else f"{archive.name}: {cause}"
        ) from None


def _parse_workbook(data: bytes, name: str, read_options: ReadOptions) -> InstanceFile:
    """Read the sheet with the stops, and the sheet with travel times if there is one."""
    sheets = read_sheets(data, name)
    choices = read_options.column
    times = times_sheet(
        {t: grid for t, grid in sheets.items() if not has_required_columns(grid, choices)}
    )
    others = {title: grid for title, grid in sheets.items() if title != times}
    stop_sheets = [title for title, grid in others.items() if has_required_columns(grid, choices)]
    # If no sheet has all the required columns, the closest one gives the most helpful error.
    nearest = sorted(others, key=lambda title: -header_score(others[title], choices))[:1]
    likely = stop_sheets or nearest
    candidates = list(others) if read_options.part else likely
    title = choose_part(candidates, read_options.part, "sheet", name)
    file = _parse_table(others[title], name, tables.WORKBOOK, read_options)
    fleets = [t for t in others if t not in (title, *stop_sheets) and names_fleet(others[t])]
    if fleets and read_options.part is None:
        raise TableError(
            f"{name}: The sheet {quoted(fleets[0])} seems to describe the vehicles, but only "
            f"{quoted(title)} is read. Put the fleet on the row of the depot there.",
            f"To solve the problem without that sheet, choose {quoted(title)} with --part.",
            file.preview or NO_PREVIEW,
        )
    if unread := [quoted(other) for other in others if other not in (title, *stop_sheets)]:
        note = f'Sheets not read: {", ".join(unread[:8])}. A matrix must be called "Travel times".'
        file = replace(file, notes=(*file.notes, note))
    if times is None:
        return file
    return with_times(file, under_title(sheets[times], times), read_options)


def _parse_json(data: bytes, name: str, read_options: ReadOptions) -> InstanceFile:
    """Read a JSON instance, a saved run or a GeoJSON layer."""
    content = read_json(data, name)
    if content.get("format") == json_instance.FORMAT:
        return InstanceFile(json_instance.instance_from(content, name), json_instance.JSON_INSTANCE)
    if content.get("format") == saved_run.FORMAT:
        run = saved_run.run_from(content, name)
        return InstanceFile(run.instance, None, run, saved_run.file_notes(run.result))
    if content.get("type") in ("FeatureCollection", "Feature"):
        return _parse_table(layers.read_geojson(content, name), name, tables.GEOJSON, read_options)
    if vroom.recognises(content):
        return vroom.read_vroom(content, name)
    raise InputError(
        f'{name} is neither an instance, which has "format": "{json_instance.FORMAT}", '
        "nor GeoJSON, nor VROOM's input, nor a saved run, such as `mpdptw solve --output` writes."
    )


def _parse_text(data: bytes, name: str, read_options: ReadOptions) -> InstanceFile:
    """Read a text file, either in a published format or as a CSV table.

    A file in a published format may have column names too. So a table is recognised by its words
    for the types of stop, such as "pickup" and "delivery".
    """
    text, guess = decode_text(data, name, read_options.encoding)
    choices = read_options.column
    top = read_top_rows(text, name, lambda grid: header_score(grid, choices))
    types = {type_of(cell) for row in top.rows for cell in row.cells[:100]} - {None}
    starts_with_digit = text.lstrip()[:1].isdigit()
    has_words = len(types) > 1 or lists_orders(top)
    is_surely_table = has_words and has_required_columns(top) and not starts_with_digit
    if not (is_surely_table or (choices and header_score(top, choices))):
        lines = lines_of(text, name)
        if known := next((each for each in LINE_FORMATS if each.recognises(lines)), None):
            try:
                return read_benchmark(known, lines, name, read_options.rounding)
            except InputError:
                if not ((header_score(top) and DEPOT in types) or has_required_columns(top)):
                    raise
        if not header_score(top):
            titles = ", ".join(entry.title for entry in (*FORMATS.values(), *READ_ONLY_FORMATS))
            error = lines[0].error(
                f"The file starts with {quoted(lines[0].text)} and is in no known instance format "
                f"({titles}). A table needs a header with request, type, and x, y or lat, lon."
            )
            widest = read_top_rows(text, name, lambda grid: len(preview_of(grid).titles))
            if len((preview := preview_of(widest)).titles) < 2:
                raise error
            raise TableError(str(error), NAME_COLUMNS, preview)
    with previewing(preview_of(top, choices)):
        grid = read_delimited(text, top, MAX_STOPS + MAX_HEADER_ROWS + 3)
    file = _parse_table(grid, name, tables.CSV, read_options)
    if guess is None:
        return file
    note = (
        f"The file is not valid UTF-8, and was read as {guess}. "
        "If names look wrong, save it again as UTF-8."
    )
    return replace(file, notes=(note, *file.notes))


def _parse_table(
    grid: Grid, name: str, format: InstanceFormat, read_options: ReadOptions
) -> InstanceFile:
    table = read_stops(grid, PurePath(name).stem, read_options)
    with previewing(table.preview):
        require_within_limits(table.instance, name)
    return InstanceFile(
        table.instance,
        format,
        notes=table.notes,
        unused_columns=table.unused_columns,
        preview=table.preview,
        time_units=table.time_units,
        needs_matrix=table.needs_matrix,
    )
