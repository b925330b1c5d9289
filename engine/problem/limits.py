"""An instance's limits on rides and route duration, in words."""

from collections.abc import Iterable

from engine.problem.features import Feature
from engine.problem.instance import Instance


def limits_note(instance: Instance) -> str:
    """One sentence, or nothing if there are none."""
    rides = _span(request.ride_limit for request in instance.requests)
    routes = _span(vehicles.max_duration for vehicles in instance.fleet)
    parts = [f"a {what} takes at most {n}" for what, n in (("ride", rides), ("route", routes)) if n]
    overtime = ", or pays for overtime" * (bool(routes) and Feature.OVERTIME in instance.features)
    return f"{', and '.join(parts).capitalize()}{overtime}." if parts else ""


def _span(limits: Iterable[float | None]) -> str:
    if not (given := sorted({limit for limit in limits if limit is not None})):
        return ""
    return f"{given[0]:g}" if len(given) == 1 else f"{given[0]:g} to {given[-1]:g}"
