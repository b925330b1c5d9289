"""Plan files, in the layout of the published best known solutions.

Any text may come first, followed by lines of the form `Route k : stop stop ...`. If there is a
choice of vehicle, a line gives its type, its depot or both: `Route k (type t, depot d) : ...`.
"""

import re
from pathlib import PurePath

from engine.errors import InputError
from engine.formats.files import FilePath, read_file, write_atomically
from engine.formats.sizes import MAX_TEXT_BYTES
from engine.formats.text import Line, quoted, read_lines
from engine.problem.plan import Plan, Route

_MEANT_AS_ROUTE = re.compile(r"route\s*(#?\d|:)", re.IGNORECASE)
_VEHICLE = r"\((?:type\s*([1-9]\d{0,8}))?[\s,;]*(?:depot\s*(\d{1,9})\s*)?\)"
_ROUTE = re.compile(rf"route\s*#?(\d{{1,9}})\s*(?:{_VEHICLE}\s*)?:(.*)", re.IGNORECASE)
_STOP = re.compile(r"-?[0-9]{1,9}")


def parse_plan(data: bytes, name: str = "The plan") -> Plan:
    """Read a plan whose routes are in the order of their lines. Errors call the file `name`."""
    routes: list[Route] = []
    line_of: dict[int, Line] = {}
    for line in read_lines(data, name):
        if match := _ROUTE.fullmatch(line.text):
            number = int(match[1])
            if (earlier := line_of.setdefault(number, line)) is not line:
                raise line.error(f"Route {number} was already given on line {earlier.number}.")
            depot = None if match[3] is None else int(match[3])
            vehicle_type = int(match[2] or 1) - 1
            routes.append(Route(tuple(_stops(line, match[4])), vehicle_type, depot))
        elif _MEANT_AS_ROUTE.match(line.text) or (routes and _ends_in_stops(line)):
            raise line.error(f"Expected 'Route k : stop stop ...', but found {quoted(line.text)}.")
    if not routes:
        raise InputError(f"{name} has no line of the form 'Route k : stop stop ...'.")
    return Plan(tuple(routes))


def read_plan(path: FilePath) -> Plan:
    """Read a plan from a text file with lines of the form `Route k : stop stop ...`.

    The plan is not compared with any instance. Use `check_plan` for that.

    Args:
        path: The file to read.

    Returns:
        The plan, with its routes in the order of their lines.

    Raises:
        InputError: If the file cannot be read, has no route, or has a malformed or repeated route.
    """
    return parse_plan(read_file(path, MAX_TEXT_BYTES), PurePath(path).name)


def format_plan(plan: Plan) -> str:
    """Return the text of a plan file. Vehicle types are numbered from 1 in it."""
    is_mixed = any(route.vehicle_type for route in plan.routes)
    lines = []
    for number, route in enumerate(plan.routes, 1):
        vehicle = []
        if is_mixed:
            vehicle.append(f"type {route.vehicle_type + 1}")
        if route.depot is not None:
            vehicle.append(f"depot {route.depot}")
        kind = f" ({', '.join(vehicle)})" if vehicle else ""
        lines.append(" ".join([f"Route {number}{kind} :", *map(str, route.stops)]) + "\n")
    return "".join(lines)


def write_plan(plan: Plan, path: FilePath) -> None:
    """Write a plan as a text file that `read_plan` can read.

    Args:
        plan: The plan to write.
        path: The file to create or replace.

    Raises:
        InputError: If the file cannot be written.
    """
    write_atomically(path, format_plan(plan))


def _words(text: str) -> list[str]:
    return re.findall(r"[^\s,;]+", text)


def _stops(line: Line, text: str) -> list[int]:
    for word in _words(text):
        if not _STOP.fullmatch(word):
            raise line.error(f"{quoted(word)} is not the number of a stop.")
    return [int(word) for word in _words(text)]


def _ends_in_stops(line: Line) -> bool:
    """Return whether a line is a wrapped or misspelt route, and not a note like "Cost 828"."""
    _, colon, rest = line.text.rpartition(":")
    words = _words(rest)
    return len(words) >= (2 if colon else 1) and all(map(_STOP.fullmatch, words))
