"""The VRPTW format of Solomon (1987), which Gehring and Homberger (1999) use too.

A name, the number of vehicles and their capacity under titles, and a line of column titles. Then
rows: id, x, y, demand, earliest, latest, service. The first row is the depot, which has the cargo.
"""

import re
from collections.abc import Sequence

from engine.formats.instance_format import Conventions, LineFormat, read_only
from engine.formats.locations import (
    deliveries_from_rows,
    require_ids,
    require_size,
    stated_vehicles,
)
from engine.formats.rows import LineCells, read_row, split_cells
from engine.formats.text import Line, quoted
from engine.problem.instance import Instance, VehicleType

_COLUMNS = ("id", "x", "y", "demand", "earliest time", "latest time", "service time")
_TITLES = "CUST NO., XCOORD., YCOORD., DEMAND, READY TIME, DUE DATE, SERVICE TIME"
_FLEET_TITLES = re.compile("(VEHICLES?)?NUMBERCAPACITY(CUSTOMERS?)?")
MAX_HEAD_LINES = 30
"""The column titles are searched for in this many lines at the top of a file."""

VRPTW_CONVENTIONS = Conventions("one-decimal", "as in the published optima for the VRPTW")


def recognises(lines: Sequence[Line]) -> bool:
    """Return whether a line near the top has the titles of the fleet or of the customers."""
    top = lines[:MAX_HEAD_LINES]
    return any(_letters(line.text).startswith(("CUSTNO", "NUMBERCAPACITY")) for line in top)


def parse(lines: Sequence[Line], name: str) -> Instance:
    """Read the instance from the lines of a file, and give it this name."""
    filled = [line for line in lines if split_cells(line)]
    letters = [_letters(line.text) for line in filled[:MAX_HEAD_LINES]]
    if _letters(_TITLES) not in letters:
        nearest = next((k for k, text in enumerate(letters) if text.startswith("CUSTNO")), 0)
        raise filled[nearest].error(f"A Solomon file needs a line with the columns {_TITLES}.")
    titles = letters.index(_letters(_TITLES))
    # The lines above the fleet are the name, or other free text.
    start = next(k for k, text in enumerate(letters) if _opens_fleet(text) or k == titles)
    vehicles = _vehicles(filled[start:titles], filled[start])
    if not (body := filled[titles + 1 :]):
        raise filled[-1].error("The file ends, and has no customers. Is it truncated?")
    require_size(body)
    rows = [read_row(line, _COLUMNS) for line in body]
    require_ids(rows, 1 if rows[0].integer("id") == 1 else 0)
    return deliveries_from_rows(name, rows, vehicles)


def _letters(text: str) -> str:
    """Return only the letters of a text, in capitals, since copies differ in their spacing."""
    return re.sub("[^A-Z]", "", text[:300].upper())


def _opens_fleet(letters: str) -> bool:
    return letters in ("VEHICLE", "VEHICLES", "VEHICLENUMBER", "NUMBERCAPACITY")


def _vehicles(lines: Sequence[Line], first: Line) -> VehicleType:
    """Read the fleet, whose two numbers are either below their titles or beside them."""
    cells = [(line, cell) for line in lines for cell in split_cells(line)]
    numbers = [(line, cell) for line, cell in cells if re.search(r"\d", cell)]
    titles = "".join(cell for _, cell in cells if not re.search(r"\d", cell))
    if len(numbers) != 2 or not _FLEET_TITLES.fullmatch(_letters(titles)):
        found = quoted(" ".join(cell for _, cell in cells)) if cells else "none"
        raise first.error(
            "Above the customers, a Solomon file needs a line 'NUMBER CAPACITY' and then a line "
            f"with these two numbers of its fleet. It has {found}."
        )
    keyed = zip(("VEHICLES", "CAPACITY"), numbers, strict=True)
    return stated_vehicles({key: LineCells(line, {key: cell}) for key, (line, cell) in keyed})


SOLOMON = LineFormat(
    name="solomon",
    title="Solomon",
    explanation="The number of vehicles and their capacity, then rows of seven numbers.",
    citation="Solomon (1987); Gehring and Homberger (1999)",
    recognises=recognises,
    parse=parse,
    conventions=lambda lines, instance: VRPTW_CONVENTIONS,
    format=read_only,
)
