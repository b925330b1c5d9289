"""The numbers of a problem: how large they may be, and how exactly they count."""

import math

from engine.errors import InputError

TOLERANCE = 1e-6
"""By how much a time or a load may exceed its limit. The same value is used everywhere."""

LARGEST_VALUE = 1e12
"""Coordinates, times, loads and costs stay below this, so that their sums are still precise."""
SLOWEST = 1e-6


def require_amount(
    value: float, what: str, stop: int | None = None, *, signed: bool = False
) -> None:
    if not math.isfinite(value) or abs(value) > LARGEST_VALUE:
        raise InputError(f"{what} is {value:g}; it must be a finite number of at most 1e12.", stop)
    if value < 0 and not signed:
        raise InputError(f"{what} is {value:g}; it cannot be negative.", stop)


def require_speed(speed: float) -> None:
    if not SLOWEST <= speed <= 1 / SLOWEST:
        raise InputError(f"The speed is {speed:g}; it must be from 1e-6 to 1e6.")
