"""The layout that the MPDPTW and Li & Lim formats share.

A header gives the fleet. Then comes one row of nine numbers per location, the depot first. The
formats differ in the last two columns, which say what belongs to which request.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from engine.errors import InputError
from engine.formats.locations import binding_limits, require_size, table_lines, traced_instance
from engine.formats.rows import Row, format_rows, is_number, read_row, split_cells
from engine.formats.text import Line
from engine.problem.instance import Instance, Request, VehicleType

_FLEET = ("number of vehicles", "capacity", "speed")
_LOCATION = ("id", "x", "y", "load", "earliest time", "latest time", "service time")
_WIDTH = len(_LOCATION) + 2


@dataclass(frozen=True)
class StopTable:
    """`rows[i]` describes stop i."""

    header: Row
    rows: tuple[Row, ...]

    def instance(self, name: str, requests: Iterable[Request]) -> Instance:
        return traced_instance(name, self.rows, requests, self._vehicles())

    def _vehicles(self) -> VehicleType:
        count, capacity = self.header.integer("number of vehicles"), self.header.number("capacity")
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
class Outline:
    """Enough of a table to tell its format."""

    header_width: int
    depot_marks: tuple[float, ...]
    """The last two values of the first row; empty if that row is malformed."""


def outline(lines: Sequence[Line]) -> Outline | None:
    """None if the lines are no such table."""
    start = [split_cells(line) for line in table_lines(lines, 6)]
    if len(start) < 2 or len(start[0]) > len(_FLEET) or _WIDTH not in map(len, start):
        return None
    header, depot = start[:2]
    well_formed = len(depot) == _WIDTH and all(map(is_number, depot[-2:]))
    return Outline(len(header), tuple(map(float, depot[-2:])) if well_formed else ())


def read_table(lines: Sequence[Line], last_columns: tuple[str, str]) -> StopTable:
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
    rows = [[*binding_limits(instance), *header_end]]
    for stop, place in enumerate(instance.locations):
        times = (place.earliest, place.latest, place.service)
        rows.append([stop, place.x, place.y, place.load, *times, *last_cells[stop]])
    return format_rows(rows, separator)
