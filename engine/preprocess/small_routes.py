"""What the routes of one request alone, or of two together, can look like.

Leaving the other requests out of a feasible route keeps it feasible. So whatever is impossible in
these small routes is impossible in any plan. They are searched once, on the windows as given.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from engine.clock import Clock
from engine.preprocess.order_search import MOST_STOPS, search_orders
from engine.preprocess.route_search import NO_ROUTE, SOME_ROUTE, UNDECIDED, search_routes
from engine.problem.amounts import TOLERANCE
from engine.problem.network import Flags, Floats, Ints, Network, with_ride_windows

MOST_LABELS = 20_000
"""The search for a request's cheapest route gives up beyond this many partial routes."""
MOST_SEARCHED = 60
"""`search_routes` keeps a set of stops in one word."""


@dataclass(frozen=True)
class LoneRoutes:
    servable: Flags
    """By request: whether some route serves it."""
    used: Flags
    """By arc, within a request or at the depot: whether some such route uses it."""
    first: Floats
    last: Floats
    """By stop: the earliest and the latest start of service in any such route."""


@dataclass(frozen=True)
class PairRoutes:
    incompatible: Flags
    """By pair of requests: the set W of Aziez et al. (2020)."""
    used: Flags
    """By arc between two requests: whether some route that serves both uses it."""


class SmallRoutes:
    """Each search runs on first use. One that gives up rules nothing out."""

    def __init__(self, network: Network, clock: Clock) -> None:
        self._net = with_ride_windows(network)
        self._clock = clock
        self._stops = [members[members >= 0] for members in network.members]
        self._cheapest: dict[int, tuple[int, ...] | None] = {}
        self.undecided = 0

    @cached_property
    def lone(self) -> LoneRoutes:
        net, nodes = self._net, self._net.end + 1
        servable = np.ones(len(self._stops), dtype=bool)
        used = np.zeros((nodes, nodes), dtype=bool)
        first, last = np.full(nodes, np.inf), np.full(nodes, -np.inf)
        for r, stops in enumerate(self._stops):
            self._clock.check()
            outcome = self._search(stops, used, first, last)
            servable[r] = outcome != NO_ROUTE
            if outcome == UNDECIDED:
                self.undecided += 1
                used[np.ix_([net.start, *stops], [*stops, net.end])] = True
                first[stops], last[stops] = net.earliest[stops], net.latest[stops]
        return LoneRoutes(servable, used, first, last)

    @cached_property
    def pairs(self) -> PairRoutes:
        nodes = self._net.end + 1
        incompatible = np.zeros((len(self._stops),) * 2, dtype=bool)
        used = np.zeros((nodes, nodes), dtype=bool)
        unread = np.zeros(nodes)
        for r, s in combinations(range(len(self._stops)), 2):
            self._clock.check()
            stops = np.concatenate((self._stops[r], self._stops[s]))
            outcome = self._search(stops, used, unread, unread)
            incompatible[r, s] = incompatible[s, r] = outcome == NO_ROUTE
            if outcome == UNDECIDED:
                self.undecided += 1
                used[np.ix_(stops, stops)] = True
        return PairRoutes(incompatible, used)

    @cached_property
    def need_two_vehicles(self) -> bool:
        """Whether some of the requests were shown not to fit on one route.

        They are tried in batches that the search can hold, by the time of their delivery.
        """
        by_time = sorted(self._stops, key=lambda stops: self._net.latest[stops[-1]])
        size, unread = max(1, MOST_SEARCHED // max(map(len, by_time))), np.zeros(self._net.end + 1)
        for first in range(0, len(by_time), max(1, size // 2)):
            self._clock.check()
            stops = np.concatenate(by_time[first : first + size])
            if self._search(stops, self._unread_arcs, unread, unread) == NO_ROUTE:
                return True
        return False

    def cheapest(self, request: int) -> tuple[int, ...] | None:
        """The cheapest route of one request alone; None if there is none, or it is not known."""
        if request not in self._cheapest:
            self._clock.check()
            self._cheapest[request] = _cheapest_route(self._net, self._stops[request].tolist())
        return self._cheapest[request]

    def _search(self, stops: Ints, used: Flags, first: Floats, last: Floats) -> int:
        """With too many stops for `search_orders`, the limits count only through the windows."""
        if not self._net.has_limits or len(stops) > MOST_STOPS:
            return search_routes(self._net, stops, used, first, last)
        if search_routes(self._net, stops, self._unread_arcs, first, last) == NO_ROUTE:
            return NO_ROUTE
        return SOME_ROUTE if search_orders(self._net, stops, used) else NO_ROUTE

    @cached_property
    def _unread_arcs(self) -> Flags:
        return np.zeros(self._net.tau.shape, dtype=bool)


Label = tuple[float, float, tuple[int, ...]]
"""A partial route: its cost, the start of service at its last node, and its nodes."""


def _cheapest_route(net: Network, stops: list[int]) -> tuple[int, ...] | None:
    *pickups, delivery = stops
    labels: list[Label] = [(0.0, net.earliest[net.start], (net.start,))]
    for choices in [pickups] * len(pickups) + [[delivery], [net.end]]:
        if len(labels) * len(choices) > MOST_LABELS:
            return None
        extended: list[Label] = []
        for cost, time, path in labels:
            for j in choices:
                begin = max(time + net.tau[path[-1], j], net.earliest[j])
                if j not in path and begin <= net.latest[j] + TOLERANCE:
                    extended.append((cost + net.cost[path[-1], j], begin, (*path, j)))
        labels = _undominated(extended)
    return labels[0][2][1:-1] if labels else None


def _undominated(labels: list[Label]) -> list[Label]:
    """Cheapest first, without those that another of the same stops beats on cost and time."""
    soonest: dict[tuple[frozenset[int], int], float] = {}
    kept = []
    for cost, time, path in sorted(labels):
        state = frozenset(path), path[-1]
        if time < soonest.get(state, np.inf):
            soonest[state] = time
            kept.append((cost, time, path))
    return kept
