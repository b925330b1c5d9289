"""Instances with one pickup per request, in the two styles that Ropke et al. (2007) test on.

Stop i is the pickup of stop n + i. The fleet is that of a plan that serves one request at a time,
so every instance is feasible, and a good plan has to share rides to be cheap.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from engine.generate.base import require_stop_count
from engine.generate.generated import GeneratedInstance
from engine.generate.layouts import LAYOUTS, MAP_SIZE, require_layout
from engine.generate.rng import StableRandom
from engine.generate.timing import distance
from engine.problem.instance import Instance, Location, Request, VehicleType
from engine.problem.plan import Plan

StopPair = tuple[Location, Location]
"""A pickup and its delivery, with their windows."""


@dataclass(frozen=True)
class PairedStyle:
    """The parameters of one family of instances with single pickups."""

    side: int
    """The side of the square map."""
    horizon: int
    service: int
    capacity: int
    loads: tuple[int, int]
    """The smallest and the largest load of a request."""
    width: int
    """The width of a time window."""
    ride_limit: int | None
    with_windows: Callable[["PairedStyle", Location, Location, int, StableRandom], StopPair]
    """Sets the windows of a pickup and its delivery, given a time when the pickup can be served."""
    format: str
    """The name of the format in which such an instance is written."""


def _one_window(
    style: PairedStyle, p: Location, d: Location, time: int, rng: StableRandom
) -> StopPair:
    """Give a window to only one of the two stops.

    A passenger states either when to leave or when to arrive. The ride limit bounds the other end.
    """
    if rng.fraction() < 0.5:
        return replace(p, earliest=time, latest=time + style.width), d
    arrival = math.ceil(time + p.service + distance(p, d))
    return p, replace(d, earliest=arrival - style.width // 2, latest=arrival + style.width // 2 + 1)


def _two_windows(
    style: PairedStyle, p: Location, d: Location, time: int, rng: StableRandom
) -> StopPair:
    """Open the pickup's window at `time`, and the delivery's when a direct trip would arrive."""
    arrival = math.ceil(time + p.service + distance(p, d))
    return (
        replace(p, earliest=time, latest=time + style.width),
        replace(d, earliest=arrival, latest=arrival + style.width),
    )


STYLES = {
    "dial-a-ride": PairedStyle(
        side=20,
        horizon=240,
        service=3,
        capacity=3,
        loads=(1, 1),
        width=15,
        ride_limit=30,
        with_windows=_one_window,
        format="cordeau",
    ),
    "capacitated": PairedStyle(
        side=50,
        horizon=400,
        service=0,
        capacity=15,
        loads=(5, 15),
        width=120,
        ride_limit=None,
        with_windows=_two_windows,
        format="pdptw",
    ),
}


def generate_paired(
    kind: str, stops: int, layout: str = "random", seed: int = 0
) -> GeneratedInstance:
    """Generate an instance in the style `kind`. An odd number of stops is rounded up."""
    require_layout(layout)
    require_stop_count(stops)
    style = STYLES[kind]
    n = (stops + 1) // 2
    rng = StableRandom(kind, seed)
    depot = Location(style.side / 2, style.side / 2, latest=style.horizon)
    places = [
        Location(x * style.side / MAP_SIZE, y * style.side / MAP_SIZE, 0, 0, style.horizon)
        for x, y in rng.shuffled(LAYOUTS[layout](2 * n, rng))
    ]
    trips = []
    for p, d in zip(places[:n], places[n:], strict=True):
        load = rng.integer(*style.loads)
        p = replace(p, load=load, service=style.service)
        d = replace(d, load=-load, service=style.service)
        time_needed = 2 * style.service + distance(p, d) + distance(d, depot) + style.width / 2
        earliest_pickup = math.ceil(distance(depot, p)) + (style.ride_limit or 0) // 4
        time = rng.integer(earliest_pickup, int(style.horizon - time_needed) - 2)
        p, d = style.with_windows(style, p, d, time, rng)
        p = replace(p, latest=min(p.latest, depot.latest))
        d = replace(d, latest=min(d.latest, depot.latest))
        trips.append((time, p, d))

    locations = (depot, *(p for _, p, _ in trips), *(d for _, _, d in trips))
    requests = tuple(Request(str(i), (i,), (n + i,), style.ride_limit) for i in range(1, n + 1))
    plan = _one_at_a_time(trips)
    duration = style.horizon if style.ride_limit else None
    fleet = (VehicleType(len(plan.routes), style.capacity, max_duration=duration),)
    return GeneratedInstance(
        Instance(f"{kind}-{2 * n}-seed-{seed}", locations, requests, fleet), plan
    )


def _one_at_a_time(trips: list[tuple[int, Location, Location]]) -> Plan:
    """Assign each request, at the time drawn for it, to the first vehicle that can be there."""
    routes: list[list[int]] = []
    free: list[tuple[float, Location]] = []  # When and where each vehicle becomes free.
    for i, (time, p, d) in sorted(enumerate(trips, 1), key=lambda item: item[1][0]):
        k = next((k for k, (at, here) in enumerate(free) if at + distance(here, p) <= time), None)
        if k is None:
            k = len(routes)
            routes.append([])
            free.append((0, p))
        routes[k] += [i, len(trips) + i]
        free[k] = math.ceil(time + p.service + distance(p, d)) + d.service, d
    return Plan.from_stops(routes)
