"""Which tours a sector holds, and which requests their cones let move: sections 4.1 and 4.3."""

import math
from collections.abc import Iterable, Mapping, Sequence
from statistics import fmean
from typing import NamedTuple

from engine.problem.instance import Instance
from engine.problem.plan import Route, depot_of

Point = tuple[float, float]


class Cones(NamedTuple):
    slim: float
    """phi_1. A stop within it, on its own tour, is fixed."""
    wide: float
    """phi_0. A mobile stop within it, of another tour, may move there."""
    reach: float
    """d_max: but not if it is further than this from that tour's centre of gravity."""


def centre(instance: Instance, stops: Sequence[int]) -> Point:
    points = [instance.points[stop] for stop in stops]
    return fmean(x for x, _ in points), fmean(y for _, y in points)


def bearing(instance: Instance, depot: int, stops: Sequence[int]) -> float:
    """Of their centre of gravity, from 0 to 2 pi."""
    (x, y), (x0, y0) = centre(instance, stops), instance.points[depot]
    return math.atan2(y - y0, x - x0) % math.tau


def angle_between(a: float, b: float) -> float:
    return abs((a - b + math.pi) % math.tau - math.pi)


def diameter(instance: Instance) -> float:
    """The diagonal of the map."""
    xs, ys = zip(*(instance.points[k] for k in (*instance.depots, *instance.stops)), strict=True)
    return math.hypot(max(xs) - min(xs), max(ys) - min(ys))


def axes_in_sector(
    instance: Instance, tours: Sequence[Route], depot: int, sector: tuple[float, float]
) -> dict[int, float]:
    """The axis of each of the depot's tours that has a stop in the sector."""
    return {
        k: bearing(instance, depot, tour.stops)
        for k, tour in enumerate(tours)
        if depot_of(instance, tour) == depot
        and any(sector[0] <= bearing(instance, depot, [i]) <= sector[1] for i in tour.stops)
    }


def requests_on(instance: Instance, tours: Iterable[Route]) -> list[int]:
    stops = {stop for tour in tours for stop in tour.stops}
    return [r for r, request in enumerate(instance.requests) if request.stops[0] in stops]


def mobile_requests(
    instance: Instance, tours: Sequence[Route], axes: Mapping[int, float], cones: Cones
) -> dict[int, tuple[int, ...]]:
    """Each with its candidate tours, its own among them. One mobile stop makes a request mobile."""
    centres, mobile = {k: centre(instance, tours[k].stops) for k in axes}, {}
    for own in axes:
        depot = depot_of(instance, tours[own])
        for r in requests_on(instance, [tours[own]]):
            angles = {i: bearing(instance, depot, [i]) for i in instance.requests[r].stops}
            loose = [i for i in angles if angle_between(angles[i], axes[own]) >= cones.slim]
            near = {
                k
                for k, axis in axes.items()
                for i in loose
                if angle_between(angles[i], axis) <= cones.wide
                and math.dist(centre(instance, [i]), centres[k]) <= cones.reach
            }
            if loose:
                mobile[r] = tuple(sorted({own, *near}))
    return mobile
