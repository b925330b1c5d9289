"""A table gives the same instance however it was saved, and an ambiguous one is refused."""

import csv
import math
import unicodedata

import pytest

from engine import InputError, Plan, check_plan
from engine.problem.instance import VehicleType
from tests.engine.formats.table_files import (
    ON_EARTH,
    PLANAR,
    changed,
    opened,
    read,
    rows_of,
    text_of,
)


def test_the_table_of_the_manual_is_one_request_of_two_pickups():
    instance = read(PLANAR)
    assert [(r.name, r.pickups, r.deliveries) for r in instance.requests] == [("A", (1, 2), (3,))]
    assert [at.load for at in instance.locations] == [0, 2.5, 1, -3.5]
    assert instance.fleet == (VehicleType(),)
    assert check_plan(instance, Plan.from_stops([[1, 2, 3]])).objective == 5 + 5 + 8 + 6
    assert opened(PLANAR).notes == ()


def test_only_request_type_and_coordinates_are_required_and_the_depot_may_come_last():
    instance = read("request,type,x,y\n7,pickup,1,0\n7,delivery,2,0\n,depot,0,0")
    assert (instance.depots, instance.stops) == ((2,), (0, 1))
    assert {(at.load, at.earliest, at.latest) for at in instance.locations} == {(0, 0, math.inf)}


def with_header(text, header):
    return header + text[text.index("\n") :]


def decimal_commas(text, separator):
    return text_of([[c.replace(".", ",") for c in row] for row in rows_of(text)], separator)


SAVED_AS = {
    "byte-order mark": lambda t: t.encode("utf-8-sig"),
    "UTF-16 with tabs": lambda t: text_of(rows_of(t), "\t").encode("utf-16"),
    "UTF-16 without a mark": lambda t: t.encode("utf-16-le"),
    "Windows code page": lambda t: t.encode("cp1252"),
    "decomposed accents": lambda t: unicodedata.normalize("NFD", t),
    "Windows line ends": lambda t: t.replace("\n", "\r\n"),
    "old Mac line ends": lambda t: t.replace("\n", "\r"),
    "semicolons, decimal commas": lambda t: decimal_commas(t, ";"),
    "tabs, decimal commas": lambda t: decimal_commas(t, "\t"),
    "quoted decimal commas": lambda t: decimal_commas(t, ","),
    "declared separator": lambda t: "sep=;\n" + text_of(rows_of(t), ";"),
    "all in quotes": lambda t: text_of(rows_of(t), quoting=csv.QUOTE_ALL),
    "spaces": lambda t: t.replace(",", " , "),
    "capitals": lambda t: with_header(t, t.split()[0].upper()).replace("pickup", "Pick-Up"),
    "synonyms": lambda t: (
        t.replace("request,type,name", "Order ID,Stop Type,Label")
        .replace(
            "load,earliest,latest,service", "Demand (kg),Ready_Time,Due time,Service Time [min]"
        )
        .replace("lat,lon", "Latitude,lng")
        .replace("delivery", "drop off")
    ),
    "reordered": lambda t: text_of(row[::-1] for row in rows_of(t)),
    "extra columns": lambda t: text_of([k or "id", *r, "x y"] for k, r in enumerate(rows_of(t))),
    "title": lambda t: f"Tuesday's orders, all types\nExported 2030-01-31,,,\n\n{t}",
    "empty rows": lambda t: t.replace("\n", "\n,,,,,,,,\n\n"),
    "trailing separators": lambda t: t.replace("\n", ",\n"),
    "dashes for nothing": lambda t: t.replace(",,", ",-,"),
    "header again": lambda t: t.replace("A,delivery", t.split()[0] + "\nA,delivery"),
    "negative delivery": lambda t: t.replace("0,3.5", "0,\N{MINUS SIGN}3.5"),
    "empty delivery": lambda t: t.replace("0,3.5", "0,"),
    "other clocks": lambda t: (
        t.replace("14:15", "2:15 PM")
        .replace("8:30", "08:30:00")
        .replace("9:00", "9 a.m.")
        .replace(",5\n", ",5 min\n")
    ),
    "dates": lambda t: t.replace(",8:", ",2030-01-31 08:").replace(",14:", ",2030-01-31T14:"),
}


@pytest.mark.parametrize("text", [PLANAR, ON_EARTH], ids=["planar", "geographic"])
@pytest.mark.parametrize("way", SAVED_AS)
def test_a_table_saved_another_way_is_the_same_instance(text, way):
    assert read(SAVED_AS[way](text)) == read(text)


