"""Writing shapes with their properties: as GeoJSON, a GeoPackage or a zipped shapefile."""

import io
import json
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from engine.errors import InputError
from engine.formats.archives import pack

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

MapFeature = dict[str, Any]
"""As GeoJSON has it, in longitude and latitude."""


def feature(kind: str, coordinates: Any, properties: Mapping[str, Any]) -> MapFeature:
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "properties": dict(properties), "geometry": geometry}


def format_geojson(features: Sequence[MapFeature]) -> str:
    lines = ",\n".join(json.dumps(each, ensure_ascii=False, allow_nan=False) for each in features)
    return f'{{"type": "FeatureCollection", "features": [\n{lines}\n]}}\n'


def format_geopackage(layers: Mapping[str, Sequence[MapFeature]]) -> bytes:
    if len(layers) == 1:  # Only a second layer needs a file on disk.
        [(name, features)], out = layers.items(), io.BytesIO()
        _frame(features).to_file(out, layer=name, driver="GPKG")
        return out.getvalue()
    return _written(layers, "layers.gpkg")["layers.gpkg"]


def format_shapefile(layer: str, features: Sequence[MapFeature]) -> bytes:
    return pack(_written({layer: features}, f"{layer}.shp"))


def _frame(features: Sequence[MapFeature]) -> "GeoDataFrame":
    from geopandas import GeoDataFrame

    return GeoDataFrame.from_features(list(features), crs=4326)


def _written(layers: Mapping[str, Sequence[MapFeature]], file: str) -> dict[str, bytes]:
    try:
        with tempfile.TemporaryDirectory(prefix="mpdptw-") as folder:
            for name, features in layers.items():
                _frame(features).to_file(Path(folder, file), layer=name)
            return {path.name: path.read_bytes() for path in sorted(Path(folder).iterdir())}
    except (OSError, RuntimeError) as error:
        raise InputError(f"The file could not be made in the temporary folder: {error}.") from None
