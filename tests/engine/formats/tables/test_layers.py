import io
import json
import sqlite3
import warnings

import pytest

from engine import InputError
from engine.formats.archives import pack
from tests.engine.formats.table_files import ON_EARTH, changed, geojson, needs_map_libraries, read

CLEAN = read(ON_EARTH)


def frame(crs=4326):
    import geopandas

    features = json.loads(geojson())["features"]
    return geopandas.GeoDataFrame.from_features(features, crs=4326).to_crs(crs)


def shapefile(folder, layer, without=()):
    layer.to_file(folder / "orders.shp")
    parts = (path for path in folder.glob("orders.*") if path.suffix not in without)
    return pack({f"My data/{path.name}": path.read_bytes() for path in parts})


def assert_same_places(instance):
    assert instance.geographic and instance.requests == CLEAN.requests
    assert instance.coordinates == pytest.approx(CLEAN.coordinates, abs=1e-7)
    times = [(at.name, at.load, at.earliest, at.latest) for at in instance.locations]
    assert times == [(at.name, at.load, at.earliest, at.latest) for at in CLEAN.locations]


def test_geojson_is_the_same_as_its_table():
    assert read(geojson()) == CLEAN
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:OGC:1.3:CRS84"}}
    assert read(geojson(crs=crs).encode("utf-16")) == CLEAN


@pytest.mark.parametrize(("driver", "crs"), [("GeoJSON", 3857), ("GPKG", 31468), ("GPKG", 4326)])
@pytest.mark.slow
@needs_map_libraries
def test_a_layer_in_any_reference_system_lands_on_the_same_places(driver, crs):
    frame(crs).to_file(out := io.BytesIO(), driver=driver, layer="orders")
    assert_same_places(read(out.getvalue()))


@needs_map_libraries
@pytest.mark.slow
def test_a_zipped_shapefile_is_read_and_needs_its_reference_system(tmp_path):
    assert_same_places(read(shapefile(tmp_path, frame(25833))))
    with pytest.raises(InputError, match=r"no orders\.prj, so its reference system is unknown"):
        read(shapefile(tmp_path, frame(25833), without=[".prj"]))
    with pytest.raises(InputError, match="one part of a shapefile"):
        read((tmp_path / "orders.shp").read_bytes())


@pytest.mark.slow
@needs_map_libraries
def test_other_layers_are_ignored_and_a_view_is_not_run(tmp_path):
    path = tmp_path / "all.gpkg"
    frame(25833).buffer(50).to_file(path, layer="zones")
    frame().to_file(path, layer="orders")
    assert_same_places(read(path.read_bytes()))
    with sqlite3.connect(path) as database:
        database.execute("CREATE VIEW more AS SELECT * FROM orders")
    with pytest.raises(InputError, match="has a view, 'more'"):
        read(path.read_bytes())


@pytest.mark.slow
@needs_map_libraries
def test_a_layer_with_no_reference_system_is_not_guessed_at():
    with warnings.catch_warnings(action="ignore"):
        frame().set_crs(None, allow_override=True).to_file(out := io.BytesIO(), driver="GPKG")
    with pytest.raises(InputError, match="no reference system"):
        read(out.getvalue())


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("[13.42, 52.5]", "[52.5, 13.42]", "feature 3: .* look swapped"),
        ("[13.42, 52.5]", "[392000, 5818000]", "feature 3: .* are not degrees"),
        ("[13.42, 52.5]", "[NaN, 52.5]", "feature 3: The longitude is 'nan'"),
        (
            '"Point", "coordinates": [13.42',
            '"Polygon", "coordinates": [13.42',
            "feature 3: .* 'Polygon'",
        ),
        ('"14:15"', '"8:15"', "feature 4: The window ends at 8:15"),
        (
            '"features"',
            '"crs": {"type": "link", "properties": {"href": "a.wkt"}}, "features"',
            "by a name",
        ),
        pytest.param(
            '"features"',
            '"crs": {"properties": {"name": "EPSG:1"}}, "features"',
            "cannot be read",
            marks=needs_map_libraries,
        ),
    ],
)
@pytest.mark.slow
def test_a_mistake_in_geojson_names_its_feature(old, new, message):
    with pytest.raises(InputError, match=message):
        read(changed(geojson(), old, new))
