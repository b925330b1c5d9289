"""The units that a title or a cell can state, as in "Service (s)", "weight_kg" or "1.5 h"."""

import re
import unicodedata
from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from engine.formats.tables.grid import Cell, text_of


class Unit(NamedTuple):
    """A unit. Two units can be converted into each other if they measure the same thing."""

    name: str
    measures: str
    size: float
    """The size in seconds, kilograms, litres, metres or metres per hour. A count has size 1."""

    def to(self, other: "Unit", value: float) -> float:
        """Convert a value from this unit. Exact arithmetic makes 1.1 t exactly 1,100 kg."""
        if self.size == other.size or abs(value) > 1e100:  # So large a value is refused later.
            return value
        return float(Fraction(repr(value)) * Fraction(repr(self.size)) / Fraction(repr(other.size)))


Units = Mapping[str, Unit]
"""Units by each of their spellings, in lower case and without punctuation."""


def _units(measures: str, sizes: Mapping[str, float]) -> dict[str, Unit]:
    """Index units by their spellings. Each key lists those of one unit, with its name first."""
    return {
        spelling: Unit(spellings.split()[0], measures, size)
        for spellings, size in sizes.items()
        for spelling in spellings.replace("/", "").split()
    }


TIMES = _units(
    "time",
    {
        "milliseconds ms millis msec": 0.001,
        "seconds s sec secs second sek sekunden secondes segundos": 1,
        "minutes min mins minute minuten minutos": 60,
        "hours h hr hrs hour std stunden heures horas": 3600,
        "days tage jours dias": 86400,
    },
)
MILLISECONDS, SECONDS, MINUTES = TIMES["ms"], TIMES["s"], TIMES["min"]
MINUTES_AND_SECONDS = Unit("mm:ss", "time", 60)
LOADS = {
    **_units(
        "weight",
        {
            "g gram grams": 0.001,
            "kg kgs kilo kilos kilogram kilograms": 1,
            "t tonne tonnes tonnen mt": 1000,
            "lb lbs pound pounds": 0.45359237,
            "oz ounce ounces": 0.028349523125,
        },
    ),
    **_units(
        "volume",
        {
            "ml cm3": 0.001,
            "l litre litres liter liters dm3": 1,
            "m3 cbm": 1000,
            "ft3 cuft": 28.316846592,
        },
    ),
    **_units("gallons", {"gallons gallon gal": 1}),  # A gallon has 3.8 or 4.5 litres.
    **_units("tons", {"tons ton": 1}),  # A ton has 907, 1,000 or 1,016 kg.
    **_units("pallets", {"pallets pallet paletten": 1}),
    **_units("pieces", {"pieces pcs parcels packages boxes cartons items": 1}),
    **_units("people", {"people persons passengers pax seats": 1}),
}
LENGTHS = _units(
    "length",
    {"m metres meters": 1, "km kilometres kilometers": 1000, "miles mi": 1609.344, "ft": 0.3048},
)
SPEEDS = _units(
    "speed",
    {
        "km/h kph kmph kmhr kmperhour": 1000,
        "mph mi/h miles/h milesperhour": 1609.344,
        "knots kn": 1852,
        "m/s mps": 3600,
        "km/min": 60_000,
        "m/min": 60,
    },
)
ANY_UNIT = {**LENGTHS, **SPEEDS, **LOADS, **TIMES}
UNIX_WORDS = ("unix", "epoch", "posix", "unixtime")

_BRACKET = re.compile(r"\s*[(\[]([^()\[\]]*)[)\]]\W*$")
_CLOCK_PATTERN = re.compile(r"(12|24)\W?h\w*|\bh+:mm?(:ss)?", re.IGNORECASE)
_FACTOR = re.compile(r"(?:in |x ?)?(10{1,6}|1 000) \w+")  # As in "Weight (100 kg)".
_WITH_SUFFIX = re.compile(r"(\W?[\d.,'\u2019 ]{0,60}\d(?:e[-+]?\d{1,3})?) ?([^\W\d].{0,19})")


def words_of(text: str) -> list[str]:
    """Split a title into words in lower case and without accents. "readyTime" has two words."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain).casefold())


def split_bracket(title: str) -> tuple[str, str]:
    """Return a title without the remark in brackets at its end, and that remark."""
    found = _BRACKET.search(title[:200])
    return (title[: found.start()], found[1]) if found else (title[:200], "")


def title_unit(title: str, units: Units) -> Unit | None:
    """Return the unit that a title states in brackets or in its last words, or None."""
    stem, remark = split_bracket(title)
    if units is TIMES and re.search(r"(?<![:\w])mm?:ss", title[:200], re.IGNORECASE):
        return MINUTES_AND_SECONDS
    bracketed, words = (words_of(_CLOCK_PATTERN.sub(" ", text)) for text in (remark, stem))
    spellings = ["".join(bracketed), *bracketed, *("".join(words[-k:]) for k in (3, 2, 1))]
    unit = next((units[each] for each in spellings if each in units), None)
    if unit is None and units is TIMES and {*bracketed, *words} & {*UNIX_WORDS}:
        return SECONDS
    if unit and units is LOADS and (factor := _FACTOR.fullmatch(" ".join(bracketed))):
        size = float(Fraction(repr(unit.size)) * int(factor[1].replace(" ", "")))
        return Unit(f"{factor[1].replace(' ', '')} {unit.name}", unit.measures, size)
    return unit


def split_unit(cell: Cell, units: Units) -> tuple[Cell, Unit | None]:
    """Split a cell such as "600 kg" into its number and its unit. Leave any other cell whole."""
    found = _WITH_SUFFIX.fullmatch(text_of(cell)) if isinstance(cell, str) else None
    if found and (unit := units.get("".join(words_of(found[2])))):
        return found[1], unit
    return cell, None
