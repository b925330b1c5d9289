"""Plans as the best known solutions are published: free lines, then `Route k : stop stop ...`.

Where there is a choice, a line names the vehicle: `Route k (type t, depot d) : ...`, or just one.
"""

import re
from pathlib import PurePath

from engine.errors import InputError
from engine.formats.files import FilePath, read_file, write_atomically
from engine.formats.sizes import LARGEST_TEXT
from engine.formats.text import Line, quoted, read_lines
from engine.problem.plan import Plan, Route

_MEANT_AS_ROUTE = re.compile(r"route\s*(#?\d|:)", re.IGNORECASE)
_VEHICLE = r"\((?:type\s*([1-9]\d{0,8}))?[\s,;]*(?:depot\s*(\d{1,9})\s*)?\)"
_ROUTE = re.compile(rf"route\s*#?(\d{{1,9}})\s*(?:{_VEHICLE}\s*)?:(.*)", re.IGNORECASE)
_STOP = re.compile(r"-?[0-9]{1,9}")


def parse_plan(data: bytes, name: str = "The plan") -> Plan:
    """The routes in the order of their lines. `name` stands for the file in errors."""
    routes: list[Route] = []
    line_of: dict[int, Line] = {}
    for line in read_lines(data, name):
        if match := _ROUTE.fullmatch(line.text):
            number = int(match[1])
            if (earlier := line_of.setdefault(number, line)) is not line:
                raise line.error(f"Route {number} was already given on line {earlier.number}.")
            depot = None if match[3] is None else int(match[3])
            routes.append(Route(tuple(_stops(line, match[4])), int(match[2] or 1) - 1, depot))
        elif _MEANT_AS_ROUTE.match(line.text) or (routes and _ends_in_stops(line)):
            raise line.error(f"Expected 'Route k : stop stop ...', but found {quoted(line.text)}.")
    if not routes:
        raise InputError(f"{name} has no line of the form 'Route k : stop stop ...'.")
    return Plan(tuple(routes))


def read_plan(path: FilePath) -> Plan:
    return parse_plan(read_file(path, LARGEST_TEXT), PurePath(path).name)


def format_plan(plan: Plan) -> str:
    is_mixed = any(route.vehicle_type for route in plan.routes)
    lines = []
    for number, route in enumerate(plan.routes, 1):
        vehicle = [f"type {route.vehicle_type + 1}"] * is_mixed
        vehicle += [f"depot {route.depot}"] * (route.depot is not None)
        kind = f" ({', '.join(vehicle)})" if vehicle else ""
        lines.append(" ".join([f"Route {number}{kind} :", *map(str, route.stops)]) + "\n")
    return "".join(lines)


def write_plan(plan: Plan, path: FilePath) -> None:
    write_atomically(path, format_plan(plan))


def _words(text: str) -> list[str]:
    return re.findall(r"[^\s,;]+", text)


def _stops(line: Line, text: str) -> list[int]:
    for word in _words(text):
        if not _STOP.fullmatch(word):
            raise line.error(f"{quoted(word)} is not the number of a stop.")
    return [int(word) for word in _words(text)]


def _ends_in_stops(line: Line) -> bool:
    """Whether this is a wrapped or misspelt route, rather than a closing note like "Cost 828"."""
    _, colon, rest = line.text.rpartition(":")
    words = _words(rest)
    return len(words) >= (2 if colon else 1) and all(map(_STOP.fullmatch, words))
