"""An evening of meal orders in a real city, each collected from up to three restaurants.

The city is Milan. Its centre has no large body of water, so random points lie on land. The
restaurants and homes are made up.
"""

import math

from engine.generate.base import require_stop_count
from engine.generate.generated import GeneratedInstance
from engine.generate.layouts import LAYOUTS, MAP_SIZE, Point, require_layout
from engine.generate.rng import StableRandom
from engine.problem.instance import Instance, Location, Request, VehicleType
from engine.problem.plan import Plan

CENTRE = 9.19, 45.465
KM_PER_DEGREE = 78.0, 111.2
"""The length of a degree of longitude and of a degree of latitude in Milan."""
SIDE_KM = 6.0
"""The side of the square in which the homes lie."""
RESTAURANT_SHARE = 0.6
"""The restaurants lie in a central square whose side is this share of the whole."""
# Times are in minutes after midnight, and durations are in minutes.
OPENING = 18 * 60
LAST_ORDER = 19 * 60 + 30
CLOSING = 22 * 60 + 30
SERVICE = 3
PICKUP_WINDOW = 30
DELIVERY_WINDOW = 30
SPEED_KMH = 15
CAPACITY = 8
RESTAURANT_NAMES = (
    "Pizzeria",
    "Sushi bar",
    "Noodle house",
    "Gelateria",
    "Trattoria",
    "Bakery",
    "Curry house",
    "Salad bar",
    "Grill",
    "Taco stand",
    "Dumpling shop",
    "Wine shop",
)


def generate_meals(stops: int, layout: str = "random", seed: int = 0) -> GeneratedInstance:
    """Generate an instance with exactly this many stops, and an unlimited number of riders."""
    require_stop_count(stops)
    require_layout(layout)
    rng = StableRandom("meals", seed)
    sizes: list[int] = []
    while left := stops - sum(sizes):
        sizes.append(left if left <= 4 else min(rng.integer(3, 4), left - 2))
    spots = LAYOUTS["random"](max(3, stops // 3), rng)
    restaurants = [
        (_restaurant_name(k), _degrees(spot, RESTAURANT_SHARE)) for k, spot in enumerate(spots)
    ]

    locations = [Location(*CENTRE, 0, OPENING, CLOSING, 0, "Riders' base")]
    requests = []
    homes = LAYOUTS[layout](len(sizes), rng)
    for number, (size, home) in enumerate(zip(sizes, homes, strict=True), 1):
        first = len(locations)
        time = rng.integer(OPENING, LAST_ORDER)
        visits = [*rng.shuffled(restaurants)[: size - 1], (f"Home {number}", _degrees(home, 1))]
        bags = [rng.integer(1, 2) for _ in range(size - 1)]
        previous = locations[0]
        for (name, (x, y)), load in zip(visits, [*bags, -sum(bags)], strict=True):
            time += int(previous.service) + _travel_minutes(previous, x, y)
            opens = max(OPENING, (time - rng.integer(0, 15)) // 5 * 5)
            width = PICKUP_WINDOW if load > 0 else DELIVERY_WINDOW
            previous = Location(x, y, load, opens, opens + width, SERVICE, name)
            locations.append(previous)
        *pickups, delivery = range(first, len(locations))
        requests.append(Request(str(number), tuple(pickups), (delivery,)))
    fleet = (VehicleType(capacity=CAPACITY),)
    instance = Instance(
        f"meals-{stops}-seed-{seed}",
        tuple(locations),
        tuple(requests),
        fleet,
        geographic=True,
        speed=SPEED_KMH,
    )
    return GeneratedInstance(instance, Plan.from_stops(request.stops for request in requests))


def _restaurant_name(number: int) -> str:
    """Return the name of a restaurant. Once all the names are used, they repeat with a number."""
    turn, kind = divmod(number, len(RESTAURANT_NAMES))
    return f"{RESTAURANT_NAMES[kind]} {turn + 1}" if turn else RESTAURANT_NAMES[kind]


def _degrees(spot: Point, share: float) -> tuple[float, float]:
    """Convert a point of a layout to degrees, in a square with this share of the city's side."""
    x, y = (
        round(middle + (z / MAP_SIZE - 0.5) * share * SIDE_KM / km, 5)
        for z, middle, km in zip(spot, CENTRE, KM_PER_DEGREE, strict=True)
    )
    return x, y


def _travel_minutes(origin: Location, x: float, y: float) -> int:
    """Return slightly more than the travel time, computed identically on every machine."""
    east, north = (origin.x - x) * KM_PER_DEGREE[0], (origin.y - y) * KM_PER_DEGREE[1]
    return math.ceil(1.01 * math.sqrt(east * east + north * north) * 60 / SPEED_KMH)
