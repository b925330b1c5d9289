"""Finding the data rows below a header, and checking that their cells line up with its columns."""

from collections import Counter
from itertools import chain

from engine.formats.sizes import require_stops
from engine.formats.tables.column_roles import COORDINATES, SIDES
from engine.formats.tables.columns import Header
from engine.formats.tables.grid import Grid, GridRow, text_of
from engine.formats.tables.row_types import type_of


def data_rows(grid: Grid, header: Header, notes: list[str]) -> list[GridRow]:
    """Return the rows below the header, without comments, ruled lines and repeats of the header.

    Anything that had to be assumed is appended to `notes`.
    """
    below = grid.rows[grid.rows.index(header.row) + 1 :]
    require_stops(len(below) - 1, grid.name)
    rows = [row for row in below if row.cells != header.row.cells and not _is_comment(row, header)]
    if not rows:
        raise grid.error(header.row, "No rows follow the header.")
    if grid.separator is not None:
        _require_aligned(grid, header, rows, notes)
    return rows


def _is_comment(row: GridRow, header: Header) -> bool:
    """Return whether a row is a comment or a ruled line. A location or an order never is."""
    if type_of(header.cell(row, "type")):
        return False
    places = (f"{side}_{role}" for side in SIDES for role in (*COORDINATES, "name"))
    if sum(any(map(str.isalnum, text_of(header.cell(row, role)))) for role in places) > 1:
        return False
    texts = filter(None, map(text_of, row.cells))
    if (first := next(texts, "")).startswith(("#", "```")):
        return first.startswith("# ") or next(texts, None) is None
    return not any(text.strip("-=_:+ ") for text in chain([first], texts))


def _require_aligned(grid: Grid, header: Header, rows: list[GridRow], notes: list[str]) -> None:
    """Refuse rows with too many cells and a last row that is cut off. Note other short rows.

    A stray separator would move every later cell of its row into the next column.
    """
    width = len(header.row.cells)
    [(usual_width, _)] = Counter(len(row.cells) for row in rows).most_common(1)
    titled_width = max(k for k, title in enumerate(header.row.cells, 1) if text_of(title))
    for row in rows:
        overflows = any(map(text_of, row.cells[width:]))
        if overflows or len(row.cells) > max(width, usual_width):
            raise grid.error(
                row,
                f"It has {len(row.cells)} cells, and the header {width}. "
                f"Put a cell that contains {grid.separator!r} in quotation marks.",
            )
    short = [row for row in rows if len(row.cells) < titled_width]
    if short == rows[-1:] and len(rows) > 2 and _last_row_is_cut_off(rows):
        raise grid.error(
            rows[-1],
            f"It has only {len(rows[-1].cells)} of the {titled_width} cells. "
            "Is the file truncated? If not, add the separators of its empty cells.",
        )
    if short:
        more = f", and {len(short) - 1} more are short" if len(short) > 1 else ""
        notes.append(
            f"Row {short[0].number} has only {len(short[0].cells)} of the {titled_width} "
            f"cells{more}. The last columns were taken as empty."
        )


def _last_row_is_cut_off(rows: list[GridRow]) -> bool:
    """Return whether all rows between the first and the last have values past the last's end."""
    *others, last = rows
    return all(any(map(text_of, row.cells[len(last.cells) :])) for row in others[1:])
