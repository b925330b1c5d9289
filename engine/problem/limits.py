"""Describe an instance's limits on ride time and route duration in words."""

from collections.abc import Iterable

from engine.problem.features import Feature
from engine.problem.instance import Instance


def limits_note(instance: Instance) -> str:
    """Return one sentence about the limits, or "" if the instance has none."""
    rides = _range_text(request.ride_limit for request in instance.requests)
    routes = _range_text(vehicles.max_duration for vehicles in instance.fleet)
    parts = []
    if rides:
        parts.append(f"a ride takes at most {rides}")
    if routes:
        overtime = ", or pays for overtime" if Feature.OVERTIME in instance.features else ""
        parts.append(f"a route takes at most {routes}{overtime}")
    if not parts:
        return ""
    return ", and ".join(parts).capitalize() + "."


def _range_text(limits: Iterable[float | None]) -> str:
    given = sorted({limit for limit in limits if limit is not None})
    if not given:
        return ""
    return f"{given[0]:g}" if len(given) == 1 else f"{given[0]:g} to {given[-1]:g}"
