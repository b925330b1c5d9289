"""Times and distances in the units of an instance, as people read them."""

from collections.abc import Sequence

from engine.problem.geography import great_circle
from engine.problem.instance import Instance


def clock_time(minutes: float, *, seconds: bool = False) -> str:
    """Such as 8:30. The hours count on past midnight, so that a later time never looks earlier."""
    whole, rest = divmod(round(minutes * 60) if seconds else 60 * round(minutes), 60)
    return f"{whole // 60}:{whole % 60:02}" + f":{rest:02}" * bool(rest)


def time_text(instance: Instance, time: float, digits: str = "g") -> str:
    """A moment of the day. `digits` is the format of one that is a plain number."""
    return clock_time(time, seconds=True) if instance.has_clock else f"{time:{digits}}"


def distance_unit(instance: Instance) -> str:
    """What a leg's length and cost are measured in, if that is known."""
    if instance.matrix is None:
        return "km" if instance.geographic else ""
    return "min" if instance.has_clock else ""


def kilometres(instance: Instance, path: Sequence[int]) -> float:
    """From one location of a geographic instance to the next, as the crow flies."""
    degrees = instance.coordinates[list(path)]
    return float(great_circle(degrees[:-1], degrees[1:]).sum())


def units_note(instance: Instance) -> str:
    """One sentence, or nothing if distance and time are one unit with no name."""
    if instance.matrix is not None:
        unit = ", in minutes," * instance.has_clock
        return f"The travel times of the matrix{unit} are also the distances."
    if instance.geographic:
        speed = f"{60 * instance.base_speed:g} km/h"
        return f"Distances are kilometres as the crow flies, at {speed}; times are minutes."
    if instance.has_clock or instance.speed is not None:
        unit = "minute" if instance.has_clock else "unit of time"
        return f"A vehicle covers a distance of {instance.base_speed:g} per {unit}."
    return ""
