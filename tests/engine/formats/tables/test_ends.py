"""A row of the type "end" says where routes end, and is written again in the same way."""

import math

import pytest

from engine.formats.convert import convert
from engine.formats.tables.table_error import TableError
from tests.engine.formats.table_files import opened, read


def table(*rows):
    request = ["A,pickup,48.21,16.3,,", "A,delivery,48.22,16.3,,"]
    placed = [row.replace("@", f"48.2,16.3{k}") for k, row in enumerate(rows)]
    return "\n".join(["request,type,lat,lon,earliest,latest", *placed, *request])


@pytest.mark.parametrize(
    ("rows", "ends"),
    [
        ([",start,@,,", ",End,@,,"], {0: 1}),
        (["0,depot,@,,", "1,depot,@,,", "2,end,@,,"], {0: 2, 1: 2}),
        (["a,depot,@,,", "b,depot,@,,", "b,end,@,,"], {0: None, 1: 2}),
        (["a,depot,@,,", "b,depot,@,,", "b,end,@,,", "a,end,@,,"], {0: 3, 1: 2}),
    ],
)
@pytest.mark.parametrize("format_name", ["csv", "geojson"])
def test_an_end_belongs_to_the_depots_with_its_label_or_else_to_all(rows, ends, format_name):
    instance = read(table(*rows))
    assert {depot: v.end for v in instance.fleet for depot in v.depots} == ends
    assert read(convert(instance, format_name).content) == instance


@pytest.mark.parametrize("label", ["", "a"])
def test_two_ends_for_one_depot_are_refused(label):
    with pytest.raises(TableError, match="not clear whose routes end here"):
        read(table(*(f"{label},{row_type},@,," for row_type in ("depot", "end", "end"))))


@pytest.mark.parametrize(
    ("depot", "end", "latest"),
    [
        ("8:00,18:00", ",19:00", 19 * 60),
        ("8:00,18:00", ",", 18 * 60),
        ("8:00,18:00", ",unlimited", math.inf),
        ("20:00,23:00", ",4:00", 28 * 60),
        ("20:00,", "1:00,4:00", 28 * 60),
    ],
)
def test_an_end_closes_at_its_own_time_or_else_with_its_depot(depot, end, latest):
    file = opened(table(f",depot,@,{depot}", f",end,@,{end}"))
    assert file.stated.locations[1].latest == latest
    assert any("before their depot closes" in note for note in file.notes) == (end == ",")
    assert read(convert(file.stated, "csv").content) == file.stated
