"""Days that pass midnight: which clock times, such as 2:00, are on the next day."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from engine.errors import InputError
from engine.formats.tables.times import MINUTES_PER_DAY as DAY
from engine.problem.instance import Request
from engine.problem.units import clock_time

HOUR = 60
LONG_PAUSE = 10 * HOUR
"""A pause this long between a table's times can be the time between two working days."""


class Window(NamedTuple):
    """A time window as the table gives it. An end that is not given is None."""

    earliest: float | None
    latest: float | None
    is_clock: bool = False
    """Whether its ends are clock times without dates. No other window is ever moved."""


class _Night(NamedTuple):
    """A working day that ends after 24:00."""

    opens: float
    closes: float


def past_midnight(
    windows: Sequence[Window],
    depots: Sequence[int],
    ends: Sequence[int],
    requests: Sequence[Request],
) -> list[Window]:
    """Return the windows, with 24 hours added to each time that is on the next day.

    The hours of the depots and the ends decide. Without them, the other times must show that
    midnight is passed. If they only suggest it, the table is refused.
    """
    windows = [
        w._replace(latest=DAY) if w.is_clock and w.latest == 0 and w.earliest != 0 else w
        for w in windows
    ]
    hours = {depot: _in_order(windows[depot]) for depot in depots}
    opens = min(window.earliest or 0 for window in hours.values())
    arrivals = [_in_order(windows[end]._replace(earliest=opens)) for end in ends]
    arrivals = [window for window in arrivals if window.latest is not None]
    if all(w.earliest is not None and (w.latest is not None or arrivals) for w in hours.values()):
        closes = max(window.latest or 0 for window in (*hours.values(), *arrivals))
        night = _Night(opens, closes) if DAY < closes <= opens + DAY else None
        if night is None and any(hours[depot] != windows[depot] for depot in depots):
            return windows  # The window that ends before it starts is refused by the caller.
        windows = [hours.get(stop, window) for stop, window in enumerate(windows)]
    else:
        night = _infer_night(windows, depots, requests)
    if night is None:
        return windows
    return [_moved(w, night, stop, stop in depots) for stop, w in enumerate(windows)]


def _in_order(window: Window) -> Window:
    """Read opening hours such as 20:00 to 4:00 as ending on the next day."""
    earliest, latest, is_clock = window
    if is_clock and earliest is not None and latest is not None and latest < earliest < DAY:
        return window._replace(latest=latest + DAY)
    return window


def _moved(window: Window, night: _Night, stop: int, is_depot: bool) -> Window:
    """Move the ends of a window that lie in the part of the working day after midnight."""
    earliest, latest, is_clock = window
    if not is_clock or (latest or 0) > DAY:
        return window
    middle = (night.closes - DAY + night.opens) / 2  # The middle of the hours without work.
    may_move = earliest is not None and earliest + DAY <= night.closes and not is_depot
    if latest is None:
        if earliest is None or earliest >= middle or is_depot:
            return window
        if earliest == 0 or not may_move:
            raise InputError(
                f"The working day passes midnight, so the earliest time {clock_time(earliest)} "
                f"could be before it or on the next day. Write {clock_time(earliest + DAY)} for "
                "the next day, or leave the cell empty.",
                stop,
            )
        return window._replace(earliest=earliest + DAY)
    if earliest == 0 and latest >= DAY - 1 and not is_depot:
        raise InputError(
            "The working day passes midnight, so this window could end at midnight or mean any "
            "time. Leave its start empty for the first, or both ends for the second.",
            stop,
        )
    if latest >= middle and not (may_move and latest < night.opens):
        return window
    if earliest is not None and earliest <= latest and not is_depot:
        earliest += DAY
    return Window(earliest, latest + DAY, True)


def _infer_night(
    windows: Sequence[Window], depots: Sequence[int], requests: Sequence[Request]
) -> _Night | None:
    """Find the pause between two working days among the times, if it does not contain midnight."""
    clocks = [w if w.is_clock else Window(None, None) for w in windows]
    times = {w.earliest or DAY for w in clocks} | {w.latest or DAY for w in clocks}
    pauses = [
        (start, end)
        for start, end in pairwise(sorted(time for time in times if time < DAY))
        if end - start >= 4 * HOUR
        and not any(0 < (w.earliest or 0) <= start and end <= (w.latest or 0) for w in clocks)
        and not any(0 < (clocks[depot].earliest or 0) <= start for depot in depots)
        and not any(end <= (clocks[depot].latest or 0) <= DAY for depot in depots)
    ]
    pauses.sort(key=lambda pause: pause[0] - pause[1])
    reversals = [(a, b) for a, b in _sequences(windows, depots, requests) if b < a < DAY]
    for start, end in pauses:
        if reversals:
            last = max(later for _, later in reversals)
            explains_all = last <= start and end <= min(first for first, _ in reversals)
            if explains_all and (end - start >= LONG_PAUSE or start == last <= 6 * HOUR):
                return _Night(end, start + DAY)
        elif end - start >= (12 * HOUR if min(times) < 4 * HOUR else 14 * HOUR):
            raise InputError(
                f"No time lies between {clock_time(start)} and {clock_time(end)}, so the working "
                f"day may pass midnight, and {clock_time(start)} could be on the first day or the "
                "next. Give the depot's opening and closing times, or write the dates, or write "
                f"{clock_time(start + DAY)} for the next day.",
                next(stop for stop, window in enumerate(clocks) if start in window[:2]),
            )
    return None


def _sequences(
    windows: Sequence[Window], depots: Sequence[int], requests: Sequence[Request]
) -> Iterator[tuple[float, float]]:
    """Yield pairs of an earliest and a latest time that no plan can keep in the other order."""
    earliest = [window.earliest or 0 for window in windows]
    latest = [w.latest if w.is_clock and w.latest is not None else math.inf for w in windows]
    yield from zip(earliest, latest, strict=True)
    yield min(earliest[depot] for depot in depots), min(latest)
    yield max(earliest), max(latest[depot] for depot in depots)
    for request in requests:
        if request.pickups and request.deliveries:
            yield (
                max(earliest[stop] for stop in request.pickups),
                min(latest[stop] for stop in request.deliveries),
            )
