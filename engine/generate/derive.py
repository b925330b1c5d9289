"""MPDPTW instances from a base instance, as in section 6.1 of Aziez et al. (2020).

The base's windows are widened and its requests taken apart. Each new request draws a length, then
random pickups and a delivery, keeping only those with which one vehicle can still serve it.

The paper tests each candidate by building a new route in 20 random orders. Here the candidate is
inserted into the route found so far, which is quick for requests of any length.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

from engine.errors import InputError
from engine.generate.base import MAX_STOPS, generate_base, require_stop_count
from engine.generate.generated import GeneratedInstance
from engine.generate.rng import StableRandom
from engine.generate.timing import return_time
from engine.problem.features import Feature, require_handled
from engine.problem.instance import Instance, Location, Request, VehicleType
from engine.problem.plan import Plan

WIDENING = {"without": math.inf, "normal": 150.0, "large": 300.0}
"""How much earlier each window opens and how much later it closes, within the depot's hours."""

MAX_ATTEMPTS = 200
"""How often the drawing of one request is restarted before the derivation fails."""

_HANDLED_FEATURES = {Feature.SEVERAL_PICKUPS, Feature.CAPACITY, Feature.VEHICLE_COST}


def generate_instance(
    stops: int,
    *,
    layout: str = "random",
    windows: str = "normal",
    longest: int = 4,
    shortest: int = 2,
    seed: int = 0,
) -> GeneratedInstance:
    """Generate a base with many more stops than are needed, and call `derive_instance` on it."""
    _validate(stops, windows, longest, shortest)
    base = generate_base(min(MAX_STOPS, max(400, 4 * stops)), layout, seed).instance
    return derive_instance(
        base, stops, windows=windows, longest=longest, shortest=shortest, seed=seed
    )


def derive_instance(
    base: Instance,
    stops: int,
    *,
    windows: str = "normal",
    longest: int = 4,
    shortest: int = 2,
    seed: int = 0,
) -> GeneratedInstance:
    """Derive an MPDPTW instance of at least `stops` stops from a base instance.

    `windows` is a key of `WIDENING`. `shortest` and `longest` bound the number of stops in a
    request, including its delivery.
    """
    _validate(stops, windows, longest, shortest)
    require_handled(base.features, _HANDLED_FEATURES, "the derivation")
    depot = base.locations[base.depots[0]]
    widened = {
        stop: _widened(base.locations[stop], depot, WIDENING[windows]) for stop in base.stops
    }
    pickups = {stop: widened[stop] for request in base.requests for stop in request.pickups}
    deliveries = {stop: widened[stop] for request in base.requests for stop in request.deliveries}

    rng = StableRandom("derive", seed)
    routes: list[list[int]] = []
    while (taken := sum(map(len, routes))) < stops:
        route = _draw_request(depot, pickups, deliveries, shortest, longest, rng)
        if route is None:
            raise InputError(
                f"The base instance yields only {taken} of the {stops} stops asked for: among its "
                f"{len(pickups)} pickups and {len(deliveries)} deliveries left, no request of "
                f"{shortest} to {longest} stops was found that one vehicle can serve in time. "
                "Ask for fewer stops, shorter requests or wider windows, or use a larger base."
            )
        for pickup in route[:-1]:
            del pickups[pickup]
        del deliveries[route[-1]]
        routes.append(route)

    name = f"{windows[0]}_{longest}_{stops}_seed_{seed}"
    requests = [[widened[stop] for stop in route] for route in routes]
    return _assemble(name, depot, requests, base.fleet[0].capacity, rng)


def _validate(stops: int, windows: str, longest: int, shortest: int) -> None:
    if windows not in WIDENING:
        raise InputError(f"There is no window type {windows!r}; choose from {', '.join(WIDENING)}.")
    require_stop_count(stops)
    if min(shortest, longest) < 2:
        raise InputError("A request needs at least 2 stops: a pickup and its delivery.")
    if longest < shortest:
        raise InputError(f"Requests cannot have at least {shortest} and at most {longest} stops.")


def _widened(location: Location, depot: Location, margin: float) -> Location:
    """Return the location with its window widened at both ends, within the depot's hours."""
    earliest = max(depot.earliest, min(location.earliest - margin, depot.latest))
    latest = min(depot.latest, max(location.latest + margin, depot.earliest))
    return replace(location, earliest=earliest, latest=latest)


def _draw_request(
    depot: Location,
    pickups: dict[int, Location],
    deliveries: dict[int, Location],
    shortest: int,
    longest: int,
    rng: StableRandom,
) -> list[int] | None:
    """Return the stops of a new request in a feasible order, or None if no attempt succeeds."""
    longest = min(longest, len(pickups) + 1)
    if shortest > longest:
        return None
    for _ in range(MAX_ATTEMPTS):
        wanted = rng.integer(shortest, longest) - 1
        route = _draw_pickups(depot, pickups, wanted, rng)
        if len(route) < wanted:
            longest = max(shortest, wanted)  # Spend no more attempts on what does not fit a day.
            continue
        collected = [pickups[stop] for stop in route]
        for delivery in rng.shuffled(deliveries):
            if return_time(depot, [*collected, deliveries[delivery]]) < math.inf:
                return [*route, delivery]
    return None


def _draw_pickups(
    depot: Location, pickups: dict[int, Location], wanted: int, rng: StableRandom
) -> list[int]:
    """Draw up to `wanted` pickups, inserting each where it gives the earliest return time."""
    route: list[int] = []
    for pickup in rng.shuffled(pickups):
        options = ([*route[:at], pickup, *route[at:]] for at in range(len(route) + 1))
        best_return, best = min(
            (return_time(depot, [pickups[stop] for stop in option]), option) for option in options
        )
        if best_return < math.inf:
            route = best
        if len(route) == wanted:
            break
    return route


def _assemble(
    name: str,
    depot: Location,
    routes: Sequence[Sequence[Location]],
    capacity: float | None,
    rng: StableRandom,
) -> GeneratedInstance:
    """Build the instance, with one request for each route.

    It is feasible, because it has a vehicle for each request and a capacity that fits any of them.
    """
    locations = [depot]
    requests = []
    plan = []
    for number, (*pickups, delivery) in enumerate(routes):
        # The pickups are numbered at random, so that the numbers do not give the route away.
        first = len(locations)
        order = rng.shuffled(range(len(pickups)))
        load = math.fsum(pickup.load for pickup in pickups)
        locations += [*(pickups[position] for position in order), replace(delivery, load=-load)]
        last = len(locations) - 1
        requests.append(Request(str(number), tuple(range(first, last)), (last,)))
        plan.append([*(first + order.index(position) for position in range(len(order))), last])
        if capacity is not None:
            capacity = max(capacity, load)
    fleet = (VehicleType(count=len(requests), capacity=capacity),)
    return GeneratedInstance(
        Instance(name, tuple(locations), tuple(requests), fleet), Plan.from_stops(plan)
    )
