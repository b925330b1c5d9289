"""Formats numbers and stops as text, in the same way for figures, tables and headlines."""

import math
from collections.abc import Iterable
from html import escape

from engine.problem.instance import Instance
from engine.problem.plan import Route, depot_of
from engine.problem.units import clock_time, time_text

MISSING = "\N{EN DASH}"
MIN_SHOWN = 0.005
"""Anything smaller rounds to 0 at two decimals."""


def format_cost(value: float | None) -> str:
    """Format a cost or a bound with two decimals, as the papers do."""
    return MISSING if value is None else f"{value:z,.2f}"


def format_percent(gap: float | None, *, optimal: bool) -> str:
    """Format a relative gap. Only the gap of a proven optimum is shown as zero."""
    if gap is None:
        return MISSING
    if optimal:
        return "0%"
    return "<0.01%" if gap < 1e-4 else f"{gap:.2%}"


def format_flow(value: float) -> str:
    """Format the value of a fractional arc so that it never rounds to 0 or 1."""
    if value < MIN_SHOWN:
        return "<0.01"
    return ">0.99" if 0.995 <= value < 1 else f"{value:.2f}".rstrip("0").rstrip(".")


def format_list(stops: Iterable[int], depot: int, max_listed: int = 16) -> str:
    """Join the stops with commas. Those after the first `max_listed` are only counted."""
    names = ["depot" if stop == depot else str(stop) for stop in stops]
    text = ", ".join(names[:max_listed])
    if len(names) > max_listed:
        text += f" and {len(names) - max_listed} more"
    return text


def format_duration(seconds: float) -> str:
    """Format a running time in seconds, with two decimals if it is short."""
    return f"{seconds:.2f} s" if seconds < 10 else f"{seconds:.1f} s"


def queue_message(position: int) -> str:
    """Return the message for a job that is at this place in the queue."""
    return f"Waiting for a free solver: number {position} in the queue."


def format_count(number: int, noun: str) -> str:
    """Format a number with its noun, as in "1 stop" or "1,200 stops"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def format_window(instance: Instance, stop: int) -> str:
    """Format the time window of a stop, which may have no end."""
    location = instance.locations[stop]
    opens = time_text(instance, location.earliest)
    if location.latest == math.inf:
        return f"from {opens}"
    return f"{opens} to {time_text(instance, location.latest)}"


def format_moment(instance: Instance, time: float) -> str:
    """Format a time in a schedule, as a time of day if the instance has a clock."""
    return clock_time(time) if instance.has_clock else format_cost(time)


def with_unit(value: float | None, unit: str) -> str:
    """Format a value with two decimals, followed by its unit if there is one."""
    if value is None or not unit:
        return format_cost(value)
    return f"{format_cost(value)}\N{NO-BREAK SPACE}{unit}"


def sizes(instance: Instance) -> str:
    """Describe the size of an instance, as in "8 stops in 3 requests"."""
    stops = format_count(len(instance.stops), "stop")
    requests = format_count(len(instance.requests), "request")
    return f"{stops} in {requests}"


def stop_tooltip(instance: Instance, stop: int) -> str:
    """Return the tooltip of a stop.

    Plotly reads HTML in tooltips, so names from a user's file are escaped.
    """
    location = instance.locations[stop]
    kind = instance.role(stop)
    lines = [f"<b>{kind.capitalize()} {stop}</b> {escape(location.name, quote=False)}"]
    if stop in instance.request_of:
        request = instance.request_of[stop]
        pickups, deliveries = (
            ", ".join(map(str, s)) or "depot" for s in (request.pickups, request.deliveries)
        )
        lines.append(f"Request {escape(request.name, quote=False)}: {pickups} → {deliveries}")
        if request.depot is not None:
            lines.append(f"Only from depot {request.depot}")
        unit = " min" if instance.has_clock else ""
        lines.append(f"Load {location.load:g}, service {location.service:g}{unit}")
    elif kind == "depot" and len(instance.depots) > 1:
        names = (
            vehicle_name(instance, k) for k, v in enumerate(instance.fleet) if stop in v.depots
        )
        lines.append(f"Vehicles: {escape(', '.join(names), quote=False)}")
    is_soft = instance.hard_window(stop) != (location.earliest, location.latest)
    return "<br>".join(
        [*lines, f"{'Soft window' if is_soft else 'Window'} {format_window(instance, stop)}"]
    )


def vehicle_name(instance: Instance, vehicle_type: int) -> str:
    """Return the name of a vehicle type, or its number if it has no name."""
    return instance.fleet[vehicle_type].name or f"Type {vehicle_type + 1}"


def vehicle_label(instance: Instance, route: Route) -> str:
    """Name a route's vehicle by its type, its depot or both, as needed to identify it."""
    depot = depot_of(instance, route)
    name = vehicle_name(instance, route.vehicle_type)
    if len(instance.depots) == 1:
        return name
    shares_depot = sum(depot in vehicles.depots for vehicles in instance.fleet) > 1
    is_named = shares_depot or instance.fleet[route.vehicle_type].name
    return f"{name}, depot {depot}" if is_named else f"Depot {depot}"


class Share(float):
    """A fraction that is printed as a percentage."""

    def __str__(self) -> str:
        """Format as a percentage. A value strictly between 0 and 1 never rounds to either."""
        if 1e-6 < self < 0.0005 or 0.9995 <= self < 1 - 1e-6:
            return "<0.1%" if self < 0.5 else ">99.9%"
        return f"{self:z.1%}".replace(".0%", "%")
