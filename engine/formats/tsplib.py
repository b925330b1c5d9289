"""VRPLIB and LKH-3 files, in the style of TSPLIB: `KEY : value` lines, then named sections.

Ids count from 1, and node 1 is the depot. So the node with id k is stop k - 1. A PDPTW pairs its
nodes. In a CVRP or a VRPTW, each node receives its demand from the depot. Distances are Euclidean,
or a matrix (EXPLICIT), and then the coordinates may be left out.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.errors import InputError
from engine.formats.embedding import LAID_OUT, embed
from engine.formats.instance_format import Conventions, LineFormat, read_only
from engine.formats.locations import (
    deliveries_from_rows,
    header_limits,
    instance_from_rows,
    require_ids,
    require_size,
    stated_vehicles,
)
from engine.formats.matrix_text import FULL_MATRIX, TRIANGLES, Matrix, read_matrix
from engine.formats.partner_ids import PARTNER_COLUMNS, partner_cells, read_requests
from engine.formats.rows import LineCells, format_number, format_rows, read_row, split_cells
from engine.formats.solomon import VRPTW_CONVENTIONS
from engine.formats.text import Line, quoted
from engine.problem.features import Feature
from engine.problem.instance import Instance

_COORDINATES = "NODE_COORD_SECTION"
_DISPLAY = "DISPLAY_DATA_SECTION"
_MATRIX = "EDGE_WEIGHT_SECTION"
_STOPS = "PICKUP_AND_DELIVERY_SECTION"
_DEMANDS = "DEMAND_SECTION"
_WINDOWS = "TIME_WINDOW_SECTION"
_SERVICES = "SERVICE_TIME_SECTION"
_DEPOTS = "DEPOT_SECTION"
_COLUMNS = {
    _COORDINATES: ("x", "y"),
    _DISPLAY: ("x", "y"),
    _STOPS: ("load", "earliest time", "latest time", "service time", *PARTNER_COLUMNS),
    _DEMANDS: ("demand",),
    _WINDOWS: ("earliest time", "latest time"),
    _SERVICES: ("service time",),
}
"""The columns after the id, for each section that has a row for every node."""
_STATED_ROUNDINGS = {"EXACT_2D": "none", "FLOOR_2D": "down", "CEIL_2D": "up"}
_CHOICES = {
    "TYPE": ("PDPTW", "CVRP", "ACVRP", "DCVRP", "VRPTW", "CVRPTW"),
    "EDGE_WEIGHT_TYPE": ("EUC_2D", *_STATED_ROUNDINGS, "EXPLICIT"),
    # Some copies of Golden's set give EUC_2D as their format, and have no EDGE_WEIGHT_TYPE.
    "EDGE_WEIGHT_FORMAT": (FULL_MATRIX, *TRIANGLES, "FUNCTION", "EUC_2D"),
}
_KEYS = ("DIMENSION", "VEHICLES", "CAPACITY", "SERVICE_TIME", "DISTANCE", "SCALE", *_CHOICES)
_IGNORED = ("NAME", "COMMENT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE")
"""None of these changes the problem."""
_KEYWORD = re.compile(r"([A-Za-z][A-Za-z_-]+)\s*(?::\s*(.*))?")
_UNROUNDED_SETS = re.compile(r"(CMT|Golden_?|Li_|tai)\d", re.IGNORECASE)
"""The names in the sets of CVRPLIB that say EUC_2D, but whose published values are not rounded."""
MIN_ROUNDED_EXTENT = 10
"""Rounding would erase the distances of a smaller map, such as points in the unit square."""


@dataclass(frozen=True)
class _Parts:
    """The lines of a file, sorted into the keys of its header and its sections."""

    keys: dict[str, LineCells]
    sections: dict[str, list[Line]]
    headings: dict[str, Line]
    """The line on which each key or section is named."""
    name: str
    last: Line

    def word(self, key: str) -> str:
        """Return the value of a key in capitals, or "" if the file does not have the key."""
        return self.keys[key].cells[key].upper() if key in self.keys else ""

    @property
    def is_paired(self) -> bool:
        """Whether the file is a PDPTW. Without a TYPE, its sections decide."""
        return (
            self.word("TYPE") == "PDPTW" if "TYPE" in self.keys else _DEMANDS not in self.headings
        )

    def section(self, name: str) -> list[Line]:
        """Return the lines of a required section."""
        if not self.sections.get(name):
            raise self.last.error(f"The file ends, and has no {name}. Is it truncated?")
        return self.sections[name]

    def rows(self, name: str, size: int) -> list[LineCells]:
        """Return the rows of a required section that has one for each of `size` nodes."""
        lines = self.section(name)
        if len(lines) != size:
            raise lines[-1].error(f"The {name} has {len(lines)} rows for {size} nodes.")
        rows = [read_row(line, ("id", *_COLUMNS[name])) for line in lines]
        require_ids(rows, 1)
        return rows

    def refuse(self, words: Sequence[str], context: str) -> None:
        """Refuse a file that has one of these keys or sections, which would otherwise be lost."""
        for word in words:
            if word in self.headings:
                raise self.headings[word].error(f"{word} is not supported {context}.")


def recognises(lines: Sequence[Line]) -> bool:
    """Return whether any line is DIMENSION or the name of a section that describes the nodes."""
    return bool(_keywords(lines) & {_COORDINATES, _STOPS, "DIMENSION"})


def parse(lines: Sequence[Line], name: str) -> Instance:
    """Read the instance from the lines of a file, and give it this name. Nothing is rounded yet."""
    parts = _split_sections(lines)
    if parts.is_paired:
        parts.refuse((_DEMANDS, _WINDOWS, _SERVICES, "SERVICE_TIME", "DISTANCE"), "in a PDPTW")
    else:
        parts.refuse((_STOPS,), "unless the TYPE is PDPTW")
    main = _STOPS if parts.is_paired else _DEMANDS
    require_size(body := parts.section(main))
    size = parts.keys["DIMENSION"].integer("DIMENSION") if "DIMENSION" in parts.keys else len(body)
    if size != len(body):
        raise body[-1].error(f"The {main} has {len(body)} rows, but the DIMENSION is {size}.")
    rows = parts.rows(main, size)
    matrix = _matrix(parts, size)
    if matrix is None or _COORDINATES in parts.sections:
        _copy_columns(parts, _COORDINATES, rows)
    elif _DISPLAY in parts.sections:
        _copy_columns(parts, _DISPLAY, rows)
    else:
        for row, point in zip(rows, embed(np.array(matrix)).tolist(), strict=True):
            row.cells.update(zip("xy", map(format_number, point), strict=True))
    for line in parts.sections.get(_DEPOTS, ()):
        if read_row(line, ("depot",)).integer("depot") not in (1, -1):
            raise line.error("Node 1 must be the only depot.")
    if not parts.is_paired:
        return replace(_deliveries(parts, rows, name), matrix=matrix)
    requests = read_requests(rows, 1, "node")
    instance = instance_from_rows(name, rows, requests, stated_vehicles(parts.keys))
    return replace(instance, matrix=matrix)


def _deliveries(parts: _Parts, rows: list[LineCells], name: str) -> Instance:
    """Return the CVRP or VRPTW whose demands are in `rows`."""
    service = 0.0
    if "SERVICE_TIME" in parts.keys:
        parts.refuse((_SERVICES,), "together with SERVICE_TIME")
        service = parts.keys["SERVICE_TIME"].number("SERVICE_TIME")
    for row in rows:
        row.cells.update({"earliest time": "0", "latest time": "inf"})
        row.cells["service time"] = "0" if row is rows[0] else format_number(service)
    if _SERVICES in parts.sections:
        _copy_columns(parts, _SERVICES, rows)
    if _WINDOWS in parts.sections or parts.word("TYPE").endswith("TW"):
        parts.refuse(("DISTANCE",), "together with time windows")
        _copy_columns(parts, _WINDOWS, rows)
    vehicles = stated_vehicles(parts.keys)
    if limit := parts.keys.get("DISTANCE"):
        duration = limit.number("DISTANCE")
        try:
            vehicles = replace(vehicles, max_duration=duration)
        except InputError as error:
            raise limit.line.error(str(error)) from None
    return deliveries_from_rows(name, rows, vehicles)


def _copy_columns(parts: _Parts, section: str, rows: list[LineCells]) -> None:
    """Add the columns of a section to `rows`. They are read here, so an error names their line."""
    for row, given in zip(rows, parts.rows(section, len(rows)), strict=True):
        for column in _COLUMNS[section]:
            value = given.limit(column) if column == "latest time" else given.number(column)
            row.cells[column] = format_number(value)


def _matrix(parts: _Parts, size: int) -> Matrix | None:
    """Return the explicit distances, or None if they come from the coordinates."""
    layout = parts.word("EDGE_WEIGHT_FORMAT")
    if parts.word("EDGE_WEIGHT_TYPE") != "EXPLICIT" and _MATRIX not in parts.sections:
        return None
    return read_matrix(parts.section(_MATRIX), size, layout if layout in TRIANGLES else FULL_MATRIX)


def conventions(lines: Sequence[Line], instance: Instance) -> Conventions:
    """Return the rounding of the published values for such a file, and what else was assumed."""
    parts = _split_sections(lines)
    notes = []
    if not parts.sections.keys() & {_COORDINATES, _DISPLAY}:
        notes.append(LAID_OUT)
    if "DISTANCE" in parts.keys:
        notes.append("DISTANCE limits the length of a route plus its service times.")
    if "VEHICLES" not in parts.keys and (fleet := re.search(r"-k(\d{1,4})$", parts.name)):
        notes.append(
            f"The name ends in k{fleet[1]}, but the file does not limit the fleet. Some published "
            f"values assume {fleet[1]} vehicles; --vehicles {fleet[1]} sets that limit."
        )
    return replace(_rounding(parts, instance), notes=tuple(notes))


def _rounding(parts: _Parts, instance: Instance) -> Conventions:
    """Return the rounding that the file states or, for EUC_2D, the one of its set."""
    kind = parts.word("EDGE_WEIGHT_TYPE")
    if instance.matrix is not None or kind == "EXACT_2D" or (parts.is_paired and not kind):
        return Conventions()
    # LKH multiplies distances by SCALE before it rounds them.
    scale = parts.keys["SCALE"].number("SCALE") if "SCALE" in parts.keys else 1
    if (kind, scale) == ("FLOOR_2D", 10):
        return Conventions("one-decimal", "as FLOOR_2D with SCALE 10 says")
    if scale != 1:
        return Conventions(doubt=f"It rounds its distances at a SCALE of {scale:g}")
    if kind in _STATED_ROUNDINGS:
        return Conventions(_STATED_ROUNDINGS[kind], f"as {kind} says")
    if parts.is_paired:
        return Conventions("none", "as in the published values for the PDPTW")
    if _WINDOWS in parts.sections:
        return VRPTW_CONVENTIONS
    if _UNROUNDED_SETS.match(parts.name or instance.name):
        return Conventions("none", "as in the published values of the sets CMT, Golden, Li and tai")
    points = instance.coordinates
    if np.ptp(points, axis=0).max() < MIN_ROUNDED_EXTENT and (points % 1).any():
        return Conventions(doubt="EUC_2D rounds to whole numbers, but its nodes are too close")
    return Conventions("nearest", "as in most published values for the CVRP")


def _keyword(line: Line) -> tuple[str, str | None] | None:
    """Return the keyword of a line and the text after its colon, or None if it has no keyword."""
    if not line.text.lstrip('"')[:1].isalpha():
        return None
    match = _KEYWORD.fullmatch(" ".join(split_cells(line)))
    return (match[1].upper(), match[2]) if match else None


def _keywords(lines: Sequence[Line]) -> set[str]:
    return {keyword[0] for line in lines if (keyword := _keyword(line))}


def _split_sections(lines: Sequence[Line]) -> _Parts:
    """Sort the lines into keys and sections. Refuse any that is unknown or has an unknown value."""
    keys: dict[str, LineCells] = {}
    sections: dict[str, list[Line]] = {}
    headings: dict[str, Line] = {}
    section = None
    name = ""
    for position, line in enumerate(lines):
        word, value = _keyword(line) or ("", None)
        if word in headings:
            raise line.error(f"{word} is given a second time.")
        if word == "EOF":
            for after in lines[position + 1 :]:
                if split_cells(after):
                    raise after.error("Nothing may follow EOF.")
        elif word in (*_COLUMNS, _MATRIX, _DEPOTS):
            section = sections[word] = []
            headings[word] = line
        elif word in _KEYS:
            if word in _CHOICES and (value or "").upper() not in _CHOICES[word]:
                allowed = ", ".join(_CHOICES[word])
                raise line.error(f"The {word} is {quoted(value or '')}; choose from {allowed}.")
            keys[word] = LineCells(line, {word: value or ""})
            headings[word] = line
        elif word and (value is not None or word.endswith("_SECTION")):
            if word not in _IGNORED:
                raise line.error(f"{word[:60]} is not supported, and may change the problem.")
            if word == "NAME":
                name = value or ""
        elif not (cells := split_cells(line)):
            continue
        elif section is not None:
            section.append(line)
        elif keys or cells[0] in _KEYS:
            raise line.error(f"Expected 'KEY : value' or a section, but found {quoted(line.text)}.")
    return _Parts(keys, sections, headings, name, lines[-1])


def format_tsplib(instance: Instance) -> str:
    """Return the text of the instance in this format."""
    count, capacity = header_limits(instance)
    nodes = list(enumerate(instance.locations))
    partners = partner_cells(instance, 1)
    coordinates = [[k + 1, at.x, at.y] for k, at in nodes]
    stops = [[k + 1, at.load, at.earliest, at.latest, at.service, *partners[k]] for k, at in nodes]
    weights = "EXACT_2D\n"
    if instance.matrix is not None:
        matrix = format_rows(instance.matrix, " ")
        weights = f"EXPLICIT\nEDGE_WEIGHT_FORMAT : FULL_MATRIX\n{_MATRIX}\n{matrix}"
    return (
        f"NAME : {' '.join(instance.name.split())}\nTYPE : PDPTW\nDIMENSION : {len(nodes)}\n"
        f"VEHICLES : {count}\nCAPACITY : {format_number(capacity)}\nEDGE_WEIGHT_TYPE : {weights}"
        f"{_COORDINATES}\n{format_rows(coordinates, ' ')}{_STOPS}\n{format_rows(stops, ' ')}"
        f"{_DEPOTS}\n1\n-1\nEOF\n"
    )


TSPLIB = LineFormat(
    name="pdptw",
    title="TSPLIB .pdptw",
    explanation=f"Lines of 'KEY : value', then a {_COORDINATES} and a {_STOPS}.",
    suffixes=(".pdptw",),
    citation="The instances of Ropke and Cordeau (2009), as LKH-3 has them",
    handles=frozenset({Feature.CAPACITY, Feature.TRAVEL_MATRIX}),
    recognises=recognises,
    parse=parse,
    conventions=conventions,
    format=format_tsplib,
)
VRPLIB = replace(
    TSPLIB,
    name="vrplib",
    title="VRPLIB",
    explanation=f"A CVRP or a VRPTW: lines of 'KEY : value', then sections such as {_DEMANDS}.",
    suffixes=(".vrp", ".vrptw"),
    citation="CVRPLIB",
    recognises=lambda lines: _DEMANDS in _keywords(lines),
    format=read_only,
)
