"""Distances and map coordinates for locations in degrees. The Earth is treated as a sphere."""

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.float64]
"""An array with one row for each location: x and y, or longitude and latitude."""

EARTH_RADIUS_KM = 6371.0088
"""The mean radius."""
USUAL_SPEED = 30.0
"""The speed along a great circle, in km/h, if the instance gives none."""
MAX_LATITUDE = 85.06
"""Street maps end at this many degrees north and south."""


def great_circle(here: Points, there: Points) -> NDArray[np.float64]:
    """Return the distances in km by the haversine formula, which is precise for short ones too."""
    a, b = np.radians(here), np.radians(there)
    haversine = np.sin((a[..., 0] - b[..., 0]) / 2) ** 2 * (np.cos(a[..., 1]) * np.cos(b[..., 1]))
    haversine += np.sin((a[..., 1] - b[..., 1]) / 2) ** 2
    distance: NDArray[np.float64] = 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(haversine.clip(0, 1)))
    return distance


class Projection:
    """The Mercator projection, which preserves angles and is the one that street maps use.

    The given longitude and latitude map to (0, 0). Near that point, one unit is one kilometre.
    """

    def __init__(self, longitude: float, latitude: float) -> None:
        self._longitude = longitude
        self._north = float(_northing(np.array(latitude)))
        self._radius = EARTH_RADIUS_KM / float(np.cosh(self._north))

    def __call__(self, degrees: Points) -> Points:
        """Return the map coordinates of points that are given as longitude and latitude."""
        east = np.radians((degrees[:, 0] - self._longitude + 180) % 360 - 180)
        return self._radius * np.column_stack([east, _northing(degrees[:, 1]) - self._north])

    @property
    def world(self) -> tuple[float, float, float]:
        """The left edge, top edge and width of the square that the street map's tiles cover."""
        left = np.radians(-180 - self._longitude)
        top = np.pi - self._north
        return float(self._radius * left), self._radius * top, self._radius * 2 * np.pi


def _northing(latitude: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.arcsinh(np.tan(np.radians(latitude.clip(-MAX_LATITUDE, MAX_LATITUDE))))
