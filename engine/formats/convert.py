"""Writing an instance in another format, and saying what that format leaves out.

The file is read back and compared. Whatever would make it another problem is a refusal.
"""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import PurePath
from typing import Any, NamedTuple

from engine.errors import InputError, UnsupportedError
from engine.formats.detect import parse_instance
from engine.formats.instance_file import InstanceFile
from engine.formats.instance_format import USE_JSON, Format
from engine.formats.instances import encode_instance, format_named
from engine.formats.registry import FORMATS
from engine.problem.instance import Instance
from engine.problem.options import InstanceOptions


class Converted(NamedTuple):
    content: bytes
    notes: tuple[str, ...]
    """On what is not in the file, though the problem is the same."""


def convert(instance: Instance, format_name: str) -> Converted:
    content, chosen = encode_instance(instance, format_name), format_named(format_name)
    try:
        back = parse_instance(content, "The new file").stated
    except InputError as error:
        raise UnsupportedError(
            f"The {chosen.title} format cannot hold this instance. {error}"
        ) from None
    before, after = _problem(instance), _problem(back)
    if changed := [part for part in before if before[part] != after[part]]:
        raise UnsupportedError(
            f"The {chosen.title} format would change the {' and the '.join(changed)}. {USE_JSON}"
        )
    return Converted(content, tuple(_left_out(instance, back, chosen)))


def convert_file(file: InstanceFile, options: InstanceOptions, chosen: Format) -> Converted:
    """The problem that the file stands for. A capacity that its format states and ignores would
    bind in any other, so it is kept only in that one."""
    if options.capacity is None and file.format and not file.format.enforces_capacity:
        if chosen is file.format:
            return convert(file.instance(replace(options, capacity="file")), chosen.name)
        content, notes = convert(file.instance(options), chosen.name)
        ignored = (
            f"{file.capacity_note(options)} So it is not written, unless --capacity file is given."
        )
        return Converted(content, (ignored, *notes))
    return convert(file.instance(options), chosen.name)


def formats_for(instance: Instance) -> list[Format]:
    """Those that have room for its features. `convert` may still refuse a detail."""
    return [each for each in FORMATS.values() if each.needs <= instance.features <= each.handles]


def format_for_path(path: str, instance: Instance, own: Format | None = None) -> Format:
    """By its ending. Of the formats that share one, the instance's `own`, or one that fits."""
    suffix = PurePath(path).suffix.lower()
    if not (fitting := [each for each in FORMATS.values() if suffix in each.suffixes]):
        endings = ", ".join(dict.fromkeys(s for each in FORMATS.values() for s in each.suffixes))
        raise InputError(f"The ending of {path} names no format. Use {endings}, or give --format.")
    able = [each for each in fitting if each in formats_for(instance)]
    return min(able, key=lambda f: (f is not own, not f.enforces_capacity), default=fitting[0])


def _problem(instance: Instance) -> dict[str, Any]:
    """Its parts without their names, and with one spelling for a limit that cannot bind."""
    most, load = len(instance.requests), instance.total_load
    load += sum(instance.cargo(request)[0] for request in instance.requests)
    kinds = [
        replace(
            v,
            name="",
            count=min(v.count or most, most),
            capacity=load if v.capacity is None else min(v.capacity, load),
            depot=depot,
            other_depots=tuple(sorted({*v.depots} - {depot})) if (v.count or most) < most else (),
        )
        for v in instance.fleet
        for depot in v.depots
    ]
    requests = (
        replace(r, name="", pickups=(*sorted(r.pickups),), deliveries=(*sorted(r.deliveries),))
        for r in instance.requests
    )
    return {
        "stops": [replace(at, name="") for at in instance.locations],
        "requests": set(requests),
        "fleet": set(kinds),
        "travel times": (instance.matrix, instance.geographic, instance.base_speed),
        "objective": (instance.penalties, instance.weights),
    }


def _left_out(instance: Instance, back: Instance, chosen: Format) -> Iterator[str]:
    def names(of: Instance) -> dict[str, list[str]]:
        return {
            "stops": [at.name for at in of.locations],
            "requests": [of.request_of[stop].name for stop in of.stops],
            "vehicle types": [v.name for v in of.fleet if v.name],
        }

    the_format, before, after = f"The {chosen.title} format", names(instance), names(back)
    if lost := [part for part in before if before[part] != after[part]]:
        yield f"{the_format} does not keep the names of the {' and '.join(lost)}."
    if instance.has_clock and not back.has_clock:
        yield "The clock times are written as minutes after midnight."
    old, new = instance.fleet[0], back.fleet[0]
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
