"""Travel and service times along a route, for instances that are still being made."""

import math
from collections.abc import Iterable

from engine.problem.instance import Location


def distance(a: Location, b: Location) -> float:
    """Return the Euclidean distance.

    Unlike `math.hypot`, these operations round alike on every machine, so a seed always gives the
    same instance.
    """
    dx, dy = a.x - b.x, a.y - b.y
    return math.sqrt(dx * dx + dy * dy)


def return_time(depot: Location, stops: Iterable[Location]) -> float:
    """Return when a vehicle that serves these stops in order is back, or infinity if it is late."""
    here = depot
    time = depot.earliest
    for stop in (*stops, depot):
        time = max(time + here.service + distance(here, stop), stop.earliest)
        if time > stop.latest:
            return math.inf
        here = stop
    return time
