"""Times as people type them: plain numbers, or clock times, which become minutes after midnight."""

import re
from collections.abc import Iterable
from functools import cached_property

from engine.errors import InputError
from engine.formats.tables.dates import DATE_PATTERN, day_numbers
from engine.formats.tables.grid import Cell, text_of
from engine.formats.tables.numbers import Numbers
from engine.formats.tables.units import MINUTES, MINUTES_AND_SECONDS, TIMES, Unit, split_unit
from engine.formats.text import quoted

MINUTES_PER_DAY = 24 * 60
_CLOCK = re.compile(
    rf"(?:(?P<date>{DATE_PATTERN})(?:,? |t))?(?P<hour>\d{{1,9}})"
    r"(?:(?P<mark>:| ?h ?|\.(?=\d\d ?[ap]))(?P<minute>\d\d)?(?::(?P<second>\d\d(?:\.\d{1,9})?))?)?"
    r" ?(?:(?P<half>[ap])\.? ?m\.?|uhr)?(?P<zone>z|[+-]\d\d(?::?\d\d)?)?",
    re.ASCII,
)
_DATE = re.compile(DATE_PATTERN, re.ASCII)
_COMPOUND = re.compile(  # Such as "1 h 30 min" or, as ISO 8601 writes it, "PT1H30M".
    r"(?:pt)?(?:(\d{1,9}) ?h(?:rs?|ours?)? ?)?(?:(\d{1,9}) ?m(?:ins?|inutes?)? ?)?"
    r"(?:(\d{1,9}) ?s(?:ecs?|econds?)?)?",
    re.ASCII | re.IGNORECASE,
)
MIN_AMBIGUOUS_MINUTES = 3 * 60
"""A duration such as 5:00 that is at least this long was probably meant as minutes and seconds."""


def _match_clock_time(cell: Cell) -> re.Match[str] | None:
    """Return the parts of a clock time or a date, or None if the cell is neither."""
    text = text_of(cell).casefold() if isinstance(cell, str) else ""
    found = _CLOCK.fullmatch(f"{text} 0:00" if _DATE.fullmatch(text) else text)
    if not found or (found["zone"] and not found["date"]):
        return None
    is_clock_time = found["half"] or found["minute"] or "h" in (found["mark"] or "")
    return found if is_clock_time else None


def _minutes(found: re.Match[str], what: str) -> float:
    """Return a matched clock time as minutes after midnight, ignoring its date."""
    hour = int(found["hour"])
    minute = int(found["minute"] or 0)
    second = float(found["second"] or 0)
    if minute > 59 or second >= 60 or (found["half"] and not 1 <= hour <= 12):
        raise InputError(f"The {what} is {quoted(found[0])}, which is not a valid clock time.")
    if found["half"]:
        hour %= 12
        if found["half"] == "p":
            hour += 12
    return 60 * hour + minute + second / 60


def is_clock_time(cell: Cell, *, dated: bool = True) -> bool:
    """Return whether a cell is a clock time. Unless `dated`, one with a date does not count."""
    found = _match_clock_time(cell)
    return found is not None and (dated or not found["date"])


def has_date(cell: Cell) -> bool:
    """Return whether a cell is a date, with or without a clock time."""
    found = _match_clock_time(cell)
    return found is not None and bool(found["date"])


def may_be_afternoon(cell: Cell) -> bool:
    """Return whether a cell is a clock time such as 2:00, which may lack its "PM"."""
    found = _match_clock_time(cell)
    return (
        found is not None and not (found["date"] or found["half"]) and 0 < int(found["hour"]) < 12
    )


def is_plain_number(cell: Cell) -> bool:
    """Return whether a time has no unit of its own, and is not a clock time."""
    return not (is_clock_time(cell) or split_unit(cell, TIMES)[1] or _match_compound(cell))


def _match_compound(cell: Cell) -> re.Match[str] | None:
    found = _COMPOUND.fullmatch(text_of(cell)) if isinstance(cell, str) else None
    return found if found and any(found.groups()) else None


