"""Validate an instance as a whole. Its requests, fleet and weights check their own fields."""

import math
from typing import TYPE_CHECKING

import numpy as np

from engine.errors import InputError
from engine.problem.numerics import MAX_VALUE, TOLERANCE, require_amount, require_speed

if TYPE_CHECKING:
    from engine.problem.instance import Instance, Location, Request


def validate(instance: "Instance") -> None:
    """Raise InputError for the first invalid value or inconsistency in the instance."""
    for number, location in enumerate(instance.locations):
        _validate_location(number, location)
        if instance.geographic:
            _validate_degrees(number, location)
    if instance.speed is not None:
        require_speed(instance.speed)
    _validate_roles(instance)
    for request in instance.requests:
        _validate_loads(instance, request)
        _validate_cargo_to_depot(instance, request)
    _validate_matrix(instance)


def _validate_location(number: int, location: "Location") -> None:
    of_stop = f"of stop {number}"
    require_amount(location.x, f"The x coordinate {of_stop}", number, signed=True)
    require_amount(location.y, f"The y coordinate {of_stop}", number, signed=True)
    require_amount(location.load, f"The load {of_stop}", number, signed=True)
    require_amount(location.service, f"The service time {of_stop}", number)
    require_amount(location.earliest, f"The earliest time {of_stop}", number)
    if location.latest != math.inf:
        require_amount(location.latest, f"The latest time {of_stop}", number)
    if location.latest < location.earliest:
        raise InputError(
            f"The window {of_stop} ends at {location.latest:g}, "
            f"before it starts at {location.earliest:g}.",
            number,
        )


def _validate_degrees(number: int, location: "Location") -> None:
    for what, value, limit in (("latitude", location.y, 90), ("longitude", location.x, 180)):
        if abs(value) > limit:
            raise InputError(
                f"The {what} of stop {number} is {value:g}; it must be from -{limit} to {limit}.",
                number,
            )


def _validate_roles(instance: "Instance") -> None:
    """Check that each depot and stop exists, and that no location has two roles."""
    if not instance.requests:
        raise InputError("The instance has no requests.")
    if not instance.fleet:
        raise InputError("The instance has no vehicles.")
    roles = [(depot, "a depot") for depot in instance.depots]
    roles += [(end, "the end of a route") for end in instance.ends]
    roles += [(stop, f"in request {r.name}") for r in instance.requests for stop in r.stops]
    seen: dict[int, str] = {}
    for stop, role in roles:
        if not 0 <= stop < len(instance.locations):
            raise InputError(f"Stop {stop} is {role}, but there is no such location.")
        if stop in seen:
            raise InputError(f"Stop {stop} is both {seen[stop]} and {role}.", stop)
        seen[stop] = role
    for request in instance.requests:
        if request.depot not in (None, *instance.depots):
            raise InputError(
                f"Request {request.name} is assigned to location {request.depot}, "
                "where no vehicle is based."
            )


def _validate_loads(instance: "Instance", request: "Request") -> None:
    """Check the signs of a request's loads, and that it delivers what it picks up."""
    load = {stop: instance.locations[stop].load for stop in request.stops}
    for stop in request.pickups:
        require_amount(load[stop], f"The load of pickup {stop}", stop)
    for stop in request.deliveries:
        if load[stop] > 0:
            raise InputError(
                f"The load of delivery {stop} is {load[stop]:g}; it cannot be positive.", stop
            )
    outbound, inbound = instance.cargo(request)
    for stated, implied in ((request.from_depot, outbound), (request.to_depot, inbound)):
        if stated and abs(stated - implied) > TOLERANCE:
            raise InputError(
                f"Request {request.name} states a depot cargo of {stated:g}, "
                f"but the loads of its stops make it {implied:g}."
            )
    if abs(outbound + sum(load.values()) - inbound) > TOLERANCE:
        collected = outbound + sum(load[stop] for stop in request.pickups)
        delivered = inbound + abs(sum(load[stop] for stop in request.deliveries))
        depot = ", with its cargo from and to the depot" if outbound or inbound else ""
        raise InputError(
            f"Request {request.name} picks up {collected:g} but delivers {delivered:g}{depot}.",
            request.deliveries[0],
        )


def _validate_cargo_to_depot(instance: "Instance", request: "Request") -> None:
    """Check that some vehicle can take the request's cargo to the depot, if it has any."""
    _, cargo = instance.cargo(request)
    if cargo and not any(
        instance.may_serve(request, vehicles, depot)
        for vehicles in instance.fleet
        for depot in vehicles.depots
    ):
        raise InputError(
            f"Request {request.name} takes a load of {cargo:g} to the depot, but the routes that "
            "could serve it end at their last stop. Give it a delivery, or let the routes return."
        )


def _validate_matrix(instance: "Instance") -> None:
    if instance.matrix is None:
        return
    if instance.speed is not None:
        raise InputError("The travel matrix gives the times, so there can be no speed as well.")
    size = len(instance.locations)
    if len(instance.matrix) != size or any(len(row) != size for row in instance.matrix):
        raise InputError(f"The travel matrix must have {size} rows of {size} values.")
    is_valid = (instance.distances >= 0) & (instance.distances <= MAX_VALUE)
    for i, j in np.argwhere(~is_valid & (instance.distances != math.inf)):
        require_amount(instance.matrix[i][j], f"The travel time from {i} to {j}")
