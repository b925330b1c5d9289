"""The rows below a header, and whether their cells are still in their columns."""

from collections import Counter
from itertools import chain

from engine.formats.sizes import require_stops
from engine.formats.tables.columns import Header
from engine.formats.tables.grid import Grid, GridRow, text_of
from engine.formats.tables.roles import role_of


def body_of(grid: Grid, header: Header, notes: list[str]) -> list[GridRow]:
    """Without comments, rules and repeats of the header."""
    below = grid.rows[grid.rows.index(header.row) + 1 :]
    require_stops(len(below) - 1, grid.name)
    rows = [row for row in below if row.cells != header.row.cells and not _is_remark(row, header)]
    if not rows:
        raise grid.error(header.row, "No rows follow the header.")
    if grid.separator is not None:
        _require_aligned(grid, header, rows, notes)
    return rows


def _is_remark(row: GridRow, header: Header) -> bool:
    if role_of(header.cell(row, "type")):
        return False
    texts = filter(None, map(text_of, row.cells))
    if (first := next(texts, "")).startswith(("#", "```")):
        return first.startswith("# ") or next(texts, None) is None
    return not any(text.strip("-=_:+ ") for text in chain([first], texts))


def _require_aligned(grid: Grid, header: Header, rows: list[GridRow], notes: list[str]) -> None:
    """A stray separator moves every later cell of its row into the next column."""
    width = len(header.row.cells)
    [(usual, _)] = Counter(len(row.cells) for row in rows).most_common(1)
    titled = max(k for k, title in enumerate(header.row.cells, 1) if text_of(title))
    for row in rows:
        spills = any(map(text_of, row.cells[width:]))
        if spills or len(row.cells) > max(width, usual):
            raise grid.error(
                row,
                f"It has {len(row.cells)} cells, and the header {width}. "
                f"Put a cell that contains {grid.separator!r} in quotation marks.",
            )
    short = [row for row in rows if len(row.cells) < titled]
    if short == rows[-1:] and len(rows) > 2 and _lacks_what_others_have(rows):
        raise grid.error(
            rows[-1],
            f"It has only {len(rows[-1].cells)} of the {titled} cells. Is the file cut short? "
            "If not, add the separators of its empty cells.",
        )
    if short:
        more = f", and {len(short) - 1} more are short" * (len(short) > 1)
        notes.append(
            f"Row {short[0].number} has only {len(short[0].cells)} of the {titled} cells{more}. "
            "The last columns were taken as empty."
        )


def _lacks_what_others_have(rows: list[GridRow]) -> bool:
    *others, last = rows
    return all(any(map(text_of, row.cells[len(last.cells) :])) for row in others[1:])
