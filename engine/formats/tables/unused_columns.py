"""Refusing to leave out a column or a cell that looks like a constraint.

Without that constraint, the optimum would be that of another problem.
"""

import re
from collections.abc import Sequence
from difflib import get_close_matches
from typing import NamedTuple

from engine.formats.tables.column_roles import FLEET_COLUMNS, IGNORE, ROLES
from engine.formats.tables.columns import Header
from engine.formats.tables.grid import Grid, GridRow, text_of
from engine.formats.tables.numbers import is_blank
from engine.formats.tables.row_types import DELIVERY, PICKUP, type_of
from engine.formats.tables.stop_rows import StopRow
from engine.formats.tables.titles import TIME_ROLES, match_title, normalise_word, split_side
from engine.formats.tables.units import LENGTHS, LOADS, TIMES, split_unit, title_unit, words_of
from engine.formats.text import quoted

MAX_COLUMNS_NAMED = 6
_LIMITING_ROLES = ("load", *TIME_ROLES, *FLEET_COLUMNS)
# What a column of numbers looks like, by the words of its title. The first match counts.
_NUMBER_TITLES = {
    "a limit on the vehicles": r"capac|kapaz|payload|fleet|shift|speed|\bbreak|\bcap\b"
    r"|\b(vehicles|vans|trucks|drivers|range)\b",
    "a load": r"weight|gewicht|poids|peso|volum|demand|quantit|pallet|parcel|passenger|wheelchair"
    r"|\b(wt|vol|qty|load|mass|ldm|seats)\b",
    "a time": r"window|earliest|latest|deadline|duration|dauer|service|dwell|(time|zeit)\b"
    r"|\b(tw|due|ready|release|open|close|clos|start|end|wait|ride|before|after|until|eta|arriv"
    r"|depart|(un)?load)(s|es|ing|al|ure)?\b",
    "a limit": r"\b(max|limit)",
}
_WINDOW_TITLE = re.compile(
    r"(delivery|dropoff|pickup)?(time)?(window|slot)s?|tw|(opening)?hours|zeitfenster"
)
_WINDOW = re.compile(
    r"\d\d?([:.h]\d\d)? ?([ap]m)? ?(-|\u2013|to|bis) ?"
    r"\d\d?(:\d\d ?([ap]m|uhr)?|(\.\d\d)? ?([ap]m|uhr))",
    re.IGNORECASE,
)
_PART_OF_DAY = re.compile(
    r"morning|afternoon|evening|(vor|nach)mittags?|(before|after|by) (noon|midday)",
    re.IGNORECASE,
)
_DAY_TITLE = re.compile(r"\b(date|day|weekday|\w*datum|(liefer|wochen)tag|fecha|jour)$")
_STOP_DAY_TITLE = re.compile(r"\b(pick|collect|ready|deliver|drop|due|abhol|liefer)")
_UNIT_TITLE = re.compile(r"\b(units?|uom|\w*einheit|unite|unidad)\b")
_REQUIREMENT_TITLE = re.compile(
    r"(required|requires|assigned|allowed|needs)?"
    r"(skills?|(vehicle|van|truck|depot)(s|id|type)?|wheelchair|refrigerat\w+|hazmat"
    r"|temperature\w*)(required)?"
)
_CANCELLED = re.compile(r"cancell?ed|storniert|annul[ée]e?|cancelad[oa]", re.IGNORECASE)
_LABEL_TITLE = re.compile(
    r"\b(id|no|nr|code|ref|name|phone|zip|postcode|cost|price|fee|lat|lon|lng|x|y)$"
)
_AXIS_TITLE = re.compile(r"\b(x|y|lat|lon|lng|long)\b|latitud|longitud|coord")
_RECORD_TITLE = re.compile(r"\b(creat|updat|modifi|exported|imported|invoice|birth)")
_NUMBER = re.compile(r"[<>=~ ]*[-+]?[.,]?\d[\d.,' ]*(-[\d., ]+)?([^\W\d]{1,10}\.?3?)?")
_CLOCK = re.compile(r"(?<![\d:])\d\d?(:[0-5]\d|h[0-5]\d\b|(\.\d\d)? ?[ap]\.?m\b)", re.IGNORECASE)
_DATE = re.compile(r"\d{4}[/-]\d\d[/-]\d\d|\d\d?([./-])\d\d?\1(\d\d){1,2}")
_DEGREES = re.compile(r"\d[.,]\d{3}")
_NOTHING = re.compile(r"[0.,]+|no|n|false|any|all", re.IGNORECASE)
_CAPTION = re.compile(
    r"(capacity|vehicles|vans|speed|max.route|ride.limit)\W{1,9}\d", re.IGNORECASE
)


