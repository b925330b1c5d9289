"""Instances of the general problem of Dondo et al. (2008), on a map of the size of theirs.

Like the others, each is built around a plan, and so is always feasible.
"""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate
from string import ascii_uppercase

from engine.errors import InputError
from engine.generate.base import require_stop_count
from engine.generate.generated import GeneratedInstance
from engine.generate.layouts import LAYOUTS, require_layout
from engine.generate.rng import StableRandom
from engine.generate.timing import distance, return_time
from engine.problem.instance import Instance, Location, Request, SoftWindows, VehicleType, Weights
from engine.problem.plan import Plan, Route

TRAITS = {
    "many-to-many": "several pickups and deliveries per request",
    "depot-cargo": "pure pickups and deliveries",
    "fixed-depots": "vehicles assigned to depots in advance",
    "mixed-fleet": "trucks and faster vans",
    "soft-windows": "soft windows and overtime",
    "timed": "a cost for time, from the depot's opening",
}
"""The optional features of a generated instance, each with its description."""
MAX_DEPOTS = 9
MAP_DIVISOR = 5
"""The coordinates of a layout are divided by this, to match the size of the paper's maps."""
SERVICE = 5
LOADS = (2, 9)
NEIGHBOURS = 8
"""The other stops of a request are drawn from this many nearest neighbours of its first stop."""
REQUESTS_PER_ROUTE = 3
HARD_WIDTHS = (40, 90)
SOFT_WIDTHS = (20, 40)


