"""Small tables as users bring them. Their values come from separate enumeration or arithmetic."""

import pickle
from pathlib import Path

import pytest

from engine import InputError, read_instance
from engine.formats.archives import pack
from engine.formats.instances import open_instance
from engine.formats.tables.column_roles import ROLES
from engine.formats.tables.table_error import TableError
from tests.engine.formats import small_files
from tests.engine.formats.table_files import (
    ON_EARTH,
    changed,
    geojson,
    opened,
    read,
    rows_of,
    typed,
    workbook,
)
from tests.general import general_optimum

FILES = Path(__file__).parents[1] / "user_files"
WINDOWS = ["earliest=delivery_start", "latest=delivery_end"]


def text_in(name):
    return (FILES / f"{name}.csv").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("name", "options", "value"),
    [
        ("seconds-of-day", {"time_unit": "seconds"}, None),
        ("seconds-of-day", {"time_unit": "seconds", "vehicles": 2}, 48.93),
        ("ready-after-midnight", {}, 64),
        ("clock-times-in-message", {}, 40),
        ("ride-limit-on-depot", {}, 53.69),
        ("tonnes-and-kilos", {}, 60),
        ("ignored-windows", {"column": WINDOWS}, 26.69),
        ("row-per-order", {"depot": "48.2,16.37"}, 16.10),
        ("row-per-order", {"depot": "48.2,16.37", "open_routes": True}, 10.94),
        ("start-and-end", {}, 46),
        ("order-type", {}, 8.90),
        ("deliveries-only", {}, 54.14),
    ],
)
def test_a_file_has_the_optimum_that_its_author_meant(name, options, value):
    instance = read_instance(FILES / f"{name}.csv", **options)
    assert general_optimum(instance) == pytest.approx(value, abs=0.005)


@pytest.mark.parametrize(
    ("name", "cause", "option"),
    [
        ("seconds-of-day", "1,080 hours, so it looks like seconds", "--time-unit"),
        ("two-depots-one-fleet", "the type 'end'", ""),
        ("row-per-van", "the column 'vehicles'", ""),
        ("ignored-windows", "'delivery_start' meant as 'earliest'", "--column"),
        ("second-window", "'tw_start_2' looks like a second time window", "--column"),
        ("row-per-order", "no row of the type 'depot'", "--depot"),
        ("no-coordinates", "has no coordinates", "--matrix"),
    ],
)
def test_a_refusal_keeps_its_cause_apart_from_its_option(name, cause, option):
    with pytest.raises(TableError) as refusal:
        read_instance(FILES / f"{name}.csv")
    error = refusal.value
    assert cause in error.cause and "--" not in error.cause
    assert error.option == option
    assert str(error) == f"{error.cause} {error.advice}".strip()
    header, first, *_ = rows_of(text_in(name))
    assert (error.preview.titles, error.preview.rows[0]) == (tuple(header), tuple(first))
    copy = pickle.loads(pickle.dumps(error))
    assert (str(copy), vars(copy)) == (str(error), vars(error))


def test_the_advice_on_a_fleet_leads_to_the_right_value():
    assert (
        general_optimum(read(changed(text_in("two-depots-one-fleet"), "30,0,,,", "30,0,,0,"))) == 60
    )
    assert (
        general_optimum(read(changed(text_in("two-depots-one-fleet"), "depot,End", "end,End")))
        == 46
    )
    one_each = text_in("row-per-van").replace("capacity", "capacity,vehicles")
    assert general_optimum(read(one_each.replace("17:00,10", "17:00,10,1"))) is None


def test_service_in_seconds_and_the_next_day_are_noted():
    file = open_instance(FILES / "service-in-seconds.csv")
    assert [at.service for at in file.stated.locations] == [0, 2.5, 2.5]
    assert file.time_units == ("seconds",)
    assert "2:00 was read as 26:00" in open_instance(FILES / "ready-after-midnight.csv").notes[0]
    assert "If hours are meant" in open_instance(FILES / "shift-of-eight.csv").notes[0]


FOREIGN = "Nr;Art;Nord;Ost;Kommentar\n;depot;48,2;16,37;\nA;p;48,22;16,37;x\nA;d;48,24;16,37;\n"
MAPPING = (("request", "nr"), ("type", "Art"), ("lat", "Nord"), ("lon", "column 4"))


@pytest.mark.parametrize(
    "content",
    [
        FOREIGN,
        workbook(A=rows_of(FOREIGN.replace(",", ".").replace(";", ","))),
        pack({"t.csv": FOREIGN.encode()}),
    ],
    ids=["csv", "workbook", "archive"],
)
def test_a_table_with_no_known_title_has_a_preview_and_can_be_mapped(content):
    with pytest.raises(TableError) as refusal:
        read(content)
    preview = refusal.value.preview
    assert preview.titles == ("Nr", "Art", "Nord", "Ost", "Kommentar")
    assert preview.roles == (None, "type", None, None, None)
    assert len(preview.rows) == 3 and refusal.value.option == "--column"
    file = opened(content, column=MAPPING)
    assert file.stated == read(text_in("order-type"))
    assert file.unused_columns == ("Kommentar",)
    assert file.preview.roles == ("request", "type", "lat", "lon", None)


def test_the_fields_of_a_layer_can_be_mapped():
    layer = geojson(ON_EARTH.replace("request", "Tour").replace("load", "Kisten"))
    with pytest.raises(TableError, match="no column for 'request'") as refusal:
        read(layer)
    assert "Tour" in refusal.value.preview.titles
    assert read(layer, column=(("request", "Tour"), ("load", "Kisten"))) == read(ON_EARTH)


@pytest.mark.parametrize(
    ("column", "message"),
    [
        ([("weight", "load")], "no role 'weight'.* choose from request, type"),
        ([("load", "Mass")], "no column for 'Mass'. The header has 'request'"),
        ([("load", "column 99")], "no column for 'column 99'"),
        ([("load", "load"), ("load", "service")], "Two columns were given the role 'load'"),
        ([("load", "load"), ("ignore", "load")], "also ignored"),
        ([("pickup_earliest", "earliest")], "one row for each order"),
    ],
)
def test_a_choice_that_does_not_fit_is_refused(column, message):
    with pytest.raises(TableError, match=message):
        read(ON_EARTH, column=tuple(column))


def test_the_options_of_a_table_are_refused_for_another_format():
    with pytest.raises(InputError, match="is not a table"):
        read(small_files.LI_LIM_TEXT, depot=(1, 2))


def test_each_role_has_its_own_plain_title():
    assert len({role.title for role in ROLES.values()}) == len(ROLES)
    assert (next(iter(ROLES)), list(ROLES)[-1]) == ("request", "ignore")


def test_a_sheet_of_vehicles_is_not_left_out_unasked():
    book = workbook(Stops=typed(rows_of(ON_EARTH)), Vans=[["Name", "Capacity"], ["Blue", 2]])
    with pytest.raises(TableError, match=r"'Vans' seems to describe the vehicles.* --part"):
        read(book)
    assert read(book, part="Stops") == read(ON_EARTH)
