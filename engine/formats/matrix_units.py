"""The unit of a table of travel times: what its titles say, and what its numbers suggest."""

import math
import re

import numpy as np

from engine.errors import InputError
from engine.formats.tables.units import TIMES
from engine.formats.text import quoted
from engine.problem.geography import great_circle
from engine.problem.instance import Instance
from engine.problem.network import Floats

_SPELLINGS = {
    name: "|".join(spelling for spelling, unit in TIMES.items() if unit.name == name)
    for name in ("seconds", "hours")
}
# A unit counts only where it stands as one. "Rush hours" and "at 8 h" do not give the unit.
_BEFORE_UNIT = r"(?:^|\bin |[(\[_,:] ?|(?:time|duration)(?:s? |(?=\w\w)))"
_AFTER_UNIT = r"(?:\.? ?(?:[)\]]|$)|(?<=\w{4}[sn])\b)"
_MINUTES = re.compile(r"(?:(?<![a-z])|(?<=time)|(?<=duration))min(s|ut[a-z]+)?(?![a-z])")
_OTHER_TIMES = re.compile(rf"(?<![a-z/:'])({'|'.join(TIMES)}|mm:ss)(?![a-z:])")
METRES = re.compile(r"(?<![a-z])(met[er]{2}s|(?<=[(\[_])m)(?![a-z:])")
LENGTHS = re.compile(rf"(?<![a-z])(km|kilomet\w+|miles)(?![a-z])|{METRES.pattern}")
DISTANCES = re.compile(rf"(?<![a-z])dist(ance|anz)?(?![a-z])|{LENGTHS.pattern}")

PLAUSIBLE_SPEEDS = (2, 200)
"""In km/h along a straight line. Walking is above the first, and no road vehicle is above the
second. A wrong unit changes the speed by a factor of 60."""
MIN_TRIP_KM = 0.2
"""A shorter trip says little about the speed."""
MAX_USUAL_TRIP = 180
"""If most trips take more minutes than this, hardly a request fits into a day."""
DAY = 24 * 60


def unit_in_title(title: str) -> str | None:
    """Return the unit of time that a title gives, if any. Refuse a distance or an unclear unit."""
    text = re.sub(r"(12|24)\W?h\w*", "", title[:200].casefold())
    units = [
        unit
        for unit, spellings in _SPELLINGS.items()
        if re.search(f"{_BEFORE_UNIT}(?:{spellings}){_AFTER_UNIT}", text)
    ]
    if _MINUTES.search(text):
        units.append("minutes")
    if len(units) == 1:
        return units[0]
    if units or _OTHER_TIMES.search(text) or DISTANCES.search(text):
        raise InputError(
            f"It says {quoted(title)}, but travel times must be in minutes, seconds or hours. "
            "Convert them if necessary, and give one of these units in the title, as in "
            "'time (minutes)'."
        )
    return None


def implied_speed(minutes: Floats, instance: Instance, kilometres: Floats | None) -> float | None:
    """Return the median speed of the trips in km/h, or None if their lengths are unknown.

    `kilometres` has the lengths that the table itself gives. Latitudes and longitudes come first.
    """
    if instance.geographic:
        kilometres = np.array([great_circle(p, instance.coordinates) for p in instance.coordinates])
    if kilometres is None:
        return None
    trips = (kilometres >= MIN_TRIP_KM) & (minutes > 0) & np.isfinite(minutes)
    return float(np.median(60 * kilometres[trips] / minutes[trips])) if trips.any() else None


def apparent_unit(
    minutes: Floats, instance: Instance, speed: float | None
) -> tuple[str, str] | None:
    """Return the evidence that these are not minutes and the unit that fits better, or None."""
    if speed is not None:
        if PLAUSIBLE_SPEEDS[0] <= speed <= PLAUSIBLE_SPEEDS[1]:
            return None
        shown = f"{speed:,.0f}" if speed >= 10 else f"{speed:.1g}" if speed < 1 else f"{speed:.1f}"
        unit = "seconds" if speed < PLAUSIBLE_SPEEDS[0] else "hours"
        return f"the matrix implies a speed of {shown} km/h", unit
    trips = minutes[(minutes > 0) & np.isfinite(minutes)]
    if instance.geographic or not (instance.has_clock and trips.size):
        return None
    opens = min(location.earliest for location in instance.locations)
    usual = float(np.median(trips))
    if usual > MAX_USUAL_TRIP and 0 < _last_time(instance) - opens <= DAY:
        return f"a typical trip takes {usual / 60:,.1f} hours of a single day", "seconds"
    if trips.max() < 2 and (trips % 1).any():
        return f"the longest trip takes {60 * trips.max():.0f} seconds", "hours"
    return None


def may_share_unit(instance: Instance, unit: str) -> bool:
    """Return whether the instance's own times are plain numbers that could be in this unit too."""
    last = _last_time(instance)
    fits = {"seconds": last > DAY, "minutes": False, "hours": 0 < last <= 24}
    return not instance.has_clock and fits[unit]


def _last_time(instance: Instance) -> float:
    """Return the latest time that any window names."""
    ends = (time for at in instance.locations for time in (at.earliest, at.latest))
    return max(filter(math.isfinite, ends))
