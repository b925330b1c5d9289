"""An evening of meal orders in a real city, each collected from up to three restaurants.

The city is Milan, whose centre has no water to fall into. The restaurants and homes are made up.
"""

import math

from engine.generate.base import require_stop_count
from engine.generate.draws import Draws
from engine.generate.generated import Generated
from engine.generate.layouts import LAYOUTS, MAP_SIZE, Point, require_layout
from engine.problem.instance import Instance, Location, Request, VehicleType
from engine.problem.plan import Plan

CENTRE = 9.19, 45.465
KM_PER_DEGREE = 78.0, 111.2
"""East and north, at that latitude."""
SIDE, RESTAURANT_SHARE = 6.0, 0.6
"""Homes lie in a square of so many km, and restaurants in the middle of it."""
OPENING, LAST_ORDER, CLOSING = 18 * 60, 19 * 60 + 30, 22 * 60 + 30
SPEED, BAGS, SERVICE = 15, 8, 3
KEEPS_WARM, DELIVERY_SLOT = 30, 30
KITCHENS = (
    *("Pizzeria", "Sushi bar", "Noodle house", "Gelateria", "Trattoria", "Bakery"),
    *("Curry house", "Salad bar", "Grill", "Taco stand", "Dumpling shop", "Wine shop"),
)


def generate_meals(stops: int, layout: str = "random", seed: int = 0) -> Generated:
    """With exactly so many stops. The riders are as many as are needed."""
    require_stop_count(stops)
    require_layout(layout)
    draws, sizes = Draws("meals", seed), list[int]()
    while left := stops - sum(sizes):
        sizes.append(left if left <= 4 else min(draws.integer(3, 4), left - 2))
    spots = LAYOUTS["random"](max(3, stops // 3), draws)
    restaurants = [(_kitchen(k), _degrees(spot, RESTAURANT_SHARE)) for k, spot in enumerate(spots)]

    places = [Location(*CENTRE, 0, OPENING, CLOSING, 0, "Riders' base")]
    requests = []
    for number, (size, home) in enumerate(
        zip(sizes, LAYOUTS[layout](len(sizes), draws), strict=True), 1
    ):
        first, time = len(places), draws.integer(OPENING, LAST_ORDER)
        visits = [*draws.shuffled(restaurants)[: size - 1], (f"Home {number}", _degrees(home, 1))]
        bags = [draws.integer(1, 2) for _ in range(size - 1)]
        before = places[0]
        for (name, (x, y)), load in zip(visits, [*bags, -sum(bags)], strict=True):
            time += int(before.service) + _minutes(before, x, y)
            opens = max(OPENING, (time - draws.integer(0, 15)) // 5 * 5)
            width = KEEPS_WARM if load > 0 else DELIVERY_SLOT
            places.append(before := Location(x, y, load, opens, opens + width, SERVICE, name))
        *pickups, delivery = range(first, len(places))
        requests.append(Request(str(number), tuple(pickups), (delivery,)))
    parts = tuple(places), tuple(requests), (VehicleType(capacity=BAGS),)
    instance = Instance(f"meals-{stops}-seed-{seed}", *parts, geographic=True, speed=SPEED)
    return Generated(instance, Plan.from_stops(request.stops for request in requests))


def _kitchen(number: int) -> str:
    turn, kind = divmod(number, len(KITCHENS))
    return KITCHENS[kind] + f" {turn + 1}" * bool(turn)


def _degrees(spot: Point, share: float) -> tuple[float, float]:
    x, y = (
        round(middle + (z / MAP_SIZE - 0.5) * share * SIDE / km, 5)
        for z, middle, km in zip(spot, CENTRE, KM_PER_DEGREE, strict=True)
    )
    return x, y


def _minutes(origin: Location, x: float, y: float) -> int:
    """A little more than the ride takes, by arithmetic that is the same on every machine."""
    east, north = (origin.x - x) * KM_PER_DEGREE[0], (origin.y - y) * KM_PER_DEGREE[1]
    return math.ceil(1.01 * math.sqrt(east * east + north * north) * 60 / SPEED)
