"""Numbers and stops in words, the same in figures, tables and headlines."""

import math
from collections.abc import Iterable
from html import escape

from engine.problem.instance import Instance
from engine.problem.plan import Route, depot_of
from engine.problem.units import clock_time, time_text

MISSING = "\N{EN DASH}"
LEAST_SHOWN = 0.005
"""Anything smaller is 0 at two decimals."""


def amount(value: float | None) -> str:
    """A cost or a bound, to two decimals as in the papers."""
    return MISSING if value is None else f"{value:z,.2f}"


def percent(gap: float | None, *, optimal: bool) -> str:
    """A gap. One that is not proven closed never rounds to zero."""
    if gap is None:
        return MISSING
    if optimal:
        return "0%"
    return "<0.01%" if gap < 1e-4 else f"{gap:.2%}"


def flow_value(value: float) -> str:
    """The value of a fractional arc, which never rounds to 0 or 1."""
    if value < LEAST_SHOWN:
        return "<0.01"
    return ">0.99" if 0.995 <= value < 1 else f"{value:.2f}".rstrip("0").rstrip(".")


def listed(stops: Iterable[int], depot: int, most: int = 16) -> str:
    names = ["depot" if stop == depot else str(stop) for stop in stops]
    return ", ".join(names[:most]) + f" and {len(names) - most} more" * (len(names) > most)


def duration(seconds: float) -> str:
    return f"{seconds:.2f} s" if seconds < 10 else f"{seconds:.1f} s"


def waiting(place: int) -> str:
    return f"Waiting for a free solver: number {place} in the queue."


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def window(instance: Instance, stop: int) -> str:
    place = instance.locations[stop]
    opens = time_text(instance, place.earliest)
    if place.latest == math.inf:
        return f"from {opens}"
    return f"{opens} to {time_text(instance, place.latest)}"


def moment(instance: Instance, time: float) -> str:
    """Of a schedule."""
    return clock_time(time) if instance.has_clock else amount(time)


def with_unit(value: float | None, unit: str) -> str:
    return amount(value) + f"\N{NO-BREAK SPACE}{unit}" * bool(unit and value is not None)


def sizes(instance: Instance) -> str:
    return f"{counted(len(instance.stops), 'stop')} in {counted(len(instance.requests), 'request')}"


def stop_hover(instance: Instance, stop: int) -> str:
    """Plotly reads HTML in labels, so the names in a user's file are escaped."""
    place, kind = instance.locations[stop], instance.role(stop)
    lines = [f"<b>{kind.capitalize()} {stop}</b> {escape(place.name, quote=False)}"]
    if kind != "depot":
        request = instance.request_of[stop]
        pickups, deliveries = (
            ", ".join(map(str, s)) or "depot" for s in (request.pickups, request.deliveries)
        )
        lines.append(f"Request {escape(request.name, quote=False)}: {pickups} → {deliveries}")
        lines += [f"Only from depot {request.depot}"] * (request.depot is not None)
        lines.append(
            f"Load {place.load:g}, service {place.service:g}" + " min" * instance.has_clock
        )
    elif len(instance.depots) > 1:
        names = (
            vehicle_name(instance, k) for k, v in enumerate(instance.fleet) if stop in v.depots
        )
        lines.append(f"Open to: {escape(', '.join(names), quote=False)}")
    is_soft = instance.hard_window(stop) != (place.earliest, place.latest)
    return "<br>".join(
        [*lines, f"{'Soft window' if is_soft else 'Window'} {window(instance, stop)}"]
    )


def vehicle_name(instance: Instance, vehicle_type: int) -> str:
    return instance.fleet[vehicle_type].name or f"Type {vehicle_type + 1}"


def vehicle_of(instance: Instance, route: Route) -> str:
    """As much of its type and its depot as tells it from the others."""
    depot, name = depot_of(instance, route), vehicle_name(instance, route.vehicle_type)
    if len(instance.depots) == 1:
        return name
    shares_depot = sum(depot in vehicles.depots for vehicles in instance.fleet) > 1
    is_named = shares_depot or instance.fleet[route.vehicle_type].name
    return f"{name}, depot {depot}" if is_named else f"Depot {depot}"


class Share(float):
    """A number that is read as a percentage."""

    def __str__(self) -> str:
        """One that is not 0 or 1 never rounds to it."""
        if 1e-6 < self < 0.0005 or 0.9995 <= self < 1 - 1e-6:
            return "<0.1%" if self < 0.5 else ">99.9%"
        return f"{self:z.1%}".replace(".0%", "%")