@pytest.mark.parametrize(
    ("name", "code_page"),
    [
        ("Пекарня на углу улицы", "cp1251"),
        ("Piekarnia Łąkowa, Białołęka", "cp1250"),
        ("Müller", "cp1252"),
    ],
)
def test_a_guessed_code_page_is_reported_and_one_can_be_given(name, code_page):
    data = changed(PLANAR, "Café Zoë", f'"{name}"').encode(code_page)
    assert read(data).locations[1].name == name
    assert f"read as {code_page}" in opened(data).notes[0]
    assert opened(data, encoding=code_page).notes == ()
    with pytest.raises(InputError, match="no encoding 'klingon'"):
        read(data, encoding="klingon")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("A,delivery", "B,delivery", "row 3: Request 'A' has a pickup but no delivery"),
        (
            "480,\n",
            "480,\nB,delivery,,1,1,,,,\n",
            "row 3: Request 'B' has a delivery but no pickup",
        ),
        ("60,240", "240,60", "row 5: The window ends at 60, before it starts at 240"),
        ("0,3.5", "0,4", "row 5: .* do not balance: it picks up 3.5 but delivers 4"),
        ("0,3.5", "0,0", "row 5: .* do not balance"),
        ("A,pickup,Florist", ",pickup,Florist", "row 4: This pickup has no request"),
        ("pickup,Florist", "pikup,Florist", "row 4: The type is 'pikup'"),
        (",depot,Yard,0,0,,0,480,\n", "", "has no row of the type 'depot'"),
        ("0,0,,0", "0,0,9,0", "row 2: The depot has a load"),
        ("6,8,1", "6,8,-1", "row 4: The load of a pickup is -1; it cannot be negative"),
        ("240,5", "240,-5", "row 5: The service time is -5; it cannot be negative"),
        ("60,240", "-60,240", "row 5: The earliest time is -60; it cannot be negative"),
        ("6,8,1", "NaN,8,1", "row 4: The x coordinate is 'NaN'; it must be a finite"),
        ("60,240", "60,inf", "row 5: The latest time is 'inf'; it must be a finite"),
        ("6,8,1", "6,1e999,1", "row 4: The y coordinate is '1e999'; it must be a finite"),
        ("6,8,1", "6,1e13,1", "row 4: .* at most 1e12"),
        ("60,240", "60,#N/A", "row 5: The latest time is '#N/A', which is not a number"),
        ("6,8,1", ",8,1", "row 4: The x coordinate is missing"),
        ("3.5,60,240", '"3,5",60,"1,240"', "row 5: .* 1,240, which could be 1240 or 1.24"),
        ("4,2.5,", "4,2,5,", "row 3: It has 10 cells, and the header 9"),
        ("Florist", '"Florist', "row 4: A quotation mark opens a cell"),
        (",3.5,60,240,5\n", ",3.5,6", "row 5: .* truncated"),
        ("latest", "lattest", "row 1: Is the column 'lattest' meant as 'latest'"),
        ("earliest,latest", "time window,note", "row 1: .* both ends of a window"),
        ("service", "service (h)", "row 2: .* has no unit .* --time-unit"),
        ("service", "service (in seconds)", "row 2: .* has no unit .* --time-unit"),
        ("service", "service [mm:ss]", "row 3: .* 5, .* minutes or seconds"),
        ("service", "Load", "row 1: The columns 'load' and 'Load' could both be 'load'"),
        ("x,y", "x,z", "row 1: There is no column for coordinates"),
        ("request,type", "who,type", "row 1: There is no column for 'request'"),
    ],
)
def test_an_ambiguous_value_is_refused_with_its_row_and_its_cause(old, new, message):
    with pytest.raises(InputError, match=f"^t.csv.*{message}"):
        read(changed(PLANAR, old, new))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("52.5,13.42", "13.42,52.5", "row 4: The latitude 13.42 and longitude 52.5 look swapped"),
        ("52.52,13.405", "139.7,35.7", "row 2: .* look swapped: .* past the pole"),
        ("52.52,13.405", "-74,40.7", "row 2: .* look swapped: .* polar ice"),
        ("52.5,13.42", "52.5,-13.42", "row 4: A sign looks wrong"),
        ("52.5,13.42", "0,0", "row 4: The latitude and longitude are 0"),
        ("52.5,13.42", "5818000,392000", "row 4: .* call the columns x and y"),
        ("9:00,14:15", "22:00,2:00", "row 5: The window ends at 2:00, before .* 26:00"),
        ("9:00", "9", "row 5: .* among clock times"),
        ("9:00", "0900", "row 5: .* with a colon"),
        ("9:00", "9:75", "row 5: .* not a valid clock time"),
        ("14:15", "14:15 PM", "row 5: .* not a valid clock time"),
        ("9:00", "01/02/30 9:00", "row 5: .* Write a number, a clock time"),
        ("9:00,14:15", "01/02/2030 9:00,02/02/2030 9:00", "row 2: .* the day or with the month"),
        ("14:15", "2030-01-31", "row 5: .* the start or the end of that day"),
        ("14:15,5", "14:15,5:00", "row 5: .* could be hours or minutes"),
    ],
)
def test_ambiguous_places_and_clock_times_are_refused(old, new, message):
    with pytest.raises(InputError, match=f"^t.csv, {message}"):
        read(changed(ON_EARTH, old, new))


