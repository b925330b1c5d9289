"""Sectors and cones, from sections 4.1 and 4.3 of Dondo et al. (2008).

Angles are in radians, as seen from a depot. A tour's axis points to its centre of gravity. A sector
selects tours, and the cones around their axes decide which requests may move, and where to.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from statistics import fmean
from typing import NamedTuple

from engine.problem.instance import Instance
from engine.problem.plan import Route, depot_of

Point = tuple[float, float]


class Cones(NamedTuple):
    """The limits on moving requests. An angle is measured from the axis of a tour."""

    slim: float
    """The paper's phi_1. A stop within this angle of its own tour is fixed; others are mobile."""
    wide: float
    """The paper's phi_0. A mobile stop within this angle of another tour may move to that tour."""
    reach: float
    """The paper's d_max. The stop must also be this near to that tour's centre of gravity."""


def centre(instance: Instance, stops: Sequence[int]) -> Point:
    """Return the centre of gravity of the stops."""
    points = [instance.points[stop] for stop in stops]
    return fmean(x for x, _ in points), fmean(y for _, y in points)


def bearing(instance: Instance, depot: int, stops: Sequence[int]) -> float:
    """Return the direction from the depot to the stops' centre of gravity, from 0 to 2 pi."""
    x, y = centre(instance, stops)
    x0, y0 = instance.points[depot]
    return math.atan2(y - y0, x - x0) % math.tau


def angle_between(a: float, b: float) -> float:
    """Return the angle between two directions, from 0 to pi."""
    return abs((a - b + math.pi) % math.tau - math.pi)


def diameter(instance: Instance) -> float:
    """Return the diagonal of the smallest upright rectangle around the depots and stops."""
    xs, ys = zip(*(instance.points[k] for k in (*instance.depots, *instance.stops)), strict=True)
    return math.hypot(max(xs) - min(xs), max(ys) - min(ys))


def axes_in_sector(
    instance: Instance, tours: Sequence[Route], depot: int, sector: tuple[float, float]
) -> dict[int, float]:
    """Return the axis of each of the depot's tours that has a stop in the sector, by position."""
    low, high = sector
    axes = {}
    for k, tour in enumerate(tours):
        if depot_of(instance, tour) != depot:
            continue
        if any(low <= bearing(instance, depot, [i]) <= high for i in tour.stops):
            axes[k] = bearing(instance, depot, tour.stops)
    return axes


def requests_on(instance: Instance, tours: Iterable[Route]) -> list[int]:
    """Return the positions of the requests that these tours serve."""
    stops = {stop for tour in tours for stop in tour.stops}
    return [r for r, request in enumerate(instance.requests) if request.stops[0] in stops]


def mobile_requests(
    instance: Instance, tours: Sequence[Route], axes: Mapping[int, float], cones: Cones
) -> dict[int, tuple[int, ...]]:
    """Return each mobile request with the tours that it may join, including its own.

    A request is mobile if at least one of its stops is.
    """
    centres = {k: centre(instance, tours[k].stops) for k in axes}

    def may_join(stop: int, angle: float, k: int) -> bool:
        return (
            angle_between(angle, axes[k]) <= cones.wide
            and math.dist(centre(instance, [stop]), centres[k]) <= cones.reach
        )

    mobile = {}
    for own in axes:
        depot = depot_of(instance, tours[own])
        for r in requests_on(instance, [tours[own]]):
            candidates: set[int] = set()
            for stop in instance.requests[r].stops:
                angle = bearing(instance, depot, [stop])
                if angle_between(angle, axes[own]) >= cones.slim:
                    candidates.add(own)
                    candidates.update(k for k in axes if may_join(stop, angle, k))
            if candidates:
                mobile[r] = tuple(sorted(candidates))
    return mobile
