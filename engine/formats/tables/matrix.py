"""A table of travel times: square, with or without labels; or a row for each pair of stops."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from engine.errors import InputError
from engine.formats.matrix_text import Matrix
from engine.formats.matrix_units import DISTANCES, LENGTHS, METRES, unit_in_title
from engine.formats.sizes import require_stops
from engine.formats.tables.grid import Cell, Grid, GridRow, text_of, unescape_formula
from engine.formats.tables.numbers import Numbers, is_blank
from engine.formats.tables.times import read_duration
from engine.formats.tables.titles import normalise_word
from engine.formats.tables.units import TIMES
from engine.formats.text import quoted
from engine.problem.instance import Instance
from engine.problem.network import Floats
from engine.problem.numerics import MAX_VALUE

_FROM = re.compile("(from|origin|source)(id|name|index|stop|node|location)?")
_TO = re.compile("(to|destination|target)(id|name|index|stop|node|location)?")
_TIME = re.compile(r"time|duration|dauer|zeit|(?<![a-z])(min|sec|hour)")
_NO_ROAD = ("null", "none", "n/a", "na", "inf", "+inf", "infinity", "∞", "no road", "unreachable")
"""A dash is not among them, because spreadsheets show 0 in that way. Nor is NaN, an error."""
MAX_USUAL_KM = 300
"""If most distances without a unit are larger than this, they are taken to be metres."""


@dataclass(frozen=True)
class TravelTimes:
    """The content of a table of travel times."""

    minutes: Matrix
    """Entry (i, j) is the time from stop i to stop j, or infinity if there is no road."""
    unit: str | None
    """The unit in which plain numbers were read, or None if every cell has its own."""
    is_unit_in_title: bool
    kilometres: Floats | None
    """The distances, if the table has them too. They serve only to check the unit."""
    notes: tuple[str, ...]


def read_times(grid: Grid, instance: Instance, unit: str | None = None) -> TravelTimes:
    """Read the travel times between the locations of an instance.

    Labels in the table are the names or the numbers of the stops. Plain numbers are in the unit
    that a title gives, or else in `unit`, or else in minutes.
    """
    require_stops(len(instance.locations) - 1, instance.name, with_matrix=True)
    return _MatrixReader(grid, instance, unit or "minutes").read()


def _trimmed(cells: list[Cell]) -> list[Cell]:
    """Return the cells without the empty ones at the end."""
    end = len(cells)
    while end and not text_of(cells[end - 1]):
        end -= 1
    return cells[:end]


class _MatrixReader:
    """Reads the rows of a table of travel times in either of its two layouts."""

    def __init__(self, grid: Grid, instance: Instance, unit: str) -> None:
        self._grid = grid
        self._unit = unit
        self._is_unit_in_title = False
        self._has_plain_numbers = False
        self._kilometres: Floats | None = None
        self._notes: list[str] = []
        self._rows = rows = [row._replace(cells=_trimmed(row.cells)) for row in grid.rows]
        title_count = next((k for k, row in enumerate(rows) if len(row.cells) > 1), len(rows))
        for row in rows[:title_count]:
            self._read_title(row, *row.cells)
        del rows[:title_count]
        if not rows:
            raise InputError(f"{grid.name} has no rows of travel times.")
        self._names = [text_of(place.name).casefold() for place in instance.locations]
        self._size = len(self._names)
        sample = (cell for row in rows[:300] for cell in row.cells[:300])
        self._numbers = Numbers(sample, grid.separator)
        self._parsed: dict[Cell, float] = {}

    def read(self) -> TravelTimes:
        """Read the table in the layout that its first row shows."""
        titles = [text_of(cell).casefold() for cell in self._rows[0].cells[:30]]
        tails = [k for k, title in enumerate(titles) if _FROM.fullmatch(normalise_word(title))]
        heads = [k for k, title in enumerate(titles) if _TO.fullmatch(normalise_word(title))]
        # A square table may have stops that are called Origin and Destination.
        is_square = len(titles) != 3 and set(titles) >= set(self._names)
        if tails and heads and len(titles) > 2 and not is_square:
            minutes = self._read_pairs(titles, tails[0], heads[0])
        else:
            minutes = self._read_square()
        unit = self._unit if self._has_plain_numbers else None
        return TravelTimes(minutes, unit, self._is_unit_in_title, self._kilometres, (*self._notes,))

    def _read_title(self, row: GridRow, title: Cell = "") -> None:
        """Take the unit from a title, if it gives one."""
        try:
            unit = unit_in_title(text_of(title))
        except InputError as error:
            raise self._grid.error(row, str(error)) from None
        if unit and self._is_unit_in_title and unit != self._unit:
            raise self._grid.error(row, f"It says {unit}, but an earlier title says {self._unit}.")
        if unit:
            self._unit, self._is_unit_in_title = unit, True

    def _read_square(self) -> Matrix:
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
            self._read_title(top, top.cells[0])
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

    def _read_pairs(self, titles: list[str], tail: int, head: int) -> Matrix:
        """Read a table with a row for each pair, whose stops are in the columns `tail`, `head`."""
        top, *body = self._rows
        others = [k for k in range(len(titles)) if k not in (tail, head)]
        time_column = self._time_column(titles, others)
        self._read_title(top, top.cells[time_column])
        for row in body:
            if not max(tail, head, time_column) < len(row.cells) <= len(top.cells):
                raise self._grid.error(
                    row,
                    "Expected two stops and the travel time between them, in the columns of the "
                    "header. Write null if there is no road.",
                )
        spellings = dict.fromkeys(row.cells[k] for row in body for k in (tail, head))
        # Spellings that differ only in case or spaces are one label, which is shown like the first.
        firsts: dict[str, Cell] = {}
        label_of = {cell: firsts.setdefault(text_of(cell).casefold(), cell) for cell in spellings}
        labels = list(firsts.values())
        if not all(map(self._is_word, labels)):
            labels.sort(key=lambda label: text_of(label).zfill(12))
        label_of_stop = [labels[k] for k in self._positions(labels, top)]
        given: dict[tuple[Cell, Cell], GridRow] = {}
        for row in body:
            pair = label_of[row.cells[tail]], label_of[row.cells[head]]
            if (earlier := given.setdefault(pair, row)) is not row:
                raise self._grid.error(row, f"This pair was already given in row {earlier.number}.")

        def time(i: int, j: int) -> float:
            is_same = label_of_stop[i] == label_of_stop[j]
            if row := given.get((label_of_stop[i], label_of_stop[j])):
                return self._time(row, row.cells[time_column], i, j, is_same)
            if is_same:
                return 0.0
            pair = " to ".join(quoted(text_of(label_of_stop[k])) for k in (i, j))
            raise InputError(
                f"{self._grid.name} has no travel time from {pair}. "
                "List every pair, with null if there is no road."
            )

        for k in others:
            if k != time_column and DISTANCES.search(titles[k]):
                pairs = [[given.get((a, b)) for b in label_of_stop] for a in label_of_stop]
                self._kilometres = self._read_kilometres(pairs, k, titles[k])
                break
        return tuple(tuple(time(i, j) for j in range(self._size)) for i in range(self._size))

    def _time_column(self, titles: list[str], others: list[int]) -> int:
        """Return which of the columns `others` has the travel times, and note those left out."""
        top = self._rows[0]
        if len(others) == 1:
            return others[0]
        shown = {k: quoted(text_of(top.cells[k])) for k in others if titles[k]}
        timed = [k for k in others if _TIME.search(titles[k])]
        if len(timed) != 1:
            listed = ", ".join(shown[k] for k in timed or shown)
            raise self._grid.error(
                top, f"Exactly one column must have a title such as 'time', but there are {listed}."
            )
        used = shown.pop(timed[0])
        self._notes.append(
            f"The column {used} of {self._grid.name} gives both the travel times and the costs. "
            f"Not used: {', '.join(shown.values()) or 'columns without a title'}."
        )
        return timed[0]

    def _read_kilometres(
        self, pairs: list[list[GridRow | None]], column: int, title: str
    ) -> Floats:
        """Return the distances in a column, with 0 for those that cannot be read."""
        lengths = np.zeros((self._size, self._size))
        for i, j in np.ndindex(lengths.shape):
            if (row := pairs[i][j]) and column < len(row.cells):
                with suppress(InputError):
                    lengths[i, j] = self._numbers.read(row.cells[column], "distance")
        are_large = not LENGTHS.search(title) and np.median(lengths) > MAX_USUAL_KM
        return lengths.clip(0, MAX_VALUE) / (1000 if METRES.search(title) or are_large else 1)

    def _is_word(self, cell: Cell) -> bool:
        """Return whether a cell is a name, and not a duration, a blank or a word like "inf"."""
        with suppress(InputError):
            read_duration(cell, "", Numbers([], None))
            return False
        is_value = is_blank(cell) or _is_nan(cell) or _is_no_road(cell)
        return any(map(str.isalpha, text_of(cell))) and not is_value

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
        if is_diagonal and (is_blank(cell) or _is_no_road(cell)):
            return 0.0
        if cell not in self._parsed:  # A large matrix has few different values.
            try:
                self._parsed[cell] = self._minutes(cell, f"travel time from stop {i} to stop {j}")
            except InputError as error:
                raise self._grid.error(row, f"{error} Write null if there is no road.") from None
        return self._parsed[cell]

    def _minutes(self, cell: Cell, what: str) -> float:
        """Read a plain number in the table's unit, or a duration with its own, such as 0:05."""
        if _is_no_road(cell):
            return math.inf
        try:
            value = self._numbers.read(cell, what)
        except InputError:
            value = minutes = read_duration(cell, what, self._numbers)
        else:
            self._has_plain_numbers |= value > 0
            minutes = value if self._unit == "minutes" else value * TIMES[self._unit].size / 60
        if not 0 <= minutes <= MAX_VALUE:
            cause = "cannot be negative" if value < 0 else "must be at most 1e12"
            raise InputError(f"The {what} is {value:g}; it {cause}.")
        return minutes


def _is_no_road(cell: Cell) -> bool:
    return text_of(cell).casefold() in _NO_ROAD


def _number_labels(first: int, size: int) -> list[str]:
    """Return `size` consecutive numbers as text, starting from `first`."""
    return [str(first + k) for k in range(size)]


def _is_nan(cell: Cell) -> bool:
    return text_of(cell).casefold().lstrip("+-") in ("nan", "inf", "infinity")
