"""Whether the libraries for map files are installed. Some platforms have no wheels for them.

They are needed for GeoPackages, for shapefiles, and to convert from other reference systems.
"""

from importlib.util import find_spec

from engine.errors import InputError

MAP_LIBRARIES = ("geopandas", "pyogrio", "pyproj")
USE_GEOJSON = "Use GeoJSON in degrees (EPSG:4326) or CSV instead."
"""The advice when the libraries do not work, because these formats do not need them."""


def missing_map_libraries() -> list[str]:
    """Return the libraries that are not installed. They are not imported, since that is slow."""
    return [name for name in MAP_LIBRARIES if find_spec(name) is None]


def require_map_libraries(task: str) -> None:
    """Raise InputError if a library is missing. `task` starts the message: "Reading a.gpkg"."""
    if missing := missing_map_libraries():
        raise InputError(
            f"{task} needs libraries for map files that are not installed on this computer "
            f"({', '.join(missing)}). {USE_GEOJSON}"
        )
