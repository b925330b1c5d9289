"""Changes to an instance's fleet, requests and objective, as the command line offers them."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import Literal

from engine.errors import InputError
from engine.problem.instance import Instance

Capacity = float | tuple[float, ...] | Literal["file", "none"]
"""Several numbers give a mixed fleet, with one vehicle for each."""


@dataclass(frozen=True)
class InstanceOptions:
    """None leaves a thing as the file, or its format's convention, has it."""

    capacity: Capacity | None = None
    vehicles: int | None = None
    vehicle_cost: float | None = None
    first: int | None = None
    distance_weight: float | None = None
    time_weight: float | None = None
    penalty_weight: float | None = None
    speed: float | None = None


def apply_options(instance: Instance, options: InstanceOptions) -> Instance:
    """The instance with these options applied. Stops keep their numbers."""
    fleet = instance.fleet
    if len(fleet) > 1 and (options.vehicles is not None or isinstance(options.capacity, tuple)):
        raise InputError(
            f"The instance has {len(fleet)} vehicle types, so one number of vehicles, or a list "
            "of capacities, does not say what its fleet should be. Edit the fleet instead."
        )
    if options.capacity == "none":
        fleet = tuple(replace(vehicles, capacity=None) for vehicles in fleet)
    elif isinstance(options.capacity, int | float):
        fleet = tuple(replace(vehicles, capacity=options.capacity) for vehicles in fleet)
    elif isinstance(options.capacity, tuple):
        if options.vehicles not in (None, len(options.capacity)):
            raise InputError(
                f"The {len(options.capacity)} capacities are one for each vehicle, "
                f"so the fleet cannot have {options.vehicles}."
            )
        counts = Counter(options.capacity).items()
        fleet = tuple(replace(fleet[0], capacity=size, count=count) for size, count in counts)
    elif options.capacity not in (None, "file"):
        raise InputError(f"The capacity is {options.capacity!r}; give a number, 'file' or 'none'.")
    if options.vehicles is not None and not isinstance(options.capacity, tuple):
        fleet = tuple(replace(vehicles, count=options.vehicles) for vehicles in fleet)
    if options.vehicle_cost is not None:
        fleet = tuple(replace(vehicles, fixed_cost=options.vehicle_cost) for vehicles in fleet)

    requests = instance.requests
    if options.first is not None:
        if not 1 <= options.first <= len(requests):
            raise InputError(
                f"Cannot keep the first {options.first} requests: give a number "
                f"from 1 to {len(requests)}, which is all that the instance has."
            )
        by_delivery = sorted(requests, key=lambda request: min(request.deliveries or request.stops))
        kept = set(by_delivery[: options.first])
        requests = tuple(request for request in requests if request in kept)
    asked = {
        "distance": options.distance_weight,
        "time": options.time_weight,
        "penalties": options.penalty_weight,
    }
    weights = replace(instance.weights, **{k: w for k, w in asked.items() if w is not None})
    speed = instance.speed if options.speed is None else options.speed
    return replace(instance, fleet=fleet, requests=requests, weights=weights, speed=speed)
