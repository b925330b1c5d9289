"""Name the parts of an instance in messages, as its author knows them.

A name is always put on one line, because a message gives each cause a line of its own.
"""

from collections.abc import Sequence

from engine.problem.instance import Instance, Request

MAX_TYPES_LISTED = 6


def request_name(request: Request) -> str:
    """Return the name of a request."""
    return _on_one_line(request.name)


def place_name(instance: Instance, node: int, noun: str = "stop") -> str:
    """Name a location by its number, as plans and maps do, and by its own name if it has one."""
    return f"{noun} {node}{name_in_brackets(instance, node)}"


def name_in_brackets(instance: Instance, node: int) -> str:
    """Return a text such as " (Mill)", or "" if the location has no name."""
    name = _on_one_line(instance.locations[node].name)
    return f" ({name})" if name else ""


def type_name(instance: Instance, vehicle_type: int) -> str:
    """Name a vehicle type by its number, as plans do, and by its own name if it has one."""
    name = _on_one_line(instance.fleet[vehicle_type].name)
    return f"type {vehicle_type + 1}" + (f" ({name})" if name else "")


def vehicles_text(instance: Instance, vehicle_type: int, count: int | None) -> str:
    """Describe some vehicles of one type. Name the type and the depots if there is a choice."""
    text = {None: "any number of vehicles", 1: "1 vehicle"}.get(count, f"{count} vehicles")
    if len(instance.fleet) > 1:
        text += f" of {type_name(instance, vehicle_type)}"
    if len(instance.depots) > 1:
        depots = [place_name(instance, k, "depot") for k in instance.fleet[vehicle_type].depots]
        text += f" at {listed(depots, 'or')}"
    return text


def fleet_note(instance: Instance) -> str:
    """Return one sentence that says which vehicles are available."""
    types = [vehicles_text(instance, k, each.count) for k, each in enumerate(instance.fleet)]
    text = listed(types, max_listed=MAX_TYPES_LISTED, rest="more types")
    if len(types) > MAX_TYPES_LISTED and (size := fleet_size(instance)):
        text = f"{size} vehicles: {text}"
    return f"{text[0].upper()}{text[1:]}."


def fleet_size(instance: Instance) -> int | None:
    """Return the number of vehicles of all types together, or None if there is no limit."""
    counts = [vehicles.count for vehicles in instance.fleet]
    return None if None in counts else sum(count or 0 for count in counts)


def listed(
    words: Sequence[str], conjunction: str = "and", max_listed: int = 12, rest: str = "more"
) -> str:
    """Join words as in "A, B and C". If there are too many, the last ones are only counted."""
    if len(words) > max_listed + 1:
        words = [*words[:max_listed], f"{len(words) - max_listed} {rest}"]
    if len(words) <= 1:
        return "".join(words)
    return f"{', '.join(words[:-1])} {conjunction} {words[-1]}"


def _on_one_line(name: str) -> str:
    return " ".join(name.split())
