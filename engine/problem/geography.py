"""Distances and maps for locations that are given in degrees. The Earth is taken for a sphere."""

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.float64]
"""A row for each location: x and y, or longitude and latitude."""

EARTH_RADIUS = 6371.0088
"""The mean, in kilometres."""
USUAL_SPEED = 30.0
"""In km/h as the crow flies, where none is given."""
FURTHEST_LATITUDE = 85.06
"""Street maps end here."""


def great_circle(here: Points, there: Points) -> NDArray[np.float64]:
    """In kilometres, by the haversine formula, which stays precise for short distances."""
    a, b = np.radians(here), np.radians(there)
    haversine = np.sin((a[..., 0] - b[..., 0]) / 2) ** 2 * (np.cos(a[..., 1]) * np.cos(b[..., 1]))
    haversine += np.sin((a[..., 1] - b[..., 1]) / 2) ** 2
    distance: NDArray[np.float64] = 2 * EARTH_RADIUS * np.arcsin(np.sqrt(haversine.clip(0, 1)))
    return distance


class Projection:
    """Mercator's, which keeps shapes and angles, and is that of street maps.

    It puts the given place at (0, 0), and around there its unit is a kilometre.
    """

    def __init__(self, longitude: float, latitude: float) -> None:
        self._longitude, self._north = longitude, float(_northing(np.array(latitude)))
        self._radius = EARTH_RADIUS / float(np.cosh(self._north))

    def __call__(self, degrees: Points) -> Points:
        east = np.radians((degrees[:, 0] - self._longitude + 180) % 360 - 180)
        return self._radius * np.column_stack([east, _northing(degrees[:, 1]) - self._north])

    @property
    def world(self) -> tuple[float, float, float]:
        """The left edge, the top and the width of the square that street tiles divide up."""
        left, top = np.radians(-180 - self._longitude), np.pi - self._north
        return float(self._radius * left), self._radius * top, self._radius * 2 * np.pi


def _northing(latitude: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.arcsinh(np.tan(np.radians(latitude.clip(-FURTHEST_LATITUDE, FURTHEST_LATITUDE))))
