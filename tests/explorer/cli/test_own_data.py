from pathlib import Path

import pytest

from engine.formats.archives import pack
from tests.engine.formats.table_files import ON_EARTH, PLANAR, changed, needs_map_libraries

TIMES = "0,5,9,7\n6,0,4,3\n11,2,0,8\n1,12,10,0\n"


@needs_map_libraries
def test_a_table_is_solved_with_a_speed_or_a_matrix_and_says_what_applies(mpdptw):
    from pyproj import Geod

    Path("earth.csv").write_text(ON_EARTH)
    Path("times.csv").write_text(TIMES)
    usual = mpdptw("solve", "earth.csv", "--json")
    assert "in a straight line, at 30 km/h" in usual.err
    tour = [13.405, 13.38, 13.42, 13.45, 13.405], [52.52, 52.53, 52.5, 52.51, 52.52]
    assert usual.json["objective"] == pytest.approx(Geod(a=6371.0088, f=0).line_length(*tour))
    assert mpdptw("solve", "earth.csv", "--speed", 0.5, "--json").json["status"] == "infeasible"
    timed = mpdptw("solve", "earth.csv", "--matrix", "times.csv", "--json")
    assert (timed.json["objective"], timed.json["routes"][0]["stops"]) == (9 + 2 + 3 + 1, [2, 1, 3])
    note, notice, *_ = timed.json["notices"]
    assert note.startswith("The stops lie around") and "breaks the triangle inequality" in notice
    both = mpdptw("solve", "earth.csv", "--matrix", "times.csv", "--speed", 9)
    assert both.status == 2 and "no speed as well" in both.err


def test_a_late_plan_is_explained_in_clock_times_and_still_exported(mpdptw):
    Path("earth.csv").write_text(changed(ON_EARTH, "9:00,14:15", "8:00,8:45"))
    Path("plan").write_text("Route 1 : 1 2 3")
    checked = mpdptw("check", "earth.csv", "plan", "--routes", "r.geojson")
    assert checked.status == 1 and "min after its time window closes at 8:45" in checked.out
    assert "LineString" in Path("r.geojson").read_text()
    assert mpdptw("solve", "line.txt", "--routes", "r.gpkg").status == 2


def test_a_member_of_an_archive_is_chosen_by_name(mpdptw):
    Path("all.zip").write_bytes(pack({"a.csv": PLANAR.encode(), "b.csv": ON_EARTH.encode()}))
    assert "Choose one with --part" in mpdptw("solve", "all.zip").err
    assert mpdptw("solve", "all.zip", "--part", "a", "--json").json["objective"] == 24


@pytest.mark.parametrize("ending", ["csv", "xlsx", "json", "txt"])
def test_a_converted_file_has_the_same_optimum_with_and_without_the_capacity(mpdptw, ending):
    for options, optimum in (((), 8), (("--capacity", "file"), 10)):
        converted = mpdptw("convert", "line.txt", f"out.{ending}", *options)
        assert converted.status == 0
        assert ("--capacity file" in converted.err) == (not options or ending == "txt")
        assert mpdptw("solve", f"out.{ending}", *options, "--json").json["objective"] == optimum


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("line.txt", "out.txt", "--format", "li-lim"), "several pickups in a request"),
        (("meals", "out.txt"), "latitudes and longitudes"),
        (("line.txt", "out.gpkg"), "needs latitudes and longitudes"),
        (("line.txt", "out.csv", "--first", 1), "would change the numbers of the stops"),
        (("line.txt", "out.doc"), "not that of a known format"),
        (("line.txt", "line.txt"), "also the instance being read"),
    ],
)
def test_a_conversion_that_would_lose_the_problem_writes_nothing(mpdptw, arguments, message):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    refused = mpdptw("convert", *arguments)
    assert refused.status == 2 and message in refused.err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


@pytest.mark.parametrize("method", ["two-index", "arf", "dondo"])
@pytest.mark.parametrize("ending", ["lp", "mps"])
def test_no_name_reaches_a_model_file(mpdptw, method, ending):
    hostile = PLANAR.replace("A,", "MARK <= 1 End,").replace("Florist", "MARK ENDATA")
    for name, text in (("MARK.csv", hostile), ("plain.csv", PLANAR)):
        Path(name).write_text(text, encoding="utf-8")
        assert (
            mpdptw("export", name, "--method", method, "--output", f"{name}.{ending}").status == 0
        )
    assert Path(f"MARK.csv.{ending}").read_text() == Path(f"plain.csv.{ending}").read_text()
