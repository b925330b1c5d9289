"""The data of the precedence model, which its preprocessing rules tighten in place."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from engine.errors import ModelTooLargeError, UnsupportedError
from engine.preprocess.arithmetic import with_limit_on_closing, with_limit_on_opening
from engine.preprocess.graph import Incompatibility, Tightening
from engine.problem.instance import Instance
from engine.problem.network import Bools, Floats
from engine.problem.numerics import TOLERANCE
from engine.problem.triangle import describe_triangle_violation, find_triangle_violation
from engine.runtime.clock import Clock

MAX_STOPS = 440
"""With more stops, the constraints on pairs of stops alone would exceed the size limit."""


class PrecedenceData:
    """The vehicles, time windows and known orders of an instance.

    A request is identified by its position in `requests`, and a vehicle by its position in
    `vehicles`. Arrays over stops are indexed by stop number.
    """

    def __init__(self, instance: Instance, clock: Clock | None = None) -> None:
        self.instance = replace(instance, name="")
        self.clock = clock or Clock()
        self.requests = instance.requests
        self.stops = list(instance.stops)
        self.request_of = {
            stop: r for r, request in enumerate(self.requests) for stop in request.stops
        }
        request_count, node_count = len(self.requests), len(instance.locations)
        self.distance = np.where(np.eye(node_count, dtype=bool), 0, instance.distances)
        """The distances, with 0 on the diagonal."""
        self.service = np.array([place.service for place in instance.locations], float)

        self.fleet = [replace(v, speed=instance.speed_of(v)) for v in instance.fleet]
        """The vehicle types, with speeds as distance per unit of time."""
        self.type_of: list[int] = []
        """The type of each vehicle. No type needs more vehicles than there are requests."""
        for k, vehicle_type in enumerate(self.fleet):
            self.type_of += [k] * min(vehicle_type.count or request_count, request_count)
        self.vehicles = [self.fleet[k] for k in self.type_of]

        self.may_serve: Bools = np.array(
            [
                [any(instance.may_serve(r, v, p) for p in v.depots) for v in self.fleet]
                for r in self.requests
            ]
        )[:, self.type_of]
        """`may_serve[r, v]` is true if vehicle v may serve request r."""
        self.incompatible: Bools = np.zeros((len(self.fleet), request_count, request_count), bool)
        """`incompatible[k, r, s]` is true if no vehicle of type k can serve both r and s."""
        self.before: Bools = np.zeros((node_count, node_count), dtype=bool)
        """`before[i, j]` is true if stop i must come before stop j when they share a vehicle."""
        # The paper lacks this, and so lets a delivery come before some of its pickups.
        for request in self.requests:
            self.before[np.ix_(request.pickups, request.deliveries)] = True
        self.terminals = [*instance.depots, *instance.ends]
        """The locations where tours start or end."""
        self.earliest, self.latest = self._hard_windows()

        self.request_order: list[int] | None = None
        """The order of requests that numbers identical vehicles, if `symmetry` was applied."""
        self.has_tour_bounds = False
        self.tightenings: list[Tightening] = []
        self.incompatibilities: list[Incompatibility] = []

    def tau(self, speed: float) -> Floats:
        """Return the time from starting service at i to arriving at j, at this speed."""
        tau: Floats = self.service[:, None] + self.distance / speed
        return tau

    @cached_property
    def fastest_tau(self) -> Floats:
        """`tau` for the fastest vehicle."""
        return self.tau(max(vehicle.speed for vehicle in self.vehicles))

    @cached_property
    def slowest_tau(self) -> Floats:
        """`tau` for the slowest vehicle."""
        return self.tau(min(vehicle.speed for vehicle in self.vehicles))

    @property
    def delay_may_help(self) -> bool:
        """Whether a later schedule can be cheaper than the earliest, or feasible if that is not."""
        return (
            self.instance.timing_has_price
            or any(request.ride_limit is not None for request in self.requests)
            or any(vehicle.max_duration is not None for vehicle in self.vehicles)
        )

    def vehicles_for(self, r: int) -> list[int]:
        """Return the vehicles that may serve request r."""
        return np.flatnonzero(self.may_serve[r]).tolist()

    def requests_for(self, v: int) -> list[int]:
        """Return the requests that vehicle v may serve."""
        return np.flatnonzero(self.may_serve[:, v]).tolist()

    def number_within_type(self, v: int) -> int:
        """Return the position of vehicle v among the vehicles of its type, counted from 0."""
        return v - self.type_of.index(self.type_of[v])

    def shared_vehicles(self, r: int, s: int) -> list[int]:
        """Return the vehicles that may serve both requests on one tour."""
        both = self.may_serve[r] & self.may_serve[s] & ~self.incompatible[self.type_of, r, s]
        return np.flatnonzero(both).tolist()

    def tighten_window(
        self, rule: str, stop: int, opens: float, closes: float, reason: str
    ) -> None:
        """Shrink a stop's window to lie between `opens` and `closes`, and record the reason.

        The window never becomes empty. If the stop cannot be reached, the model finds that out.
        """
        a, b = before = float(self.earliest[stop]), float(self.latest[stop])
        a = min(max(a, float(opens)), b)
        b = max(min(b, float(closes)), a)
        if a - before[0] > TOLERANCE or before[1] - b > TOLERANCE:
            if a > before[0]:
                reason = with_limit_on_opening(reason, opens, before[1])
            else:
                reason = with_limit_on_closing(reason, closes, a)
            self.earliest[stop], self.latest[stop] = a, b
            self.tightenings.append(Tightening(rule, stop, before, (a, b), reason))

    def _hard_windows(self) -> tuple[Floats, Floats]:
        """Return the hard windows, limited to the hours of the tours, each with a finite end."""
        instance, depots = self.instance, list(self.instance.depots)
        windows = [instance.hard_window(node) for node in range(len(instance.locations))]
        earliest, latest = np.array(windows, float).T.copy()
        # Every route has a cheapest schedule that ends by this horizon.
        nodes = [*self.terminals, *self.stops]
        last_opening = max(instance.locations[node].earliest for node in nodes)
        horizon = math.ceil(last_opening + self.slowest_tau[np.ix_(nodes, nodes)].max(axis=1).sum())
        earliest = np.maximum(earliest, earliest[depots].min())
        ends = [vehicle.end_from(p) for vehicle in self.fleet for p in vehicle.depots]
        latest = np.minimum(latest, min(horizon, latest[ends].max()))
        return earliest, np.maximum(earliest, latest)


def require_supported(instance: Instance, advice: str) -> None:
    """Raise an error, which ends with `advice`, if the model cannot take the instance.

    The model charges the direct distance between any two stops of a tour, adjacent or not. So it
    needs the triangle inequality.
    """
    if len(instance.stops) > MAX_STOPS:
        raise ModelTooLargeError(
            f"The precedence model takes at most {MAX_STOPS} stops. Use fewer requests. {advice}"
        )
    if violation := find_triangle_violation(instance):
        description = describe_triangle_violation(instance, violation)
        raise UnsupportedError(f"{description} The precedence model needs it. {advice}")
