"""The layout that the MPDPTW and Li & Lim formats share.

A header gives the fleet. Then comes one row of nine numbers per location, the depot first. The
formats differ in the last two columns, which say what belongs to which request.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from engine.errors import InputError
from engine.formats.locations import header_limits, instance_from_rows, require_size, table_lines
from engine.formats.rows import LineCells, format_rows, is_number, read_row, split_cells
from engine.formats.text import Line
from engine.problem.instance import Instance, Request, VehicleType

_FLEET = ("number of vehicles", "capacity", "speed")
_LOCATION = ("id", "x", "y", "load", "earliest time", "latest time", "service time")
_WIDTH = len(_LOCATION) + 2


@dataclass(frozen=True)
class StopTable:
    """The header and the rows of a file. `rows[i]` describes stop i."""

    header: LineCells
    rows: tuple[LineCells, ...]

    def instance(self, name: str, requests: Iterable[Request]) -> Instance:
        """Build the instance from this table and the requests that its format defines."""
        return instance_from_rows(name, self.rows, requests, self._vehicles())

    def _vehicles(self) -> VehicleType:
        count = self.header.integer("number of vehicles")
        capacity = self.header.number("capacity")
        if "speed" in self.header.cells and self.header.number("speed") not in (0, 1):
            # Ten published files say 0 and mean 1. Any other speed would change the problem.
            raise self.header.line.error(
                f"The speed is {self.header.cells['speed']}, but travel time must equal distance. "
                "Set it to 1, and scale the coordinates instead."
            )
        try:
            return VehicleType(count, capacity)
        except InputError as error:
            raise self.header.line.error(str(error)) from None


@dataclass(frozen=True)
class TableOutline:
    """The properties of a table from which its format is recognised."""

    header_width: int
    depot_marks: tuple[float, ...]
    """The last two values of the depot's row, or nothing if that row is malformed."""


def table_outline(lines: Sequence[Line]) -> TableOutline | None:
    """Return the outline of the table, or None if the lines do not have this layout."""
    start = [split_cells(line) for line in table_lines(lines, 6)]
    if len(start) < 2 or len(start[0]) > len(_FLEET) or _WIDTH not in map(len, start):
        return None
    header, depot = start[:2]
    well_formed = len(depot) == _WIDTH and all(map(is_number, depot[-2:]))
    return TableOutline(len(header), tuple(map(float, depot[-2:])) if well_formed else ())


def read_table(lines: Sequence[Line], last_columns: tuple[str, str]) -> StopTable:
    """Read the header and the rows.

    `last_columns` names the two columns in which formats differ.
    """
    header, *body = table_lines(lines)
    require_size(body)
    return StopTable(
        read_row(header, _FLEET if len(split_cells(header)) > 2 else _FLEET[:2]),
        tuple(read_row(line, (*_LOCATION, *last_columns)) for line in body),
    )


def format_table(
    instance: Instance,
    last_cells: Mapping[int, tuple[int, int]],
    separator: str,
    header_end: Sequence[int] = (),
) -> str:
    """Return the text of the table.

    `last_cells` gives the last two values of each stop's row. `header_end` is written after the
    fleet size and the capacity.
    """
    rows = [[*header_limits(instance), *header_end]]
    for stop, location in enumerate(instance.locations):
        times = (location.earliest, location.latest, location.service)
        rows.append([stop, location.x, location.y, location.load, *times, *last_cells[stop]])
    return format_rows(rows, separator)
