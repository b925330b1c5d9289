"""Workbooks: .xlsx, .xlsb, .xls and .ods are read, and .xlsx is written."""

import html
import io
import re
from collections.abc import Mapping, Sequence
from datetime import timedelta

from engine.errors import InputError
from engine.formats.archives import Archive, is_zip
from engine.formats.rows import format_number
from engine.formats.tables.grid import Cell, Grid, GridRow
from engine.formats.tables.instance_rows import ClockText
from engine.formats.tables.isolated_reader import read_in_subprocess
from engine.formats.text import quoted

OLD_OFFICE_SIGNATURE = b"\xd0\xcf\x11\xe0"
_OLD_TITLE = "workbook, though it is an Office document"
_WORKBOOK_MEMBERS = ("xl/workbook.xml", "xl/workbook.bin", "content.xml")
_BROKEN_CELL = re.compile(
    rb'<c r="([A-Z]{1,3})(\d{1,7})"(?:[^<>]{0,60} t="e"[^<>]{0,60}>'
    rb"|(?![^<>]{0,60}t=\"str\")[^<>]{0,60}><f[^<>]{0,200}(?:/>|>[^<>]{0,9000}</f>)"
    rb"(?:<v ?/>|<v></v>)?</c>)"
)
_ODS_ERROR = b'calcext:value-type="error"'
BROKEN_CELL_TEXT = "#ERROR or a formula with no value"


def is_workbook(archive: Archive) -> bool:
    """Return whether a zip archive is an Excel or OpenDocument workbook."""
    return any(path in _WORKBOOK_MEMBERS for path in archive.paths)


def read_sheets(data: bytes, name: str) -> dict[str, Grid]:
    """Return the visible sheets that are not empty, by their titles."""
    archive = Archive(data, name) if is_zip(data) else None
    sheets = read_in_subprocess("workbook", data, name, "workbook" if archive else _OLD_TITLE)
    grids = {
        title: Grid(
            f"{name}, sheet {quoted(title)}" if len(sheets) > 1 else name,
            [GridRow(*row) for row in rows],
        )
        for title, rows in sheets.items()
        if rows
    }
    if archive and "content.xml" in archive.paths and _ODS_ERROR in archive.read("content.xml"):
        raise InputError(f"{name} has a cell with an error, such as #N/A. Correct or empty it.")
    if archive is not None:
        _mark_broken_cells(archive, grids)
    return grids


def _mark_broken_cells(archive: Archive, grids: Mapping[str, Grid]) -> None:
    """Put a marker in each cell that holds an error or a formula that was never evaluated.

    The library returns these as empty cells, which would silently open a window or drop a load.
    """
    for title, path in _sheet_paths(archive).items():
        if title in grids and path in archive.paths:
            rows = {row.number: row.cells for row in grids[title].rows}
            for found in _BROKEN_CELL.finditer(archive.read(path)):
                column = sum(26**k * (letter - 64) for k, letter in enumerate(found[1][::-1])) - 1
                cells = rows.get(int(found[2]), [])
                if column < len(cells):
                    cells[column] = BROKEN_CELL_TEXT


def _sheet_paths(archive: Archive) -> dict[str, str]:
    """Return the path of each sheet's XML file within the archive, by the sheet's title."""

    def elements(path: str, tag: str) -> list[dict[str, str]]:
        xml = (
            archive.read(path)[:2_000_000].decode(errors="replace") if path in archive.paths else ""
        )
        found = re.findall(rf"<{tag} ([^<>]{{0,1000}})>", xml)
        return [dict(re.findall(r'(\w+)="([^"]*)"', attributes)) for attributes in found]

    links = elements("xl/_rels/workbook.xml.rels", "Relationship")
    targets = {link.get("Id"): link.get("Target", "").removeprefix("/xl/") for link in links}
    return {
        html.unescape(sheet.get("name", "")): f"xl/{targets.get(sheet.get('id'))}"
        for sheet in elements("xl/workbook.xml", "sheet")
    }


def format_workbook(sheets: Mapping[str, Sequence[Sequence[Cell]]]) -> bytes:
    """Return the content of an .xlsx file with these sheets, which are given by title."""
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Font

    book = Workbook()
    out = io.BytesIO()
    book.remove(book.worksheets[0])
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for r, row in enumerate(rows, 1):
            for c, value in enumerate(row, 1):
                if value == "":
                    continue
                cell = sheet.cell(r, c)
                if isinstance(value, ClockText):
                    hours, minutes = map(int, value.split(":"))
                    cell.value = timedelta(hours=hours, minutes=minutes)
                    cell.number_format = "[h]:mm"
                elif isinstance(value, str):  # As text, even if it starts like a formula.
                    cell.value = ILLEGAL_CHARACTERS_RE.sub(" ", value)
                    cell.data_type = "s"
                else:  # With all its digits, of which the library would drop the last.
                    cell.value = format_number(value)
                    cell.data_type = "n"
        for cell in sheet[1]:
            cell.font = Font(bold=True)
            sheet.column_dimensions[cell.column_letter].width = 24 if cell.value == "name" else 11
        sheet.freeze_panes = "A2"
    book.save(out)
    return out.getvalue()
