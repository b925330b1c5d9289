"""Search the feasible routes that serve one request alone, or two requests together.

A feasible route stays feasible when other requests are removed from it. So whatever is impossible
in these small routes is impossible in any plan. Each search runs once, on the time windows as
given.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, islice

import numpy as np

from engine.preprocess.order_search import MAX_STOPS, search_orders
from engine.preprocess.route_search import NO_ROUTE, SOME_ROUTE, UNDECIDED, search_routes
from engine.problem.network import Bools, Floats, Ints, Network, with_ride_windows
from engine.problem.numerics import TOLERANCE
from engine.runtime.clock import Clock

MAX_LABELS = 20_000
"""The search for a request's cheapest route gives up beyond this many partial routes."""
MAX_BATCH_STOPS = 60
"""The size of a batch is limited, because `search_routes` stores a set of stops in one integer."""


@dataclass(frozen=True)
class SingleRoutes:
    """What the feasible routes of each request alone have in common.

    Attributes:
        servable: For each request, whether it has such a route.
        used: For each arc within a request or at the depot, whether such a route uses it.
        earliest: For each stop, the earliest start of service in any such route.
        latest: For each stop, the latest start of service in any such route.
    """

    servable: Bools
    used: Bools
    earliest: Floats
    latest: Floats


@dataclass(frozen=True)
class PairRoutes:
    """What the feasible routes of each pair of requests have in common.

    Attributes:
        incompatible: For each pair of requests, whether it has no such route. This is the set W of
            Aziez et al. (2020).
        used: For each arc between two requests, whether a route that serves both uses it.
    """

    incompatible: Bools
    used: Bools


class SmallRoutes:
    """The searches on one network. Each runs when its result is first needed.

    A search that is too large gives up and rules nothing out. `undecided` counts the requests and
    pairs for which that happened.
    """

    def __init__(self, network: Network, clock: Clock) -> None:
        self._net = with_ride_windows(network)
        self._clock = clock
        self._stops = [members[members >= 0] for members in network.members]
        self._cheapest: dict[int, tuple[int, ...] | None] = {}
        self._pairs_searched = 0
        self.undecided = 0

    @cached_property
    def singles(self) -> SingleRoutes:
        """The result of searching the routes of each request alone."""
        net = self._net
        nodes = net.end + 1
        servable = np.ones(len(self._stops), dtype=bool)
        used = np.zeros((nodes, nodes), dtype=bool)
        earliest, latest = np.full(nodes, np.inf), np.full(nodes, -np.inf)
        for r, stops in enumerate(self._stops):
            self._clock.check()
            outcome = self._search(stops, used, earliest, latest)
            servable[r] = outcome != NO_ROUTE
            if outcome == UNDECIDED:
                self.undecided += 1
                used[np.ix_([net.start, *stops], [*stops, net.end])] = True
                earliest[stops], latest[stops] = net.earliest[stops], net.latest[stops]
        return SingleRoutes(servable, used, earliest, latest)

    @cached_property
    def pairs(self) -> PairRoutes:
        """The result of searching the routes of each pair of requests.

        If the clock interrupts the search, the next use of this property continues it.
        """
        incompatible, used = self._pairs_so_far.incompatible, self._pairs_so_far.used
        ignored = np.zeros(self._net.end + 1)
        for r, s in islice(combinations(range(len(self._stops)), 2), self._pairs_searched, None):
            self._clock.check()
            stops = np.concatenate((self._stops[r], self._stops[s]))
            outcome = self._search(stops, used, ignored, ignored)
            incompatible[r, s] = incompatible[s, r] = outcome == NO_ROUTE
            if outcome == UNDECIDED:
                self.undecided += 1
                used[np.ix_(stops, stops)] = True
            self._pairs_searched += 1
        return self._pairs_so_far

    @cached_property
    def _pairs_so_far(self) -> PairRoutes:
        requests, nodes = len(self._stops), self._net.end + 1
        return PairRoutes(np.zeros((requests, requests), bool), np.zeros((nodes, nodes), bool))

    @cached_property
    def need_two_vehicles(self) -> bool:
        """Whether some of the requests are proven not to fit on one route.

        The requests are sorted by the latest time of their delivery. They are then tested in
        overlapping batches that are small enough to search.
        """
        by_time = sorted(self._stops, key=lambda stops: self._net.latest[stops[-1]])
        size = max(1, MAX_BATCH_STOPS // max(map(len, by_time)))
        ignored = np.zeros(self._net.end + 1)
        for first in range(0, len(by_time), max(1, size // 2)):
            self._clock.check()
            stops = np.concatenate(by_time[first : first + size])
            if self._search(stops, self._ignored_arcs, ignored, ignored) == NO_ROUTE:
                return True
        return False

    def cheapest(self, request: int) -> tuple[int, ...] | None:
        """Return the stops of the cheapest route that serves one request alone.

        Return None if there is no such route, or if the search gave up.
        """
        if request not in self._cheapest:
            self._clock.check()
            self._cheapest[request] = _cheapest_route(self._net, self._stops[request].tolist())
        return self._cheapest[request]

    def _search(self, stops: Ints, used: Bools, earliest: Floats, latest: Floats) -> int:
        """Search the routes that serve exactly `stops`, as `search_routes` does.

        Ride and duration limits are tested exactly if there are few enough stops for
        `search_orders`. Otherwise they count only through the windows that they imply.
        """
        if not self._net.has_limits or len(stops) > MAX_STOPS:
            return search_routes(self._net, stops, used, earliest, latest)
        if search_routes(self._net, stops, self._ignored_arcs, earliest, latest) == NO_ROUTE:
            return NO_ROUTE
        return SOME_ROUTE if search_orders(self._net, stops, used) else NO_ROUTE

    @cached_property
    def _ignored_arcs(self) -> Bools:
        """A place for a search to mark arcs when the caller does not need them."""
        return np.zeros(self._net.tau.shape, dtype=bool)


_Label = tuple[float, float, tuple[int, ...]]
"""A partial route: its cost, the start of service at its last node, and its nodes."""


def _cheapest_route(net: Network, stops: list[int]) -> tuple[int, ...] | None:
    """Find the cheapest route of one request by labelling. `stops` ends with the delivery."""
    *pickups, delivery = stops
    labels: list[_Label] = [(0.0, net.earliest[net.start], (net.start,))]
    choices_by_position = [pickups] * len(pickups) + [[delivery], [net.end]]
    for choices in choices_by_position:
        if len(labels) * len(choices) > MAX_LABELS:
            return None
        extended: list[_Label] = []
        for cost, time, path in labels:
            for j in choices:
                start_time = max(time + net.tau[path[-1], j], net.earliest[j])
                if j not in path and start_time <= net.latest[j] + TOLERANCE:
                    extended.append((cost + net.cost[path[-1], j], start_time, (*path, j)))
        labels = _undominated(extended)
    if not labels:
        return None
    _, _, cheapest_path = labels[0]
    return cheapest_path[1:-1]


def _undominated(labels: list[_Label]) -> list[_Label]:
    """Return the labels that are not dominated, cheapest first.

    A label is dominated by another with the same set of stops and the same last stop that costs no
    more and starts no later.
    """
    earliest_start: dict[tuple[frozenset[int], int], float] = {}
    kept = []
    for cost, time, path in sorted(labels):
        state = frozenset(path), path[-1]
        if time < earliest_start.get(state, np.inf):
            earliest_start[state] = time
            kept.append((cost, time, path))
    return kept
