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
from engine.generate.draws import Draws
from engine.generate.generated import Generated
from engine.generate.layouts import LAYOUTS, require_layout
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
MOST_DEPOTS = 9
SHRINK, SERVICE, LOADS = 5, 5, (2, 9)
NEAR = 8
"""The other stops of a request are among so many nearest to its first."""
REQUESTS_PER_ROUTE = 3
HARD_WIDTHS, SOFT_WIDTHS = (40, 90), (20, 40)


def generate_general(
    stops: int, depots: int = 2, traits: Collection[str] = (), layout: str = "random", seed: int = 0
) -> Generated:
    """The depots are the first locations. The stops are exactly so many."""
    _require(stops, depots, traits, layout)
    draws = Draws("general", seed)
    points = draws.shuffled(LAYOUTS[layout](stops, draws))
    places = [Location(x // SHRINK, y // SHRINK, service=SERVICE) for x, y in points]
    places = [*_depots(places, depots), *places]
    requests = list(_requests(places, depots, traits, draws))
    tours = list(_tours(places, depots, requests))

    widths = SOFT_WIDTHS if "soft-windows" in traits else HARD_WIDTHS
    back = [_open_windows(places, depot, tour, widths, draws) for depot, tour in tours]
    places[:depots] = [
        replace(depot, latest=10 * math.ceil(max(back) / 8)) for depot in places[:depots]
    ]
    largest = max(_peak_load(places, requests, tour) for _, tour in tours)
    fleet = _fleet([depot for depot, _ in tours], depots, largest, max(back), traits)

    instance = Instance(
        f"general-{stops}-seed-{seed}",
        tuple(places),
        tuple(requests),
        fleet,
        soft_windows=SoftWindows(0.5, 1.5, 2) if "soft-windows" in traits else None,
        weights=Weights(time=0.5) if "timed" in traits else Weights(),
    )
    has_choice = bool(fleet[0].other_depots)
    routes = (Route(tour, 0, depot) if has_choice else Route(tour, depot) for depot, tour in tours)
    return Generated(instance, Plan(tuple(routes)))


def _require(stops: int, depots: int, traits: Collection[str], layout: str) -> None:
    require_stop_count(stops)
    require_layout(layout)
    if not 1 <= depots <= MOST_DEPOTS:
        raise InputError(f"The number of depots is {depots}; give 1 to {MOST_DEPOTS}.")
    for trait in traits:
        if trait not in TRAITS:
            raise InputError(f"There is no feature {trait!r}; choose from {', '.join(TRAITS)}.")


def _depots(stops: Sequence[Location], count: int) -> list[Location]:
    """Each is two thirds of the way from the middle to a stop, and far from the others."""
    middle = Location(sum(s.x for s in stops) // len(stops), sum(s.y for s in stops) // len(stops))
    spots = [Location((middle.x + 2 * s.x) // 3, (middle.y + 2 * s.y) // 3) for s in stops]
    depots: list[Location] = [middle] if count == 1 else []
    while len(depots) < count:
        depots.append(max(spots, key=lambda s: min(distance(s, p) for p in depots or [middle])))
    return depots


def _requests(
    places: list[Location], depots: int, traits: Collection[str], draws: Draws
) -> Iterator[Request]:
    """This sets the loads too."""
    shapes = [(2, 2), (1, 2), (2, 1), (1, 1)] if "many-to-many" in traits else [(1, 1)]
    shapes += [(0, 1), (1, 0), (1, 1)] * ("depot-cargo" in traits)
    left, number = list(range(depots, len(places))), 0
    while left:
        pickups, deliveries = shapes[number % len(shapes)]
        if len(left) - pickups - deliveries < (0 if "depot-cargo" in traits else 2):
            pickups, deliveries = len(left) - 1, 1
        first = places[left[0]]
        near = sorted(left[1:], key=lambda stop: distance(first, places[stop]))[:NEAR]
        own = [left[0], *draws.shuffled(near)][: pickups + deliveries]
        share = draws.integer(*LOADS)
        for position, stop in enumerate(own):
            load = share * max(1, deliveries) if position < pickups else -share * max(1, pickups)
            places[stop] = replace(places[stop], load=load)
            left.remove(stop)
        number += 1
        yield Request(_letters(number), tuple(sorted(own[:pickups])), tuple(sorted(own[pickups:])))


def _letters(number: int) -> str:
    """A to Z, then AA, so that a request is not taken for a stop."""
    rest, last = divmod(number - 1, 26)
    return (_letters(rest) if rest else "") + ascii_uppercase[last]


def _tours(
    places: Sequence[Location], depots: int, requests: Sequence[Request]
) -> Iterator[tuple[int, tuple[int, ...]]]:
    """From each depot, through the requests that are nearest to it, always to the nearest stop."""

    def away(request: Request, node: int) -> float:
        return sum(distance(places[node], places[stop]) for stop in request.stops)

    left = list(requests)
    while left:
        depot = min(range(depots), key=lambda p: away(left[0], p))
        near = sorted(left[1:], key=lambda request: away(request, left[0].stops[0]))
        own = [left[0], *near[: REQUESTS_PER_ROUTE - 1]]
        left, tour = [request for request in left if request not in own], [depot]
        while ready := [
            stop
            for request in own
            for stop in [p for p in request.pickups if p not in tour] or request.deliveries
            if stop not in tour
        ]:
            tour.append(min(ready, key=lambda stop: distance(places[tour[-1]], places[stop])))
        yield depot, tuple(tour[1:])


def _open_windows(
    places: list[Location], depot: int, tour: Sequence[int], widths: tuple[int, int], draws: Draws
) -> float:
    """Around the visits of a tour that dawdles. Returns when a vehicle can be back."""
    here, time = places[depot], float(draws.integer(0, 60))
    for stop in tour:
        time += here.service + distance(here, places[stop]) + draws.integer(0, 15)
        here, width = places[stop], draws.integer(*widths)
        opens = max(0, math.floor(time - draws.fraction() * (width - 1)))
        places[stop] = replace(here, earliest=opens, latest=opens + width)
    return return_time(places[depot], (places[stop] for stop in tour))


def _peak_load(
    places: Sequence[Location], requests: Sequence[Request], tour: Sequence[int]
) -> float:
    from_depot = (i for r in requests if not r.pickups for i in r.deliveries if i in tour)
    first = -sum(places[stop].load for stop in from_depot)
    return max(accumulate((places[stop].load for stop in tour), initial=first))


def _fleet(
    homes: Sequence[int], depots: int, capacity: float, longest: float, traits: Collection[str]
) -> tuple[VehicleType, ...]:
    """The first type, or the first at each depot, can drive the tours that the plan has."""
    truck = VehicleType(capacity=capacity, fixed_start="timed" in traits)
    makes = [truck]
    if "mixed-fleet" in traits:
        truck = replace(truck, name="Truck", fixed_cost=30, distance_cost=1.25)
        van = replace(truck, name="Van", capacity=math.ceil(0.6 * capacity), speed=1.5)
        van = replace(van, fixed_cost=15, distance_cost=1)
        makes = [
            replace(truck, max_duration=math.ceil(longest)),
            replace(van, max_duration=math.ceil(0.6 * longest)),
        ]
    if "soft-windows" in traits:
        makes = [replace(make, max_duration=math.ceil(0.6 * longest)) for make in makes]
    if "fixed-depots" in traits:
        counts = [max(1, homes.count(depot)) for depot in range(depots)]
        return tuple(replace(m, depot=p, count=counts[p]) for m in makes for p in range(depots))
    others, spare = tuple(range(1, depots)), len(makes) == 1
    return tuple(replace(make, count=len(homes) + spare, other_depots=others) for make in makes)
