"""Giving an instance the travel times of a separate table."""

import re
from collections.abc import Mapping
from dataclasses import replace

from engine.errors import InputError
from engine.formats.archives import is_zip
from engine.formats.instance_file import InstanceFile
from engine.formats.sizes import MAX_FILE_BYTES, MAX_ROWS, require_bytes
from engine.formats.tables.columns import names_another_unit, normalise_word
from engine.formats.tables.delimited import read_delimited, read_top_rows
from engine.formats.tables.grid import Grid, GridRow
from engine.formats.tables.matrix import read_times
from engine.formats.tables.workbook import OLD_OFFICE_SIGNATURE, read_sheets
from engine.formats.text import decode_text, lines_of

_SHEET_TITLES = re.compile("traveltime|matrix")


def times_sheet(sheets: Mapping[str, Grid]) -> Grid | None:
    """Return the sheet whose title says that it holds travel times.

    Return None unless there is exactly one, and also if its title names a unit other than minutes.
    """
    titled = [title for title in sheets if _SHEET_TITLES.search(normalise_word(title))]
    return sheets[titled[0]] if len(titled) == 1 and not names_another_unit(titled[0]) else None


def parse_times(data: bytes, name: str, encoding: str | None = None) -> Grid:
    """Read the cells of a table of travel times from CSV, a workbook or plain lines of numbers."""
    require_bytes(len(data), MAX_FILE_BYTES, name)
    if is_zip(data) or data.startswith(OLD_OFFICE_SIGNATURE):
        sheets = read_sheets(data, name)
        if grid := times_sheet(sheets):
            return grid
        if len(sheets) == 1:
            return next(iter(sheets.values()))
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


def with_times(file: InstanceFile, times: Grid) -> InstanceFile:
    """Return the file with these travel times, and a note on anything that they replace."""
    stated = file.stated
    notes = []
    if stated.matrix:
        notes.append(f"The travel times of {times.name} replace the file's own.")
    if stated.speed is not None:
        notes.append("The file's speed no longer applies.")
    timed = replace(stated, matrix=read_times(times, stated), speed=None)
    return replace(file, stated=timed, run=None, notes=(*file.notes, *notes))
