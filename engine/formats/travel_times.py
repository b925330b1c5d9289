"""Giving an instance the travel times of a separate table."""

import re
from collections.abc import Mapping
from dataclasses import replace

from engine.errors import InputError
from engine.formats.archives import is_zip
from engine.formats.instance_file import InstanceFile
from engine.formats.sizes import LARGEST_FILE, MOST_ROWS, require_bytes
from engine.formats.tables.columns import names_another_unit, plain_word
from engine.formats.tables.delimited import read_delimited, top_of
from engine.formats.tables.grid import Grid, GridRow
from engine.formats.tables.matrix import read_times
from engine.formats.tables.workbook import OLD_OFFICE, read_sheets
from engine.formats.text import decode_text, lines_of

_SHEET_TITLES = re.compile("traveltime|matrix")


def times_sheet(sheets: Mapping[str, Grid]) -> Grid | None:
    """The one whose title says so. With two, or with one in other units, none is taken."""
    titled = [title for title in sheets if _SHEET_TITLES.search(plain_word(title))]
    return sheets[titled[0]] if len(titled) == 1 and not names_another_unit(titled[0]) else None


def parse_times(data: bytes, name: str, encoding: str | None = None) -> Grid:
    """A CSV file, a workbook, or lines of numbers with spaces."""
    require_bytes(len(data), LARGEST_FILE, name)
    if is_zip(data) or data.startswith(OLD_OFFICE):
        sheets = read_sheets(data, name)
        if grid := times_sheet(sheets) or (len(sheets) == 1 and next(iter(sheets.values()))):
            return grid
        raise InputError(f'{name} has {len(sheets)} sheets, and none is called "Travel times".')
    text, _ = decode_text(data, name, encoding)
    top = top_of(text, name, _separator_score)
    if _separator_score(top):
        return read_delimited(text, top, MOST_ROWS)
    rows = [GridRow(line.number, [*line.text.split()]) for line in lines_of(text, name)]
    return Grid(name, rows, " ")


def _separator_score(top: Grid) -> float:
    """A comma may be a decimal one, so it counts only where nothing else separates."""
    is_split = sum(len(row.cells) > 2 for row in top.rows) > len(top.rows) / 2
    return is_split * (1 if top.separator == "," else 2)


def with_times(file: InstanceFile, times: Grid) -> InstanceFile:
    stated = file.stated
    notes = [f"The travel times of {times.name} replace the file's own."] * bool(stated.matrix)
    notes += ["The file's speed no longer applies."] * (stated.speed is not None)
    timed = replace(stated, matrix=read_times(times, stated), speed=None)
    return replace(file, stated=timed, run=None, notes=(*file.notes, *notes))
