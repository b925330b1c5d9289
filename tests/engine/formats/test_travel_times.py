"""Matrices in other units, with no road, with distances, and for tables without coordinates."""

import math
import random
import re
from dataclasses import replace
from pathlib import Path

import pytest

from engine import InputError, solve
from engine.formats.convert import convert
from engine.formats.instances import open_instance
from engine.formats.read_options import ReadOptions
from engine.formats.travel_times import parse_times, with_times
from tests.engine.formats.table_files import (
    ON_EARTH,
    PLANAR,
    changed,
    opened,
    read,
    rows_of,
    text_of,
    typed,
    workbook,
)
from tests.general import general_optimum

FILES = Path(__file__).with_name("user_files")
THREE_PLACES = (FILES / "three-places.csv").read_text(encoding="utf-8")
WITH_CLOCK = changed(THREE_PLACES, "lat,lon", "y,x").replace("48.", "").replace("16.", "")
SECONDS = (FILES / "three-places-matrix-seconds.csv").read_text(encoding="utf-8")
LONG = (FILES / "three-places-matrix-long.csv").read_text(encoding="utf-8")
IN_METRES = LONG.replace("2.2,4", "2200,240").replace("4.4,9", "4400,540")
MINUTES = "0,4,9\n4,0,5\n9,5,0"
HOURS = "0,0.07,0.15\n0.07,0,0.08\n0.15,0.08,0"


def timed(matrix, table=THREE_PLACES, unit=None):
    data = matrix.encode() if isinstance(matrix, str) else matrix
    return with_times(opened(table), parse_times(data, "m.csv"), ReadOptions(time_unit=unit))


@pytest.mark.parametrize(
    ("table", "matrix", "unit", "optimum", "note"),
    [
        ("no-coordinates", "matrix", None, 29, "The file has no coordinates"),
        ("no-road", "matrix", None, 56, "no road from 'Mill' to 'Dairy'."),
        ("three-places", "matrix-long", None, 17, "The column 'time' .* Not used: 'distance'"),
        ("three-places", "matrix-seconds", "seconds", 17.86, "converted from seconds"),
    ],
)
def test_a_users_matrix_has_its_optimum(table, matrix, unit, optimum, note):
    options = ReadOptions(time_unit=unit)
    file = open_instance(FILES / f"{table}.csv", options, FILES / f"{table}-{matrix}.csv")
    result = solve(file.instance())
    assert (result.status, round(result.objective, 2)) == ("optimal", optimum)
    assert re.search(note, " ".join(file.notes))


def test_stops_without_coordinates_are_laid_out_to_scale_even_with_no_road():
    table = "request,type\n,depot\nA,pickup\nA,delivery"
    file = timed("0,3,4\nnull,0,5\n4,5,0", table)
    depot, pickup, delivery = file.instance().points
    sides = math.dist(depot, pickup), math.dist(depot, delivery), math.dist(pickup, delivery)
    assert sides == pytest.approx((3, 4, 5), abs=0.01)


@pytest.mark.parametrize("word", ["null", "None", "N/A", "inf", "Infinity", "∞", "no road"])
def test_each_spelling_of_no_road(word):
    square = f"{word},{word},9\n4,0,5\n9,5,0"
    for text in (square, changed(LONG, "Yard,Mill,2.2,4", f"Yard,Mill,,{word}")):
        assert timed(text).stated.matrix[0] == (0, math.inf, 9)


@pytest.mark.parametrize(
    ("title", "minutes"),
    [
        ("Travel times in seconds", 0.15),
        ("duration_s", 0.15),
        ("Time [sec]", 0.15),
        ("durationSeconds", 0.15),
        ("Seconds by road", 0.15),
        ("time (h)", 540),
        ("Times in hours, by road", 540),
        ("Minutes at 8 h", 9),
        ("Travel times", 9),
        ("Tom's times (h:mm)", 9),
    ],
)
def test_a_title_gives_the_unit(title, minutes):
    assert timed(f'"{title}"\n{MINUTES}', WITH_CLOCK).stated.matrix[0][2] == pytest.approx(minutes)


def test_a_title_and_a_cells_own_unit_come_before_the_option():
    assert timed(f"minutes\n{MINUTES}", unit="seconds").stated.matrix[0][2] == 9
    matrix = timed("0,4 min,0:09\n240,0,300\n540,300,0", unit="seconds").stated.matrix
    assert matrix == timed(MINUTES).stated.matrix


