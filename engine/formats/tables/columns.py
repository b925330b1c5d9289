"""Finding the header of a table, and the role of each of its columns."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from engine.formats.tables.column_roles import COORDINATES, FLEET_COLUMNS, IGNORE, ROLES, SIDES
from engine.formats.tables.grid import Cell, Grid, GridRow, text_of
from engine.formats.tables.row_types import type_of
from engine.formats.tables.table_error import TableError, TablePreview
from engine.formats.tables.titles import (
    MAX_TITLE_LENGTH,
    WEAKEST,
    match_title,
    normalise_word,
    split_side,
)
from engine.formats.text import quoted

Choices = Sequence[tuple[str, str]]
"""The pairs of a role and a title that the user gave."""

MAX_HEADER_ROWS = 30
"""The header is searched for in this many rows at the top of a table."""
MAX_COLUMNS = 1000
"""Only this many columns of a row are examined in the search for the header."""
NAME_COLUMNS = "Say what each column holds with --column ROLE=TITLE."
PREVIEW_ROWS = 5
PREVIEW_COLUMNS = 200
_PAIRS = (("lat", "lon"), ("x", "y"))
_SIDED_COORDINATES = {f"{side}_{axis}" for side in SIDES for axis in COORDINATES}
# Without a side in the title, only these say which end of an order a time is for.
_IMPLIED_SIDES = {"earliest": ("pickup", ("ready",)), "latest": ("delivery", ("due", "deadline"))}


@dataclass(frozen=True)
class Header:
    """The header row of a table, and the position of the column that has each role."""

    row: GridRow
    positions: dict[str, int]
    dismissed: frozenset[int] = frozenset()
    """The positions of the columns that the user wants ignored."""
    ties: tuple[tuple[str, int], ...] = ()
    """Each role that a second column fits equally well, with the position of that column."""

    @property
    def lists_orders(self) -> bool:
        """Whether a row is an order with its two ends, and not a single location."""
        return any(split_side(role)[0] for role in self.positions)

    @property
    def axes(self) -> tuple[str, ...]:
        """("lat", "lon") or ("x", "y"), or nothing if the table has no coordinates."""
        roles = {split_side(role)[1] for role in self.positions}
        return next((pair for pair in _PAIRS if roles & set(pair)), ())

    def cell(self, row: GridRow, role: str) -> Cell:
        """Return a row's cell in the column with this role, or an empty string if there is none."""
        return row.cell(self.positions[role]) if role in self.positions else ""

    def title(self, position: int) -> str:
        """Return the title of a column, or its position if it has none."""
        return text_of(self.row.cell(position)) or f"column {position + 1}"

    def option(self, role: str, position: int) -> str:
        """Return the option that gives a column a role, in a form that is safe in any shell."""
        title = self.title(position)
        is_safe = re.fullmatch(r"[\w ()\[\]/.:#-]{1,40}", title)
        if not is_safe or _positions_of(title, self.row) != [position]:
            title = f"column {position + 1}"
        value = f"{role}={title}"
        return f"--column {value}" if re.fullmatch(r"[\w=.-]+", value) else f'--column "{value}"'


def roles_in(row: GridRow, choices: Choices = ()) -> set[str]:
    """Return the roles that the cells of a row would name if it were the header."""
    cells = row.cells[:MAX_COLUMNS]
    roles = {found.role for cell in cells if (found := match_title(cell))}
    if choices:
        titles = {_key(cell) for cell in cells}
        roles |= {role for role, title in choices if _key(title) in titles}
    return roles


def header_row(grid: Grid, choices: Choices = ()) -> GridRow | None:
    """Return the first of the rows that name the most roles, or None if none names two.

    If the user names columns only by their positions, the header is the first of the widest rows.
    """
    top = grid.rows[:MAX_HEADER_ROWS]
    best = max(top, key=lambda row: len(roles_in(row, choices)), default=None)
    if best and len(roles_in(best, choices)) >= 2:
        return best
    widest = _widest_row(grid)
    return widest if choices and len(widest.cells) > 1 else None


def header_score(grid: Grid, choices: Choices = ()) -> float:
    """Rate how much a grid looks like a table: 0 without a header, and more for each role."""
    row = header_row(grid, choices)
    return len(roles_in(row, choices)) + 1 - 1 / len(row.cells) if row else 0


def lists_orders(grid: Grid, choices: Choices = ()) -> bool:
    """Return whether the header has coordinates for an end of an order."""
    return len(_header_roles(grid, choices) & _SIDED_COORDINATES) >= 2


