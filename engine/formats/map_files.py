"""Writing shapes with their properties: as GeoJSON, a GeoPackage or a zipped shapefile."""

import io
import json
import tempfile
from collections.abc import Mapping, Sequence
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from engine.errors import InputError
from engine.formats.archives import pack
from engine.formats.map_libraries import MAP_LIBRARIES, USE_GEOJSON, require_map_libraries

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

MapFeature = dict[str, Any]
"""A GeoJSON feature, whose coordinates are longitude and latitude."""


def map_feature(kind: str, coordinates: Any, properties: Mapping[str, Any]) -> MapFeature:
    """Return a GeoJSON feature. `kind` is its type of geometry, such as "Point"."""
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "properties": dict(properties), "geometry": geometry}


def format_geojson(features: Sequence[MapFeature]) -> str:
    """Return the text of a GeoJSON FeatureCollection, with one feature on each line."""
    lines = ",\n".join(json.dumps(each, ensure_ascii=False, allow_nan=False) for each in features)
    return f'{{"type": "FeatureCollection", "features": [\n{lines}\n]}}\n'


def format_geopackage(layers: Mapping[str, Sequence[MapFeature]]) -> bytes:
    """Return the content of a GeoPackage with these layers, which are given by name."""
    require_map_libraries("Writing a GeoPackage")
    if len(layers) == 1:  # Only a second layer needs a file on disk.
        [(name, features)] = layers.items()
        out = io.BytesIO()
        _geo_data_frame(features).to_file(out, layer=name, driver="GPKG")
        return out.getvalue()
    return _write_layers(layers, "layers.gpkg")["layers.gpkg"]


def format_shapefile(layer: str, features: Sequence[MapFeature]) -> bytes:
    """Return a zip archive with the files of a shapefile of one layer."""
    require_map_libraries("Writing a shapefile")
    return pack(_write_layers({layer: features}, f"{layer}.shp"))


def _geo_data_frame(features: Sequence[MapFeature]) -> "GeoDataFrame":
    try:
        # GeoPandas would import the other two only when it needs them.
        for name in MAP_LIBRARIES:
            import_module(name)
    except ImportError as error:
        raise InputError(
            f"The library {name} is installed, but cannot be loaded ({error}). {USE_GEOJSON}"
        ) from None
    from geopandas import GeoDataFrame

    return GeoDataFrame.from_features(list(features), crs=4326)


def _write_layers(layers: Mapping[str, Sequence[MapFeature]], file: str) -> dict[str, bytes]:
    """Write the layers in a temporary folder, and return the content of each file by its name."""
    try:
        with tempfile.TemporaryDirectory(prefix="mpdptw-") as folder:
            for name, features in layers.items():
                _geo_data_frame(features).to_file(Path(folder, file), layer=name)
            return {path.name: path.read_bytes() for path in sorted(Path(folder).iterdir())}
    except (OSError, RuntimeError) as error:
        raise InputError(f"The file could not be made in the temporary folder: {error}.") from None
