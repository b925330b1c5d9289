"""The dates of a table, in which the day may stand before or after the month."""

import re
from collections.abc import Iterable
from datetime import date

from engine.errors import InputError

DATE_PATTERN = r"\d{4}-\d\d-\d\d|\d{4}/\d\d?/\d\d?|\d\d?[./-]\d\d?[./-]\d{4}"
"""A date whose year has four digits. A year of two digits could be taken for a day."""
_ADVICE = "Write all dates with the year first, as in 2030-01-31 8:30."


def day_numbers(texts: Iterable[str]) -> dict[str, int]:
    """Return for each date the number of days since the first one.

    All the dates have one order of day and month. They are refused if both orders are possible and
    give different numbers.
    """
    dates = list(dict.fromkeys(texts))
    year_last = [text for text in dates if not text[:4].isdigit()]
    if 0 < len(year_last) < len(dates):
        # A spreadsheet does this when it converts only some dates, with day and month swapped.
        raise InputError(f"The date {year_last[0]} has another form than others. {_ADVICE}")
    readings = []
    for is_day_first in (True, False):
        days = {text: day for text in dates if (day := _date(text, is_day_first))}
        if len(days) == len(dates):
            first = min(days.values(), default=date.min)
            readings.append({text: (day - first).days for text, day in days.items()})
    if not readings:
        for text in dates:
            if not (_date(text, True) or _date(text, False)):
                raise InputError(f"The date {text} does not exist.")
        raise InputError(f"Some dates start with the day, and others with the month. {_ADVICE}")
    if readings[0] != readings[-1]:
        raise InputError(
            f"The dates {dates[0]} and {dates[1]} could start with the day or with the month. "
            f"{_ADVICE}"
        )
    return readings[0]


def _date(text: str, is_day_first: bool) -> date | None:
    """Return a date, or None if it does not exist. With points, the day is always first."""
    first, second, third = map(int, re.split("[./-]", text))
    try:
        if text[:4].isdigit():
            return date(first, second, third)
        if is_day_first or "." in text:
            return date(third, second, first)
        return date(third, first, second)
    except ValueError:
        return None