def names_fleet(grid: Grid) -> bool:
    """Return whether a table has a title such as "Capacity" near its top."""
    roles = {role for row in grid.rows[:MAX_HEADER_ROWS] for role in roles_in(row)}
    has_numbers = any(
        isinstance(c, float) for row in grid.rows[:MAX_HEADER_ROWS] for c in row.cells
    )
    return has_numbers and bool(roles & set(FLEET_COLUMNS))


def has_required_columns(grid: Grid, choices: Choices = ()) -> bool:
    """Return whether the header has the coordinates of orders, or of requests and their types."""
    found = _header_roles(grid, choices)
    lists_stops = {"request", "type"} <= found and any(set(pair) <= found for pair in _PAIRS)
    return lists_stops or lists_orders(grid, choices)


def guess_header(grid: Grid, row: GridRow, choices: Choices = ()) -> Header:
    """Give the columns the roles that the user chose, and guess the others. Nothing is refused."""
    chosen = [(role, k) for role, title in choices for k in _positions_of(title, row)[:1]]
    given = {role: k for role, k in chosen if role in ROLES and role != IGNORE}
    taken = {k for _, k in chosen}
    sample = _rows_below(grid, row, MAX_HEADER_ROWS)
    candidates = defaultdict(list)
    for k, title in enumerate(row.cells):
        if k not in taken and (found := match_title(title)) and found.role not in given:
            is_time = found.rank == WEAKEST and any(
                re.match(r"\d+:", text_of(r.cell(k))) for r in sample
            )
            if not is_time:  # A column called "Pickup" may hold the place or the time.
                candidates[found.role].append((found.rank, k))
    positions = {role: min(each)[1] for role, each in candidates.items()} | given
    if "type" not in positions:
        free = set(range(min(len(row.cells), MAX_COLUMNS))) - taken - set(positions.values())
        if len(typed := [k for k in free if _holds_types(sample, k)]) == 1:
            positions["type"] = typed[0]
    positions = _of_one_layout(positions, row) | given
    ties = [
        (role, k)
        for role, each in candidates.items()
        for rank, k in sorted(each)[1:2]
        if rank == min(each)[0] and role in positions and split_side(role)[1] != "name"
    ]
    return Header(row, positions, frozenset(k for role, k in chosen if role == IGNORE), (*ties,))


def read_header(grid: Grid, choices: Choices = ()) -> Header:
    """Find the header and the roles. Refuse a choice that does not fit, and ambiguous columns."""
    if (row := header_row(grid, choices)) is None:
        raise TableError(
            f"{grid.name} has no header with the columns request, type and the coordinates.",
            NAME_COLUMNS,
        )
    _require_valid(grid, row, choices)
    header = guess_header(grid, row, choices)
    for role, position in header.positions.items():
        is_number = re.fullmatch(r"[-+]?[\d.,]+", text_of(row.cell(position)))
        if is_number and split_side(role)[1] in COORDINATES:
            raise grid.error(row, "This row holds values. Add a row of titles above the values.")
    for role, other in header.ties:
        first = header.positions[role]
        raise grid.refusal(
            row,
            f"The columns {quoted(header.title(first))} and {quoted(header.title(other))} "
            f"could both be {role!r}.",
            f"Leave one out, as with {header.option(IGNORE, other)}.",
        )
    return header


def missing_column(grid: Grid, header: Header, what: str, advice: str) -> TableError:
    """Return the refusal of a table that lacks a column."""
    titles = ", ".join(quoted(text_of(cell)) for cell in header.row.cells[:15] if cell != "")
    return grid.refusal(
        header.row, f"There is no column for {what}. The header has {titles}.", advice
    )


def preview_of(grid: Grid, choices: Choices = ()) -> TablePreview:
    """Return the top of a table. If no header is recognised, the first widest row is taken."""
    row = header_row(grid, choices) or _widest_row(grid)
    header = guess_header(grid, row, choices)
    below = _rows_below(grid, row, PREVIEW_ROWS)
    columns = range(min(PREVIEW_COLUMNS, max(len(each.cells) for each in (row, *below))))
    counts = Counter(map(header.title, columns))
    titles = (
        title if counts[title] == 1 and len(title) <= MAX_TITLE_LENGTH else f"column {k + 1}"
        for k, title in enumerate(map(header.title, columns))
    )
    roles = dict.fromkeys(header.dismissed, IGNORE) | {k: r for r, k in header.positions.items()}
    return TablePreview(
        tuple(titles),
        tuple(tuple(text_of(r.cell(k))[:MAX_TITLE_LENGTH] for k in columns) for r in below),
        tuple(map(roles.get, columns)),
    )


