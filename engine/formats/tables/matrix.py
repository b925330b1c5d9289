"""A table of travel times: square, with or without labels; or a row for each pair of stops."""

import re
from collections.abc import Sequence
from contextlib import suppress

from engine.errors import InputError
from engine.formats.matrix_text import Matrix
from engine.formats.sizes import require_stops
from engine.formats.tables.columns import names_another_unit, normalise_word
from engine.formats.tables.grid import Cell, Grid, GridRow, text_of, unescape_formula
from engine.formats.tables.numbers import Numbers, is_blank
from engine.formats.tables.times import read_duration
from engine.formats.text import quoted
from engine.problem.instance import Instance
from engine.problem.numerics import MAX_VALUE

_FROM = ("from", "origin", "source", "fromid")
_TO = ("to", "destination", "target", "toid")
_DISTANCE_WORDS = re.compile(r"(?<![a-z])(distance|km|kilomet\w+|met[er]{2}s|miles)(?![a-z])")


def read_times(grid: Grid, instance: Instance) -> Matrix:
    """Return the matrix whose entry (i, j) is the travel time from stop i to stop j.

    Labels in the table are the names or the numbers of the stops.
    """
    require_stops(len(instance.locations) - 1, instance.name, with_matrix=True)
    rows = [row._replace(cells=_trimmed(row.cells)) for row in grid.rows]
    while rows and len(rows[0].cells) <= 1 < len(rows):  # A title.
        title_row = rows.pop(0)
        _require_minutes(grid, title_row, *title_row.cells)
    if not rows:
        raise InputError(f"{grid.name} is empty.")
    times = _MatrixReader(grid, instance, rows)
    titles = [normalise_word(text_of(cell)) for cell in rows[0].cells]
    if len(titles) == 3 and set(titles) & set(_FROM) and set(titles) & set(_TO):
        return times.read_pairs(titles)
    return times.read_square()


def _require_minutes(grid: Grid, row: GridRow, title: Cell = "") -> None:
    """Refuse a title that names a distance, or a unit of time other than minutes."""
    text = text_of(title).casefold()
    if "min" not in text and (names_another_unit(text) or _DISTANCE_WORDS.search(text)):
        raise grid.error(
            row,
            f"It says {quoted(text_of(title))}, but travel times must be in minutes. "
            "Convert them or, to use them as they are, remove the unit from the title.",
        )


def _trimmed(cells: list[Cell]) -> list[Cell]:
    """Return the cells without the empty ones at the end."""
    end = len(cells)
    while end and not text_of(cells[end - 1]):
        end -= 1
    return cells[:end]


