import csv
from dataclasses import replace

import pytest

from engine import InputError, Plan, check_plan, write_routes
from tests.engine.formats.table_files import ON_EARTH, PLANAR, changed, needs_map_libraries, read

PLAN = Plan.from_stops([[1, 2, 3]])


def rows_written(instance, folder):
    write_routes(instance, PLAN, folder / "r.csv")
    with open(folder / "r.csv", encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_the_table_has_a_row_for_each_visit_with_its_schedule(tmp_path):
    rows = rows_written(read(changed(PLANAR, "Florist", "=1+1")), tmp_path)
    seen = [(r["stop"], r["distance"], r["arrival"], r["start"], r["on_board"]) for r in rows]
    assert seen == [
        ("0", "0", "0", "0", "0"),
        ("1", "5", "5", "5", "2.5"),
        ("2", "5", "15", "15", "3.5"),
        ("3", "8", "28", "60", "0"),
        ("0", "6", "71", "71", "0"),
    ]
    assert [row["name"] for row in rows[1:3]] == ["Café Zoë", "'=1+1"]


def test_a_geographic_table_has_kilometres_and_clock_times(tmp_path):
    instance = replace(read(ON_EARTH), speed=60)
    _, first, *_ = rows = rows_written(instance, tmp_path)
    assert sum(float(row["km"]) for row in rows) == pytest.approx(
        check_plan(instance, PLAN).distance
    )
    assert (first["km"], first["arrival"], first["start"]) == (
        first["travel"],
        "08:02:01",
        "08:30:00",
    )


@needs_map_libraries
@pytest.mark.parametrize("name", ["r.geojson", "r.gpkg"])
def test_a_map_program_finds_the_line_and_its_stops(tmp_path, name):
    import geopandas

    instance = read(ON_EARTH)
    write_routes(instance, PLAN, tmp_path / name)
    layers = geopandas.list_layers(tmp_path / name)["name"]
    frames = [geopandas.read_file(tmp_path / name, layer=layer) for layer in layers]
    line, *points = (shape for frame in frames for shape in frame.geometry)
    assert {frame.crs.to_epsg() for frame in frames} == {4326}
    assert list(line.coords) == [(point.x, point.y) for point in points]
    assert line.coords[1] == (13.38, 52.53)
    metres = frames[0].to_crs(25833).length[0]
    assert frames[0]["km"][0] == pytest.approx(metres / 1000, rel=0.005)


def test_what_cannot_be_written_is_refused(tmp_path):
    for plan, name, message in (
        (PLAN, "r.geojson", "needs latitudes"),
        (PLAN, "r.kml", "must end in"),
        (Plan.from_stops([[9]]), "r.csv", "not a stop"),
    ):
        with pytest.raises(InputError, match=message):
            write_routes(read(PLANAR), plan, tmp_path / name)
    assert not list(tmp_path.iterdir())
