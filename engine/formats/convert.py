"""Writing an instance in another format, and reporting what that format leaves out.

The new file is read back and compared with the instance. If it describes a different problem, the
conversion is refused.
"""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import PurePath
from typing import Any, NamedTuple

from engine.errors import InputError, UnsupportedError
from engine.formats.detect import parse_instance
from engine.formats.instance_file import InstanceFile
from engine.formats.instance_format import USE_JSON, InstanceFormat
from engine.formats.instances import encode_instance, format_named
from engine.formats.registry import FORMATS
from engine.problem.instance import Instance
from engine.problem.options import InstanceOptions


class Converted(NamedTuple):
    """The content of a converted file, with notes for the user."""

    content: bytes
    notes: tuple[str, ...]
    """What the file leaves out or writes differently, although the problem is the same."""


def convert(instance: Instance, format_name: str) -> Converted:
    """Write the instance in the named format.

    Raise UnsupportedError if the problem would change.
    """
    content = encode_instance(instance, format_name)
    chosen = format_named(format_name)
    try:
        read_back = parse_instance(content, "The new file").stated
    except InputError as error:
        raise UnsupportedError(
            f"The {chosen.title} format cannot hold this instance. {error}"
        ) from None
    before, after = _comparable_parts(instance), _comparable_parts(read_back)
    if changed := [part for part in before if before[part] != after[part]]:
        raise UnsupportedError(
            f"The {chosen.title} format would change the {' and the '.join(changed)}. {USE_JSON}"
        )
    return Converted(content, tuple(_conversion_notes(instance, read_back, chosen)))


def convert_file(file: InstanceFile, options: InstanceOptions, chosen: InstanceFormat) -> Converted:
    """Convert the problem that a file describes under the given options.

    Some formats state a capacity that is ignored by convention. It would become binding in any
    other format, so it is written only when the format stays the same.
    """
    if options.capacity is None and file.format and not file.format.enforces_capacity:
        if chosen is file.format:
            return convert(file.instance(replace(options, capacity="file")), chosen.name)
        content, notes = convert(file.instance(options), chosen.name)
        ignored = (
            f"{file.capacity_note(options)} So it is not written, unless --capacity file is given."
        )
        return Converted(content, (ignored, *notes))
    return convert(file.instance(options), chosen.name)


def formats_for(instance: Instance) -> list[InstanceFormat]:
    """Return the formats that can hold the instance's features.

    `convert` may still refuse a detail.
    """
    return [each for each in FORMATS.values() if each.needs <= instance.features <= each.handles]


def format_for_path(
    path: str, instance: Instance, own: InstanceFormat | None = None
) -> InstanceFormat:
    """Choose a format by the suffix of the path.

    If several formats share the suffix and can hold the instance, its `own` format is preferred,
    and then one that enforces the capacity.
    """
    suffix = PurePath(path).suffix.lower()
    if not (with_suffix := [each for each in FORMATS.values() if suffix in each.suffixes]):
        suffixes = [ending for each in FORMATS.values() for ending in each.suffixes]
        extensions = ", ".join(dict.fromkeys(suffixes))
        raise InputError(
            f"The extension of {path} is not that of a known format. "
            f"Use {extensions}, or give --format."
        )
    suitable = [each for each in with_suffix if each in formats_for(instance)]
    return min(
        suitable, key=lambda f: (f is not own, not f.enforces_capacity), default=with_suffix[0]
    )


def _comparable_parts(instance: Instance) -> dict[str, Any]:
    """Return the parts that define the problem, in a form that can be compared.

    Names are dropped, and all the ways to state a limit that cannot bind become one.
    """
    max_vehicles = len(instance.requests)
    max_load = instance.total_load
    max_load += sum(instance.cargo(request)[0] for request in instance.requests)
    kinds = []
    for vehicles in instance.fleet:
        count = min(vehicles.count or max_vehicles, max_vehicles)
        capacity = max_load if vehicles.capacity is None else min(vehicles.capacity, max_load)
        for depot in vehicles.depots:
            # Sharing vehicles between depots matters only if their number can bind.
            others = sorted({*vehicles.depots} - {depot}) if count < max_vehicles else []
            kinds.append(
                replace(
                    vehicles,
                    name="",
                    count=count,
                    capacity=capacity,
                    depot=depot,
                    other_depots=tuple(others),
                )
            )
    requests = (
        replace(r, name="", pickups=(*sorted(r.pickups),), deliveries=(*sorted(r.deliveries),))
        for r in instance.requests
    )
    return {
        "stops": [replace(location, name="") for location in instance.locations],
        "requests": set(requests),
        "fleet": set(kinds),
        "travel times": (instance.matrix, instance.geographic, instance.base_speed),
        "objective": (instance.penalties, instance.weights),
    }


def _conversion_notes(
    instance: Instance, read_back: Instance, chosen: InstanceFormat
) -> Iterator[str]:
    """Yield a note on each harmless difference between an instance and its copy `read_back`."""

    def names(of: Instance) -> dict[str, list[str]]:
        return {
            "stops": [location.name for location in of.locations],
            "requests": [of.request_of[stop].name for stop in of.stops],
            "vehicle types": [v.name for v in of.fleet if v.name],
        }

    the_format = f"The {chosen.title} format"
    before, after = names(instance), names(read_back)
    if lost := [part for part in before if before[part] != after[part]]:
        yield f"{the_format} does not keep the names of the {' and '.join(lost)}."
    if instance.has_clock and not read_back.has_clock:
        yield "The clock times are written as minutes after midnight."
    old, new = instance.fleet[0], read_back.fleet[0]
    for what, was, now in (
        ("fleet size", old.count, new.count),
        ("capacity", old.capacity, new.capacity),
    ):
        if was is None and now is not None:
            yield f"{the_format} needs a {what}, so it has {now:g}, which never binds."
        elif was is not None and now is None:
            yield f"{the_format} has no {what}. That of {was:g} never binds, and is left out."
    if old.capacity is not None and not chosen.enforces_capacity:
        yield f"{the_format} states the capacity, but it applies only with --capacity file."