def read_duration(cell: Cell, what: str, numbers: Numbers, unit: Unit | None = None) -> float:
    """Read a duration such as 5, "90 s", "1 h 30 min" or 0:05, and return its minutes.

    `unit` is the unit of a plain number. The default is minutes.
    """
    if (found := _match_clock_time(cell)) is None:
        if compound := _match_compound(cell):
            hours, minutes, seconds = (float(part or 0) for part in compound.groups())
            return 60 * hours + minutes + seconds / 60
        number, own_unit = split_unit(cell, TIMES)
        if unit == MINUTES_AND_SECONDS and not own_unit and numbers.read(number, what):
            raise InputError(
                f"The {what} is {text_of(cell)}, without the colon that its title announces, so it "
                "could be minutes or seconds."
            )
        return (own_unit or unit or MINUTES).to(MINUTES, numbers.read(number, what))
    if found["date"] or found["half"]:
        raise InputError(f"The {what} is {quoted(text_of(cell))}, a moment and not a duration.")
    minutes = _minutes(found, what)
    has_two_parts = found["mark"] == ":" and not found["second"]
    if has_two_parts and unit == MINUTES_AND_SECONDS:
        return minutes / 60
    longest = MIN_AMBIGUOUS_MINUTES if unit is None else 60  # 1:30 in a column of minutes or less.
    is_ambiguous = has_two_parts and minutes >= longest and unit != TIMES["h"]
    if is_ambiguous and what.startswith(("service", "travel")):
        raise InputError(
            f"The {what} is {found[0]}, which could be hours or minutes. Write the minutes."
        )
    return minutes


def look_like_clocks(ends: list[float], are_minutes: bool) -> bool:
    """Return whether all the windows' ends could be times of day, written as 830, 8.30 or 8."""
    if ends and max(ends) <= 24:
        return are_minutes or any(round(end % 1, 2) in (0.15, 0.3, 0.45) for end in ends)
    return len(set(ends)) > 1 and all(500 <= end <= 2400 and end % 100 in range(60) for end in ends)


class Moments:
    """Reads the earliest and latest times of one table.

    If there are dates, time counts from midnight at the start of the first date. `has_clock` says
    whether any cell is a clock time.
    """

    def __init__(self, cells: Iterable[Cell], numbers: Numbers) -> None:
        clocks = list(filter(None, map(_match_clock_time, cells)))
        self._numbers = numbers
        self.has_clock = bool(clocks)
        self._dated = [found for found in clocks if found["date"]]

    def read(self, cell: Cell, what: str, unit: Unit | None = None) -> float:
        """Return the time in a cell in minutes, refusing ambiguous forms.

        Errors call the value `what`. `unit` is the unit of a plain number, if that is known.
        """
        text = text_of(cell)
        if _DATE.fullmatch(text) and what.startswith("latest"):
            raise InputError(
                f"The {what} is {text}, which could be the start or the end of that day. "
                "Give it a time other than midnight, such as 23:59."
            )
        if found := _match_clock_time(cell):
            if unit == MINUTES_AND_SECONDS:
                return read_duration(cell, what, self._numbers, unit)
            return _minutes(found, what) + MINUTES_PER_DAY * self._day(found, what)
        if re.search(r"\d[-/.]\d+[-/.]\d|:", text):
            raise InputError(
                f"The {what} is {quoted(text)}. Write a number, a clock time such as 8:30 or "
                "2:15 PM, or a date and time such as 2030-01-31 8:30."
            )
        if re.fullmatch(r"0\d{3}", text):
            raise InputError(f"The {what} is {text}. Write a clock time with a colon, as in 8:30.")
        value = read_duration(cell, what, self._numbers, unit)
        if self.has_clock and 0 < value <= 24 and unit is None and is_plain_number(cell):
            raise InputError(
                f"The {what} is {text}, among clock times, so it could be hours, minutes or a part "
                "of the day. Write it as a clock time too."
            )
        return value

    def _day(self, found: re.Match[str], what: str) -> int:
        """Return the number of days from the table's first date to the date of this time."""
        if not self._dated:
            return 0
        zone = self._dated[0]["zone"]
        if found["date"]:
            if found["zone"] != zone:
                raise InputError(
                    f"The {what} is {quoted(found[0])}, in another time zone than others."
                )
            return self._days[found["date"]]
        if any(self._days.values()):
            raise InputError(f"The {what} is {found[0]}, with no date, in a table of several days.")
        if zone == "z":
            raise InputError(
                f"The {what} is {found[0]}, which may be a local time, but other times end in Z "
                "and are in UTC. Write all windows in one form."
            )
        return 0

    @cached_property
    def _days(self) -> dict[str, int]:
        return day_numbers(found["date"] for found in self._dated)
