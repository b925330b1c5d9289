import io
from datetime import datetime, time, timedelta

import openpyxl
import pytest

from engine import InputError
from engine.formats.archives import pack
from engine.formats.parts import SeveralPartsError
from tests.engine.formats.table_files import (
    ON_EARTH,
    PLANAR,
    opened,
    read,
    rows_of,
    typed,
    workbook,
)


def test_a_sheet_below_a_title_and_beside_notes_is_the_same_as_its_csv():
    rows = [["Orders"], [], *([None, *row] for row in typed(rows_of(PLANAR)))]
    assert read(workbook(Notes=[["Read me"]], Orders=rows)) == read(PLANAR)
    assert read(workbook(As_text=rows_of(PLANAR))) == read(PLANAR)


def test_time_cells_are_clock_times():
    rows = typed(rows_of(ON_EARTH))
    rows[1][6:8] = time(8), timedelta(hours=18)
    rows[2][6:9] = time(8, 30), datetime(2030, 1, 31, 10), time(0, 5)
    assert read(workbook(Orders=rows)) == read(ON_EARTH)
    rows[1][7] = datetime(1900, 1, 1, 2)  # So a spreadsheet shows 26:00.
    assert read(workbook(Orders=rows)).locations[0].latest == 26 * 60


def test_an_open_document_sheet_is_read():
    def cell(text):
        words = f"<text:p>{text}</text:p>"
        return f'<table:table-cell office:value-type="string">{words}</table:table-cell>'

    rows = "".join(
        f"<table:table-row>{''.join(map(cell, r))}</table:table-row>" for r in rows_of(PLANAR)
    )
    sheet = f'<table:table table:name="A">{rows}</table:table>'
    content = f"<office:document-content>{sheet}</office:document-content>"
    members = {
        "mimetype": b"application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": b"<manifest:manifest/>",
    }
    assert read(pack(members | {"content.xml": content.encode()})) == read(PLANAR)
    broken = content.replace(cell("240"), '<table:table-cell calcext:value-type="error"/>')
    with pytest.raises(InputError, match="a cell with an error"):
        read(pack(members | {"content.xml": broken.encode()}))


@pytest.mark.parametrize("cell", ["#N/A", "=100+140"])
def test_an_error_or_a_formula_with_no_value_is_not_an_open_window(cell):
    rows = typed(rows_of(PLANAR))
    rows[4][7] = cell
    with pytest.raises(InputError, match="row 5: The latest time is '#ERROR"):
        read(workbook(Orders=rows))


def test_of_two_tables_one_must_be_chosen():
    book = workbook(Monday=rows_of(PLANAR), Tuesday=rows_of(ON_EARTH))
    with pytest.raises(SeveralPartsError, match="2 sheets: 'Monday', 'Tuesday'") as several:
        read(book)
    assert several.value.parts == ("Monday", "Tuesday")
    assert read(book, part="tuesday") == read(ON_EARTH)
    with pytest.raises(InputError, match="no sheet 'Friday'"):
        read(book, part="Friday")


def test_a_sheet_of_travel_times_is_the_matrix():
    times = [[abs(i - j) + (i > j) for j in range(4)] for i in range(4)]
    instance = read(workbook(Orders=rows_of(PLANAR), Travel_times=times))
    assert instance.distances.tolist() == times
    assert read(workbook(Orders=rows_of(PLANAR), Time_matrix_in_min=times)) == instance
    other = opened(workbook(Orders=rows_of(PLANAR), Distances=times))
    assert other.stated.matrix is None and "Sheets not read: 'Distances'" in other.notes[0]


def test_a_cell_merged_down_a_column_holds_for_each_of_its_rows():
    book = openpyxl.load_workbook(io.BytesIO(workbook(Orders=typed(rows_of(PLANAR)))))
    for cells in ("A3:A5", "H3:H4", "I3:I5"):
        book.active.merge_cells(cells)
    book.save(out := io.BytesIO())
    assert read(out.getvalue()) == read(PLANAR)


def test_a_depot_may_open_at_midnight_and_five_hours_of_service_are_ambiguous():
    rows = typed(rows_of(ON_EARTH))
    rows[1][6] = datetime(2030, 1, 31)
    assert read(workbook(Orders=rows)).locations[0].earliest == 0
    rows[2][8] = time(5)
    with pytest.raises(InputError, match="could be hours or minutes"):
        read(workbook(Orders=rows))
