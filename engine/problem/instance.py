"""The classes that describe an instance, for every variant of the problem.

Each class is immutable, and its constructor raises InputError for an invalid value.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from engine.errors import InputError
from engine.problem.features import Feature
from engine.problem.geography import USUAL_SPEED, Points, Projection, great_circle
from engine.problem.numerics import require_amount, require_speed
from engine.problem.validation import validate


@dataclass(frozen=True)
class Location:
    """A depot, a stop or an end point. It is validated when it becomes part of an `Instance`.

    Times are in the instance's unit of time. That is minutes after midnight if the instance is
    geographic or has `clock_times`.

    Attributes:
        x: The first coordinate, or the longitude in degrees if the instance is geographic.
        y: The second coordinate, or the latitude in degrees if the instance is geographic.
        load: The change in the vehicle's load: at least 0 at a pickup, and at most 0 at a delivery.
            The default is 0.
        earliest: The earliest start of service, or the time when a depot opens. A vehicle that
            arrives earlier waits. The default is 0.
        latest: The latest start of service, or the time when a depot closes. The default is
            infinity.
        service: The duration of the service. The default is 0.
        name: An optional name to display.
    """

    x: float
    y: float
    load: float = 0.0
    earliest: float = 0.0
    latest: float = math.inf
    service: float = 0.0
    name: str = ""


@dataclass(frozen=True)
class Request:
    """A set of stops that one vehicle must serve, with every pickup before every delivery.

    A request without pickups has its cargo loaded at the depot. A request without deliveries has
    its cargo taken to the depot.

    Attributes:
        name: The name used in messages and tables.
        pickups: The numbers of the pickup stops, which may be visited in any order.
        deliveries: The numbers of the delivery stops, which may be visited in any order.
        ride_limit: The maximum time from the end of service at each pickup to the start of service
            at each delivery. The default, None, means no limit.
        depot: The depot whose vehicles must serve the request. The default, None, allows any depot.
        from_depot: Cargo that is loaded at the depot, in addition to that of the pickups. The
            default is 0. `from_depot` plus the pickups must equal the deliveries plus `to_depot`.
        to_depot: Cargo that stays on board until the vehicle reaches its depot or its end point.
            The default is 0.

    Raises:
        InputError: If the request has no stops, or an amount is negative or too large.
    """

    name: str
    pickups: tuple[int, ...]
    deliveries: tuple[int, ...]
    ride_limit: float | None = None
    depot: int | None = None
    from_depot: float = 0.0
    to_depot: float = 0.0

    def __post_init__(self) -> None:
        if not self.stops:
            raise InputError(f"Request {self.name} has no stops.")
        require_amount(self.from_depot, f"The cargo from the depot of request {self.name}")
        require_amount(self.to_depot, f"The cargo to the depot of request {self.name}")
        if self.ride_limit is not None:
            require_amount(self.ride_limit, f"The ride limit of request {self.name}")

    @property
    def stops(self) -> tuple[int, ...]:
        """The pickups, followed by the deliveries."""
        return (*self.pickups, *self.deliveries)


@dataclass(frozen=True)
class VehicleType:
    """A group of identical vehicles. Each drives one route, which by default ends where it began.

    Attributes:
        count: The number of vehicles, over all the depots of this type. The default, None, means no
            limit.
        capacity: The maximum load on board. The default, None, means no limit.
        fixed_cost: The cost of using one vehicle. The default is 0.
        depot: The number of the location where the vehicles are based. The default is 0.
        max_duration: The maximum time from leaving the depot to the end of the route. The default,
            None, means no limit.
        other_depots: Further depots where a vehicle may be based instead of `depot`. The plan
            chooses for each route. There are none by default.
        speed: The speed, as a multiple of the instance's speed. The default is 1.
        distance_cost: The cost per unit of distance. The default is 1.
        fixed_start: Whether a vehicle must leave as soon as its depot opens. By default it may
            leave later, and the time before it leaves is not part of the route's duration.
        name: An optional name to display.
        end: The number of the location where the routes end, within that location's window. A
            vehicle that arrives earlier waits. The default, None, means the route's own depot.
        returns: Whether a vehicle drives on after its last stop, which is the default. If not, its
            route ends with the service there, and that must be before its depot closes.

    Raises:
        InputError: If a depot is named twice, a number is out of range, or there is an `end`
            although `returns` is false.
    """

    count: int | None = None
    capacity: float | None = None
    fixed_cost: float = 0.0
    depot: int = 0
    max_duration: float | None = None
    other_depots: tuple[int, ...] = ()
    speed: float = 1.0
    distance_cost: float = 1.0
    fixed_start: bool = False
    name: str = ""
    end: int | None = None
    returns: bool = True

    @property
    def depots(self) -> tuple[int, ...]:
        """Every depot where a vehicle of this type may be based, starting with `depot`."""
        return (self.depot, *self.other_depots)

    @property
    def end_point(self) -> int | None:
        """The same as `end`, but None if that is the only depot, so that the routes just return."""
        return None if self.depots == (self.end,) else self.end

    def end_from(self, depot: int) -> int:
        """Return the location within whose window a route must end.

        Args:
            depot: The depot where the route starts.

        Returns:
            The end point if there is one. Otherwise the depot, even if the route does not return.
        """
        return depot if self.end is None else self.end

    def __repr__(self) -> str:
        """Leave out `end` and `returns` if the routes return, as they usually do."""
        shown = vars(self).copy()
        if self.returns and self.end is None:
            del shown["end"], shown["returns"]
        return f"VehicleType({', '.join(f'{name}={value!r}' for name, value in shown.items())})"

    def __post_init__(self) -> None:
        if self.end is not None and not self.returns:
            raise InputError(
                f"A vehicle type cannot end both at location {self.end} and at its last stop."
            )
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
    """The penalties that turn time limits into soft limits. Each is a cost per unit of time.

    A penalty of None, the default, keeps its limit hard. The opening hours of a depot and ride
    limits are always hard.

    Attributes:
        early_penalty: The penalty for starting service before a stop's window opens. The vehicle
            may wait instead.
        late_penalty: The penalty for starting service after a stop's window closes.
        overtime_penalty: The penalty for a route that takes longer than its vehicle's
            `max_duration`.

    Raises:
        InputError: If a penalty is negative or too large.
    """

    early_penalty: float | None = None
    late_penalty: float | None = None
    overtime_penalty: float | None = None

    def __post_init__(self) -> None:
        require_amount(self.early_penalty or 0, "The penalty for earliness")
        require_amount(self.late_penalty or 0, "The penalty for lateness")
        require_amount(self.overtime_penalty or 0, "The penalty for overtime")


@dataclass(frozen=True)
class Weights:
    """The weight of each part of the objective. The fixed costs of vehicles are not weighted.

    Attributes:
        distance: The weight of the distance cost. The default is 1.
        time: The weight of the routes' duration, which includes travel, waiting and service. The
            default is 0.
        penalties: The weight of the penalties in `SoftWindows`. The default is 1.

    Raises:
        InputError: If a weight is negative or too large.
    """

    distance: float = 1.0
    time: float = 0.0
    penalties: float = 1.0

    def __post_init__(self) -> None:
        for part, weight in vars(self).items():
            require_amount(weight, f"The weight of {part}")


@dataclass(frozen=True)
class Instance:
    """A pickup and delivery problem: locations, requests, a fleet and an objective.

    A stop's number is its position in `locations`, counted from 0. A location that is not a depot,
    an end point or in a request is ignored, so dropping a request renumbers no stop.

    The distance from i to j is `matrix[i][j]` if there is a matrix. Otherwise it is the length of a
    straight line, or of a great circle if the instance is geographic. Distances are never rounded.
    Travel time is distance divided by the vehicle's speed.

    Attributes:
        name: The name to display.
        locations: The depots, the stops and the end points.
        requests: The requests to serve. There must be at least one.
        fleet: The vehicle types. The default is any number of vehicles at location 0, with no
            capacity limit.
        matrix: The travel times, which are also the distances, with one row and one column for each
            location. An entry of `math.inf` means that there is no road, so that no route may go
            directly from the one location to the other. The default, None, computes the distances
            from the coordinates.
        soft_windows: The penalties of the soft time limits. The default, None, keeps all limits
            hard.
        weights: The weights in the objective. By default, distance and penalties have weight 1, and
            time has weight 0.
        geographic: Whether x is a longitude and y a latitude. Times are then in minutes, and
            distances in km unless there is a matrix. The default is False.
        speed: The speed in km/h if the instance is geographic, and otherwise in distance per unit
            of time. The default, None, means 30 km/h or 1. It must be None if there is a matrix.
        clock_times: Whether times are shown as minutes after midnight, as they always are in a
            geographic instance. The default is False.

    Raises:
        InputError: If a value is out of range or the parts do not fit together, for example if a
            request delivers more than it picks up.
    """

    name: str
    locations: tuple[Location, ...]
    requests: tuple[Request, ...]
    fleet: tuple[VehicleType, ...] = (VehicleType(),)
    matrix: tuple[tuple[float, ...], ...] | None = None
    soft_windows: SoftWindows | None = None
    weights: Weights = Weights()
    geographic: bool = False
    speed: float | None = None
    clock_times: bool = False

    def __hash__(self) -> int:
        """Leave out the matrix, whose millions of entries would slow down every look-up."""
        return hash((self.name, self.locations, self.requests, self.fleet))

    def __post_init__(self) -> None:
        validate(self)

    @cached_property
    def stops(self) -> tuple[int, ...]:
        """The numbers of the stops to serve, in increasing order, without the depots."""
        return tuple(sorted(self.request_of))

    @cached_property
    def depots(self) -> tuple[int, ...]:
        """The numbers of the locations where a vehicle may be based, in increasing order."""
        return tuple(sorted({depot for vehicles in self.fleet for depot in vehicles.depots}))

    @cached_property
    def ends(self) -> tuple[int, ...]:
        """The numbers of the end points that are not depots too, in increasing order."""
        ends = {vehicles.end for vehicles in self.fleet if vehicles.end is not None}
        return tuple(sorted(ends.difference(self.depots)))

    @cached_property
    def vehicles(self) -> int:
        """The maximum number of vehicles in a plan: the fleet size, but at most one per request."""
        request_count = len(self.requests)
        return min(request_count, sum(vehicles.count or request_count for vehicles in self.fleet))

    @property
    def total_load(self) -> float:
        """The total load of all pickups. No route picks up more than this."""
        return sum(max(0.0, location.load) for location in self.locations)

    @cached_property
    def request_of(self) -> dict[int, Request]:
        """The request of each stop, keyed by the stop's number."""
        return {stop: request for request in self.requests for stop in request.stops}

    @cached_property
    def distances(self) -> NDArray[np.float64]:
        """A read-only array whose entry [i, j] is the distance from location i to location j.

        It is infinite where there is no road.
        """
        if self.matrix is not None:
            distances = np.array(self.matrix, dtype=float)
        elif self.geographic:
            distances = np.array([great_circle(at, self.coordinates) for at in self.coordinates])
        else:
            x, y = self.coordinates.T
            distances = np.array([np.hypot(x0 - x, y0 - y) for x0, y0 in self.coordinates])
        distances.flags.writeable = False
        return distances

    def distances_to_end(self, vehicles: VehicleType, depot: int) -> NDArray[np.float64]:
        """Return how far a vehicle still has to drive after its last stop.

        Args:
            vehicles: The vehicle type.
            depot: The depot where its route starts.

        Returns:
            The distance from each location. It is 0 everywhere if the route does not return.
        """
        if not vehicles.returns:
            return np.zeros(len(self.locations))
        return self.distances[:, vehicles.end_from(depot)]

    @cached_property
    def coordinates(self) -> Points:
        """An array with one row (x, y) for each location."""
        return np.array([(location.x, location.y) for location in self.locations], dtype=float)

    @cached_property
    def projection(self) -> Projection | None:
        """The map projection centred on the first depot, or None unless `geographic`."""
        origin = self.locations[self.depots[0]]
        return Projection(origin.x, origin.y) if self.geographic else None

    @cached_property
    def points(self) -> tuple[tuple[float, float], ...]:
        """The position of each location in a plane, for maps and angles.

        These are the coordinates themselves, or their projection if the instance is geographic.
        """
        points = self.projection(self.coordinates) if self.projection else self.coordinates
        return tuple((x, y) for x, y in points.tolist())

    @property
    def has_clock(self) -> bool:
        """Whether times are minutes after midnight, and are shown as times of day."""
        return self.geographic or self.clock_times

    @property
    def base_speed(self) -> float:
        """The distance that a vehicle with a `speed` of 1 covers in one unit of time."""
        if self.geographic and self.matrix is None:
            return (self.speed or USUAL_SPEED) / 60
        return self.speed or 1.0

    def speed_of(self, vehicles: VehicleType) -> float:
        """Return the speed of a vehicle type.

        Args:
            vehicles: The vehicle type.

        Returns:
            The distance that such a vehicle covers in one unit of time.
        """
        return self.base_speed * vehicles.speed

    @cached_property
    def penalties(self) -> SoftWindows:
        """The same as `soft_windows`, but with every limit hard where that is None."""
        return self.soft_windows or SoftWindows()

    @cached_property
    def timing_has_price(self) -> bool:
        """Whether the cost of a route depends on when its stops are served."""
        return self.weights.time > 0 or self.penalties != SoftWindows()

    def role(self, stop: int) -> Literal["depot", "end", "pickup", "delivery"]:
        """Return the role of a location.

        Args:
            stop: The number of the location.

        Returns:
            "pickup" or "delivery", "end" for one of `ends`, or "depot" for any other location.
        """
        if stop not in self.request_of:
            return "end" if stop in self.ends else "depot"
        return "pickup" if stop in self.request_of[stop].pickups else "delivery"

    def hard_window(self, stop: int) -> tuple[float, float]:
        """Return the times between which service must start in any feasible plan.

        Args:
            stop: The number of a stop or a depot.

        Returns:
            The earliest and the latest start. A soft end of a stop's window is replaced by 0 or by
                infinity.
        """
        location = self.locations[stop]
        earliest, latest = location.earliest, location.latest
        if stop in self.request_of:
            if self.penalties.early_penalty is not None:
                earliest = 0.0
            if self.penalties.late_penalty is not None:
                latest = math.inf
        return earliest, latest

    def hard_duration(self, vehicles: VehicleType) -> float | None:
        """Return the duration that no feasible route of a vehicle type may exceed.

        Args:
            vehicles: The vehicle type.

        Returns:
            Its `max_duration`, or None if it has none or overtime is allowed for a penalty.
        """
        return vehicles.max_duration if self.penalties.overtime_penalty is None else None

    def cargo(self, request: Request) -> tuple[float, float]:
        """Return the cargo of a request that comes from the depot or goes to it.

        Args:
            request: A request of this instance.

        Returns:
            The load carried for the request when the vehicle leaves the depot, and when it returns.
        """
        if request.pickups and request.deliveries:
            return request.from_depot, request.to_depot
        total = abs(sum(self.locations[stop].load for stop in request.stops))
        return (0.0, total) if request.pickups else (total, 0.0)

    def may_serve(self, request: Request, vehicles: VehicleType, depot: int) -> bool:
        """Return whether a route starts and ends where a request needs it to.

        Args:
            request: A request of this instance.
            vehicles: The vehicle type of the route.
            depot: The depot where the route starts.

        Returns:
            False if the request is tied to another depot, or if it has cargo to the depot and the
                route ends at its last stop.
        """
        return request.depot in (None, depot) and (vehicles.returns or not self.cargo(request)[1])

    @cached_property
    def features(self) -> frozenset[Feature]:
        """The optional features that this instance has. They decide which methods can solve it."""
        requests, fleet, soft = self.requests, self.fleet, self.penalties
        if len(self.depots) == 1:
            type_count = len(fleet)
        else:  # The same kind of vehicle at several depots counts as one type.
            kinds = {replace(v, count=None, depot=0, other_depots=(), name="") for v in fleet}
            type_count = len(kinds)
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
            Feature.VEHICLE_TYPES: type_count > 1,
            Feature.TRAVEL_MATRIX: self.matrix is not None,
            Feature.SOFT_WINDOWS: (soft.early_penalty, soft.late_penalty) != (None, None),
            Feature.OVERTIME: soft.overtime_penalty is not None,
            Feature.VEHICLE_RATES: any((v.speed, v.distance_cost) != (1, 1) for v in fleet),
            Feature.FIXED_START: any(v.fixed_start for v in fleet),
            Feature.WEIGHTS: (self.weights.distance, self.weights.time) != (1, 0),
            Feature.SPEED: self.base_speed != 1,
            Feature.GEOGRAPHIC: self.geographic,
            Feature.OPEN_ROUTES: not all(v.returns for v in fleet),
            Feature.END_POINT: any(v.end_point is not None for v in fleet),
            Feature.MIXED_ENDS: len({(v.returns, v.end_point) for v in fleet}) > 1,
            Feature.MISSING_ROADS: self.matrix is not None and np.isinf(self.distances).any(),
        }
        return frozenset(feature for feature, found in present.items() if found)