def generate_general(
    stops: int, depots: int = 2, traits: Collection[str] = (), layout: str = "random", seed: int = 0
) -> GeneratedInstance:
    """Generate an instance with exactly this many stops. The depots are the first locations.

    `traits` are keys of `TRAITS`.
    """
    _validate(stops, depots, traits, layout)
    rng = StableRandom("general", seed)
    points = rng.shuffled(LAYOUTS[layout](stops, rng))
    locations = [Location(x // MAP_DIVISOR, y // MAP_DIVISOR, service=SERVICE) for x, y in points]
    locations = [*_depots(locations, depots), *locations]
    requests = list(_requests(locations, depots, traits, rng))
    tours = list(_tours(locations, depots, requests))

    widths = SOFT_WIDTHS if "soft-windows" in traits else HARD_WIDTHS
    return_times = [_set_windows(locations, depot, tour, widths, rng) for depot, tour in tours]
    closing = 10 * math.ceil(
        max(return_times) / 8
    )  # A quarter later than the last return, rounded up.
    locations[:depots] = [replace(depot, latest=closing) for depot in locations[:depots]]
    largest = max(_peak_load(locations, requests, tour) for _, tour in tours)
    fleet = _fleet([depot for depot, _ in tours], depots, largest, max(return_times), traits)

    instance = Instance(
        f"general-{stops}-seed-{seed}",
        tuple(locations),
        tuple(requests),
        fleet,
        soft_windows=SoftWindows(0.5, 1.5, 2) if "soft-windows" in traits else None,
        weights=Weights(time=0.5) if "timed" in traits else Weights(),
    )
    has_choice = bool(fleet[0].other_depots)
    routes = (Route(tour, 0, depot) if has_choice else Route(tour, depot) for depot, tour in tours)
    return GeneratedInstance(instance, Plan(tuple(routes)))


def _validate(stops: int, depots: int, traits: Collection[str], layout: str) -> None:
    require_stop_count(stops)
    require_layout(layout)
    if not 1 <= depots <= MAX_DEPOTS:
        raise InputError(f"The number of depots is {depots}; give 1 to {MAX_DEPOTS}.")
    for trait in traits:
        if trait not in TRAITS:
            raise InputError(f"There is no feature {trait!r}; choose from {', '.join(TRAITS)}.")


def _depots(stops: Sequence[Location], count: int) -> list[Location]:
    """Place the depots far apart, each two thirds of the way from the centre to some stop.

    A single depot is placed at the centre.
    """
    centre = Location(sum(s.x for s in stops) // len(stops), sum(s.y for s in stops) // len(stops))
    candidates = [Location((centre.x + 2 * s.x) // 3, (centre.y + 2 * s.y) // 3) for s in stops]
    depots: list[Location] = [centre] if count == 1 else []
    while len(depots) < count:
        depots.append(
            max(candidates, key=lambda s: min(distance(s, p) for p in depots or [centre]))
        )
    return depots


def _requests(
    locations: list[Location], depots: int, traits: Collection[str], rng: StableRandom
) -> Iterator[Request]:
    """Group the stops into requests, and set their loads in `locations`."""
    # A shape is the number of pickups and the number of deliveries of a request.
    shapes = [(2, 2), (1, 2), (2, 1), (1, 1)] if "many-to-many" in traits else [(1, 1)]
    if "depot-cargo" in traits:
        shapes += [(0, 1), (1, 0), (1, 1)]
    remaining = list(range(depots, len(locations)))
    number = 0
    while remaining:
        pickups, deliveries = shapes[number % len(shapes)]
        if len(remaining) - pickups - deliveries < (0 if "depot-cargo" in traits else 2):
            pickups, deliveries = len(remaining) - 1, 1
        first = locations[remaining[0]]
        near = sorted(remaining[1:], key=lambda stop: distance(first, locations[stop]))[:NEIGHBOURS]
        chosen = [remaining[0], *rng.shuffled(near)][: pickups + deliveries]
        share = rng.integer(*LOADS)
        for position, stop in enumerate(chosen):
            load = share * max(1, deliveries) if position < pickups else -share * max(1, pickups)
            locations[stop] = replace(locations[stop], load=load)
            remaining.remove(stop)
        number += 1
        yield Request(
            _letters(number), tuple(sorted(chosen[:pickups])), tuple(sorted(chosen[pickups:]))
        )


def _letters(number: int) -> str:
    """Name a request A to Z, then AA and so on, so that it is not mistaken for a stop."""
    rest, last = divmod(number - 1, 26)
    return (_letters(rest) if rest else "") + ascii_uppercase[last]


def _tours(
    locations: Sequence[Location], depots: int, requests: Sequence[Request]
) -> Iterator[tuple[int, tuple[int, ...]]]:
    """Yield the depot and the stops of each tour.

    A tour serves a few neighbouring requests from the depot nearest to the first of them. It always
    moves to the nearest stop that may be visited next.
    """

    def total_distance(request: Request, node: int) -> float:
        return sum(distance(locations[node], locations[stop]) for stop in request.stops)

    remaining = list(requests)
    while remaining:
        depot = min(range(depots), key=lambda p: total_distance(remaining[0], p))
        near = sorted(
            remaining[1:], key=lambda request: total_distance(request, remaining[0].stops[0])
        )
        chosen = [remaining[0], *near[: REQUESTS_PER_ROUTE - 1]]
        remaining = [request for request in remaining if request not in chosen]
        tour = [depot]
        while ready := _next_stops(chosen, tour):
            tour.append(min(ready, key=lambda stop: distance(locations[tour[-1]], locations[stop])))
        yield depot, tuple(tour[1:])


def _next_stops(requests: Sequence[Request], tour: Sequence[int]) -> list[int]:
    """Return the stops that may come next. A delivery must wait for all pickups of its request."""
    stops = []
    for request in requests:
        pickups = [stop for stop in request.pickups if stop not in tour]
        deliveries = [stop for stop in request.deliveries if stop not in tour]
        stops += pickups or deliveries
    return stops


def _set_windows(
    locations: list[Location],
    depot: int,
    tour: Sequence[int],
    widths: tuple[int, int],
    rng: StableRandom,
) -> float:
    """Set windows around the visits of a tour with random delays.

    Return its earliest return time.
    """
    here = locations[depot]
    time = float(rng.integer(0, 60))
    for stop in tour:
        time += here.service + distance(here, locations[stop]) + rng.integer(0, 15)
        here = locations[stop]
        width = rng.integer(*widths)
        opens = max(0, math.floor(time - rng.fraction() * (width - 1)))
        locations[stop] = replace(here, earliest=opens, latest=opens + width)
    return return_time(locations[depot], (locations[stop] for stop in tour))


def _peak_load(
    locations: Sequence[Location], requests: Sequence[Request], tour: Sequence[int]
) -> float:
    """Return the largest load on a tour, including the cargo that it takes from the depot."""
    from_depot = []
    for request in requests:
        if not request.pickups:
            from_depot += [stop for stop in request.deliveries if stop in tour]
    initial_load = -sum(locations[stop].load for stop in from_depot)
    return max(accumulate((locations[stop].load for stop in tour), initial=initial_load))


def _fleet(
    homes: Sequence[int], depots: int, capacity: float, longest: float, traits: Collection[str]
) -> tuple[VehicleType, ...]:
    """Return a fleet whose first type, or first type at each depot, can drive the planned tours.

    `homes` has the depot of each tour, and `longest` is the latest return time of any tour.
    """
    truck = VehicleType(capacity=capacity, fixed_start="timed" in traits)
    types = [truck]
    if "mixed-fleet" in traits:
        truck = replace(truck, name="Truck", fixed_cost=30, distance_cost=1.25)
        van = replace(truck, name="Van", capacity=math.ceil(0.6 * capacity), speed=1.5)
        van = replace(van, fixed_cost=15, distance_cost=1)
        types = [
            replace(truck, max_duration=math.ceil(longest)),
            replace(van, max_duration=math.ceil(0.6 * longest)),
        ]
    if "soft-windows" in traits:
        types = [replace(vehicles, max_duration=math.ceil(0.6 * longest)) for vehicles in types]
    if "fixed-depots" in traits:
        counts = [max(1, homes.count(depot)) for depot in range(depots)]
        return tuple(replace(m, depot=p, count=counts[p]) for m in types for p in range(depots))
    others = tuple(range(1, depots))
    spare = 1 if len(types) == 1 else 0
    return tuple(
        replace(vehicles, count=len(homes) + spare, other_depots=others) for vehicles in types
    )