class _Suspicion(NamedTuple):
    """Why a column cannot be left out."""

    position: int
    cause: str
    role: str | None = "ROLE"
    """The role to suggest for the column, or None if no role can hold it."""


def unused_columns(
    grid: Grid, header: Header, rows: Sequence[GridRow], stops: Sequence[StopRow]
) -> list[str]:
    """Return the titles of the columns that are not read. Refuse those that seem to matter."""
    _refuse_limits_above(grid, header)
    _refuse_other_measures(grid, header, rows)
    values: dict[int, dict[int, str]] = {
        k: {} for k, t in enumerate(header.row.cells) if text_of(t)
    }
    used = set(header.positions.values())
    for row in rows:
        for k, cell in enumerate(row.cells):
            if k not in used and cell != "" and not is_blank(cell):
                values.setdefault(k, {})[row.number] = text_of(cell)[:200]
    unused = sorted(values.keys() - used)
    examiner = _Examiner(header, rows, stops)
    suspicions = []
    for k in unused:
        if k not in header.dismissed and (found := examiner.suspicion(k, values[k])):
            suspicions.append(found)
            if len(suspicions) == MAX_COLUMNS_NAMED:
                break
    if suspicions:
        position, _, role = suspicions[0]
        advice = f"To solve the problem without it, use {header.option(IGNORE, position)}."
        if role is not None:
            advice = (
                f"Say what it holds with {header.option(role, position)}, "
                f"or leave it out with {header.option(IGNORE, position)}."
            )
        if len(suspicions) > 1:
            advice = f"Start with {quoted(header.title(position))}. {advice}"
        raise grid.refusal(header.row, " ".join(each.cause for each in suspicions), advice)
    return [header.title(k) for k in unused]


def _refuse_limits_above(grid: Grid, header: Header) -> None:
    """Refuse a line such as "Capacity: 10" above the header, unless it is a comment."""
    for row in grid.rows[: grid.rows.index(header.row)]:
        text = " ".join(filter(None, map(text_of, row.cells)))
        if not text.startswith("#") and (found := _CAPTION.search(text)):
            raise grid.error(
                row,
                f"This row above the header gives {quoted(found[1])}, but such rows are not read. "
                "Put the value in a column, on the row of the depot, or start this row with #.",
            )


def _is_not_time(title: str) -> bool:
    """Return whether a title states a length or a percentage. An "m" may stand for minutes."""
    return "%" in title or title_unit(title, LENGTHS) not in (None, LENGTHS["m"])


def _refuse_other_measures(grid: Grid, header: Header, rows: Sequence[GridRow]) -> None:
    """Refuse a column such as "max_route (km)", which would be read as a time."""
    for role, position in header.positions.items():
        title = header.title(position)
        is_misread = split_side(role)[1] in TIME_ROLES and _is_not_time(title)
        if is_misread and not all(is_blank(row.cell(position)) for row in rows):
            raise grid.refusal(
                header.row,
                f"The column {quoted(title)} is not in a unit of time, but {role!r} is a time.",
                f"To solve the problem without it, use {header.option(IGNORE, position)}.",
            )


