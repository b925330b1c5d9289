"""The charts work with a plotly.js in which the private names that they use have changed."""

import re

import pytest
from playwright.sync_api import expect
from plotly.offline import get_plotlyjs

from explorer.widgets.chart_library import LIBRARY_ADDRESS
from tests.explorer.browser.server import ROOT
from tests.explorer.browser.test_street_credit import open_streets

pytestmark = [pytest.mark.browser, pytest.mark.slow]
TOP_LEVEL = ["_dragging", "_fullLayout", "_mouseDownTime"]
INNER = ["_length", "_offset", "_size"]


def test_these_are_all_the_private_names_in_the_scripts():
    scripts = "".join(path.read_text("utf-8") for path in (ROOT / "explorer").rglob("*.js"))
    assert set(re.findall(r"\.(_\w+)", scripts)) == {*TOP_LEVEL, *INNER}


@pytest.mark.parametrize("names", [TOP_LEVEL, [*INNER, "d2p"]], ids=["top level", "inner"])
def test_maps_tiles_clicks_and_keys_work_without_them(visitor, names):
    library = get_plotlyjs()
    for name in names:
        library, count = re.subn(rf"\b{name}\b", f"{name}Renamed", library)
        assert count
    page = visitor.page
    script = {"body": library, "content_type": "text/javascript; charset=utf-8"}
    page.route(f"**/{LIBRARY_ADDRESS}", lambda route: route.fulfill(**script))

    visitor.open_page("cuts?sample=tiny&tab=own")
    visitor.trace("own-map", "fractional arcs")
    visitor.settle()
    chart = visitor.chart("own-map")
    assert chart.evaluate("plot => plot._fullLayout?._size") is None
    chart.press("1")
    expect(chart.locator(".mpdptw-ring-caption")).to_contain_text("Pickup 1")
    expect(chart.locator(".mpdptw-ring")).to_be_hidden()
    chart.press("Enter")
    expect(visitor.beside).to_contain_text("So far: 1.")
    visitor.settle()
    box = chart.locator(".textpoint").get_by_text("6", exact=True).bounding_box()
    page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    expect(visitor.beside).to_contain_text("x({1,6}) <= 1")

    with page.context.new_page() as other:
        other.route(f"**/{LIBRARY_ADDRESS}", lambda route: route.fulfill(**script))
        credit = open_streets(other, visitor.address)
        expect(credit.get_by_role("link", name="OpenStreetMap")).to_be_in_viewport()
        expect(other.locator(".st-key-map image").first).to_be_attached()
