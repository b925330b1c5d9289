"""Every feasible route of a small instance, in every order of its stops.

The route formulation keeps only the cheapest order of each set of requests. The polytope needs the
expensive ones too. A depth-first search proposes routes, and the plan checker decides on each.
"""

import math
from collections.abc import Iterator

import numpy as np
from scipy.sparse.csgraph import csgraph_from_dense, floyd_warshall

from engine.problem.check import check_route
from engine.problem.features import ARC_FEATURES, require_handled
from engine.problem.instance import Instance
from engine.problem.numerics import TOLERANCE
from engine.problem.plan import Route
from engine.runtime.clock import Clock

MAX_STOPS = 60
MAX_ROUTES = 60_000
"""The limit on the complete routes that the search may propose to the checker."""
MAX_PARTIAL_ROUTES = 300_000
"""The limits are counts, and not seconds, so that the answer is the same on every machine."""
SLACK = 10 * TOLERANCE
"""The search is a little more generous than the checker, so that rounding loses no route."""

RouteCosts = dict[tuple[int, ...], dict[int, float]]
"""For the stops of each feasible route, its cost with each vehicle type that can drive it."""


class TooManyToList(Exception):
    """The routes or the plans exceed a limit. The message is a sentence that says which."""


def require_arc_vectors(instance: Instance) -> None:
    """Raise UnsupportedError unless the instance's plans can be written as in the arc models."""
    require_handled(instance.features, ARC_FEATURES, "an inequality on the arcs")


def feasible_routes(instance: Instance, clock: Clock, max_requests: float = math.inf) -> RouteCosts:
    """Return every feasible route with at most this many requests, or raise TooManyToList."""
    require_arc_vectors(instance)
    if len(instance.stops) > MAX_STOPS:
        raise TooManyToList(f"Plans are listed only for instances of up to {MAX_STOPS} stops.")
    routes: RouteCosts = {}
    for stops in list(_RouteSearch(instance, clock, max_requests).routes()):
        clock.check()
        for vehicle_type in range(len(instance.fleet)):
            violations, costs = check_route(instance, Route(stops, vehicle_type))
            if not violations:
                routes.setdefault(stops, {})[vehicle_type] = costs.total
    return routes


class _RouteSearch:
    """Extends a partial route by one stop at a time, for as long as it might still be feasible.

    It prunes with lower bounds on the times only. These come from shortest paths, so they also hold
    without the triangle inequality.
    """

    def __init__(self, instance: Instance, clock: Clock, max_requests: float) -> None:
        self._instance = instance
        self._max_requests = max_requests
        self._clock = clock
        self._depot = instance.depots[0]
        self._capacity = max(math.inf if v.capacity is None else v.capacity for v in instance.fleet)
        self._nodes = [self._depot, *instance.stops]
        service = np.array([instance.locations[node].service for node in self._nodes])
        travel = instance.distances[np.ix_(self._nodes, self._nodes)] / instance.base_speed
        direct = service[:, None] + travel
        self._tau = self._by_node(direct)
        """The time from the start of service at one node to the arrival at the next."""
        self._shortest = self._by_node(floyd_warshall(csgraph_from_dense(direct, math.inf)))
        """A lower bound on that time, whatever stops are visited in between."""
        self._deadlines = self._latest_starts_to_end(service)
        """For each node, the latest start from which the route might still end in time."""
        self._partial_routes = 0

    def routes(self) -> Iterator[tuple[int, ...]]:
        """Yield each route that serves whole requests, and that the search could not rule out."""
        opens = self._instance.locations[self._depot].earliest
        for count, stops in enumerate(self._extensions((), opens, 0.0, frozenset(), {}), 1):
            if count > MAX_ROUTES:
                raise TooManyToList(f"There are more than {MAX_ROUTES:,} routes to check.")
            yield stops

    def _extensions(
        self,
        stops: tuple[int, ...],
        start: float,
        load: float,
        open_stops: frozenset[int],
        ride_left: dict[int, float],
    ) -> Iterator[tuple[int, ...]]:
        """Yield the complete routes that begin with `stops`, where the last is served at `start`.

        `open_stops` are the unvisited stops of the requests on board. `ride_left` has, for each
        open delivery with a ride limit, how much of the limit is left if the vehicle never waits.
        """
        self._count_partial_route()
        instance = self._instance
        if stops and not open_stops:
            yield stops
        last = stops[-1] if stops else self._depot
        requests = {instance.request_of[stop].stops for stop in stops}
        candidates = instance.stops if len(requests) < self._max_requests else sorted(open_stops)
        for stop in candidates:
            location, request = instance.locations[stop], instance.request_of[stop]
            leg = self._tau[last][stop]
            next_start = max(start + leg, location.earliest)
            if leg == math.inf or next_start > location.latest + SLACK or stop in stops:
                continue
            if stop in request.deliveries and not set(request.pickups) <= set(stops):
                continue
            if load + location.load > self._capacity + SLACK:
                continue
            next_open = open_stops.union(request.stops).difference(stops, [stop])
            next_left = {delivery: left - leg for delivery, left in ride_left.items()}
            if request.ride_limit is not None and stop in request.pickups:
                delivery = request.deliveries[0]
                limit = location.service + request.ride_limit
                next_left[delivery] = min(next_left.get(delivery, math.inf), limit)
            if self._may_finish(stop, next_start, next_open, next_left):
                next_left.pop(stop, None)
                yield from self._extensions(
                    (*stops, stop), next_start, load + location.load, next_open, next_left
                )

    def _may_finish(
        self, stop: int, start: float, open_stops: frozenset[int], ride_left: dict[int, float]
    ) -> bool:
        """Return whether each open stop, and the route's end, can still be reached in time."""
        shortest, locations = self._shortest[stop], self._instance.locations
        if start > self._deadlines[stop] + SLACK:
            return False
        for node in open_stops:
            if start + shortest[node] > locations[node].latest + SLACK:
                return False
        return all(shortest[delivery] <= left + SLACK for delivery, left in ride_left.items())

    def _latest_starts_to_end(self, service: np.ndarray) -> dict[int, float]:
        """Return the deadlines. That of a node from which no road leads to the end is -infinity."""
        instance, vehicles = self._instance, self._instance.fleet[0]
        distances = instance.distances_to_end(vehicles, self._depot)[self._nodes]
        last_legs = dict(zip(self._nodes, service + distances / instance.base_speed, strict=True))
        closes = instance.locations[vehicles.end_from(self._depot)].latest
        deadlines = {}
        for node, shortest in self._shortest.items():
            time = min(shortest[last] + leg for last, leg in last_legs.items())
            deadlines[node] = closes - time if time < math.inf else -math.inf
        return deadlines

    def _count_partial_route(self) -> None:
        self._partial_routes += 1
        if self._partial_routes > MAX_PARTIAL_ROUTES:
            raise TooManyToList(
                f"Listing the routes takes more than {MAX_PARTIAL_ROUTES:,} partial routes."
            )
        if self._partial_routes % 256 == 0:
            self._clock.check()

    def _by_node(self, matrix: np.ndarray) -> dict[int, dict[int, float]]:
        rows = (dict(zip(self._nodes, row, strict=True)) for row in matrix.tolist())
        return dict(zip(self._nodes, rows, strict=True))
