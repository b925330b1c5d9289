"""Base instances in the style of Li and Lim (2001): one pickup per request, narrow windows.

Like theirs, an instance is built around a plan: stops are paired within its routes. The windows
are placed around that plan's visits, so the instance is always feasible with its fleet.
The scale is that of the file from which the published MPDPTW instances come.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

from engine.errors import InputError
from engine.generate.generated import GeneratedInstance
from engine.generate.layouts import LAYOUTS, MAP_SIZE, require_layout
from engine.generate.rng import StableRandom
from engine.generate.timing import distance, return_time
from engine.problem.instance import Instance, Location, Request, VehicleType
from engine.problem.plan import Plan

HORIZON = 1900
SERVICE = 10
CAPACITY = 200
LOADS = (5, 40)
WINDOW_WIDTHS = (10, 30)
MAX_REQUESTS_PER_ROUTE = CAPACITY // LOADS[1]
MAX_STOPS = 4_000

DEPOT = Location(MAP_SIZE // 2, MAP_SIZE // 2, latest=HORIZON)


def require_stop_count(stops: int) -> None:
    """Refuse a number of stops outside 2 to half of `MAX_STOPS`.

    Only a base instance may be larger.
    """
    if not 2 <= stops <= MAX_STOPS // 2:
        raise InputError(f"The number of stops is {stops}; give 2 to {MAX_STOPS // 2:,}.")


def generate_base(stops: int, layout: str = "random", seed: int = 0) -> GeneratedInstance:
    """Generate a base instance with this many stops, half of which are pickups."""
    require_layout(layout)
    if stops % 2 or not 2 <= stops <= MAX_STOPS:
        raise InputError(
            f"A base instance pairs its stops, so it needs an even number from 2 to "
            f"{MAX_STOPS:,}, not {stops}."
        )
    rng = StableRandom("base", seed)
    points = rng.shuffled(LAYOUTS[layout](stops, rng))
    locations = [DEPOT, *(Location(x, y, service=SERVICE) for x, y in points)]
    routes = list(_nearest_neighbour_routes(locations, rng))
    pairs = []
    for route in routes:
        for stop, start in zip(route, _service_starts(locations, route, rng), strict=True):
            locations[stop] = _with_window_around(locations[stop], start, rng)
        pairs += _pairs(route, rng)

    requests = []
    for pickup, delivery in sorted(pairs):
        load = rng.integer(*LOADS)
        locations[pickup] = replace(locations[pickup], load=load)
        locations[delivery] = replace(locations[delivery], load=-load)
        requests.append(Request(str(pickup), (pickup,), (delivery,)))
    fleet = VehicleType(count=max(len(routes), stops // 4), capacity=CAPACITY)
    instance = Instance(
        f"{layout}-{stops}-seed-{seed}", tuple(locations), tuple(requests), (fleet,)
    )
    return GeneratedInstance(instance, Plan.from_stops(routes))


def _nearest_neighbour_routes(locations: list[Location], rng: StableRandom) -> Iterator[list[int]]:
    """Yield routes that cover all stops. Each has an even number of stops and is back in time."""
    unserved = list(range(1, len(locations)))
    while unserved:
        length = min(len(unserved), 2 * rng.integer(2, MAX_REQUESTS_PER_ROUTE))
        route = [unserved.pop(0)]
        while len(route) < length:
            _, nearest = min(
                (distance(locations[route[-1]], locations[stop]), stop) for stop in unserved
            )
            unserved.remove(nearest)
            route.append(nearest)
        # The horizon is long enough for any two stops, so this never empties the route.
        while return_time(DEPOT, (locations[stop] for stop in route)) == math.inf:
            unserved += [route.pop(), route.pop()]
        yield route


def _service_starts(
    locations: list[Location], route: list[int], rng: StableRandom
) -> Iterator[float]:
    """Yield the start of service at each stop of the route.

    The route's spare time is spent waiting at random, so that its visits span the day.
    """
    spare = HORIZON - return_time(DEPOT, (locations[stop] for stop in route))
    total_waits = sorted(math.floor(spare * rng.fraction()) for _ in route)
    here = DEPOT
    time_without_waiting = 0.0
    for stop, total_wait in zip(route, total_waits, strict=True):
        time_without_waiting += here.service + distance(here, locations[stop])
        here = locations[stop]
        yield time_without_waiting + total_wait


def _with_window_around(location: Location, start: float, rng: StableRandom) -> Location:
    half = rng.integer(*WINDOW_WIDTHS) // 2
    middle = round(start)
    return replace(location, earliest=max(0, middle - half), latest=min(HORIZON, middle + half))


def _pairs(route: list[int], rng: StableRandom) -> list[tuple[int, int]]:
    """Pair the route's stops at random, as (pickup, delivery).

    The pickup is the one visited first.
    """
    positions = rng.shuffled(range(len(route)))
    couples = zip(positions[::2], positions[1::2], strict=True)
    return [(route[min(couple)], route[max(couple)]) for couple in couples]
