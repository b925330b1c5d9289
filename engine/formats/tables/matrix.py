"""A table of travel times: square, with or without labels; or a row for each pair of stops."""

import re
from collections.abc import Sequence
from contextlib import suppress

from engine.errors import InputError
from engine.formats.matrix_text import Matrix
from engine.formats.sizes import require_stops
from engine.formats.tables.columns import names_another_unit, plain_word
from engine.formats.tables.grid import Cell, Grid, GridRow, rearmed, text_of
from engine.formats.tables.numbers import Numbers, is_blank
from engine.formats.tables.times import duration
from engine.formats.text import quoted
from engine.problem.amounts import LARGEST_VALUE
from engine.problem.instance import Instance

_FROM, _TO = ("from", "origin", "source", "fromid"), ("to", "destination", "target", "toid")
_LENGTH = re.compile(r"(?<![a-z])(distance|km|kilomet\w+|met[er]{2}s|miles)(?![a-z])")


def read_times(grid: Grid, instance: Instance) -> Matrix:
    """Row i and column j is from stop i to stop j. Labels are the stops' names or numbers."""
    require_stops(len(instance.locations) - 1, instance.name, with_matrix=True)
    rows = [row._replace(cells=_trimmed(row.cells)) for row in grid.rows]
    while rows and len(rows[0].cells) <= 1 < len(rows):  # A title.
        _require_minutes(grid, rows[0], *rows.pop(0).cells)
    if not rows:
        raise InputError(f"{grid.name} is empty.")
    times = _Times(grid, instance, rows)
    titles = [plain_word(text_of(cell)) for cell in rows[0].cells]
    if len(titles) == 3 and set(titles) & set(_FROM) and set(titles) & set(_TO):
        return times.by_pairs(titles)
    return times.square()


def _require_minutes(grid: Grid, row: GridRow, title: Cell = "") -> None:
    text = text_of(title).casefold()
    if "min" not in text and (names_another_unit(text) or _LENGTH.search(text)):
        raise grid.error(
            row,
            f"It says {quoted(text_of(title))}, but travel times must be in minutes. "
            "Convert them or, to use them as they are, take the unit off the title.",
        )


def _trimmed(cells: list[Cell]) -> list[Cell]:
    end = len(cells)
    while end and not text_of(cells[end - 1]):
        end -= 1
    return cells[:end]


