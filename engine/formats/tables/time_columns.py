"""The times of a table in minutes, from whichever unit a cell, a title or an option states."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from datetime import date, timedelta

from engine.errors import InputError
from engine.formats.tables.grid import text_of
from engine.formats.tables.midnight import Window, past_midnight
from engine.formats.tables.row_types import DEPOT, END
from engine.formats.tables.stop_rows import Entry, StopRows
from engine.formats.tables.time_doubts import is_no_limit, is_unix_time, misfit, unit_doubt
from engine.formats.tables.times import (
    MINUTES_PER_DAY,
    Moments,
    has_date,
    is_clock_time,
    is_plain_number,
    look_like_clocks,
    may_be_afternoon,
    read_duration,
)
from engine.formats.tables.units import (
    LENGTHS,
    MINUTES,
    SECONDS,
    SPEEDS,
    TIMES,
    Unit,
    split_unit,
    title_unit,
    words_of,
)
from engine.formats.text import quoted
from engine.problem.instance import Request
from engine.problem.units import clock_time

_ENDS = ("earliest", "latest")
_NAMES = {"service": "service time", "ride_limit": "ride limit", "max_route": "route duration"}
_ADVICE = "Say which unit the plain numbers have, with --time-unit seconds|minutes|hours."


class TimeColumns:
    """Reads the windows, the durations and the speed of one table. Call `finish` at the end."""

    def __init__(self, table: StopRows, time_unit: str | None) -> None:
        self._table = table
        self._given = TIMES[time_unit] if time_unit else None
        cells = (stop.cell(end) for stop in table.stops for end in _ENDS)
        self._moments = Moments(cells, table.numbers)
        self._plain: dict[str, list[tuple[float, Entry]]] = defaultdict(list)
        """By role, the numbers other than 0 for which nothing states a unit."""
        self._by_option: dict[str, list[tuple[float, Entry]]] = defaultdict(list)
        """By role, the minutes of those numbers whose unit only the option states."""
        self._converted: dict[str, Entry] = {}
        """For each unit other than minutes, the first entry that has it."""
        self._hours: list[tuple[float, Entry]] = []
        """The ends of windows that are numbers of hours, each with its hundredths."""
        self._timed_speed: Entry | None = None
        """On a plane, the speed if it states a unit."""

    @property
    def units(self) -> tuple[str, ...]:
        """The units from which times were converted to minutes."""
        return tuple(self._converted)

    @property
    def has_clock(self) -> bool:
        """Whether the table itself shows that the times that were read are minutes."""
        return self._moments.has_clock or bool(self._converted)

    def duration(self, entry: Entry | None, role: str) -> float | None:
        """Return the minutes of a service time, a ride limit or a route duration."""
        if entry is None:
            return None
        with self._table.errors_at(entry):
            unit = self._unit(entry, role)
            value = read_duration(entry.cell, _NAMES[role], self._table.numbers, unit)
            return self._recorded(value, entry, role, _NAMES[role])

    def windows(self, requests: Sequence[Request]) -> list[tuple[float, float]]:
        """Return the window of each location, in minutes from the start of the first day."""
        table = self._table
        stated = self._from_first_day([self._window(stop.entries) for stop in table.stops])
        with table.errors_at(None):
            windows = past_midnight(stated, table.of_type(DEPOT), table.of_type(END), requests)
        moved = [
            (old, new)
            for before, after in zip(stated, windows, strict=True)
            for old, new in zip(before[:2], after[:2], strict=True)
            if old is not None and new is not None and old != new
        ]
        if moved:
            old, new = max(moved)
            self._refuse_doubtful_night(stated, old)
            table.notes.append(
                f"The working day passes midnight, so {clock_time(old)} was read as "
                f"{clock_time(new)}, on the next day."
                + (" So were the earlier times of that night." if len(set(moved)) > 1 else "")
            )
        self._refuse_missing_dates(windows, requests)
        for stop, (earliest, latest, _) in enumerate(windows):
            if latest is not None and latest < (earliest or 0):
                opens, closes = (text_of(table.stops[stop].cell(end)) for end in _ENDS)
                hint = " Write 2:00 on the next day as 26:00." if self._moments.has_clock else ""
                cause = f"The window ends at {closes}, before it starts at {opens}.{hint}"
                raise table.refusal(stop, cause)
        return [(w.earliest or 0.0, math.inf if w.latest is None else w.latest) for w in windows]

    def speed(self, entry: Entry) -> float:
        """Return a speed in km/h or, on a plane, in distance per minute."""
        table = self._table
        cell, unit = split_unit(entry.cell, SPEEDS)
        unit = unit or title_unit(table.title(entry), SPEEDS)
        with table.errors_at(entry):
            value = table.numbers.read(cell, "speed")
        if table.is_geographic:
            return unit.to(SPEEDS["kmh"], value) if unit else value
        if unit is not None:
            self._timed_speed = entry
            length = self._length_unit(unit)
            table.notes.append(f"For the speed in {unit.name}, x and y were read as {length.name}.")
            return value * unit.size / length.size / 60
        if self._given is None:
            self._plain["speed"].append((value, entry))
            return value
        if self._given != MINUTES:
            table.notes.append(f"The speed was read as distance per {self._given.name[:-1]}.")
        return MINUTES.to(self._given, value)

    def finish(self) -> None:
        """Refuse plain numbers that do not seem to be minutes, and note what was converted."""
        table = self._table
        are_minutes = table.is_geographic or self._moments.has_clock
        plain = {role: [value for value, _ in each] for role, each in self._plain.items()}
        if doubt := unit_doubt(plain, are_minutes):
            raise table.grid.refusal(_largest(self._plain[doubt[0]]).row, doubt[1], _ADVICE)
        self._refuse_plain_beside_units(are_minutes)
        self._refuse_misfit()
        self._refuse_clocks_with_points()
        if self._converted:
            on_plane = " On the plane, a speed is a distance per minute."
            table.notes.append(
                f"Times in {' and '.join(self._converted)} were converted to minutes."
                + (on_plane if table.header.axes == ("x", "y") else "")
            )
        ends = [value for end in _ENDS for value in plain.get(end, [])]
        if self._moments.has_clock and ends:
            table.notes.append(
                "The plain numbers among the clock times were taken as minutes after midnight."
            )
        elif look_like_clocks(ends, table.is_geographic):
            table.notes.append(
                "The windows were read as numbers. Write clock times with a colon, as in 8:30."
            )
        if are_minutes and (short := [v for v in plain.get("max_route", []) if v <= 24]):
            table.notes.append(
                f"A route may take at most {short[0]:g} minutes. If hours are meant, "
                f"write {short[0]:g} h."
            )

    def _refuse_doubtful_night(self, stated: Sequence[Window], last_moved: float) -> None:
        """Refuse a night that may be an afternoon, or whose dates may count from the wrong day."""
        table = self._table
        times = [
            (time, stop, table.stops[stop].cell(end))
            for stop, window in enumerate(stated)
            for end, time in zip(_ENDS, window[:2], strict=True)
            if time is not None
        ]
        has_twelve_hours = all(time < 13 * 60 for time, _, _ in times)
        for time, stop, cell in times:
            if has_twelve_hours and time == last_moved and may_be_afternoon(cell):
                raise table.refusal(
                    stop,
                    f"The time {text_of(cell)} could be in the afternoon or on the next day. Write "
                    f"the afternoon as in {clock_time(time + 12 * 60)}, and the next day as in "
                    f"{clock_time(time + MINUTES_PER_DAY)}.",
                )
            if time <= last_moved and has_date(cell):
                raise table.refusal(
                    stop,
                    f"The working day passes midnight, so {text_of(cell)} could be before it "
                    "starts or in its night. Write a date with every time, also for the depot.",
                )

    def _refuse_missing_dates(self, windows: Sequence[Window], requests: Sequence[Request]) -> None:
        """Refuse a delivery without a date that would be due before its dated pickup opens."""
        stops = self._table.stops
        for request in requests:
            dated = (k for k in request.pickups if has_date(stops[k].cell("earliest")))
            opens = max((windows[k].earliest or 0 for k in dated), default=0)
            for stop in request.deliveries:
                _, latest, is_clock = windows[stop]
                if is_clock and latest is not None and latest < opens:
                    raise self._table.refusal(
                        stop,
                        f"The latest time {clock_time(latest)} has no date, and is before the "
                        f"pickup opens at {clock_time(opens)}. Write its date too.",
                    )

    def _refuse_clocks_with_points(self) -> None:
        """Refuse hours such as 8.30 if each could be a clock time with a point for its colon."""
        if all(part in range(0, 60, 5) for part, _ in self._hours):
            for part, entry in self._hours:
                if part not in (0, 25, 50):
                    text = text_of(entry.cell)
                    clock = f"{re.split('[.,]', text)[0]}:{part:02.0f}"
                    raise self._table.grid.error(
                        entry.row,
                        f"The time {text} could be {clock} or a decimal number of hours. "
                        f"Write {clock} for the first, or {text} h for the second.",
                    )

    def _refuse_misfit(self) -> None:
        """Refuse a column that does not seem to have the unit that the option gives to others."""
        minutes = {role: [value for value, _ in each] for role, each in self._by_option.items()}
        if self._given and (role := misfit(minutes, self._given.name)):
            entry = _largest(self._by_option[role])
            title = self._table.title(entry)
            raise self._table.grid.error(
                entry.row,
                f"The value {text_of(entry.cell)} in the column {quoted(title)} does not look "
                f"like {self._given.name}, although other columns may be in that unit. Add its own "
                f"unit to the title, as in {quoted(title + ' (min)')}.",
            )

    def _refuse_plain_beside_units(self, are_minutes: bool) -> None:
        """Refuse a number without a unit in a table that uses other units than minutes."""
        stated = next(iter(self._converted.values()), None if are_minutes else self._timed_speed)
        plain = [entry for each in self._plain.values() for value, entry in each]
        if stated and plain:
            titles = [quoted(self._table.title(entry)) for entry in (plain[0], stated)]
            raise self._table.grid.refusal(
                plain[0].row,
                f"The value {text_of(plain[0].cell)} in the column {titles[0]} has no unit of "
                f"time, and the column {titles[1]} uses another unit than minutes.",
                _ADVICE,
            )

    def _unit(self, entry: Entry, role: str) -> Unit | None:
        """Return the unit for a plain number: that of its title, or else that of the option."""
        title = self._table.title(entry)
        if role == "earliest" and title[-1].isalpha() and words_of(title[-9:])[-1:] == ["min"]:
            return self._given  # In "tw_min" the word means minimum.
        return title_unit(title, TIMES) or self._given

    def _recorded(self, value: float, entry: Entry, role: str, what: str) -> float:
        """Check the sign of a time, and record where its unit came from."""
        if value < 0:
            raise InputError(f"The {what} is {text_of(entry.cell)}; it cannot be negative.")
        if is_plain_number(entry.cell):
            unit = self._unit(entry, role)
            if unit is None and value:
                self._plain[role].append((value, entry))
            elif value and title_unit(self._table.title(entry), TIMES) is None:
                self._by_option[role].append((value, entry))
        else:
            unit = None if is_clock_time(entry.cell) else split_unit(entry.cell, TIMES)[1]
        if unit and unit.size != MINUTES.size:
            self._converted.setdefault(unit.name, entry)
        return value

    def _window(self, entries: dict[str, Entry]) -> Window:
        ends: dict[str, float] = {}
        for end in _ENDS:
            if (entry := entries.get(end)) and not entry.is_unlimited:
                with self._table.errors_at(entry):
                    unit, what = self._unit(entry, end), f"{end} time"
                    value = self._moments.read(entry.cell, what, unit)
                    if is_plain_number(entry.cell) and unit == TIMES["h"]:
                        self._hours.append((round(value / 60 % 1 * 100, 6), entry))
                    if unit == SECONDS and is_unix_time(value * 60 / 1000):
                        value /= 1000  # Unix times with 13 digits are milliseconds.
                    ends[end] = self._recorded(value, entry, end, what)
        is_clock = all(is_clock_time(entries[end].cell, dated=False) for end in ends)
        return Window(ends.get("earliest"), ends.get("latest"), is_clock)

    def _from_first_day(self, windows: list[Window]) -> list[Window]:
        """If the windows are Unix times, count them from the start of their first day in UTC."""
        times = [time for window in windows for time in window[:2] if time]
        unix = [time for time in times if is_unix_time(round(time * 60, 3))]
        if not (unix and self._converted) or any(self._plain.get(end) for end in _ENDS):
            return windows
        days = int(min(unix) // MINUTES_PER_DAY)
        for stop, window in enumerate(windows):
            if any(0 < (time or 0) < days * MINUTES_PER_DAY for time in window[:2]):
                raise self._table.refusal(
                    stop,
                    "This window is not in Unix times, but others are. They count in UTC, so "
                    "they cannot be compared with a local time. Write all windows in one form.",
                )
        self._table.notes.append(
            "The windows are Unix times. They are shown in UTC, counted from the start of "
            f"{date(1970, 1, 1) + timedelta(days)}."
        )

        def shifted(time: float | None) -> float | None:
            return time and round(time * 60 - days * MINUTES_PER_DAY * 60, 3) / 60

        return [Window(shifted(window.earliest), shifted(window.latest)) for window in windows]

    def _length_unit(self, speed: Unit) -> Unit:
        """Return the unit of x and y: that of their title, or else the length in the speed's."""
        header = self._table.header
        titles = [
            header.title(k) for role, k in header.positions.items() if role[-2:] in ("x", "_x")
        ]
        for title in titles:
            if unit := title_unit(title, LENGTHS):
                return unit
            if "easting" in title.casefold():
                return LENGTHS["m"]
        return LENGTHS["miles" if speed.name == "mph" else speed.name.partition("/")[0]]


def _largest(values: list[tuple[float, Entry]]) -> Entry:
    """Return the entry with the largest value, other than one that stands for "no limit"."""
    return max(values, key=lambda each: (not is_no_limit(each[0]), each[0]))[1]