def test_labels_of_pairs_may_differ_in_case_and_spaces():
    assert timed(changed(LONG, "Mill,Yard", "MILL , yard")).stated == timed(LONG).stated


def test_the_title_of_a_sheet_gives_the_unit():
    sheet = {"Matrix_(seconds)": typed(rows_of(SECONDS))}
    expected = timed(SECONDS, unit="seconds").stated.matrix
    assert timed(workbook(**sheet)).stated.matrix == expected
    assert read(workbook(Stops=rows_of(THREE_PLACES), **sheet)).matrix == expected


def test_a_stated_unit_is_believed_with_a_note_and_survives_a_workbook():
    file = timed(SECONDS, unit="minutes")
    assert "read as minutes, the matrix implies a speed of 0.5 km/h" in file.notes[-1]
    assert read(convert(file.stated, "xlsx").content).matrix == file.stated.matrix


@pytest.mark.parametrize(
    ("matrix", "table", "unit", "message"),
    [
        (SECONDS, THREE_PLACES, None, "0.5 km/h, so it looks like seconds. Give --time-unit sec"),
        (HOURS, THREE_PLACES, None, "km/h, so it looks like hours. Give --time-unit hours"),
        (SECONDS, WITH_CLOCK, None, "a typical trip takes 4.5 hours .* --time-unit seconds"),
        (HOURS, WITH_CLOCK, None, "the longest trip takes 9 seconds.* --time-unit hours"),
        (IN_METRES, WITH_CLOCK, None, "km/h, so it looks like seconds"),
        (MINUTES, THREE_PLACES, "seconds", "--time-unit does not seem to fit it"),
        (f"Peak hours\n{MINUTES}", THREE_PLACES, None, "row 1: It says 'Peak hours'"),
        (f"Birmingham (km)\n{MINUTES}", THREE_PLACES, None, "must be in minutes"),
        (f"seconds\nminutes\n{MINUTES}", THREE_PLACES, None, "an earlier title says seconds"),
        (
            "seconds\n" + "9,9,9,9\n" * 4,
            changed(PLANAR, "480", "1500"),
            None,
            "the time windows could be too",
        ),
        (changed(LONG, "distance", "duration"), THREE_PLACES, None, "'duration', 'time'"),
        (changed(LONG, "time", "toll"), THREE_PLACES, None, "Exactly one column"),
        (changed(LONG, "Yard,Mill,2.2", "Yard,Mill,2,2"), THREE_PLACES, None, "row 2: Expected"),
        ("0,4,9\nnull,0,5\nnull,null,0", THREE_PLACES, None, "one whole half"),
        ("0,4,9\n-,0,5\n9,5,0", THREE_PLACES, None, "Write null if there is no road"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_doubtful_matrix_is_refused_with_the_cause(matrix, table, unit, message):
    with pytest.raises(InputError, match=message):
        timed(matrix, table, unit)


def test_a_bare_matrix_is_refused_beside_stops_whose_times_are_in_seconds():
    file = replace(opened(WITH_CLOCK), time_units=("seconds",))
    with pytest.raises(InputError, match="gives no unit, and the stops have times in seconds"):
        with_times(file, parse_times(MINUTES.encode(), "m.csv"))


@pytest.mark.parametrize("unit", ["seconds", "minutes", "hours"])
@pytest.mark.parametrize("form", ["option", "title", "long", "no coordinates"])
def test_a_random_matrix_keeps_its_optimum(form, unit):
    rng = random.Random(f"{form} {unit}")
    per_minute = {"seconds": 60, "minutes": 1, "hours": 1 / 60}[unit]
    minutes = [[rng.randint(4, 25) * (i != j) for j in range(4)] for i in range(4)]
    cells = [[time * per_minute for time in row] for row in minutes]
    tail, head = rng.choice([(1, 2), (2, 1), (0, 1), (2, 3)])
    cells[tail][head], minutes[tail][head] = "null", 10_000
    rows = cells if form == "option" else [[f"Times in {unit}"], *cells]
    if form == "long":
        pairs = [[i, j, 3.5, cells[i][j]] for i in range(4) for j in range(4)]
        rows = [["from", "to", "distance", f"time ({unit})"], *rng.sample(pairs, 16)]
    table = ON_EARTH
    if form == "no coordinates":
        table = text_of(row[:3] + row[5:] for row in rows_of(ON_EARTH))
    found = timed(text_of(rows), table, unit if form == "option" else None).instance()
    expected = replace(read(ON_EARTH), matrix=tuple(map(tuple, minutes)))
    assert solve(found).objective == pytest.approx(general_optimum(expected))