def _header_roles(grid: Grid, choices: Choices) -> set[str]:
    return roles_in(row, choices) if (row := header_row(grid, choices)) else set()


def _key(title: Cell) -> str:
    text = text_of(title)[: 2 * MAX_TITLE_LENGTH]
    return normalise_word(text) or text


def _positions_of(title: str, row: GridRow) -> list[int]:
    """Return the columns with this title, spelt exactly or else loosely, or with this position."""
    for spelling in (text_of, _key):
        wanted = spelling(title)
        if found := [k for k, cell in enumerate(row.cells) if spelling(cell) == wanted]:
            return found
    numbered = re.fullmatch(r"column([1-9][0-9]{0,5})", _key(title))
    return [int(numbered[1]) - 1] if numbered else []


def _widest_row(grid: Grid) -> GridRow:
    """Return the first row that has about as many filled cells as any at the top of the table."""
    top = grid.rows[:MAX_HEADER_ROWS]
    filled = [sum(cell != "" for cell in row.cells) for row in top]
    wide = (row for row, count in zip(top, filled, strict=True) if count > 0.6 * max(filled))
    return next(wide, GridRow(0, []))


def _rows_below(grid: Grid, row: GridRow, count: int) -> list[GridRow]:
    return [each for each in grid.rows[: MAX_HEADER_ROWS + count] if each.number > row.number][
        :count
    ]


def _holds_types(rows: Iterable[GridRow], position: int) -> bool:
    """Return whether most cells of a column are words such as "pickup", of two or more types."""
    types = [type_of(row.cell(position)) for row in rows]
    return len(set(types) - {None}) > 1 and types.count(None) < len(types) / 3


def _of_one_layout(positions: dict[str, int], row: GridRow) -> dict[str, int]:
    """Keep the roles of either a table of orders or a table of locations, with one pair of axes."""
    roles = positions.keys()
    if roles & set(COORDINATES):
        lists_orders = "type" not in roles and len(roles & _SIDED_COORDINATES) >= 2
    else:
        has_both_names = {"pickup_name", "delivery_name"} <= roles
        lists_orders = bool(roles & _SIDED_COORDINATES) or has_both_names
    if lists_orders:
        kept = {role: k for role, k in positions.items() if role not in ("type", *COORDINATES)}
        if {split_side(role)[0] for role in roles} >= set(SIDES):
            for role, (side, starts) in _IMPLIED_SIDES.items():
                if role in roles and _key(row.cell(kept.pop(role))).startswith(starts):
                    kept.setdefault(f"{side}_{role}", positions[role])
            if "service" in roles and _key(row.cell(kept["service"])).startswith("duration"):
                del kept["service"]  # The duration of an order may be that of its trip.
    else:
        kept = {role: k for role, k in positions.items() if not split_side(role)[0]}
    axes = {split_side(role)[1] for role in kept}
    unused = next((other for pair, other in (_PAIRS, _PAIRS[::-1]) if set(pair) <= axes), ())
    return {role: k for role, k in kept.items() if split_side(role)[1] not in unused}


def _require_valid(grid: Grid, row: GridRow, choices: Choices) -> None:
    """Refuse an unknown role, an unknown or repeated title, and choices that contradict others."""
    columns: dict[str, set[int]] = defaultdict(set)
    width = max(len(each.cells) for each in grid.rows)
    for role, title in choices:
        if role not in ROLES:
            raise TableError(
                f"There is no role {quoted(role)} for a column.",
                f"With --column, choose from {', '.join(ROLES)}.",
            )
        found = [k for k in _positions_of(title, row) if k < width]
        if not found:
            raise missing_column(
                grid, Header(row, {}), quoted(title), "Give --column one of these titles."
            )
        if len(found) > 1:
            raise grid.refusal(
                row,
                f"There are {len(found)} columns with the title {quoted(title)}.",
                f'Name one by its position, as in --column "{role}=column {found[-1] + 1}".',
            )
        columns[role].add(found[0])
    ignored = columns.pop(IGNORE, set())
    for role, positions in columns.items():
        if len(positions) > 1:
            raise TableError(f"Two columns were given the role {role!r}.", "Keep one --column.")
        if positions & ignored:
            raise TableError(f"The column for {role!r} is also ignored.", "Keep one --column.")
