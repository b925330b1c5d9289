"""Whether any feasible route contains a pattern, and the attempt that comes closest.

A feasible route stays feasible when other requests are removed from it. So it is enough to try the
orders of the stops of the pattern's own requests. The search uses the time windows as given, and
nothing from preprocessing, so that a student can check its result by hand.

It is a depth-first branch and bound, which `layered_search.py` helps where there are many stops.
Both have a limit on their work, and the result says if that limit was reached.
"""

import math
from functools import lru_cache
from itertools import combinations, islice, pairwise
from typing import Literal, NamedTuple

from engine.analysis.reasons.layered_search import Outcome, search_layers, summarise
from engine.analysis.reasons.pattern import (
    END,
    Orders,
    Pattern,
    contradiction,
    count_orders,
    orders_of,
)
from engine.analysis.reasons.timing import TimedOrder, time_order, times_of
from engine.problem.instance import Instance
from engine.problem.numerics import TOLERANCE
from engine.problem.plan import Route

QUICK_WORK = 8_000
"""The limit of a first search, which settles most patterns. A unit is one look at one stop."""
MAX_PROOF_WORK = 200_000
"""The limit of the search for a feasible order."""
MAX_BEST_WORK = 25_000
"""The limit of the search for the best of the orders that fail."""
WORK_PER_SCHEDULED_STOP = 40
MAX_PAIRS = 6

Score = tuple[float, float, float]
Verdict = Literal["impossible", "possible", "undecided"]


class Trial(NamedTuple):
    """The result of trying the orders that contain a pattern."""

    verdict: Verdict
    attempt: TimedOrder | None
    """A feasible order, or else the best that was found. There is none if there is no order."""
    orders: int | None
    """The number of orders with each pickup before its delivery, or None if it is not known."""
    contradiction: str = ""
    """Why there is no such order at all."""
    is_best: bool = True
    """Whether it is proven that no order misses by less than the attempt."""


@lru_cache(maxsize=512)
def try_routes(instance: Instance, pattern: Pattern, vehicle_type: int | None = None) -> Trial:
    """Try to serve the pattern's requests on one route that contains it.

    Every type of vehicle is tried, unless one is given.
    """
    if why := contradiction(instance, pattern):
        return Trial("impossible", None, 0, why)
    orders = orders_of(instance, pattern)
    kinds = range(len(instance.fleet)) if vehicle_type is None else [vehicle_type]
    searches = [_Search(instance, pattern, orders, kind) for kind in kinds]
    is_proven = is_best = True
    for search in searches:
        is_decided = search.run(QUICK_WORK, only_feasible=True)
        if not (is_decided or search.best or _has_incompatible_pair(instance, pattern)):
            is_proven &= search.decide()
    if not any(search.best for search in searches):
        for search in searches:
            is_best &= search.find_best()
    best = min((s.best for s in searches if s.best), key=lambda attempt: attempt.score)
    if best.miss is None:
        return Trial("possible", best, count_orders(orders))
    verdict: Verdict = "impossible" if is_proven or is_best else "undecided"
    return Trial(verdict, best, count_orders(orders), is_best=is_best)


@lru_cache(maxsize=4096)
def is_impossible(instance: Instance, pattern: Pattern, *, thorough: bool) -> bool:
    """Return whether it is proven that no route contains a pattern that has no `contradiction`.

    Unless it is `thorough`, only a short search is made.
    """
    orders = orders_of(instance, pattern)
    for kind in range(len(instance.fleet)):
        search = _Search(instance, pattern, orders, kind)
        is_decided = search.decide() if thorough else search.run(QUICK_WORK, only_feasible=True)
        if search.best or not is_decided:
            return False
    return True


def _has_incompatible_pair(instance: Instance, pattern: Pattern) -> bool:
    """Return whether a large pattern is ruled out by two of its requests alone."""
    named = (instance.request_of.get(node) for node in (*pattern.sequence, *pattern.anywhere))
    deliveries = sorted({request.deliveries[0] for request in named if request})
    if len(deliveries) == 2 and not pattern.sequence:
        return False
    pairs = islice(combinations(deliveries, 2), MAX_PAIRS)
    return any(is_impossible(instance, Pattern(anywhere=pair), thorough=True) for pair in pairs)


class _Partial(NamedTuple):
    """The first stops of an order. The first three fields are lower bounds on the final misses."""

    late: float
    excess: float
    overload: float
    time: float
    """The earliest start of service at the last node."""
    busy: float
    """The time until then that is spent on travel and service."""
    load: float
    nodes: tuple[int, ...]
    placed: int
    rides: tuple[tuple[int, float, float], ...]
    """For each limit that is running: where it ends, and the most `busy` and `time` it allows."""

    @property
    def score(self) -> Score:
        if self.late > TOLERANCE:
            return self.late, 0.0, 0.0
        if self.excess > TOLERANCE:
            return 0.0, self.excess, 0.0
        return 0.0, 0.0, self.overload if self.overload > TOLERANCE else 0.0


