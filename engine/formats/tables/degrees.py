"""Reading latitudes and longitudes, and detecting common mistakes in them."""

import re
from collections.abc import Sequence

import numpy as np

from engine.errors import InputError
from engine.formats.tables.grid import Cell, text_of
from engine.formats.tables.numbers import Numbers
from engine.problem.geography import great_circle
from engine.problem.instance import Location

INHABITED_LATITUDES = (-60, 80)
"""The latitudes between which there are roads."""
MIN_OUTLIER_KM = 100
"""A stop is an outlier only beyond this distance, and beyond ten times the median distance."""
_HEMISPHERES = {"latitude": ("N", "S"), "longitude": ("E", "W")}


def read_degrees(cell: Cell, what: str, numbers: Numbers) -> float:
    """Read decimal degrees, with a sign or a letter such as N. `what` is latitude or longitude."""
    if not isinstance(cell, str):
        return numbers.read(cell, what)
    text = text_of(cell)
    plus, minus = _HEMISPHERES[what]
    with_letter = re.fullmatch(rf"([\d.,]+) ?°? ?([{plus}{minus}])", text, re.IGNORECASE)
    value = numbers.read(
        with_letter[1] if with_letter else text.removesuffix("°"), what, is_small=True
    )
    return -value if with_letter and with_letter[2].upper() == minus else value


def require_plausible(locations: Sequence[Location]) -> None:
    """Refuse coordinates that are out of range, or look swapped, missing or wrongly signed.

    The `stop` of the error is the first stop with the mistake.
    """
    for stop, location in enumerate(locations):
        if (
            not INHABITED_LATITUDES[0] <= location.y <= INHABITED_LATITUDES[1]
            and INHABITED_LATITUDES[0] <= location.x <= 90
            and abs(location.y) <= 180
        ):
            cause = "is past the pole" if abs(location.y) > 90 else "is in the polar ice"
            raise _swap_error(location, f"a latitude of {location.y:g} {cause}", stop)
        if abs(location.y) > 90 or abs(location.x) > 180:
            if abs(location.y) > 90:
                what, value, limit = "latitude", location.y, 90
            else:
                what, value, limit = "longitude", location.x, 180
            raise InputError(
                f"The {what} is {value:g}; it must be from -{limit} to {limit}. "
                "If these are not degrees, call the columns x and y.",
                stop,
            )
    points = np.array([(location.x, location.y) for location in locations])
    centre = _central_point(points)
    distances = great_circle(points, centre)
    outlier_km = max(MIN_OUTLIER_KM, 10 * float(np.median(distances)))
    for stop in np.flatnonzero(distances > outlier_km).tolist():
        location = locations[stop]
        far = f"the stop is {distances[stop]:,.0f} km from most others"
        if (location.x, location.y) == (0, 0):
            raise InputError(f"The latitude and longitude are 0, so {far}. Fill them in.", stop)
        for corrected, is_swap in (
            ((location.y, location.x), True),
            ((-location.x, location.y), False),
            ((location.x, -location.y), False),
        ):
            if great_circle(np.array(corrected), centre) < min(outlier_km, distances[stop] / 20):
                if is_swap:
                    raise _swap_error(location, far, stop)
                raise InputError(
                    f"A sign looks wrong in {location.y:g}, {location.x:g}: {far}.", stop
                )


def describe_position(locations: Sequence[Location]) -> str:
    """Return a sentence that says where the stops lie.

    If latitude and longitude are swapped in every row, only the user can notice it.
    """
    x, y = _central_point(np.array([(location.x, location.y) for location in locations])).tolist()
    north_south = "S" if y < 0 else "N"
    east_west = "W" if x < 0 else "E"
    return f"The stops lie around {abs(y):.2f}° {north_south}, {abs(x):.2f}° {east_west}."


def look_like_degrees(locations: Sequence[Location]) -> bool:
    """Return whether plain x and y coordinates are probably longitudes and latitudes."""
    xs, ys = zip(*((location.x, location.y) for location in locations), strict=True)
    spread = max(max(xs) - min(xs), max(ys) - min(ys))
    size = max(map(abs, (*xs, *ys)))
    return 0 < spread < 2 and 5 < size <= 180 and any(x != round(x, 2) for x in xs)


def _central_point(points: np.ndarray) -> np.ndarray:
    """Return the point nearest to the median, which is an actual stop and not an outlier."""
    return points[np.abs(points - np.median(points, axis=0)).sum(axis=1).argmin()]


def _swap_error(location: Location, why: str, stop: int) -> InputError:
    return InputError(
        f"The latitude {location.y:g} and longitude {location.x:g} look swapped: {why}.", stop
    )
