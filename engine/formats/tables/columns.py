"""Finding the header of a table, and what each of its columns means."""

import re
import unicodedata
from collections import defaultdict
from dataclasses import dataclass
from difflib import get_close_matches

from engine.formats.tables.column_roles import COLUMNS, ROLES
from engine.formats.tables.grid import Cell, Grid, GridRow, text_of
from engine.formats.tables.table_error import TablePreview
from engine.formats.text import quoted

_TIMES = ("earliest", "latest", "service", "ride_limit", "max_route")
_UNIT = re.compile(r"\s*[(\[]([^()\[\]]*)[)\]]\W*$")
_OTHER_UNITS = re.compile(
    r"(?<![a-z/:'])(h|hrs?|hours?|std|stunden|heures|s|se[ck]s?|seconds?|sekunden|days?|mph|ms|mm:ss)"
    r"(?![a-z:])"
)
_WINDOW_TITLES = ("window", "timewindow", "tw", "timeslot", "slot", "openinghours", "hours")
MAX_HEADER_ROWS = 30
"""The header is searched for in this many rows at the top of a table."""


def normalise_word(text: str) -> str:
    """Return the text in lower case, without accents, spaces and punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold()))


def _index_titles() -> dict[str, tuple[str, int]]:
    """Return the column and the rank that each known title stands for."""
    index = {}
    for column in COLUMNS:
        role = ROLES[column]
        for rank, group in enumerate([column, role.synonyms, role.possible_synonyms]):
            for name in group.split():
                index[normalise_word(name)] = (column, rank)
    return index | dict.fromkeys(("serviceminutes", "servicemin"), ("service", 1))


_MEANINGS = _index_titles()


@dataclass(frozen=True)
class Header:
    """The header row of a table, and the position of each column that was recognised in it."""

    row: GridRow
    positions: dict[str, int]
    ignored: list[str]
    """The titles of the columns that are not used."""

    @property
    def is_geographic(self) -> bool:
        """Whether the coordinates are latitudes and longitudes."""
        return "lat" in self.positions

    def cell(self, row: GridRow, column: str) -> Cell:
        """Return a row's cell in this column, or an empty string if there is none."""
        position = self.positions.get(column, len(row.cells))
        return row.cells[position] if position < len(row.cells) else ""


def match_title(title: Cell) -> tuple[str, int] | None:
    """Return the column that a title stands for and the rank of the match, or None.

    The rank is 0 for the column's own name, 1 for a sure synonym and 2 for a possible one.
    """
    if not isinstance(title, str) or len(title) > 80:
        return None
    return _MEANINGS.get(normalise_word(_UNIT.sub("", title)))


def columns_in(row: GridRow) -> set[str]:
    """Return the columns that the cells of a row would name if it were the header."""
    return {found[0] for cell in row.cells[:1000] if (found := match_title(cell))}


def header_row(grid: Grid) -> GridRow | None:
    """Return the first of the rows that name the most columns, or None if none names two."""
    best = max(grid.rows[:MAX_HEADER_ROWS], key=lambda row: len(columns_in(row)), default=None)
    return best if best and len(columns_in(best)) >= 2 else None


def header_score(grid: Grid) -> int:
    """Return the number of columns that the header names, or 0 if there is no header."""
    return len(columns_in(row)) if (row := header_row(grid)) else 0


def has_required_columns(row: GridRow) -> bool:
    """Return whether the row names the request, the type and a pair of coordinates."""
    found = columns_in(row)
    return {"request", "type"} <= found and ({"x", "y"} <= found or {"lat", "lon"} <= found)


def read_header(grid: Grid, row: GridRow) -> Header:
    """Match the titles in a row to columns. Refuse ambiguous, misspelt and missing ones."""
    matches = defaultdict(list)
    for position, title in enumerate(row.cells):
        if found := match_title(title):
            matches[found[0]].append((found[1], position))
    positions = {}
    for column, candidates in matches.items():
        (rank, position), *others = sorted(candidates)
        positions[column] = position
        if others and others[0][0] == rank and column != "name":
            titles = (quoted(text_of(row.cells[k])) for k in (positions[column], others[0][1]))
            raise grid.error(
                row,
                f"The columns {' and '.join(titles)} could both be {column!r}. "
                "Rename or remove one.",
            )
    unused = ("x", "y") if {"lat", "lon"} <= positions.keys() else ("lat", "lon")
    positions = {column: k for column, k in positions.items() if column not in unused}
    titles_left = (text_of(t) for k, t in enumerate(row.cells) if k not in positions.values())
    header = Header(row, positions, list(filter(None, titles_left)))
    _refuse_misspelt_titles(grid, header)
    _require_columns(grid, header)
    _refuse_other_units(grid, header)
    return header


def _require_columns(grid: Grid, header: Header) -> None:
    missing = [repr(column) for column in ("request", "type") if column not in header.positions]
    if not (header.is_geographic or {"x", "y"} <= header.positions.keys()):
        missing.append("coordinates ('x' and 'y', or 'lat' and 'lon')")
    if missing:
        titles = ", ".join(quoted(text_of(cell)) for cell in header.row.cells[:15] if cell != "")
        raise grid.error(
            header.row, f"There is no column for {' or '.join(missing)}. The header has {titles}."
        )


def _refuse_misspelt_titles(grid: Grid, header: Header) -> None:
    """Refuse a title that looks misspelt. Ignoring it would silently drop a load or a window."""
    absent = [c for c in ("load", "earliest", "latest", "service") if c not in header.positions]
    for title in header.ignored[:1000]:
        word = normalise_word(title[:80])
        starts = [column for column in absent if word.startswith(column)]
        if similar := get_close_matches(word, absent, 1, 0.8) or starts:
            column = similar[0]
            raise grid.error(
                header.row,
                f"Is the column {quoted(title)} meant as {column!r}? Give it that name, "
                f"or add an empty column {column!r} to have it ignored.",
            )
        if word in _WINDOW_TITLES and {"earliest", "latest"} <= set(absent):
            raise grid.error(
                header.row,
                f"The column {quoted(title)} seems to hold both ends of a window. "
                "Split it into 'earliest' and 'latest'.",
            )


def names_another_unit(text: str) -> bool:
    """Return whether the text names a unit of time other than minutes, or of speed other than km/h.

    "h:mm", "24 h" and "km/h" do not count as other units.
    """
    return _OTHER_UNITS.search(re.sub(r"(12|24)\W?h\w*", "", text[:200].casefold())) is not None


def _refuse_other_units(grid: Grid, header: Header) -> None:
    for column in (*_TIMES, "speed"):
        title = text_of(header.cell(header.row, column))
        if (unit := _UNIT.search(title)) and names_another_unit(unit[1]):
            raise grid.error(
                header.row,
                f"The column {quoted(title)} has its own unit, but times are minutes and a speed "
                "is in km/h. Convert it or, if all columns use that unit, remove it from "
                "the title.",
            )


def preview_of(grid: Grid) -> TablePreview:
    """Return the top of a table. If no header is recognised, its first widest row is taken."""
    top = grid.rows[:MAX_HEADER_ROWS]
    row = header_row(grid) or max(top, key=lambda r: len(r.cells), default=GridRow(0, []))
    titles = tuple(text_of(cell)[:80] or f"column {k}" for k, cell in enumerate(row.cells[:200], 1))
    below = [each.cells + [""] * len(titles) for each in top if each.number > row.number][:5]
    rows = tuple(tuple(text_of(cell)[:80] for cell in cells[: len(titles)]) for cells in below)
    return TablePreview(titles, rows, tuple((match_title(t) or [None])[0] for t in titles))