class _Examiner:
    """Judges the unused columns of one table by their titles and their cells."""

    def __init__(self, header: Header, rows: Sequence[GridRow], stops: Sequence[StopRow]) -> None:
        self._header = header
        self._rows = rows
        self._stop_days: set[str] = set()
        """The days in the columns, examined so far, that date a pickup or a delivery."""
        served = [stop for stop in stops if stop.type in (PICKUP, DELIVERY)]
        self._is_one_sided = len({stop.type for stop in served}) == 1
        self._terminal_rows = {
            stop.source.number
            for stop in stops
            if stop.source and stop.type not in (PICKUP, DELIVERY)
        }

    def suspicion(self, position: int, values: dict[int, str]) -> _Suspicion | None:
        """Return why a column matters, or None. `values` are its cells, by the numbers of rows."""
        values = {row: text for row, text in values.items() if not _NOTHING.fullmatch(text)}
        if not values:
            return None
        title = self._header.title(position)[:200]
        subject = f"The column {quoted(title)}"
        words = " ".join(words_of(re.sub(r"(?<![mt])\d+", " ", title)))
        word, texts = normalise_word(words), set(values.values())
        has_times = any(map(_CLOCK.search, texts)) and not _RECORD_TITLE.search(words)
        has_numbers = any(map(_NUMBER.fullmatch, texts)) and not _LABEL_TITLE.search(words)
        role = _likely_role(title, words)
        if self._is_one_sided and (cause := self._other_end(words, texts)):
            return _Suspicion(position, f"{subject} {cause}")
        if any(map(_CANCELLED.fullmatch, texts)):
            cause = "marks some rows as cancelled, but every row would be served. Delete them."
            return _Suspicion(position, f"{subject} {cause}", None)
        if _WINDOW_TITLE.fullmatch(word) or any(map(_WINDOW.fullmatch, texts)):
            side = "pickup_" if "pick" in word else "delivery_"
            side = side if self._header.lists_orders else ""
            cause = (
                "seems to hold both ends of a window. "
                f"Split it into '{side}earliest' and '{side}latest'."
            )
            return _Suspicion(position, f"{subject} {cause}", None)
        has_halves = {text.casefold() for text in texts} <= {"am", "pm"}
        has_parts = has_halves or any(map(_PART_OF_DAY.fullmatch, texts))
        if has_parts and not _RECORD_TITLE.search(words):
            cause = "names a part of the day. Write it as an earliest and a latest clock time."
            return _Suspicion(position, f"{subject} {cause}", None)
        if _UNIT_TITLE.search(words) and self._changes_units(texts):
            cause = (
                "gives units, but is not read. Write each unit beside its number, as in 40 kg, or "
                "in the title of the numbers. Then remove this column."
            )
            return _Suspicion(position, f"{subject} {cause}", None)
        if has_numbers and split_side(role)[1] in TIME_ROLES and _is_not_time(title):
            return _Suspicion(position, f"{subject} is a limit that a table cannot state.", None)
        if (has_times or has_numbers) and split_side(role)[1] in _LIMITING_ROLES:
            return self._of_role(position, subject, role, values)
        is_requirement = _REQUIREMENT_TITLE.fullmatch(word)
        if values.keys() <= self._terminal_rows:
            lists_vehicles = is_requirement and "vehicles" not in self._header.positions
            if has_numbers or (lists_vehicles and "depot" not in word):
                cause = "has values only for depots, so it looks like a limit on their vehicles."
                return _Suspicion(position, f"{subject} {cause}")
        elif is_requirement:
            cause = "seems to say which vehicles may serve a request, which a table cannot state."
            return _Suspicion(position, f"{subject} {cause}", None)
        days = {t for t in texts if _DATE.fullmatch(t) or _DAY_TITLE.search(words)}
        if has_times:
            days = set()  # Dates with clock times are reported as times.
        elif days and _STOP_DAY_TITLE.search(words):
            days = self._stop_days = self._stop_days | days
        if len(days) > 1 and not _RECORD_TITLE.search(words):
            cause = (
                "shows that the table has several dates, but is not read, so all rows would be "
                "planned for one day. Write each date with its time, as in 2030-01-31 8:30."
            )
            return _Suspicion(position, f"{subject} {cause}", None)
        kind = "a time" if has_times else self._kind(title, words, texts) if has_numbers else None
        if kind is None:
            return None
        return _Suspicion(position, f"{subject} looks like {kind}, but is not read.")

    def _of_role(
        self, position: int, subject: str, role: str, values: dict[int, str]
    ) -> _Suspicion | None:
        """Judge a column whose title suggests a role that it did not get."""
        header = self._header
        side, bare = split_side(role)
        if not header.lists_orders:
            role = bare
        elif not side and bare in ("earliest", "latest"):
            cause = f"{subject} does not say whether its time is for the pickup or the delivery."
            return _Suspicion(position, cause, f"delivery_{bare}")
        if role not in header.positions:
            title = quoted(header.title(position))
            return _Suspicion(position, f"Is the column {title} meant as {role!r}?", role)
        read = {row.number: text_of(header.cell(row, role)) for row in self._rows}
        if values.items() <= read.items():
            return None
        what = "time window" if bare in ("earliest", "latest") else ROLES[bare].title.lower()
        cause = (
            f"{subject} looks like a second {what}, beside "
            f"{quoted(header.title(header.positions[role]))}. A row can have only one."
        )
        return _Suspicion(position, cause, None)

    def _changes_units(self, texts: set[str]) -> bool:
        """Return whether a column of units contradicts how the numbers would be read without it."""
        header = self._header
        spellings = {"".join(words_of(text)) for text in texts}
        if spellings <= TIMES.keys():
            return {TIMES[each] for each in spellings} != {TIMES["min"]}
        if "load" not in header.positions or not spellings & LOADS.keys():
            return False
        titles = (header.title(k) for r, k in header.positions.items() if r in ("load", "capacity"))
        units = {LOADS.get(each) for each in spellings}
        return len(units | {unit for title in titles if (unit := title_unit(title, LOADS))}) > 1

    def _other_end(self, words: str, texts: set[str]) -> str | None:
        """In a table of deliveries or pickups only, return why a column may hold the other end."""
        is_by_order = self._header.lists_orders
        if _AXIS_TITLE.search(words):
            is_place = is_by_order or " " in words  # A plain x beside lat is the same place.
        else:
            is_place = all(_DEGREES.search(text) and not _DATE.search(text) for text in texts)
        if is_place:
            return "looks like the coordinates of the other end of an order, but is not read."
        if is_by_order and re.search("add?ress", words):
            return "may be the other end of an order, but the program does not look up addresses."
        if {PICKUP, DELIVERY} <= set(map(type_of, texts)):
            return "has pickups and deliveries, but is not read as the type of the rows."
        return None

    def _kind(self, title: str, words: str, texts: set[str]) -> str | None:
        """Return what a column of numbers looks like, or None if it does not look like a limit."""
        for kind, pattern in _NUMBER_TITLES.items():
            if re.search(pattern, words) and not _RECORD_TITLE.search(words):
                return kind
        for kind, units in (("a load", LOADS), ("a time", TIMES)):
            if title_unit(title, units) or all(split_unit(text, units)[1] for text in texts):
                return kind
        positions = self._header.positions
        return "a load" if "capacity" in positions and "load" not in positions else None


def _likely_role(title: str, words: str) -> str:
    """Return the role that a title suggests, even if it is numbered or misspelt, or else ""."""
    first = re.sub(r"\b(second|nd|alt|alternative|other)\b", "", words)
    if found := match_title(title) or match_title(first):
        return found.role
    similar = get_close_matches(normalise_word(words), _LIMITING_ROLES, 1, 0.8)
    return similar[0] if similar else ""
