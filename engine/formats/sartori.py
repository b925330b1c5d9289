"""The format of Sartori and Buriol (2020): real places, and the minutes between them by road.

`KEY: value` lines, then NODES: id, latitude, longitude, load, earliest, latest, service, pickup id,
delivery id. Then EDGES, a full matrix that is also the cost, and EOF. The fleet is unlimited.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

from engine.errors import UnsupportedError
from engine.formats.instance_format import InstanceFormat
from engine.formats.locations import binding_limits, require_size, stated_vehicles, traced_instance
from engine.formats.matrix_text import read_matrix
from engine.formats.partners import PARTNER_COLUMNS, partner_cells, read_requests
from engine.formats.rows import Row, format_number, format_rows, read_row, split_cells
from engine.formats.text import Line, quoted
from engine.problem.features import Feature
from engine.problem.instance import Instance

_NODES, _EDGES, _END = "NODES", "EDGES", "EOF"
_TIMES = ("earliest time", "latest time", "service time")
_COLUMNS = ("id", "y", "x", "load", *_TIMES, *PARTNER_COLUMNS)
_KEYS = ("TYPE", "SIZE", "ROUTE-TIME", "CAPACITY")
_IGNORED = ("NAME", "LOCATION", "COMMENT", "DISTRIBUTION", "DEPOT", "TIME-WINDOW")
"""These say how the instance was made."""


def recognises(lines: Sequence[Line]) -> bool:
    return any(_word(line) in (_NODES, _EDGES) for line in lines)


def parse(lines: Sequence[Line], name: str) -> Instance:
    head, nodes, edges = _split(lines)
    keys = _keys(head)
    require_size(nodes)
    if "SIZE" in keys and (size := keys["SIZE"].integer("SIZE")) != len(nodes):
        raise nodes[-1].error(f"There are {len(nodes)} nodes, but the SIZE is {size}.")
    rows = [read_row(line, _COLUMNS) for line in nodes]
    closing = rows[0].limit("latest time")
    if (day := keys.get("ROUTE-TIME")) and day.limit("ROUTE-TIME") < closing:
        raise day.line.error(f"The ROUTE-TIME ends before the depot closes, at {closing:g}.")
    requests, matrix = read_requests(rows, 0, "node"), read_matrix(edges, len(rows))
    instance = traced_instance(name, rows, requests, stated_vehicles(keys), geographic=True)
    return replace(instance, matrix=matrix)


def _word(line: Line) -> str:
    return line.text.strip('",; \t').upper() if len(line.text) < 10_000 else ""


def _split(lines: Sequence[Line]) -> list[list[Line]]:
    """The lines above NODES, those above EDGES, and those above EOF."""
    sections: list[list[Line]] = [[]]
    ahead = [_NODES, _EDGES, _END]
    for line in filter(lambda line: line.text.strip('",; \t'), lines):
        if not ahead:
            raise line.error("Nothing may follow EOF.")
        if (word := _word(line)) not in (_NODES, _EDGES, _END):
            sections[-1].append(line)
        elif word != ahead.pop(0) or (word != _NODES and not sections[-1]):
            raise line.error("Expected NODES and their rows, then EDGES and theirs, then EOF.")
        else:
            sections.append([])
    if len(sections) < 3 or not sections[2]:
        raise lines[-1].error("The file ends, and has no EDGES. Is it cut short?")
    return sections[:3]


def _keys(lines: Sequence[Line]) -> dict[str, Row]:
    keys: dict[str, Row] = {}
    for line in lines:
        word, colon, value = " ".join(split_cells(line)).partition(":")
        if (key := word.strip().upper()) in keys:
            raise line.error(f"{key} is given a second time.")
        if colon and key in _KEYS:
            keys[key] = Row(line, {key: value.strip()})
        elif (keys or key.partition(" ")[0] in _KEYS) and not (colon and key in _IGNORED):
            known = ", ".join(_KEYS)
            raise line.error(f"Expected 'KEY: value' with {known}, but found {quoted(line.text)}.")
    if "TYPE" in keys and (kind := keys["TYPE"].cells["TYPE"]).upper() != "PDPTW":
        raise keys["TYPE"].line.error(f"The TYPE is {quoted(kind)}, but must be PDPTW.")
    return keys


def format_sartori(instance: Instance) -> str:
    count, capacity = binding_limits(instance)
    if count < len(instance.requests):
        raise UnsupportedError(f"This format has no fleet size, and the instance has {count}.")
    partners, closing = partner_cells(instance, 0), instance.locations[0].latest
    nodes = [
        [k, at.y, at.x, at.load, at.earliest, at.latest, at.service, *partners[k]]
        for k, at in enumerate(instance.locations)
    ]
    day = f"ROUTE-TIME: {format_number(closing)}\n" * math.isfinite(closing)
    return (
        f"NAME: {' '.join(instance.name.split())}\nTYPE: PDPTW\nSIZE: {len(nodes)}\n"
        f"{day}CAPACITY: {format_number(capacity)}\n{_NODES}\n{format_rows(nodes, ' ')}"
        f"{_EDGES}\n{format_rows(instance.matrix or (), ' ')}{_END}\n"
    )


SARTORI = InstanceFormat(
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
