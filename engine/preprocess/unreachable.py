"""Find the requests that the roads do not connect, whatever time a vehicle may take."""

from collections.abc import Iterator
from functools import partial
from itertools import product

import numpy as np

from engine.problem.instance import Instance, Request, VehicleType
from engine.problem.network import Bools
from engine.problem.wording import place_name


def missing_way(instance: Instance) -> dict[Request, str]:
    """Return, for each such request, the way that is missing, as the end of a sentence.

    A way may pass any stops, but no depot or end point, because a route cannot do that.
    """
    reaches = _reachable(instance)
    causes = {}
    for request in instance.requests:
        by_vehicle = [
            next(_missing_ways(instance, reaches, request, vehicles, depot), None)
            for vehicles in instance.fleet
            for depot in vehicles.depots
            if instance.may_serve(request, vehicles, depot)
        ]
        if all(by_vehicle):
            cause = f"no road leads from {by_vehicle[0]}, directly or through other stops"
            if len(set(by_vehicle)) > 1:
                cause += ", and no other vehicle or depot has the roads to serve it either"
            causes[request] = cause
    return causes


def _missing_ways(
    instance: Instance, reaches: Bools, request: Request, vehicles: VehicleType, depot: int
) -> Iterator[str]:
    name = partial(place_name, instance)
    for p, d in product(request.pickups, request.deliveries):
        if not reaches[p, d]:
            yield f"{name(p, 'pickup')} to {name(d, 'delivery')}"
    end = vehicles.end_from(depot)
    for stop in request.stops:
        if not reaches[depot, stop]:
            yield f"{name(depot, 'depot')} to {name(stop)}"
        if vehicles.returns and not reaches[stop, end]:
            yield f"{name(stop)} to {name(end, 'depot' if end == depot else 'end point')}"


def _reachable(instance: Instance) -> Bools:
    """Return whether some way leads from location i to location j, by Warshall's algorithm."""
    reaches = np.isfinite(instance.distances)
    for k in instance.stops:
        reaches[reaches[:, k]] |= reaches[k]
    return reaches
