"""The app shows routes that do not return and pairs with no road, and never draws them wrongly."""

import re
from dataclasses import replace

import pandas as pd
import pytest

from engine import InputError, VehicleType
from engine.analysis.reasons.pattern import Pattern
from engine.analysis.reasons.route_attempts import try_routes
from engine.formats.instances import encode_instance
from engine.problem.options import InstanceOptions
from engine.runs.settings import Settings
from explorer.figures.attempt_text import describe_miss
from explorer.figures.map_geometry import STUB_PIXELS, MapGeometry
from explorer.figures.reason_figure import draw_attempt
from explorer.figures.relaxation_map import relaxation_map
from explorer.handouts.page import scene_html
from explorer.repeat import solve_command
from explorer.scenes.scene import Picture
from explorer.state.address import read_address, write_address
from explorer.state.editing import instance_from_tables, tables_of
from explorer.state.sources import open_upload
from explorer.state.upload_store import BrowserUploads
from tests.engine.problem.test_route_ends import NO_ROAD, OPEN, START_AND_END, with_location
from tests.explorer.scene_driver import NO_FOLDER, SceneDriver
from tests.explorer.scenes.test_every_scene import PLACES

MIXED_ENDS = replace(
    START_AND_END, fleet=(VehicleType(1, 4, end=5), VehicleType(1, 4, 3, returns=False))
)
WITH_CUTS = "method=two-index&cuts=all&solver=scip&solve=1&step=2&clicks=1,3&check=1&arc=1,3"
CASES = {
    "open": (OPEN, WITH_CUTS),
    "end point": (START_AND_END, WITH_CUTS),
    "no road": (NO_ROAD, f"{WITH_CUTS}&plan=1,3,2,4"),
    "mixed ends": (MIXED_ENDS, "method=dondo&solve=1"),
}


def driver_for(instance, page, choices):
    uploads = BrowserUploads()
    uploads.keep(open_upload("mine.json", encode_instance(instance, "json")))
    return SceneDriver(f"{page}?upload=mine.json&{choices}".removesuffix("&tab="), uploads)


def points_of(trace):
    return [point for point in zip(trace.x, trace.y, strict=True) if point[0] is not None]


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize(("page", "tab"), PLACES)
@pytest.mark.slow
def test_every_tab_is_drawn_with_finite_numbers(page, tab, case):
    instance, choices = CASES[case]
    driver = driver_for(instance, page, f"{choices}&tab={tab}")
    assert "<code>\\" not in scene_html(driver.scene), "a formula was not understood"
    pictures = [p for p in (driver.scene.picture, *driver.scene.beside) if isinstance(p, Picture)]
    drawn = [str(trace.to_plotly_json()) for p in pictures for trace in p.figure.data]
    drawn = [text for text in drawn if "'vehicles'" not in text]  # It hides a vehicle by a nan.
    assert not re.search(r"\b(inf|nan)\b", " ".join([driver.text, *drawn]))


@pytest.mark.parametrize(
    ("instance", "x", "row"), [(OPEN, 22, "● 4"), (START_AND_END, 30, "✖ end")], ids=["open", "end"]
)
def test_the_map_the_timeline_and_the_table_end_where_the_route_does(instance, x, row):
    driver = driver_for(instance, "routes", "method=routes&solve=1&plan=1,2,3,4")
    (line,) = driver.traces("Route 1")
    assert points_of(line)[-1] == (x, 0)
    timeline = next(item for item in driver.scene.beside if isinstance(item, Picture))
    assert timeline.figure.layout.yaxis.ticktext[-1] == row
    (depots,) = driver.traces("depots")
    assert list(depots.customdata) == [0, *instance.ends]


def test_a_models_arc_into_the_depot_is_drawn_to_the_end_of_the_route():
    def head(instance):
        figure = relaxation_map(instance, ((4, 0, 1.0),))
        return points_of(next(t for t in figure.data if t.name == "integer arcs"))[-1]

    assert head(START_AND_END) == (30, 0)
    stub = STUB_PIXELS * MapGeometry(OPEN).units_per_pixel
    assert head(OPEN) == pytest.approx((22 + stub, 0))


def test_a_reason_names_a_missing_road_and_the_end_of_a_route():
    attempt = try_routes(NO_ROAD, Pattern((1, 3))).attempt
    assert describe_miss(NO_ROAD, attempt) == "goes from 1 to 3, but there is **no road**."
    assert draw_attempt(NO_ROAD, attempt, (), 0).traces[0]["text"] == ["No road from 1 to 3"]
    for instance, words in (
        (with_location(START_AND_END, 5, latest=29), "but the end point closes at 29: **1 too"),
        (with_location(OPEN, 0, latest=19), "but the route must end by 19: **1 too"),
    ):
        assert words in describe_miss(instance, try_routes(instance, Pattern((1, 2))).attempt)


def test_the_arcs_tab_says_that_there_is_no_road():
    driver = driver_for(NO_ROAD, "preprocessing", "method=two-index&tab=arcs&arc=1,3")
    assert "Arc 1 → 3 does not exist There is no road from stop 1 to stop 3." in driver.text


@pytest.mark.parametrize("instance", [OPEN, START_AND_END, NO_ROAD, MIXED_ENDS])
def test_the_editor_keeps_the_ends_and_the_missing_roads(instance):
    assert instance_from_tables(instance, tables_of(instance)) == instance


def test_the_editor_adds_an_end_point_and_refuses_a_wrong_one():
    tables = tables_of(OPEN)
    new_row = pd.DataFrame([{"Type": "end", "x": 1, "y": 2}])
    tables = tables._replace(stops=pd.concat([tables.stops, new_row], ignore_index=True))
    with pytest.raises(InputError, match="No route ends at end point 6"):
        instance_from_tables(OPEN, tables)
    tables.fleet.loc[0, "Ends at"] = "2"
    with pytest.raises(InputError, match="Give 'depot', 'last stop', or one of 0, 6"):
        instance_from_tables(OPEN, tables)
    tables.fleet.loc[0, "Ends at"] = "6"
    assert instance_from_tables(OPEN, tables).fleet == (VehicleType(1, 4, end=6),)


def test_a_link_and_the_command_hold_the_option():
    link, notices = read_address({"sample": "tiny", "open-routes": "1"}, NO_FOLDER)
    assert notices == [] and not link.choices.instance.fleet[0].returns
    assert write_address(link)["open-routes"] == "1"
    command = solve_command("tiny", InstanceOptions(open_routes=True), Settings())
    assert command == "mpdptw solve tiny --open-routes"
