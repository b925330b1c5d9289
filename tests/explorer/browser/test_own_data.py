"""From a spreadsheet to routes on a map, and out again."""

import base64
import csv
import math

import pytest
from playwright.sync_api import expect

from engine.formats.archives import pack
from engine.formats.tables.template import TEMPLATE
from sample_data import SAMPLES
from tests.engine.formats.table_files import ON_EARTH, changed, read
from tests.explorer.made_up import eventually

pytestmark = [pytest.mark.browser, pytest.mark.slow]
ONE_PIXEL = base64.b64decode("R0lGODlhAQABAIAAAP///wAAACwAAAAAAQABAAACAkQBADs=")


def preview(visitor):
    return visitor.shown(".st-key-preview")


def test_the_template_is_uploaded_solved_and_exported_and_outlives_a_reload(visitor):
    visitor.open_page("instances?tab=upload")
    template = visitor.download(lambda: visitor.press("Template as a workbook")).read_bytes()
    assert read(template).locations == TEMPLATE.locations
    visitor.give_file("upload", "Tournée.xlsx", template)
    expect(visitor.messages).to_contain_text("The stops lie around 45.4")
    expect(preview(visitor)).to_contain_text("5 stops in 2 requests")
    visitor.press("Go to Solve")
    visitor.press("Solve")
    expect(visitor.shown(".st-key-objective")).to_contain_text("km")
    visitor.go_to("Routes")
    expect(visitor.chart("timeline")).to_contain_text("10:00")
    visitor.page.reload()
    expect(visitor.status).to_contain_text("proven optimal")
    visitor.press("Plan file")
    exported = visitor.download(lambda: visitor.press("Stop by stop, as CSV"))
    names = {row["name"] for row in csv.DictReader(exported.read_text().splitlines())}
    assert names == {at.name for at in TEMPLATE.locations}
    assert (
        visitor.download(lambda: visitor.press("Routes as GeoPackage")).read_bytes()[:6]
        == b"SQLite"
    )


def test_a_swapped_row_is_named_and_travel_times_are_added_and_downloaded(visitor):
    visitor.open_page("instances?tab=upload")
    visitor.give_file("upload", "a.csv", changed(ON_EARTH, "52.5,13.42", "13.42,52.5"))
    expect(visitor.page.get_by_role("dialog")).to_contain_text("a.csv, row 4: The latitude 13.42")
    visitor.press("Cancel")
    expect(visitor.messages).to_contain_text("a.csv was not opened")
    expect(preview(visitor)).to_contain_text("15 stops")
    visitor.give_file("upload", "a.csv", ON_EARTH)
    expect(preview(visitor)).to_contain_text("3 stops")
    visitor.give_file("times-upload", "t.csv", "0,5,9,7\n6,0,4,3\n11,2,0,8\n1,12,10,0")
    expect(preview(visitor)).to_contain_text("a travel matrix")
    visitor.segment("Download")
    visitor.choose("Format", "Workbook")
    expect(visitor.text("The same table on a sheet")).to_be_visible()
    content = visitor.download(visitor.shown(".st-key-download-instance button").click).read_bytes()
    assert read(content).matrix[2] == (11, 2, 0, 8)
    visitor.go_to("Solve")
    expect(visitor.text("breaks the triangle inequality")).to_be_visible()


def test_a_zip_fills_the_list_and_one_of_its_files_is_a_base_to_derive_from(visitor):
    members = {
        f"set/{name}.txt": SAMPLES[name].path.read_bytes() for name in ("tiny", "clustered-50")
    }
    visitor.open_page("instances")
    visitor.text("Meals in Milan").click()
    expect(preview(visitor)).to_contain_text("at 15 km/h")
    visitor.segment("Upload")
    visitor.give_file("upload", "all.zip", pack(members))
    expect(visitor.messages).to_contain_text("holds 2 instances")
    visitor.choose("Instance", "tiny.txt")
    expect(preview(visitor)).to_contain_text("8 stops")
    visitor.segment("Derive")
    visitor.give_file("base-upload", "base.txt", members["set/clustered-50.txt"])
    expect(visitor.text("with 50 stops in 17 requests")).to_be_visible()
    visitor.enter("Seed", "3")
    visitor.press("Use this instance")
    eventually(lambda: visitor.parameters["upload"].startswith("base-n_4_25_seed_"))


def test_street_tiles_come_only_when_asked_for_and_lie_under_their_own_ground(visit, server):
    with visit(server) as visitor:  # Which fails if any other host is asked.
        visitor.open("?sample=meals")
        assert visitor.trace("map", "scale")
    page, asked = visitor.page.context.browser.new_page(), []

    def answer(route):
        asked.append(route.request.url)
        headers = {"Access-Control-Allow-Origin": "*"}
        route.fulfill(body=ONE_PIXEL, content_type="image/gif", headers=headers)

    page.route("**/tiles/**", answer)
    page.goto(f"{server.address}?sample=meals&streets=1")
    expect(page.locator(".st-key-map .mpdptw-credit")).to_contain_text("OpenStreetMap")
    page.wait_for_function("document.querySelector('.st-key-map image')?.href.baseVal")
    tiles = page.locator(".st-key-map .mpdptw-chart").evaluate("plot => plot.layout.images")
    [under_depot] = [t for t in tiles if 0 <= -t["x"] < t["sizex"] and 0 <= t["y"] < t["sizey"]]
    zoom, x, y = map(int, under_depot["source"].split("/")[-3:])
    north = math.asinh(math.tan(math.radians(45.465)))
    assert (x, y) == (int(189.19 / 360 * 2**zoom), int((1 - north / math.pi) / 2 * 2**zoom))
    page.get_by_text("Street map", exact=True).click()
    expect(page.locator(".st-key-map image")).to_have_count(0)
    page.close()
    assert under_depot["source"] in asked
