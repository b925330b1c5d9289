"""Format times and distances in the units of an instance."""

from collections.abc import Sequence

from engine.problem.geography import great_circle
from engine.problem.instance import Instance


def clock_time(minutes: float, *, seconds: bool = False) -> str:
    """Format minutes after midnight as a time such as 8:30, or 8:30:15 with `seconds`.

    The hours continue past 24, so that a later time never looks earlier.
    """
    total_seconds = round(minutes * 60) if seconds else 60 * round(minutes)
    whole_minutes, extra_seconds = divmod(total_seconds, 60)
    text = f"{whole_minutes // 60}:{whole_minutes % 60:02}"
    if extra_seconds:
        text += f":{extra_seconds:02}"
    return text


def time_text(instance: Instance, time: float, digits: str = "g") -> str:
    """Format a time of day if the instance has a clock, or else a number with `digits`."""
    return clock_time(time, seconds=True) if instance.has_clock else f"{time:{digits}}"


def time_above(instance: Instance, time: float, limit: float) -> str:
    """Format a duration briefly, but with enough decimals to show that it is above the limit."""
    decimals = 1 if instance.has_clock else 2
    while round(time, decimals) <= limit and decimals < 7:
        decimals += 1
    text = f"{time:.{decimals}f}".rstrip("0").rstrip(".")
    return f"{text} min" if instance.has_clock else text


def distance_unit(instance: Instance) -> str:
    """Return the unit of the instance's distances: "km", "min", or "" if it is unknown."""
    if instance.matrix is None:
        return "km" if instance.geographic else ""
    return "min" if instance.has_clock else ""


def kilometres(instance: Instance, path: Sequence[int]) -> float:
    """Return the great-circle length of a path through the locations of a geographic instance."""
    degrees = instance.coordinates[list(path)]
    return float(great_circle(degrees[:-1], degrees[1:]).sum())


def units_note(instance: Instance) -> str:
    """Return one sentence about the units, or "" if distance and time share one unnamed unit."""
    if instance.matrix is not None:
        unit = ", in minutes," if instance.has_clock else ""
        return f"The travel times of the matrix{unit} are also the distances."
    if instance.geographic:
        speed = f"{60 * instance.base_speed:g} km/h"
        return f"Distances are kilometres in a straight line, at {speed}; times are minutes."
    if instance.has_clock or instance.speed is not None:
        unit = "minute" if instance.has_clock else "unit of time"
        return f"A vehicle covers a distance of {instance.base_speed:g} per {unit}."
    return ""
