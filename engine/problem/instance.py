"""One Instance for every variant of the problem. Constructors reject bad values at once."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from engine.errors import InputError
from engine.problem.amounts import require_amount, require_speed
from engine.problem.features import Feature
from engine.problem.geography import USUAL_SPEED, Points, Projection, great_circle
from engine.problem.validation import validate


@dataclass(frozen=True)
class Location:
    """A depot or a stop. Service must start in [earliest, latest]; deliveries have a load <= 0."""

    x: float
    y: float
    load: float = 0.0
    earliest: float = 0.0
    latest: float = math.inf
    service: float = 0.0
    name: str = ""


@dataclass(frozen=True)
class Request:
    """Stops that one vehicle must serve, with every pickup before every delivery.

    With no pickups, its cargo comes from the depot. With no deliveries, it goes there.
    """

    name: str
    pickups: tuple[int, ...]
    deliveries: tuple[int, ...]
    ride_limit: float | None = None
    depot: int | None = None
    """The depot whose vehicles must serve it; None for any."""
    from_depot: float = 0.0
    to_depot: float = 0.0
    """Cargo besides that which goes from its pickups to its deliveries: see `Instance.cargo`."""

    def __post_init__(self) -> None:
        if not self.stops:
            raise InputError(f"Request {self.name} has no stops.")
        require_amount(self.from_depot, f"The cargo from the depot of request {self.name}")
        require_amount(self.to_depot, f"The cargo to the depot of request {self.name}")
        if self.ride_limit is not None:
            require_amount(self.ride_limit, f"The ride limit of request {self.name}")

    @property
    def stops(self) -> tuple[int, ...]:
        return (*self.pickups, *self.deliveries)


@dataclass(frozen=True)
class VehicleType:
    """Identical vehicles, each of which ends at the depot where it starts. None is "no limit"."""

    count: int | None = None
    capacity: float | None = None
    fixed_cost: float = 0.0
    depot: int = 0
    max_duration: float | None = None
    """From leaving the depot to being back."""
    other_depots: tuple[int, ...] = ()
    """Where a vehicle may be based instead of at `depot`. The plan decides."""
    speed: float = 1.0
    """As a multiple of the instance's."""
    distance_cost: float = 1.0
    fixed_start: bool = False
    """Whether it must leave as soon as its depot opens, and so cannot wait there for free."""
    name: str = ""

    @property
    def depots(self) -> tuple[int, ...]:
        return (self.depot, *self.other_depots)

    def __post_init__(self) -> None:
        if len(set(self.depots)) < len(self.depots):
            raise InputError("A vehicle type names one of its depots twice.")
        require_amount(self.distance_cost, "The cost per distance")
        require_speed(self.speed)
        if self.count is not None and self.count < 1:
            raise InputError(f"The number of vehicles is {self.count}; it must be at least 1.")
        if self.capacity is not None:
            require_amount(self.capacity, "The capacity")
        if self.max_duration is not None:
            require_amount(self.max_duration, "The route duration")
        require_amount(self.fixed_cost, "The cost per vehicle")


@dataclass(frozen=True)
class SoftWindows:
    """The price of each unit of time beyond a limit. None keeps that limit hard.

    The windows are those of the stops. A depot's hours and a ride limit are always hard.
    """

    early_penalty: float | None = None
    late_penalty: float | None = None
    overtime_penalty: float | None = None
    """For a route that takes longer than its vehicle's `max_duration`."""

    def __post_init__(self) -> None:
        require_amount(self.early_penalty or 0, "The penalty for earliness")
        require_amount(self.late_penalty or 0, "The penalty for lateness")
        require_amount(self.overtime_penalty or 0, "The penalty for overtime")


@dataclass(frozen=True)
class Weights:
    """What each part counts for in the objective. Fixed costs are added as they are."""

    distance: float = 1.0
    time: float = 0.0
    """Of the duration of the routes: travel, waiting and service."""
    penalties: float = 1.0

    def __post_init__(self) -> None:
        for part, weight in vars(self).items():
            require_amount(weight, f"The weight of {part}")