class _Search:
    """The search over the orders of one pattern, for one type of vehicle."""

    def __init__(self, instance: Instance, pattern: Pattern, orders: Orders, kind: int) -> None:
        self.best: TimedOrder | None = None
        self._work = 0
        self._instance = instance
        self._times = times_of(instance)
        self._orders = orders
        self._kind = kind
        self._direct = set(pairwise(pattern.path))
        vehicles = instance.fleet[kind]
        self._capacity = math.inf if vehicles.capacity is None else vehicles.capacity
        self._limits: dict[int, tuple[int, float]] = {}
        """For each node at which a limit starts to run, the node where it ends, and the limit."""
        if vehicles.max_duration is not None:
            self._limits[instance.depots[0]] = END, vehicles.max_duration
        for stop in (stop for item in orders.items for stop in item):
            request = instance.request_of[stop]
            if request.ride_limit is not None and stop in request.pickups:
                self._limits[stop] = request.deliveries[0], request.ride_limit
        self._deadlines = [(i[0], summarise(self._times, i).deadline) for i in orders.items]

    def decide(self) -> bool:
        """Look for a feasible order. Return whether one was found, or it is proven that none is."""
        if self.run(QUICK_WORK, only_feasible=True) or self.best:
            return True
        stops, is_complete = self._search_layers(self._capacity)
        if stops is None and is_complete:
            return True
        if stops:
            self._offer(stops, only_feasible=True)
        if self.best is None and (self._limits or not is_complete):
            return self.run(MAX_PROOF_WORK, only_feasible=True) or self.best is not None
        return self.best is not None

    def find_best(self) -> bool:
        """Find a good order. Return whether it is proven to be the best."""
        if self.run(QUICK_WORK, only_feasible=False):
            return True
        if stops := self._search_layers(None).stops:
            self._offer(stops, only_feasible=False)
        return self.run(MAX_BEST_WORK, only_feasible=False)

    def _search_layers(self, capacity: float | None) -> Outcome:
        depot = self._instance.depots[0]
        return search_layers(self._times, depot, self._orders, self._direct, capacity)

    def run(self, work: int, *, only_feasible: bool) -> bool:
        """Look for the best order, or for a feasible one. Return whether the search finished."""
        self._work = work
        items, predecessors = self._orders
        depot = self._instance.depots[0]
        opens = self._times.places[depot].earliest
        stack = [_Partial(0, 0, 0, opens, 0, 0, (depot,), 0, self._started(depot, 0))]
        seen: dict[tuple[int, int], list[_Partial]] = {}
        while stack:
            if self._work <= 0 and (only_feasible or self.best):
                return False
            partial = stack.pop()
            if self.best and partial.score >= self.best.score:
                continue
            if partial.placed.bit_count() == len(items):
                self._offer(partial.nodes[1:], only_feasible=only_feasible)
            elif not self._is_dominated(partial, seen):
                children = [
                    self._extended(partial, a)
                    for a in range(len(items))
                    if not (partial.placed >> a & 1 or predecessors[a] & ~partial.placed)
                ]
                if only_feasible:
                    children = [child for child in children if not any(child.score)]
                stack += sorted(children, key=lambda child: (child.score, child.time), reverse=True)
        return True

    def _offer(self, stops: tuple[int, ...], *, only_feasible: bool) -> None:
        """Schedule a complete order, and keep it if it is the best so far."""
        self._work -= WORK_PER_SCHEDULED_STOP * len(stops)
        route = Route(stops, self._kind)
        attempt = time_order(self._instance, self._times, route, self._direct)
        is_better = self.best is None or attempt.score < self.best.score
        if is_better and not (only_feasible and attempt.miss):
            self.best = attempt

    def _is_dominated(self, partial: _Partial, seen: dict[tuple[int, int], list[_Partial]]) -> bool:
        """Return whether another order of the same stops, with the same last one, was as good."""
        if self._limits and partial.late <= TOLERANCE:
            return False  # With ride limits, the earlier of two orders may be the worse.
        rivals = seen.setdefault((partial.placed, partial.nodes[-1]), [])
        self._work -= len(rivals)
        for rival in rivals:
            is_as_early = rival.time <= partial.time and rival.late <= partial.late
            if is_as_early and (partial.late > TOLERANCE or rival.overload <= partial.overload):
                return True
        rivals.append(partial)
        return False

    def _extended(self, partial: _Partial, a: int) -> _Partial:
        """Return the partial order with item a added."""
        places, tau, min_tau = self._times
        late, excess, overload, time, busy, load, nodes, placed, rides = partial
        item, i = self._orders.items[a], nodes[-1]
        for j in item:
            gap = tau[i][j] if (i, j) in self._direct else min_tau[i][j]
            time = max(time + gap, places[j].earliest)
            busy += gap
            load += places[j].load
            late = max(late, time - places[j].latest)
            overload = max(overload, load - self._capacity)
            rides += self._started(j, busy)
            for end, max_busy, max_time in rides:
                rest = 0.0 if end == j else min_tau[j][end]
                arrival = max(time + rest, places[end].earliest)
                excess = max(excess, busy + rest - max_busy, arrival - max_time)
            rides = tuple(ride for ride in rides if ride[0] != j) if rides else ()
            i = j
        placed |= 1 << a
        onwards = min_tau[i]
        late = max(late, time + onwards[END] - places[END].latest)
        for b, (first, deadline) in enumerate(self._deadlines):
            if not placed >> b & 1 and time + onwards[first] - deadline > late:
                late = time + onwards[first] - deadline
        self._work -= 10 * len(item) + len(self._deadlines)
        return _Partial(late, excess, overload, time, busy, load, nodes + item, placed, rides)

    def _started(self, node: int, busy: float) -> tuple[tuple[int, float, float], ...]:
        """Return the limit that starts to run at a node, if any, as an entry of `rides`."""
        if node not in self._limits:
            return ()
        end, limit = self._limits[node]
        place = self._times.places[node]
        return ((end, busy + place.service + limit, place.latest + place.service + limit),)