class _Times:
    def __init__(self, grid: Grid, instance: Instance, rows: list[GridRow]) -> None:
        self._grid, self._rows = grid, rows
        self._names = [text_of(place.name).casefold() for place in instance.locations]
        self._size = len(self._names)
        sample = (cell for row in rows[:300] for cell in row.cells[:300])
        self._numbers = Numbers(sample, grid.separator)
        self._known: dict[Cell, float] = {}

    def square(self) -> Matrix:
        (top, *rest), size = self._rows, self._size
        has_top = self._is_labels(top)
        body = rest if has_top else self._rows
        width = max((len(row.cells) for row in body), default=0)
        side = [row.cells[0] for row in body]
        is_wider = width == len(body) + 1 and (has_top or len(body) == size)
        has_side = is_wider or any(map(self._is_word, side[:3]))
        if width - has_side != len(body) or (len(body) != size and not (has_top or has_side)):
            raise InputError(
                f"{self._grid.name} has {len(body)} rows of {width - has_side} travel times, "
                f"but the instance has {size} locations, with its depot."
            )
        across = top.cells[-len(body) :] if has_top else None
        if has_top and has_side and len(top.cells) > len(body):
            _require_minutes(self._grid, top, top.cells[0])
        down = side if has_side else None
        if across is not None and len(across) != len(body):
            raise self._grid.error(top, f"It has {len(across)} labels for {len(body)} columns.")
        columns, lines = (self._positions(a or b, top) for a, b in ((across, down), (down, across)))
        matrix = []
        for i, row in enumerate(body[line] for line in lines):
            cells = [*row.cells[has_side:], *[""] * width]
            times = (
                self._time(row, cells[k], i, j, k == columns[i]) for j, k in enumerate(columns)
            )
            matrix.append(tuple(times))
        return tuple(matrix)

    def by_pairs(self, titles: list[str]) -> Matrix:
        top, *body = self._rows
        tail, head = (next(k for k, t in enumerate(titles) if t in side) for side in (_FROM, _TO))
        _require_minutes(self._grid, top, top.cells[value := 3 - tail - head])
        for row in body:
            if len(row.cells) != 3:
                raise self._grid.error(row, "Expected two stops and the travel time between them.")
        labels = list(dict.fromkeys(row.cells[k] for row in body for k in (tail, head)))
        if not all(map(self._is_word, labels)):
            labels.sort(key=lambda label: text_of(label).zfill(12))
        of_stop = [labels[k] for k in self._positions(labels, top)]
        given: dict[tuple[Cell, Cell], GridRow] = {}
        for row in body:
            if (earlier := given.setdefault((row.cells[tail], row.cells[head]), row)) is not row:
                raise self._grid.error(row, f"This pair was already given in row {earlier.number}.")

        def time(i: int, j: int) -> float:
            if row := given.get((of_stop[i], of_stop[j])):
                return self._time(row, row.cells[value], i, j, False)
            if of_stop[i] == of_stop[j]:
                return 0.0
            pair = " to ".join(quoted(text_of(of_stop[k])) for k in (i, j))
            raise InputError(f"{self._grid.name} has no travel time from {pair}.")

        return tuple(tuple(time(i, j) for j in range(self._size)) for i in range(self._size))

    def _is_word(self, cell: Cell) -> bool:
        with suppress(InputError):
            duration(cell, "", Numbers([], None))
            return False
        return any(map(str.isalpha, text_of(cell))) and not is_blank(cell) and not _is_nan(cell)

    def _is_labels(self, top: GridRow) -> bool:
        """A matrix for one location too many also has a row too many, but not of labels."""
        last = [text_of(cell) for cell in top.cells[-(len(self._rows) - 1) :]]
        is_counted = any(
            sorted(last, key=lambda t: t.zfill(12)) == _count(k, len(last)) for k in (0, 1)
        )
        is_named = {text.casefold() for text in last} >= set(self._names)
        is_extra = len(self._rows) == self._size + 1 and (is_counted or is_named)
        corner, second = top.cells[0], [*self._rows[min(1, len(self._rows) - 1)].cells, "", ""][1]
        is_mirrored = last == [text_of(row.cells[0]) for row in self._rows[1:]]
        if is_blank(corner) and not is_blank(second) and is_counted and is_mirrored:
            return True
        return is_extra or sum(map(self._is_word, top.cells[1:])) > len(top.cells[1:]) / 2

    def _positions(self, labels: Sequence[Cell] | None, top: GridRow) -> list[int]:
        """Of each stop among the labels. Stops that have one name share a label."""
        if labels is None:
            return list(range(self._size))
        texts = [rearmed(text_of(label)).casefold() for label in labels]
        where = {text: position for position, text in enumerate(texts)}
        if texts == self._names:
            return list(range(self._size))
        for keys in (self._names, _count(0, self._size), _count(1, self._size)):
            fits = keys is self._names or len(texts) == self._size
            if fits and len(where) == len(texts) and all(key in where for key in keys):
                return [where[key] for key in keys]
        lacking = next((k for k, name in enumerate(self._names) if name not in where), None)
        if len(where) < len(texts) or lacking is None:
            raise self._grid.error(top, "A label is there twice, so its stop is in doubt.")
        raise self._grid.error(
            top,
            f"No label stands for stop {lacking} ({quoted(self._names[lacking] or 'no name')}). "
            f"Use the names of the stops, or the numbers 0 to {self._size - 1}.",
        )

    def _time(self, row: GridRow, cell: Cell, i: int, j: int, is_diagonal: bool) -> float:
        if cell not in self._known:  # A large matrix has few different values.
            if is_diagonal and is_blank(cell):
                return 0.0
            what = f"travel time from stop {i} to stop {j}"
            try:
                value = duration(cell, what, self._numbers)
            except InputError as error:
                raise self._grid.error(row, str(error)) from None
            if not 0 <= value <= LARGEST_VALUE:
                cause = "cannot be negative" if value < 0 else "must be at most 1e12"
                raise self._grid.error(row, f"The {what} is {value:g}; it {cause}.")
            self._known[cell] = value
        return self._known[cell]


def _count(first: int, size: int) -> list[str]:
    return [str(first + k) for k in range(size)]


def _is_nan(cell: Cell) -> bool:
    return text_of(cell).casefold().lstrip("+-") in ("nan", "inf", "infinity")