@pytest.mark.parametrize(
    ("cell", "minutes"),
    [
        ("12:00 AM", 0),
        ("12:30 pm", 750),
        ("8h30", 510),
        ("8.30 am", 510),
        ("0:00:30", 0.5),
        ("90", 90),
    ],
)
def test_a_clock_time_is_minutes_after_midnight(cell, minutes):
    assert read(changed(ON_EARTH, "9:00", cell)).locations[3].earliest == minutes


@pytest.mark.parametrize(
    ("load", "latest", "outcome"),
    [
        ("2,5", "1,250", 1.25),
        ("2.5", "1.250", 1.25),
        ("2,5", "1.250,5", 1250.5),
        ("2", "1 250", 1250),
    ],
)
def test_the_rest_of_the_table_tells_a_decimal_mark_from_a_thousands_mark(load, latest, outcome):
    text = f"request;type;x;y;load;latest\n;depot;0;0;;\nA;p;1;1;{load};{latest}\nA;d;2;2;;"
    assert read(text).locations[1].latest == outcome
    with pytest.raises(InputError, match=r"could be 1250 or 1\.25"):
        read(text.replace(f"{load};{latest}", "2,5;1.250"))


def test_a_quoted_thousands_comma_is_plain_among_decimal_points():
    assert read(changed(PLANAR, "60,240", '60,"1,240"')).locations[3].latest == 1240


def test_a_stray_byte_spoils_no_other_accent():
    data = changed(PLANAR, "Florist", "Blümen Gärtner").encode().replace(b"Office", b"Offic\xe9")
    assert [at.name for at in read(data).locations[1:3]] == ["Café Zoë", "Blümen Gärtner"]


def test_a_far_stop_in_a_wide_country_is_no_mistake():
    places = ["40.71,-74.0", "34.05,-118.24", "41.88,-87.63", "21.3,-157.86"]
    rows = [f"{a},{b}" for a, b in zip((",depot", "A,p", "A,p", "A,d"), places, strict=True)]
    assert read("\n".join(["request,type,lat,lon", *rows])).geographic


def test_what_is_ignored_or_assumed_is_noted():
    extra = text_of([*row, "phone" if not k else "1"] for k, row in enumerate(rows_of(ON_EARTH)))
    assert opened(extra).notes == (
        "This column was ignored: 'phone'.",
        "The stops lie around 52.52° N, 13.40° E.",
    )
    assert "call them lon and lat" in opened(ON_EARTH.replace("lat,lon", "y,x")).notes[0]
    assert "Row 2 has only 8" in opened(changed(PLANAR, "480,", "480")).notes[0]


def test_the_fleet_stands_on_the_rows_of_the_depots():
    rows = ",depot,0,0,2,5,40\n,depot,9,0,1,8,\nA,p,1,0,,,\nA,d,2,0,,,"
    instance = read(f"request,type,x,y,vehicles,capacity,speed\n{rows}")
    assert instance.fleet == (VehicleType(2, 5), VehicleType(1, 8, depot=1))
    assert instance.speed == 40
    shops = f"request,type,x,y,a,capacity,b\n{changed(rows, 'A,p,1,0,,', 'A,p,1,0,,70')}"
    others = (("ignore", "a"), ("ignore", "b"))
    with pytest.raises(InputError, match=r"row 4: .* describes the vehicles.* ignore=capacity"):
        read(shops, column=others)
    ignoring = opened(shops, column=(("ignore", "capacity"), *others))
    assert ignoring.stated.fleet == (VehicleType(other_depots=(1,)),)
    assert "'capacity'" in ignoring.notes[0]


def test_degrees_with_the_other_decimal_mark_make_a_load_ambiguous():
    with pytest.raises(InputError, match=r"1\.200, which could be 1200"):
        read(decimal_commas(ON_EARTH, "\t").replace("\t2\t", "\t1.200\t"))


def test_a_row_with_a_type_is_no_comment_and_units_of_minutes_are_fine():
    text = PLANAR.replace("A,", "# 1,").replace("latest", "latest (24h)") + "# The end, at last"
    assert read(text.replace("earliest", "earliest (h:mm)")).locations == read(PLANAR).locations


@pytest.mark.parametrize("mark", ["", "."])
def test_clock_times_without_a_colon_are_refused(mark):
    with pytest.raises(InputError, match=r"colon, as in 8:30.* --time-unit"):
        read(ON_EARTH.replace(":", mark))
    on_a_plane = ON_EARTH.replace(":", mark).replace("lat,lon", "x,y")
    assert "with a colon" in opened(on_a_plane).notes[0]