@dataclass(frozen=True)
class Instance:
    """A routing problem.

    A stop's number is its position in `locations`. A location that is neither a depot nor in a
    request is not part of the problem, so dropping requests renumbers nothing.

    Distance is `matrix[i][j]` if there is a matrix, and otherwise a straight line or a great
    circle, unrounded. Travel time is distance divided by the vehicle's speed.
    """

    name: str
    locations: tuple[Location, ...]
    requests: tuple[Request, ...]
    fleet: tuple[VehicleType, ...] = (VehicleType(),)
    matrix: tuple[tuple[float, ...], ...] | None = None
    soft_windows: SoftWindows | None = None
    weights: Weights = Weights()
    geographic: bool = False
    """Whether x is a longitude and y a latitude. Distances are then km, and times minutes."""
    speed: float | None = None
    """In km/h if the instance is geographic, where None is 30. Otherwise None is 1."""
    clock_times: bool = False
    """Whether times are minutes after midnight, as they always are in a geographic instance."""

    def __hash__(self) -> int:
        """Without the matrix, whose millions of entries would slow every look-up down."""
        return hash((self.name, self.locations, self.requests, self.fleet))

    def __post_init__(self) -> None:
        validate(self)

    @cached_property
    def stops(self) -> tuple[int, ...]:
        """The numbers of the stops to serve, in increasing order, without the depots."""
        return tuple(sorted(self.request_of))

    @cached_property
    def depots(self) -> tuple[int, ...]:
        return tuple(sorted({depot for vehicles in self.fleet for depot in vehicles.depots}))

    @cached_property
    def vehicles(self) -> int:
        """The most that a plan can use. A vehicle that is used serves a request."""
        most = len(self.requests)
        return min(most, sum(vehicles.count or most for vehicles in self.fleet))

    @property
    def total_load(self) -> float:
        """Of all pickups: a capacity that can never bind."""
        return sum(max(0.0, place.load) for place in self.locations)

    @cached_property
    def request_of(self) -> dict[int, Request]:
        """The request of each stop."""
        return {stop: request for request in self.requests for stop in request.stops}

    @cached_property
    def distances(self) -> NDArray[np.float64]:
        """The distance between any two locations. Read-only."""
        if self.matrix is not None:
            distances = np.array(self.matrix, dtype=float)
        elif self.geographic:
            distances = np.array([great_circle(at, self.coordinates) for at in self.coordinates])
        else:
            x, y = self.coordinates.T
            distances = np.array([np.hypot(x0 - x, y0 - y) for x0, y0 in self.coordinates])
        distances.flags.writeable = False
        return distances

    @cached_property
    def coordinates(self) -> Points:
        return np.array([(place.x, place.y) for place in self.locations], dtype=float)

    @cached_property
    def projection(self) -> Projection | None:
        """About the first depot, if the instance is geographic."""
        origin = self.locations[self.depots[0]]
        return Projection(origin.x, origin.y) if self.geographic else None

    @cached_property
    def points(self) -> tuple[tuple[float, float], ...]:
        """The locations in a plane, for maps and angles."""
        points = self.projection(self.coordinates) if self.projection else self.coordinates
        return tuple((x, y) for x, y in points.tolist())

    @property
    def has_clock(self) -> bool:
        return self.geographic or self.clock_times

    @property
    def base_speed(self) -> float:
        """The distance that a vehicle whose own speed is 1 covers in a unit of time."""
        if self.geographic and self.matrix is None:
            return (self.speed or USUAL_SPEED) / 60
        return self.speed or 1.0

    def speed_of(self, vehicles: VehicleType) -> float:
        return self.base_speed * vehicles.speed

    @cached_property
    def penalties(self) -> SoftWindows:
        return self.soft_windows or SoftWindows()

    @cached_property
    def timing_has_price(self) -> bool:
        """Whether the cost of a route depends on when its stops are served."""
        return self.weights.time > 0 or self.penalties != SoftWindows()

    def role(self, stop: int) -> Literal["depot", "pickup", "delivery"]:
        if stop not in self.request_of:
            return "depot"
        return "pickup" if stop in self.request_of[stop].pickups else "delivery"

    def hard_window(self, stop: int) -> tuple[float, float]:
        """When service may start, whatever the penalty."""
        place, soft, is_stop = self.locations[stop], self.penalties, stop in self.request_of
        return (
            0.0 if is_stop and soft.early_penalty is not None else place.earliest,
            math.inf if is_stop and soft.late_penalty is not None else place.latest,
        )

    def hard_duration(self, vehicles: VehicleType) -> float | None:
        return vehicles.max_duration if self.penalties.overtime_penalty is None else None

    def cargo(self, request: Request) -> tuple[float, float]:
        """What a vehicle carries for it when it leaves the depot, and when it is back."""
        if request.pickups and request.deliveries:
            return request.from_depot, request.to_depot
        total = abs(sum(self.locations[stop].load for stop in request.stops))
        return (0.0, total) if request.pickups else (total, 0.0)

    @cached_property
    def features(self) -> frozenset[Feature]:
        requests, fleet, soft = self.requests, self.fleet, self.penalties
        makes = {replace(v, count=None, depot=0, other_depots=(), name="") for v in fleet}
        present = {
            Feature.SEVERAL_PICKUPS: any(len(r.pickups) > 1 for r in requests),
            Feature.SEVERAL_DELIVERIES: any(len(r.deliveries) > 1 for r in requests),
            Feature.DEPOT_CARGO: any(
                not (r.pickups and r.deliveries) or r.from_depot or r.to_depot for r in requests
            ),
            Feature.RIDE_LIMITS: any(r.ride_limit is not None for r in requests),
            Feature.CAPACITY: any(v.capacity is not None for v in fleet),
            Feature.VEHICLE_COST: any(v.fixed_cost > 0 for v in fleet),
            Feature.ROUTE_DURATION: any(v.max_duration is not None for v in fleet),
            Feature.SEVERAL_DEPOTS: len(self.depots) > 1,
            Feature.VEHICLE_TYPES: len(fleet if len(self.depots) == 1 else makes) > 1,
            Feature.TRAVEL_MATRIX: self.matrix is not None,
            Feature.SOFT_WINDOWS: (soft.early_penalty, soft.late_penalty) != (None, None),
            Feature.OVERTIME: soft.overtime_penalty is not None,
            Feature.VEHICLE_RATES: any((v.speed, v.distance_cost) != (1, 1) for v in fleet),
            Feature.FIXED_START: any(v.fixed_start for v in fleet),
            Feature.WEIGHTS: (self.weights.distance, self.weights.time) != (1, 0),
            Feature.SPEED: self.base_speed != 1,
            Feature.GEOGRAPHIC: self.geographic,
        }
        return frozenset(feature for feature, found in present.items() if found)
