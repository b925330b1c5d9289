"""The format of Sartori and Buriol (2020): real places, and the minutes between them by road.

`KEY: value` lines, then NODES: id, latitude, longitude, load, earliest, latest, service, pickup id,
delivery id. Then EDGES, a full matrix that is also the cost, and EOF. The fleet is unlimited.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

from engine.errors import UnsupportedError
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

_NODES = "NODES"
_EDGES = "EDGES"
_END = "EOF"
_TIMES = ("earliest time", "latest time", "service time")
_COLUMNS = ("id", "y", "x", "load", *_TIMES, *PARTNER_COLUMNS)
_KEYS = ("TYPE", "SIZE", "ROUTE-TIME", "CAPACITY")
_IGNORED = ("NAME", "LOCATION", "COMMENT", "DISTRIBUTION", "DEPOT", "TIME-WINDOW")
"""The keys that only say how the instance was made."""


def recognises(lines: Sequence[Line]) -> bool:
    """Return whether any line is NODES or EDGES."""
    return any(_section_name(line) in (_NODES, _EDGES) for line in lines)


def parse(lines: Sequence[Line], name: str) -> Instance:
    """Read the instance from the lines of a file, and give it this name."""
    header, nodes, edges = _split_sections(lines)
    keys = _read_keys(header)
    require_size(nodes)
    if "SIZE" in keys and (size := keys["SIZE"].integer("SIZE")) != len(nodes):
        raise nodes[-1].error(f"There are {len(nodes)} nodes, but the SIZE is {size}.")
    rows = [read_row(line, _COLUMNS) for line in nodes]
    closing = rows[0].limit("latest time")
    if (route_time := keys.get("ROUTE-TIME")) and route_time.limit("ROUTE-TIME") < closing:
        raise route_time.line.error(f"The ROUTE-TIME ends before the depot closes, at {closing:g}.")
    requests = read_requests(rows, 0, "node")
    matrix = read_matrix(edges, len(rows))
    instance = instance_from_rows(name, rows, requests, stated_vehicles(keys), geographic=True)
    return replace(instance, matrix=matrix)


def _section_name(line: Line) -> str:
    """Return a line in capitals and without padding, to compare it with the name of a section."""
    return line.text.strip('",; \t').upper() if len(line.text) < 10_000 else ""


def _split_sections(lines: Sequence[Line]) -> list[list[Line]]:
    """Return the lines of the header, of the NODES section and of the EDGES section."""
    sections: list[list[Line]] = [[]]
    expected = [_NODES, _EDGES, _END]
    filled_lines = [line for line in lines if line.text.strip('",; \t')]
    for line in filled_lines:
        if not expected:
            raise line.error("Nothing may follow EOF.")
        if (word := _section_name(line)) not in (_NODES, _EDGES, _END):
            sections[-1].append(line)
        elif word != expected.pop(0) or (word != _NODES and not sections[-1]):
            raise line.error("Expected NODES and their rows, then EDGES and theirs, then EOF.")
        else:
            sections.append([])
    if len(sections) < 3 or not sections[2]:
        raise lines[-1].error("The file ends, and has no EDGES. Is it truncated?")
    return sections[:3]


def _read_keys(lines: Sequence[Line]) -> dict[str, LineCells]:
    """Read the `KEY: value` lines of the header. Free text may come before the first known key."""
    keys: dict[str, LineCells] = {}
    for line in lines:
        word, colon, value = " ".join(split_cells(line)).partition(":")
        if (key := word.strip().upper()) in keys:
            raise line.error(f"{key} is given a second time.")
        if colon and key in _KEYS:
            keys[key] = LineCells(line, {key: value.strip()})
        elif (keys or key.partition(" ")[0] in _KEYS) and not (colon and key in _IGNORED):
            known = ", ".join(_KEYS)
            raise line.error(f"Expected 'KEY: value' with {known}, but found {quoted(line.text)}.")
    if "TYPE" in keys and (kind := keys["TYPE"].cells["TYPE"]).upper() != "PDPTW":
        raise keys["TYPE"].line.error(f"The TYPE is {quoted(kind)}, but must be PDPTW.")
    return keys


def format_sartori(instance: Instance) -> str:
    """Return the text of the instance in this format."""
    count, capacity = header_limits(instance)
    if count < len(instance.requests):
        raise UnsupportedError(f"This format has no fleet size, and the instance has {count}.")
    partners = partner_cells(instance, 0)
    closing = instance.locations[0].latest
    nodes = [
        [k, at.y, at.x, at.load, at.earliest, at.latest, at.service, *partners[k]]
        for k, at in enumerate(instance.locations)
    ]
    route_time = f"ROUTE-TIME: {format_number(closing)}\n" if math.isfinite(closing) else ""
    return (
        f"NAME: {' '.join(instance.name.split())}\nTYPE: PDPTW\nSIZE: {len(nodes)}\n"
        f"{route_time}CAPACITY: {format_number(capacity)}\n{_NODES}\n{format_rows(nodes, ' ')}"
        f"{_EDGES}\n{format_rows(instance.matrix or (), ' ')}{_END}\n"
    )


SARTORI = LineFormat(
    name="sartori-buriol",
    title="Sartori & Buriol",
    explanation="Lines of 'KEY: value', then NODES with latitudes and longitudes, and EDGES.",
    citation="Sartori and Buriol (2020)",
    handles=frozenset({Feature.CAPACITY, Feature.TRAVEL_MATRIX, Feature.GEOGRAPHIC}),
    needs=frozenset({Feature.TRAVEL_MATRIX, Feature.GEOGRAPHIC}),
    recognises=recognises,
    parse=parse,
    format=format_sartori,
)
