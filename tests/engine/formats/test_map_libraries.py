"""The command in a process in which the map libraries cannot be imported."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from engine.formats.archives import pack
from engine.formats.map_libraries import MAP_LIBRARIES
from engine.formats.tables.layers import SHAPEFILE_SIGNATURE, SQLITE_SIGNATURE
from tests.engine.formats.table_files import ON_EARTH, geojson, needs_map_libraries, read

ROOT = Path(__file__).parents[3]


@pytest.fixture
def folder(tmp_path):
    """The working folder. The modules in its subfolder `site` come before the installed ones."""
    (tmp_path / "site").mkdir()
    (tmp_path / "orders.csv").write_text(ON_EARTH, encoding="utf-8")
    return tmp_path


def hide(folder, libraries=MAP_LIBRARIES):
    """Make every import of these libraries fail, in child processes too."""
    program = f"import sys; sys.modules.update(dict.fromkeys({libraries!r}))"
    (folder / "site" / "sitecustomize.py").write_text(program)


def python(folder, *arguments):
    search_path = os.pathsep.join([str(folder / "site"), str(ROOT)])
    return subprocess.run(
        [sys.executable, *arguments],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": search_path, "PYTHONUTF8": "1"},
        capture_output=True,
        encoding="utf-8",
    )


def refusal(folder, *arguments):
    """The message of a command that must fail as it does for bad input, and write nothing."""
    before = set(folder.iterdir())
    ended = python(folder, "-m", "explorer.cli", *arguments)
    assert ended.returncode == 2 and "Traceback" not in ended.stderr, ended.stderr
    assert set(folder.iterdir()) == before
    message = " ".join(ended.stderr.split())
    assert "Use GeoJSON in degrees (EPSG:4326) or CSV instead." in message
    return message


@pytest.mark.slow
def test_geojson_in_degrees_is_written_read_and_solved_without_them(folder):
    hide(folder)
    assert "ModuleNotFoundError" in python(folder, "-c", "import geopandas").stderr
    for arguments in (
        ["convert", "orders.csv", "orders.geojson"],
        ["solve", "orders.geojson", "--routes", "routes.geojson"],
    ):
        ended = python(folder, "-m", "explorer.cli", *arguments)
        assert ended.returncode == 0, ended.stderr
    assert read((folder / "orders.geojson").read_bytes()) == read(ON_EARTH)
    line, *_points = json.loads((folder / "routes.geojson").read_bytes())["features"]
    assert sorted(line["properties"]["stops"].split()) == ["1", "2", "3"]


@pytest.mark.parametrize(
    ("name", "content", "task"),
    [
        ("a.gpkg", SQLITE_SIGNATURE, "Reading the GeoPackage a.gpkg"),
        ("a.zip", pack({"a.shp": SHAPEFILE_SIGNATURE}), "Reading the shapefile in a.zip"),
        (
            "a.geojson",
            geojson(crs={"properties": {"name": "EPSG:3857"}}).encode(),
            "Converting a.geojson from EPSG:3857 to degrees",
        ),
    ],
    ids=["geopackage", "shapefile", "geojson"],
)
@pytest.mark.slow
def test_reading_a_file_that_needs_them_says_what_is_missing(folder, name, content, task):
    hide(folder)
    (folder / name).write_bytes(content)
    message = refusal(folder, "convert", name, "out.csv")
    assert f"{task} needs libraries" in message and "(geopandas, pyogrio, pyproj)" in message


@pytest.mark.parametrize(
    ("arguments", "task"),
    [
        (["convert", "orders.csv", "out.gpkg"], "Writing a GeoPackage"),
        (["convert", "orders.csv", "out.zip"], "Writing a shapefile"),
        (["check", "orders.csv", "plan", "--routes", "out.gpkg"], "Writing a GeoPackage"),
    ],
)
@pytest.mark.slow
def test_writing_a_file_that_needs_them_says_what_is_missing(folder, arguments, task):
    hide(folder, ["pyogrio"])
    (folder / "plan").write_text("Route 1 : 1 2 3")
    message = refusal(folder, *arguments)
    assert f"{task} needs libraries" in message and "pyogrio" in message


@pytest.mark.slow
def test_routes_as_a_geopackage_are_refused_before_the_run(folder):
    hide(folder)
    message = refusal(folder, "solve", "orders.csv", "--routes", "out.gpkg", "--plan", "plan")
    assert "Error: Writing a GeoPackage needs libraries" in message


@needs_map_libraries
@pytest.mark.slow
def test_a_library_that_is_installed_but_broken_is_named(folder):
    (folder / "site" / "pyogrio.py").write_text("raise ImportError('DLL load failed')")
    message = refusal(folder, "convert", "orders.csv", "out.gpkg")
    assert "pyogrio is installed, but cannot be loaded (DLL load failed)" in message
