"""The credit of the street map, with tiles that the test supplies."""

import pytest
from playwright.sync_api import expect

from tests.explorer.browser.server import serving
from tests.explorer.browser.test_own_data import ONE_PIXEL

pytestmark = [pytest.mark.browser, pytest.mark.slow]
HOSTILE = '<a href="/x">Ours</a> <img src=x> &copy; OpenStreetMap & friends'


def open_streets(page, address):
    headers = {"Access-Control-Allow-Origin": "*"}
    tile = {"body": ONE_PIXEL, "content_type": "image/gif", "headers": headers}
    page.route("**/tiles/**", lambda route: route.fulfill(**tile))
    page.goto(f"{address}?sample=meals&streets=1")
    return page.locator(".st-key-map .mpdptw-credit")


def test_a_credit_is_plain_text_in_which_only_openstreetmap_is_a_link(browser, tmp_path):
    arguments = ["-m", "explorer.cli", "app", "--no-browser", "--tiles-credit", HOSTILE]
    arguments += ["--tiles", "http://127.0.0.1:1/tiles/{z}/{x}/{y}"]
    with (
        serving(arguments, "--port", tmp_path, tmp_path / "log") as server,
        browser.new_page() as page,
    ):
        page.set_default_timeout(120_000)
        credit = open_streets(page, server.address)
        expect(credit).to_have_text(HOSTILE)
        link = credit.locator("*")
        expect(link).to_have_text(["OpenStreetMap"])
        expect(link).to_have_attribute("href", "https://www.openstreetmap.org/copyright")
        link.click(trial=True)  # Nothing covers it.
        with page.expect_download() as download:
            page.locator(".st-key-map").get_by_role("button", name="Download as SVG").click()
        image = download.value.path().read_text(encoding="utf-8")
    assert "friends (openstreetmap.org/copyright)" in image
    assert "<a " not in image and "<img" not in image
