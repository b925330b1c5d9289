"""Recognising the role of a column from its title."""

import unicodedata
from functools import lru_cache
from typing import NamedTuple

from engine.formats.tables.column_roles import COLUMNS, COORDINATES, ROLES, SIDED_ROLES, SIDES
from engine.formats.tables.grid import Cell
from engine.formats.tables.units import (
    ANY_UNIT,
    LENGTHS,
    LOADS,
    SPEEDS,
    TIMES,
    UNIX_WORDS,
    Units,
    split_bracket,
    words_of,
)

MAX_TITLE_LENGTH = 80
WEAKEST = 3
"""The rank of a title such as "Pickup", which only hints at a role."""
TIME_ROLES = ("earliest", "latest", "service", "ride_limit", "max_route")
_UNITS_OF: dict[str, Units] = {
    **dict.fromkeys(TIME_ROLES, TIMES),
    **dict.fromkeys(("load", "capacity"), LOADS),
    **dict.fromkeys(("x", "y"), LENGTHS),
    "speed": SPEEDS,
}
# The words for the two ends of an order. Those after the bar count only for a place, because a
# title such as "start_time" or "customer_due" does not say which end it is about.
_SIDE_WORDS = {
    "pickup": "pickup pick pu collection collect origin abholung abhol "
    "| p o orig from source src start sender shipper restaurant store merchant vendor",
    "delivery": "delivery deliver del dropoff drop do destination dest lieferung liefer "
    "| d dst to target end receiver recipient consignee customer",
}
_MARKS = [
    (mark, side, bool(is_for_places))
    for side, groups in _SIDE_WORDS.items()
    for is_for_places, group in enumerate(groups.split("|"))
    for mark in group.split()
]
_TIME_WORDS = ("utc", "timestamp", *UNIX_WORDS)
_LAST_WORDS = {*ANY_UNIT, *_TIME_WORDS}
"""The words with which a unit in a title can end."""
_FILLERS = ("", "location", "point", "place", "time", "timewindow", "window")


class Match(NamedTuple):
    """The role that a title stands for."""

    role: str
    rank: int
    """0 for the role's own name, 1 for a sure synonym, and 2 or more for a possible one."""


def normalise_word(text: str) -> str:
    """Return the text in lower case, without accents, spaces and punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold()))


_MEANINGS = {
    normalise_word(title): Match(name, rank)
    for name in COLUMNS
    for rank, titles in enumerate((name, ROLES[name].synonyms, ROLES[name].possible_synonyms))
    for title in titles.split()
}


def match_title(title: Cell) -> Match | None:
    """Return the role that a title stands for, or None. The title may end with a unit."""
    return _match(title) if isinstance(title, str) and len(title) <= MAX_TITLE_LENGTH else None


def split_side(role: str) -> tuple[str, str]:
    """Split a role such as "pickup_lat" into its side and the rest. The side may be ""."""
    side, _, rest = role.partition("_")
    return (side, rest) if side in SIDES else ("", role)


@lru_cache(maxsize=4096)
def _match(title: str) -> Match | None:
    words = words_of(split_bracket(title)[0])
    if found := _match_word("".join(words)):
        return found
    for end in range(len(words) - 1, max(0, len(words) - 5), -1):
        if words[-1] in _LAST_WORDS and (found := _match_word("".join(words[:end]))):
            units = _UNITS_OF.get(split_side(found.role)[1], {})
            fillers = ("in", *_TIME_WORDS) if units is TIMES else ("in",)
            unit = "".join(word for word in words[end:] if word not in fillers)
            if unit in units or (units is TIMES and not unit):
                return found._replace(rank=max(found.rank, 1))
    return None


def _match_word(word: str) -> Match | None:
    """Match a title that has no unit, spaces or punctuation."""
    if word in _MEANINGS or word.isdigit():
        return _MEANINGS.get(word)
    for mark, side, is_for_places in _MARKS:
        if word == mark and not is_for_places:
            return Match(f"{side}_name", WEAKEST)
        if mark in word and (found := _match_without(mark, word)):
            if found.role in ((*COORDINATES, "name") if is_for_places else SIDED_ROLES):
                return found._replace(role=f"{side}_{found.role}")
            if found.role == "load" and not is_for_places:
                return Match("load", WEAKEST)
    return None


def _match_without(mark: str, word: str) -> Match | None:
    """Match what is left of a title without the word for a side, which may stand anywhere."""
    before, _, after = word.partition(mark)
    if before and after and len(mark) < 4:
        return None
    rests = ((before + after).removeprefix(filler) for filler in _FILLERS)
    match = next((_MEANINGS[rest] for rest in rests if rest in _MEANINGS), None)
    is_accident = len(mark) < 3 and match is not None and match.role == "name"
    return None if is_accident else match