class _MatrixReader:
    """Reads the rows of a table of travel times in either of its two layouts."""

    def __init__(self, grid: Grid, instance: Instance, rows: list[GridRow]) -> None:
        self._grid = grid
        self._rows = rows
        self._names = [text_of(place.name).casefold() for place in instance.locations]
        self._size = len(self._names)
        sample = (cell for row in rows[:300] for cell in row.cells[:300])
        self._numbers = Numbers(sample, grid.separator)
        self._parsed: dict[Cell, float] = {}

    def read_square(self) -> Matrix:
        """Read a square table, which may have labels along its top, its side, both or neither."""
        top, *rest = self._rows
        size = self._size
        has_top_labels = self._is_label_row(top)
        body = rest if has_top_labels else self._rows
        width = max((len(row.cells) for row in body), default=0)
        side = [row.cells[0] for row in body]
        is_wider = width == len(body) + 1 and (has_top_labels or len(body) == size)
        has_side_labels = is_wider or any(map(self._is_word, side[:3]))
        first_column = 1 if has_side_labels else 0
        if width - first_column != len(body) or (
            len(body) != size and not (has_top_labels or has_side_labels)
        ):
            raise InputError(
                f"{self._grid.name} has {len(body)} rows of {width - first_column} travel times, "
                f"but the instance has {size} locations, with its depot."
            )
        column_labels = top.cells[-len(body) :] if has_top_labels else None
        if has_top_labels and has_side_labels and len(top.cells) > len(body):
            _require_minutes(self._grid, top, top.cells[0])
        row_labels = side if has_side_labels else None
        if column_labels is not None and len(column_labels) != len(body):
            raise self._grid.error(
                top, f"It has {len(column_labels)} labels for {len(body)} columns."
            )
        columns = self._positions(column_labels or row_labels, top)
        row_positions = self._positions(row_labels or column_labels, top)
        matrix = []
        for i, row in enumerate(body[line] for line in row_positions):
            cells = [*row.cells[first_column:], *[""] * width]
            times = (
                self._time(row, cells[k], i, j, k == columns[i]) for j, k in enumerate(columns)
            )
            matrix.append(tuple(times))
        return tuple(matrix)

    def read_pairs(self, titles: list[str]) -> Matrix:
        """Read a table whose three columns are the origin, the destination and the travel time."""
        top, *body = self._rows
        tail = next(k for k, title in enumerate(titles) if title in _FROM)
        head = next(k for k, title in enumerate(titles) if title in _TO)
        time_column = 3 - tail - head  # The one of the columns 0, 1 and 2 that is left.
        _require_minutes(self._grid, top, top.cells[time_column])
        for row in body:
            if len(row.cells) != 3:
                raise self._grid.error(row, "Expected two stops and the travel time between them.")
        labels = list(dict.fromkeys(row.cells[k] for row in body for k in (tail, head)))
        if not all(map(self._is_word, labels)):
            labels.sort(key=lambda label: text_of(label).zfill(12))
        label_of_stop = [labels[k] for k in self._positions(labels, top)]
        given: dict[tuple[Cell, Cell], GridRow] = {}
        for row in body:
            if (earlier := given.setdefault((row.cells[tail], row.cells[head]), row)) is not row:
                raise self._grid.error(row, f"This pair was already given in row {earlier.number}.")

        def time(i: int, j: int) -> float:
            if row := given.get((label_of_stop[i], label_of_stop[j])):
                return self._time(row, row.cells[time_column], i, j, False)
            if label_of_stop[i] == label_of_stop[j]:
                return 0.0
            pair = " to ".join(quoted(text_of(label_of_stop[k])) for k in (i, j))
            raise InputError(f"{self._grid.name} has no travel time from {pair}.")

        return tuple(tuple(time(i, j) for j in range(self._size)) for i in range(self._size))

    def _is_word(self, cell: Cell) -> bool:
        """Return whether a cell is a name, and not a duration, a blank or a word like "inf"."""
        with suppress(InputError):
            read_duration(cell, "", Numbers([], None))
            return False
        return any(map(str.isalpha, text_of(cell))) and not is_blank(cell) and not _is_nan(cell)

    def _is_label_row(self, top: GridRow) -> bool:
        """Return whether the first row holds labels.

        Counting rows is not enough, as a matrix for one location too many has an extra row too.
        """
        last = [text_of(cell) for cell in top.cells[-(len(self._rows) - 1) :]]
        is_numbered = any(
            sorted(last, key=lambda t: t.zfill(12)) == _number_labels(k, len(last)) for k in (0, 1)
        )
        is_named = {text.casefold() for text in last} >= set(self._names)
        is_extra = len(self._rows) == self._size + 1 and (is_numbered or is_named)
        corner = top.cells[0]
        next_row = self._rows[1] if len(self._rows) > 1 else self._rows[0]
        second = next_row.cells[1] if len(next_row.cells) > 1 else ""
        is_mirrored = last == [text_of(row.cells[0]) for row in self._rows[1:]]
        if is_blank(corner) and not is_blank(second) and is_numbered and is_mirrored:
            return True
        return is_extra or sum(map(self._is_word, top.cells[1:])) > len(top.cells[1:]) / 2

    def _positions(self, labels: Sequence[Cell] | None, top: GridRow) -> list[int]:
        """Return the position of each stop among the labels.

        Stops with the same name share a label.
        """
        if labels is None:
            return list(range(self._size))
        texts = [unescape_formula(text_of(label)).casefold() for label in labels]
        position_of = {text: position for position, text in enumerate(texts)}
        if texts == self._names:
            return list(range(self._size))
        for keys in (self._names, _number_labels(0, self._size), _number_labels(1, self._size)):
            fits = keys is self._names or len(texts) == self._size
            if fits and len(position_of) == len(texts) and all(key in position_of for key in keys):
                return [position_of[key] for key in keys]
        lacking = next((k for k, name in enumerate(self._names) if name not in position_of), None)
        if len(position_of) < len(texts) or lacking is None:
            raise self._grid.error(top, "A label is there twice, so its stop is ambiguous.")
        raise self._grid.error(
            top,
            f"No label stands for stop {lacking} ({quoted(self._names[lacking] or 'no name')}). "
            f"Use the names of the stops, or the numbers 0 to {self._size - 1}.",
        )

    def _time(self, row: GridRow, cell: Cell, i: int, j: int, is_diagonal: bool) -> float:
        """Read the travel time from stop i to stop j. A blank on the diagonal means 0."""
        if cell not in self._parsed:  # A large matrix has few different values.
            if is_diagonal and is_blank(cell):
                return 0.0
            what = f"travel time from stop {i} to stop {j}"
            try:
                value = read_duration(cell, what, self._numbers)
            except InputError as error:
                raise self._grid.error(row, str(error)) from None
            if not 0 <= value <= MAX_VALUE:
                cause = "cannot be negative" if value < 0 else "must be at most 1e12"
                raise self._grid.error(row, f"The {what} is {value:g}; it {cause}.")
            self._parsed[cell] = value
        return self._parsed[cell]


def _number_labels(first: int, size: int) -> list[str]:
    """Return `size` consecutive numbers as text, starting from `first`."""
    return [str(first + k) for k in range(size)]


def _is_nan(cell: Cell) -> bool:
    return text_of(cell).casefold().lstrip("+-") in ("nan", "inf", "infinity")
