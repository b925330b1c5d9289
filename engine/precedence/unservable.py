"""Requests of the general problem that plainly no vehicle can serve, and why."""

from collections.abc import Iterator

import numpy as np

from engine.problem.amounts import TOLERANCE
from engine.problem.instance import Instance, Request, VehicleType


def unservable_by_any_vehicle(instance: Instance) -> list[str]:
    """One sentence for each. A request that passes may still be unservable for a subtler reason."""
    sentences = []
    for request in instance.requests:
        bases = [(v, p) for v in instance.fleet for p in v.depots if request.depot in (None, p)]
        causes = [next(_causes(instance, request, v, p), None) for v, p in bases]
        if all(causes):
            why = f"{causes[0]}" + ", and no other vehicle or depot will do" * (len(bases) > 1)
            sentences.append(f"Request {request.name} cannot be served: {why}.")
    return sentences


def _causes(
    instance: Instance, request: Request, vehicle: VehicleType, depot: int
) -> Iterator[str]:
    places = instance.locations
    load = instance.cargo(request)[0] + sum(places[i].load for i in request.pickups)
    if vehicle.capacity is not None and load > vehicle.capacity + TOLERANCE:
        yield f"it loads {load:g} in all, above the capacity of {vehicle.capacity:g}"

    # In a matrix, a detour may be quicker than the direct way, so only service is counted.
    pace, d = (instance.matrix is None) / instance.speed_of(vehicle), instance.distances
    starts = {depot: places[depot].earliest}
    for k in request.stops:
        origins = [depot, *(request.pickups if k in request.deliveries else ())]
        arrivals = [starts[i] + places[i].service + pace * d[i, k] for i in origins]
        arrival, origin = max(arrivals), origins[int(np.argmax(arrivals))]
        opens, closes = instance.hard_window(k)
        starts[k] = max(arrival, opens)
        if arrival > closes + TOLERANCE:
            yield (
                f"coming straight from {'depot' if origin == depot else 'pickup'} {origin}, a "
                f"vehicle reaches stop {k} at {arrival:g}, after its window closes at {closes:g}"
            )
        back = starts[k] + places[k].service + pace * d[k, depot]
        if back > places[depot].latest + TOLERANCE:
            yield (
                f"after stop {k}, a vehicle is back at {back:g} at the earliest, "
                f"and depot {depot} closes at {places[depot].latest:g}"
            )
