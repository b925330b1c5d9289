"""Signs that times without a unit are not minutes."""

import re
from collections.abc import Mapping, Sequence
from statistics import median

from engine.formats.rows import format_number
from engine.formats.tables.times import MINUTES_PER_DAY, look_like_clocks

MAX_PLAIN_DAYS = 7
"""Windows that reach further than this are more probably seconds of one day."""
MAX_USUAL_SERVICE = 120
"""If the typical stop takes this many minutes or more, seconds are more probable."""
UNIX_TIMES = (1e9, 4e9)
"""The seconds from 1970 to 2001 and to 2096."""
_PLAUSIBLE_MINUTES = {
    "latest": (24, 14 * MINUTES_PER_DAY),
    "service": (1 / 3, MAX_USUAL_SERVICE),
    "ride_limit": (3, 10 * 60),
    "max_route": (15, 3 * MINUTES_PER_DAY),
}


def is_no_limit(value: float) -> bool:
    """Return whether a number is one that people write for "no limit", such as 99999."""
    digits = f"{value:.0f}"
    return bool(re.fullmatch(r"9{3,}|10{4,}", digits)) or value in (2**31 - 1, 2**32 - 1)


def is_unix_time(seconds: float) -> bool:
    """Return whether a number of seconds is a date of our time, counted from 1970."""
    return UNIX_TIMES[0] <= seconds < UNIX_TIMES[1] and not is_no_limit(seconds)


def unit_doubt(plain: Mapping[str, Sequence[float]], are_minutes: bool) -> tuple[str, str] | None:
    """Return a role whose numbers seem to have another unit, and the reason. Or return None.

    `plain` has the positive numbers without a unit, by role. `are_minutes` is false on a plane
    without clock times, where any unit will do if the speed and all the times share it.
    """
    values = {role: [v for v in each if not is_no_limit(v)] for role, each in plain.items()}
    ends = [*values.get("earliest", []), *values.get("latest", [])]
    last = max(ends, default=0)
    end = "latest" if last in values.get("latest", []) else "earliest"
    text = format_number(last)
    is_dated = is_unix_time(last) or is_unix_time(last / 1000)
    if is_dated and (are_minutes or len(set(ends)) > 1) and min(ends) > last / 2:
        return end, f"The {end} time is {text}, which looks like a Unix time in seconds."
    if not are_minutes:
        return None
    if 36_500 < min(ends, default=0) > last - MAX_PLAIN_DAYS and any(value % 1 for value in ends):
        return end, (
            f"The {end} time is {text}, which looks like the number that a spreadsheet stores for "
            "a date. If it is, format the cells as dates with times, such as 2030-01-31 8:30."
        )
    are_round_seconds = last >= 3600 and all(value % 300 == 0 for value in ends)
    if last > MAX_PLAIN_DAYS * MINUTES_PER_DAY or are_round_seconds:
        return end, (
            f"The {end} time is {text}. As minutes, that makes a day of {last / 60:,.0f} hours, "
            "so it looks like seconds."
        )
    if 0 < last < 1:
        return end, (
            f"No window reaches beyond {text}, so the times look like hours, or like the parts of "
            "a day that a spreadsheet stores for clock times. If they are clock times, format the "
            "cells as times, such as 8:30. Otherwise they need a unit."
        )
    if 0 < last <= 24:
        return end, (
            f"No window reaches beyond {text}, so the times look like hours and not minutes. "
            "Clock times need a colon, as in 8:30."
        )
    are_quarters = all(value % 100 in (0, 15, 30, 45) for value in ends)
    are_odd_minutes = last > MINUTES_PER_DAY or any(value % 15 for value in ends)
    if look_like_clocks(ends, True) and are_quarters and are_odd_minutes:
        return end, (
            f"The {end} time is {text}, and all the windows look like clock times. "
            "Write those with a colon, as in 8:30."
        )
    service = values.get("service")
    if service and (median(service) >= MAX_USUAL_SERVICE or max(service) < 1):
        return "service", (
            f"The service time is {max(service):g}. For a typical stop, that looks like "
            f"{'hours' if max(service) < 1 else 'seconds'} and not minutes."
        )
    for role, what in (("ride_limit", "ride limit"), ("max_route", "route duration")):
        limit = max(values.get(role) or [0])
        if limit > max(MINUTES_PER_DAY, last) and limit % 300 == 0:
            return role, (
                f"The {what} is {limit:g}. As minutes, that is {limit / 60:,.0f} hours, "
                "so it looks like seconds."
            )
    return None


def misfit(minutes: Mapping[str, Sequence[float]], unit: str) -> str | None:
    """Return a role whose numbers are implausible in the unit that was given for all, or None.

    `minutes` has the converted numbers by role. A table with windows in hours or seconds often has
    its service times in minutes. If only one kind of time has the unit, it must be meant for that.
    """
    groups: dict[str, list[float]] = {}
    for role, values in minutes.items():
        groups.setdefault("latest" if role == "earliest" else role, []).extend(values)
    if unit == "minutes" or len(groups) < 2:
        return None
    for role, values in groups.items():
        shortest, longest = _PLAUSIBLE_MINUTES[role]
        typical = median(values)
        if typical <= shortest if unit == "seconds" else typical >= longest:
            return role if role in minutes else "earliest"
    return None
