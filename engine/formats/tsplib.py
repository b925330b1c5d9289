"""The .pdptw files of LKH-3, in the style of TSPLIB: `KEY : value` lines, then named sections.

Ids count from 1, and node 1 is the depot. So the node with id k is stop k - 1. Distances are
Euclidean (EXACT_2D), or a full matrix (EXPLICIT), and then the coordinates may be left out.
"""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.formats.embedding import embed
from engine.formats.instance_format import LineFormat
from engine.formats.locations import (
    header_limits,
    instance_from_rows,
    require_size,
    stated_vehicles,
)
from engine.formats.matrix_text import read_matrix
from engine.formats.partner_ids import PARTNER_COLUMNS, partner_cells, read_requests
from engine.formats.rows import LineCells, format_number, format_rows, read_row, split_cells
from engine.formats.text import Line, quoted
from engine.problem.features import Feature
from engine.problem.instance import Instance

_COORDINATES = "NODE_COORD_SECTION"
_MATRIX = "EDGE_WEIGHT_SECTION"
_STOPS = "PICKUP_AND_DELIVERY_SECTION"
_DEPOTS = "DEPOT_SECTION"
_STOP_COLUMNS = ("id", "load", "earliest time", "latest time", "service time", *PARTNER_COLUMNS)
_CHOICES = {
    "TYPE": ("PDPTW",),
    "EDGE_WEIGHT_TYPE": ("EXACT_2D", "EXPLICIT"),
    "EDGE_WEIGHT_FORMAT": ("FULL_MATRIX", "FUNCTION"),
}
_KEYS = ("DIMENSION", "VEHICLES", "CAPACITY", *_CHOICES)
_IGNORED = ("NAME", "COMMENT", "SCALE", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE")
"""None of these changes the problem. SCALE is only the precision that LKH works in."""
_KEYWORD = re.compile(r"([A-Za-z][A-Za-z_]+)\s*(?::\s*(.*))?")

HeaderKeys = dict[str, LineCells]
Sections = dict[str, list[Line]]


def recognises(lines: Sequence[Line]) -> bool:
    """Return whether any line is DIMENSION or the name of a section that describes the nodes."""
    words = {keyword[0] for line in lines if (keyword := _keyword(line))}
    return bool(words & {_COORDINATES, _STOPS, "DIMENSION"})


def parse(lines: Sequence[Line], name: str) -> Instance:
    """Read the instance from the lines of a file, and give it this name."""
    keys, sections = _split_sections(lines)
    for key, choices in _CHOICES.items():
        if key in keys and (value := keys[key].cells[key]).upper() not in choices:
            allowed = " or ".join(choices)
            raise keys[key].line.error(f"The {key} is {quoted(value)}, but must be {allowed}.")
    rows = _stop_rows(keys, _section(sections, _STOPS, lines[-1]))
    kind = keys["EDGE_WEIGHT_TYPE"].line.text if "EDGE_WEIGHT_TYPE" in keys else ""
    matrix = None
    if "EXPLICIT" in kind.upper() or _MATRIX in sections:
        matrix = read_matrix(_section(sections, _MATRIX, lines[-1]), len(rows))
    if matrix is None or _COORDINATES in sections:
        points = _points(_section(sections, _COORDINATES, lines[-1]), len(rows))
    else:
        points = embed(np.array(matrix)).tolist()
    for row, point in zip(rows, points, strict=True):
        row.cells.update(zip("xy", map(format_number, point), strict=True))
    for line in sections.get(_DEPOTS, ()):
        if read_row(line, ("depot",)).integer("depot") not in (1, -1):
            raise line.error("Node 1 must be the only depot.")
    instance = instance_from_rows(name, rows, read_requests(rows, 1, "node"), stated_vehicles(keys))
    return replace(instance, matrix=matrix)


def _keyword(line: Line) -> tuple[str, str | None] | None:
    """Return the keyword of a line and the text after its colon, or None if it has no keyword."""
    if not line.text.lstrip('"')[:1].isalpha():
        return None
    match = _KEYWORD.fullmatch(" ".join(split_cells(line)))
    return (match[1].upper(), match[2]) if match else None


def _split_sections(lines: Sequence[Line]) -> tuple[HeaderKeys, Sections]:
    """Sort the lines into the keys of the header and the lines of each section."""
    keys: HeaderKeys = {}
    sections: Sections = {}
    section = None
    for position, line in enumerate(lines):
        word, value = _keyword(line) or (None, None)
        if word in keys or word in sections:
            raise line.error(f"{word} is given a second time.")
        if word == "EOF":
            for after in lines[position + 1 :]:
                if split_cells(after):
                    raise after.error("Nothing may follow EOF.")
        elif word in (_COORDINATES, _MATRIX, _STOPS, _DEPOTS):
            section = sections.setdefault(word, [])
        elif word in _KEYS:
            keys[word] = LineCells(line, {word: value or ""})
        elif word is not None and (value is not None or word.endswith("_SECTION")):
            if word not in _IGNORED:
                raise line.error(f"{word} is not supported; the keys are {', '.join(_KEYS)}.")
        elif section is not None and split_cells(line):
            section.append(line)
        elif keys and split_cells(line):
            raise line.error(f"Expected 'KEY : value' or a section, but found {quoted(line.text)}.")
    return keys, sections


def _section(sections: Sections, name: str, last: Line) -> list[Line]:
    """Return the lines of a required section. If it is missing, the error names the `last` line."""
    if not sections.get(name):
        raise last.error(f"The file ends, and has no {name}. Is it truncated?")
    return sections[name]


def _stop_rows(keys: HeaderKeys, lines: Sequence[Line]) -> list[LineCells]:
    require_size(lines)
    if "DIMENSION" in keys and (size := keys["DIMENSION"].integer("DIMENSION")) != len(lines):
        raise lines[-1].error(f"The {_STOPS} has {len(lines)} rows, but the DIMENSION is {size}.")
    return [read_row(line, _STOP_COLUMNS) for line in lines]


def _points(lines: Sequence[Line], size: int) -> list[list[float]]:
    """Read the coordinates of `size` nodes."""
    if len(lines) != size:
        raise lines[-1].error(f"The {_COORDINATES} has {len(lines)} rows for {size} nodes.")
    rows = [read_row(line, ("id", "x", "y")) for line in lines]
    for expected, row in enumerate(rows, 1):
        if (stated := row.integer("id")) != expected:
            raise row.line.error(f"The id is {stated}, where {expected} was expected.")
    return [[row.number("x"), row.number("y")] for row in rows]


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
    format=format_tsplib,
)
