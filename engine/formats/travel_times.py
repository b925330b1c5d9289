"""Giving an instance the travel times of a separate table."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from engine.errors import InputError
from engine.formats.archives import is_zip
from engine.formats.embedding import LAID_OUT, laid_out
from engine.formats.instance_file import InstanceFile
from engine.formats.matrix_text import no_road_notes
from engine.formats.matrix_units import (
    LENGTHS,
    apparent_unit,
    implied_speed,
    may_share_unit,
    unit_in_title,
)
from engine.formats.read_options import ReadOptions
from engine.formats.rounding import cannot_round
from engine.formats.sizes import MAX_FILE_BYTES, MAX_ROWS, require_bytes
from engine.formats.tables.delimited import read_delimited, read_top_rows
from engine.formats.tables.grid import Grid, GridRow
from engine.formats.tables.matrix import TravelTimes, read_times
from engine.formats.tables.titles import normalise_word
from engine.formats.tables.workbook import OLD_OFFICE_SIGNATURE, read_sheets
from engine.formats.text import decode_text, lines_of
from engine.problem.instance import Instance

_SHEET_TITLES = re.compile("traveltime|matrix")
_DEFAULT_OPTIONS = ReadOptions()


def times_sheet(sheets: Mapping[str, Grid]) -> str | None:
    """Return the title of the sheet that holds travel times, or None unless exactly one says so."""
    titled = [
        title
        for title in sheets
        if _SHEET_TITLES.search(normalise_word(title)) and not LENGTHS.search(title.casefold())
    ]
    return titled[0] if len(titled) == 1 else None


def under_title(sheet: Grid, title: str) -> Grid:
    """Return a sheet of travel times with any unit from its title in a row above the others."""
    try:  # "Distance matrix" is a usual name for any matrix, so that word alone is not refused.
        unit = unit_in_title(re.sub("(?i)distance", "", title))
    except InputError as error:
        raise InputError(f"{sheet.name}: {error}") from None
    return replace(sheet, rows=[GridRow(0, [unit]), *sheet.rows]) if unit else sheet


def parse_times(data: bytes, name: str, encoding: str | None = None) -> Grid:
    """Read the cells of a table of travel times from CSV, a workbook or plain lines of numbers."""
    require_bytes(len(data), MAX_FILE_BYTES, name)
    if is_zip(data) or data.startswith(OLD_OFFICE_SIGNATURE):
        sheets = read_sheets(data, name)
        if title := next(iter(sheets)) if len(sheets) == 1 else times_sheet(sheets):
            return under_title(sheets[title], title)
        raise InputError(f'{name} has {len(sheets)} sheets, and none is called "Travel times".')
    text, _ = decode_text(data, name, encoding)
    top = read_top_rows(text, name, _separator_score)
    if _separator_score(top):
        return read_delimited(text, top, MAX_ROWS)
    rows = [GridRow(line.number, [*line.text.split()]) for line in lines_of(text, name)]
    return Grid(name, rows, " ")


def _separator_score(top: Grid) -> float:
    """Rate how well the grid's separator splits its rows, from 0 to 2.

    A comma may be a decimal mark, so it wins only if no other separator works.
    """
    is_split = sum(len(row.cells) > 2 for row in top.rows) > len(top.rows) / 2
    if not is_split:
        return 0
    return 1 if top.separator == "," else 2


def with_times(
    file: InstanceFile, times: Grid, read_options: ReadOptions = _DEFAULT_OPTIONS
) -> InstanceFile:
    """Return the file with these travel times, and notes on their unit and what they replace.

    A file without coordinates gets some for the map.
    """
    if read_options.rounding:
        raise cannot_round(f"{times.name} gives the distances")
    stated = file.stated
    table = read_times(times, stated, read_options.time_unit)
    timed = replace(stated, matrix=table.minutes, speed=None)
    _refuse_half_matrix(timed, times.name)
    if not read_options.time_unit:
        _require_clear_unit(table, file, times.name)
    notes = [*table.notes, *_check_unit(table, timed, times.name, read_options.time_unit)]
    notes += no_road_notes(timed)
    if stated.matrix:
        notes.append(f"The travel times of {times.name} replace the file's own.")
    if stated.speed is not None:
        notes.append("The file's speed no longer applies.")
    if file.needs_matrix or LAID_OUT in file.notes:
        timed = laid_out(timed)
        notes.append(LAID_OUT)
    all_notes = tuple(dict.fromkeys((*file.notes, *notes)))
    return replace(file, stated=timed, run=None, notes=all_notes, needs_matrix=False)


def _refuse_half_matrix(instance: Instance, name: str) -> None:
    """Refuse a matrix in which null seems to stand for the time of the opposite direction."""
    no_road = np.isinf(instance.distances)
    upper = np.triu_indices(len(no_road), 1)
    if len(no_road) > 2 and (no_road[upper].all() or no_road.T[upper].all()):
        raise InputError(
            f"{name} has no road in one whole half of the matrix. If the times are the same in "
            "both directions, fill in that half too."
        )


def _require_clear_unit(table: TravelTimes, file: InstanceFile, name: str) -> None:
    """Refuse plain numbers in one of the two files that may be in the unit stated by the other."""
    other_units = [unit for unit in file.time_units if unit in ("seconds", "hours")]
    if table.unit and other_units and not (table.is_unit_in_title or file.stated.geographic):
        raise InputError(
            f"{name} gives no unit, and the stops have times in {other_units[0]}. Write the unit "
            f"in a line above the matrix, or give --time-unit {other_units[0]} or minutes."
        )
    if table.unit and not file.time_units and may_share_unit(file.stated, table.unit):
        raise InputError(
            f"{name} is in {table.unit}, and the time windows could be too. Give their unit "
            f"with --time-unit {table.unit} or --time-unit minutes."
        )


def _check_unit(table: TravelTimes, instance: Instance, name: str, asked: str | None) -> list[str]:
    """Refuse numbers that seem to be in another unit than was assumed, and return notes on it.

    `asked` is the value of --time-unit, which may have been meant only for the table of stops.
    """
    if table.unit is None:
        return []
    notes = []
    if table.unit != "minutes":
        notes.append(f"The travel times of {name} were converted from {table.unit} to minutes.")
    speed = implied_speed(instance.distances, instance, table.kilometres)
    if (apparent := apparent_unit(instance.distances, instance, speed)) is None:
        return notes
    evidence, unit = apparent
    if not (table.is_unit_in_title or asked):
        raise InputError(
            f"{name}: Read as minutes, {evidence}, so it looks like {unit}. Give --time-unit {unit}"
            ", or --time-unit minutes if that is right. To give the unit of the matrix alone, "
            f"write '{unit}' in a line above it."
        )
    if not table.is_unit_in_title and table.unit not in ("minutes", unit):
        raise InputError(
            f"{name}: Read as {table.unit}, {evidence}, so --time-unit does not seem to fit it. "
            "Write its own unit, such as 'minutes', in a line above it."
        )
    return [*notes, f"Check the unit of {name}: read as {table.unit}, {evidence}."]
