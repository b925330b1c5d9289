"""What the precedence model is built on, and its rules narrow: vehicles, windows and orders."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from engine.clock import Clock
from engine.errors import ModelTooLargeError, UnsupportedError
from engine.preprocess.graph import Incompatibility, Tightening
from engine.problem.amounts import TOLERANCE
from engine.problem.instance import Instance
from engine.problem.network import Flags, Floats
from engine.problem.triangle import describe_short_cut, short_cut

MOST_STOPS = 440
"""With more, the rows of the pairs of stops alone would not fit."""


class Scope:
    """Requests go by their position, and vehicles by theirs in `types`.

    Arrays over stops are indexed by stop number.
    """

    def __init__(self, instance: Instance, clock: Clock | None = None) -> None:
        self.instance, self.clock = replace(instance, name=""), clock or Clock()
        self.requests, self.stops = instance.requests, list(instance.stops)
        self.fleet = fleet = [replace(v, speed=instance.speed_of(v)) for v in instance.fleet]
        """With speeds as distance per unit of time."""
        self.position = {
            stop: r for r, request in enumerate(self.requests) for stop in request.stops
        }
        count, size = len(self.requests), len(instance.locations)
        self.types = [k for k, v in enumerate(fleet) for _ in range(min(v.count or count, count))]
        self.vehicles = [fleet[k] for k in self.types]
        self.distance = instance.distances * ~np.eye(size, dtype=bool)
        self.service = np.array([place.service for place in instance.locations], float)

        self.may_serve: Flags = np.array(
            [[r.depot in (None, *v.depots) for v in self.vehicles] for r in self.requests]
        )
        self.apart: Flags = np.zeros((len(fleet), count, count), dtype=bool)
        """By vehicle type and two requests: whether no such vehicle can serve both."""
        self.before: Flags = np.zeros((size, size), dtype=bool)
        """By two stops: whether the first must come first, if they share a vehicle."""
        for request in self.requests:
            self.before[np.ix_(request.pickups, request.deliveries)] = True
        self.earliest, self.latest = self._windows()

        self.ranks: list[int] | None = None
        """If identical vehicles are told apart: the requests, in the order that does it."""
        self.bounds_tours = False
        self.tightenings: list[Tightening] = []
        self.incompatibilities: list[Incompatibility] = []

    def tau(self, speed: float) -> Floats:
        """The time from starting service at i to arriving at j."""
        tau: Floats = self.service[:, None] + self.distance / speed
        return tau

    @cached_property
    def quickest(self) -> Floats:
        return self.tau(max(vehicle.speed for vehicle in self.vehicles))

    @cached_property
    def slowest(self) -> Floats:
        return self.tau(min(vehicle.speed for vehicle in self.vehicles))

    @property
    def delay_may_help(self) -> bool:
        """If not, a route is as feasible and as cheap as its earliest schedule."""
        return (
            self.instance.timing_has_price
            or any(request.ride_limit is not None for request in self.requests)
            or any(vehicle.max_duration is not None for vehicle in self.vehicles)
        )

    def vehicles_for(self, r: int) -> list[int]:
        return np.flatnonzero(self.may_serve[r]).tolist()

    def sharing(self, r: int, s: int) -> list[int]:
        """The vehicles that may serve both requests."""
        both = self.may_serve[r] & self.may_serve[s] & ~self.apart[self.types, r, s]
        return np.flatnonzero(both).tolist()

    def trim(self, rule: str, stop: int, opens: float, closes: float, reason: str) -> None:
        """Never to nothing: the model then finds that the stop cannot be reached."""
        a, b = before = float(self.earliest[stop]), float(self.latest[stop])
        a = min(max(a, float(opens)), b)
        b = max(min(b, float(closes)), a)
        if a - before[0] > TOLERANCE or before[1] - b > TOLERANCE:
            self.earliest[stop], self.latest[stop] = a, b
            self.tightenings.append(Tightening(rule, stop, before, (a, b), reason))

    def _windows(self) -> tuple[Floats, Floats]:
        """The hard windows, within the hours of the depots, and each with a finite end."""
        instance, depots = self.instance, list(self.instance.depots)
        windows = [instance.hard_window(node) for node in range(len(instance.locations))]
        earliest, latest = np.array(windows, float).T.copy()
        # The earliest of a route's cheapest schedules never runs past this.
        nodes = [*depots, *self.stops]
        last_opening = max(instance.locations[node].earliest for node in nodes)
        horizon = math.ceil(last_opening + self.slowest[np.ix_(nodes, nodes)].max(axis=1).sum())
        earliest = np.maximum(earliest, earliest[depots].min())
        latest = np.minimum(latest, min(horizon, latest[depots].max()))
        return earliest, np.maximum(earliest, latest)


def require_modelled(instance: Instance, advice: str) -> None:
    """The model charges the direct way between any two stops of a tour, neighbours or not."""
    if len(instance.stops) > MOST_STOPS:
        raise ModelTooLargeError(
            f"The precedence model takes at most {MOST_STOPS} stops. Use fewer requests. {advice}"
        )
    if found := short_cut(instance):
        raise UnsupportedError(
            f"{describe_short_cut(instance, found)} The precedence model needs it. {advice}"
        )
