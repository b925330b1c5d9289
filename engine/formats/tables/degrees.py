"""Latitudes and longitudes, and the signs that they are not what was meant."""

import re
from collections.abc import Sequence

import numpy as np

from engine.errors import InputError
from engine.formats.tables.grid import Cell, text_of
from engine.formats.tables.numbers import Numbers
from engine.problem.geography import great_circle
from engine.problem.instance import Location

SETTLED = (-60, 80)
"""The latitudes between which there are roads."""
FAR = 100
"""In km. A stop is far from the others only beyond this, and beyond ten times their spread."""
_SIDES = {"latitude": ("N", "S"), "longitude": ("E", "W")}


def read_degrees(cell: Cell, what: str, numbers: Numbers) -> float:
    """Decimal degrees, with a sign or with the letter of their side."""
    if not isinstance(cell, str):
        return numbers.read(cell, what)
    text, (plus, minus) = text_of(cell), _SIDES[what]
    sided = re.fullmatch(rf"([\d.,]+) ?°? ?([{plus}{minus}])", text, re.IGNORECASE)
    value = numbers.read(sided[1] if sided else text.removesuffix("°"), what, is_small=True)
    return -value if sided and sided[2].upper() == minus else value


def require_plausible(places: Sequence[Location]) -> None:
    """The error's `stop` is the first at fault."""
    for stop, at in enumerate(places):
        if not SETTLED[0] <= at.y <= SETTLED[1] and SETTLED[0] <= at.x <= 90 and abs(at.y) <= 180:
            cause = "is past the pole" if abs(at.y) > 90 else "is in the polar ice"
            raise _swapped(at, f"a latitude of {at.y:g} {cause}", stop)
        if abs(at.y) > 90 or abs(at.x) > 180:
            what, value, most = (
                ("latitude", at.y, 90) if abs(at.y) > 90 else ("longitude", at.x, 180)
            )
            raise InputError(
                f"The {what} is {value:g}; it must be from -{most} to {most}. "
                "If these are not degrees, call the columns x and y.",
                stop,
            )
    points = np.array([(at.x, at.y) for at in places])
    middle = _middle(points)
    away = great_circle(points, middle)
    usual = max(FAR, 10 * float(np.median(away)))
    for stop in np.flatnonzero(away > usual).tolist():
        at, far = places[stop], f"the stop is {away[stop]:,.0f} km from most others"
        if (at.x, at.y) == (0, 0):
            raise InputError(f"The latitude and longitude are 0, so {far}. Fill them in.", stop)
        for mended, is_swap in (
            ((at.y, at.x), True),
            ((-at.x, at.y), False),
            ((at.x, -at.y), False),
        ):
            if great_circle(np.array(mended), middle) < min(usual, away[stop] / 20):
                sign = InputError(f"A sign looks wrong in {at.y:g}, {at.x:g}: {far}.", stop)
                raise _swapped(at, far, stop) if is_swap else sign


def whereabouts(places: Sequence[Location]) -> str:
    """If every row is swapped, only its owner can tell, so the reader says where it has landed."""
    x, y = _middle(np.array([(at.x, at.y) for at in places])).tolist()
    return f"The stops lie around {abs(y):.2f}° {'NS'[y < 0]}, {abs(x):.2f}° {'EW'[x < 0]}."


def look_like_degrees(places: Sequence[Location]) -> bool:
    xs, ys = zip(*((at.x, at.y) for at in places), strict=True)
    spread, size = max(max(xs) - min(xs), max(ys) - min(ys)), max(map(abs, (*xs, *ys)))
    return 0 < spread < 2 and 5 < size <= 180 and any(x != round(x, 2) for x in xs)


def _middle(points: np.ndarray) -> np.ndarray:
    """The stop that is nearest to the median, so that it is one of the crowd."""
    return points[np.abs(points - np.median(points, axis=0)).sum(axis=1).argmin()]


def _swapped(at: Location, why: str, stop: int) -> InputError:
    return InputError(f"The latitude {at.y:g} and longitude {at.x:g} look swapped: {why}.", stop)
