"""Changes to an instance's fleet, requests and objective, as the command line offers them."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import Literal

from engine.errors import InputError
from engine.problem.instance import Instance, Request, VehicleType, Weights

Capacity = float | tuple[float, ...] | Literal["file", "none"]
"""One number applies to every vehicle. Several numbers give a mixed fleet, with one vehicle for
each. "file" keeps the capacity that the file states, and "none" removes the limit."""


@dataclass(frozen=True)
class InstanceOptions:
    """Changes to an instance. None keeps the value of the file, or the convention of its format.

    Attributes:
        capacity: The capacity of the vehicles.
        vehicles: The size of the fleet.
        vehicle_cost: The fixed cost of each vehicle used.
        first: How many requests to keep, in the order of their deliveries' numbers.
        distance_weight: The weight of distance in the objective.
        time_weight: The weight of route duration in the objective.
        penalty_weight: The weight of the penalties in the objective.
        speed: The new value of `Instance.speed`.
        open_routes: True makes every route end at its last stop. False makes the routes that end
            there return to their depots.
    """

    capacity: Capacity | None = None
    vehicles: int | None = None
    vehicle_cost: float | None = None
    first: int | None = None
    distance_weight: float | None = None
    time_weight: float | None = None
    penalty_weight: float | None = None
    speed: float | None = None
    open_routes: bool | None = None


def apply_options(instance: Instance, options: InstanceOptions) -> Instance:
    """Return the instance with these options applied. Stops keep their numbers."""
    return replace(
        instance,
        fleet=_changed_fleet(instance.fleet, options),
        requests=_first_requests(instance.requests, options.first),
        weights=_changed_weights(instance.weights, options),
        speed=instance.speed if options.speed is None else options.speed,
    )


def _changed_fleet(
    fleet: tuple[VehicleType, ...], options: InstanceOptions
) -> tuple[VehicleType, ...]:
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
    if options.open_routes:
        fleet = tuple(replace(vehicles, end=None, returns=False) for vehicles in fleet)
    elif options.open_routes is not None:
        fleet = tuple(replace(vehicles, returns=True) for vehicles in fleet)
    return fleet


def _first_requests(requests: tuple[Request, ...], count: int | None) -> tuple[Request, ...]:
    if count is None:
        return requests
    if not 1 <= count <= len(requests):
        raise InputError(
            f"Cannot keep the first {count} requests: give a number "
            f"from 1 to {len(requests)}, the number of requests in the instance."
        )
    by_delivery = sorted(requests, key=lambda request: min(request.deliveries or request.stops))
    kept = set(by_delivery[:count])
    return tuple(request for request in requests if request in kept)


def _changed_weights(weights: Weights, options: InstanceOptions) -> Weights:
    asked = {
        "distance": options.distance_weight,
        "time": options.time_weight,
        "penalties": options.penalty_weight,
    }
    changes = {part: weight for part, weight in asked.items() if weight is not None}
    return replace(weights, **changes)
