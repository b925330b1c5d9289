"""Nothing that looks like a constraint is left out, unless the user says so."""

import shlex

import pytest

from engine.formats.convert import convert
from engine.formats.read_options import ReadOptions
from engine.formats.tables.table_error import TableError
from engine.problem.instance import VehicleType
from tests.engine.formats.table_files import ON_EARTH, changed, opened, read, rows_of, text_of


def with_column(title, *cells):
    column = [title, "", *cells, *[cells[-1]] * 2]
    return text_of([*row, cell] for row, cell in zip(rows_of(ON_EARTH), column, strict=False))


@pytest.mark.parametrize(
    "column",
    [
        ("weight", "40"),
        ("Gross Wt.", "40"),
        ("volume_m3", "0.4"),
        ("Inhalt", "40 kg"),
        ("earliest2", "14:00"),
        ("Second window end", "1020"),
        ("appointment", "9am"),
        ("Zeitfenster", "9-12"),
        ("slot", "morning"),
        ("notes", "ring twice", "only before 10:00"),
        ("", "9:30"),
        ("pickup_datetime", "2030-01-31 9:30"),
        ("unloading_time", "15"),
        ("maxWait", "15"),
        ("shift length", "480"),
        ("capacty", "4"),
        ("skills", "fridge"),
        ("temperature", "frozen"),
        ("status", "open", "Cancelled"),
        ("vehicle_type", "truck"),
        ("delivery date", "2030-01-31", "2030-02-01"),
        ('max "$(a)"', "3"),
    ],
    ids=lambda column: column[0],
)
def test_a_column_like_a_constraint_is_refused_until_it_is_ignored(column):
    with pytest.raises(TableError) as refusal:
        read(text := with_column(*column))
    advice = refusal.value.advice
    _, value = shlex.split(advice[advice.rindex("--column") : -1])
    assert value.startswith("ignore=") and "$" not in value
    file = opened(text, column=ReadOptions.of({"column": [value]}).column)
    assert file.stated == read(ON_EARTH)
    assert file.unused_columns == (column[0] or "column 10",)


@pytest.mark.parametrize(
    "column",
    [
        ("phone", "+49 30 1234"),
        ("zip", "10115"),
        ("price", "12.50"),
        ("priority", "1"),
        ("status", "open"),
        ("service_level", "gold"),
        ("load_id", "77"),
        ("created_at", "2030-01-30 17:12"),
        ("date", "2030-01-31"),
        ("weight", ""),
        ("weight", "0"),
        ("quantity", "2", "1", ""),
        ("notes", "3rd floor"),
    ],
    ids=lambda column: column[0],
)
def test_any_other_column_is_only_noted(column):
    file = opened(with_column(*column))
    assert file.stated == read(ON_EARTH)
    assert file.unused_columns == (column[0],)


def test_a_limit_above_the_header_is_refused_unless_it_is_a_comment():
    with pytest.raises(TableError, match=r"row 1: .* gives 'Capacity'"):
        read(f"Capacity:,10\n{ON_EARTH}")
    assert read(f"# Capacity: 10\n{ON_EARTH}") == read(ON_EARTH)


def test_a_capacity_without_loads_makes_any_numbers_suspect():
    with pytest.raises(TableError, match="'Kisten' looks like a load"):
        read("request,type,x,y,Kisten,capacity\n,depot,0,0,,4\nA,p,1,0,3,\nA,d,2,0,,")


@pytest.mark.parametrize(("title", "cell"), [("count", "2"), ("vehicle", "Blue")])
def test_a_column_with_values_only_for_depots_looks_like_their_fleet(title, cell):
    with pytest.raises(TableError, match=f"'{title}' has values only for depots"):
        read(f"request,type,x,y,{title}\n,depot,0,0,{cell}\nA,p,1,0,\nA,d,2,0,")


def test_a_ride_limit_on_the_depot_is_that_of_requests_without_one():
    rows = ",depot,0,0,12\nA,p,1,0,\nA,d,2,0,\nB,p,1,0,\nB,d,2,0,30"
    assert [r.ride_limit for r in read(f"request,type,x,y,ride_limit\n{rows}").requests] == [12, 30]
    with pytest.raises(TableError, match=r"cannot apply to cargo .* ignore=ride_limit"):
        read("type,x,y,ride_limit\ndepot,0,0,12\ndelivery,1,0,")


def fleet_table(*depots, on_stops=","):
    rows = [
        *(f",depot,{depot}" for depot in depots),
        f"A,p,,1,0,{on_stops}",
        f"A,d,,2,0,{on_stops}",
    ]
    return "\n".join(["request,type,name,x,y,vehicles,capacity", *rows])


@pytest.mark.parametrize(
    ("depots", "message"),
    [
        (["N,0,0,,", "S,9,0,1,4"], "row 2: This depot has no fleet, but the depot 'S' has one"),
        (["N,0,0,2,4", "S,9,0,,4"], "row 3: The column 'vehicles' is empty for this depot"),
        (["N,0,0,2,4", "S,9,0,1,"], "row 3: The column 'capacity' is empty for this depot"),
        (["Ann,0,0,,4", "Bob,0,0,,6"], "row 2: Several depots are at the same place"),
        (["Truck 1,0,0,,4", "Truck 2,9,0,,6"], "row 2: This depot is called 'Truck 1'"),
        (["N,0,0,0,4"], "row 2: The number of vehicles is 0"),
    ],
)
def test_a_fleet_that_would_be_unlimited_by_accident_is_refused(depots, message):
    with pytest.raises(TableError, match=message):
        read(fleet_table(*depots))


@pytest.mark.parametrize(
    ("depots", "fleet"),
    [
        (["Van Nuys,0,0,,4", "S,9,0,,6"], [VehicleType(None, 4), VehicleType(None, 6, depot=1)]),
        (["N,0,0,1,4", "S,9,0,unlimited,Unlimited"], [VehicleType(1, 4), VehicleType(depot=1)]),
        (["Van 1,0,0,1,4", "Van 2,0,0,1,6"], [VehicleType(1, 4), VehicleType(1, 6, depot=1)]),
        (["N,0,0,unlimited,", "S,0,0,unlimited,"], [VehicleType(other_depots=(1,))]),
    ],
)
def test_a_fleet_that_is_stated_is_read_and_written_again(depots, fleet):
    instance = read(fleet_table(*depots))
    assert instance.fleet == tuple(fleet)
    assert read(convert(instance, "csv").content) == instance


def test_a_fleet_on_every_other_row_is_that_of_the_only_depot():
    text = fleet_table("N,0,0,,", on_stops="2,4")
    assert read(text).fleet == (VehicleType(2, 4),)
    assert "'vehicles' was taken to describe the whole fleet" in opened(text).notes[0]
    with pytest.raises(TableError, match=r"row 4: .* its own value, '5'"):
        read(changed(text, "2,0,2,4", "2,0,2,5"))
