"""The app on a computer that lacks the libraries for map files."""

import json
import os

import pytest
from playwright.sync_api import expect

from engine.formats.tables.layers import SQLITE_SIGNATURE
from tests.engine.formats.test_map_libraries import hide
from tests.explorer.browser.server import ROOT, serving

pytestmark = [pytest.mark.browser, pytest.mark.slow]


def test_it_offers_geojson_and_says_why_it_takes_and_gives_no_geopackage(visit, tmp_path):
    (tmp_path / "site").mkdir()
    hide(tmp_path)
    arguments = ["-m", "explorer.cli", "app", "--no-browser"]
    search_path = os.pathsep.join([str(tmp_path / "site"), str(ROOT)])
    with (
        serving(arguments, "--port", tmp_path, tmp_path / "log", PYTHONPATH=search_path) as server,
        visit(server) as visitor,
    ):
        visitor.open_page("instances?tab=upload")
        visitor.give_file("upload", "a.gpkg", SQLITE_SIGNATURE)
        expect(visitor.messages).to_contain_text("Reading the GeoPackage a.gpkg needs libraries")
        visitor.open("?sample=meals")
        visitor.press("Solve")
        expect(visitor.status).to_contain_text("proven optimal")
        visitor.go_to("Routes")
        visitor.settle()
        visitor.press("Plan file")
        expect(visitor.page.get_by_text("Writing a GeoPackage needs libraries")).to_be_visible()
        routes = visitor.download(lambda: visitor.press("Routes as GeoJSON"))
        assert json.loads(routes.read_bytes())["type"] == "FeatureCollection"
