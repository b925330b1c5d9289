"""The tolerance of comparisons, and the range that the numbers of an instance must lie in."""

import math

from engine.errors import InputError

TOLERANCE = 1e-6
"""By how much a time or a load may exceed its limit. The same value is used everywhere."""

MAX_VALUE = 1e12
"""Coordinates, times, loads and costs stay below this, so that their sums are still precise."""
MIN_SPEED = 1e-6
MAX_SPEED = 1 / MIN_SPEED


def require_amount(
    value: float, what: str, stop: int | None = None, *, signed: bool = False
) -> None:
    """Raise InputError if the value is not finite, is too large, or is negative and not `signed`.

    `what` names the value at the start of the message, and `stop` is the stop that it belongs to.
    """
    if not math.isfinite(value) or abs(value) > MAX_VALUE:
        raise InputError(f"{what} is {value:g}; it must be a finite number of at most 1e12.", stop)
    if value < 0 and not signed:
        raise InputError(f"{what} is {value:g}; it cannot be negative.", stop)


def require_speed(speed: float) -> None:
    """Raise InputError if the speed is outside the supported range."""
    if not MIN_SPEED <= speed <= MAX_SPEED:
        raise InputError(f"The speed is {speed:g}; it must be from 1e-6 to 1e6.")
