"""Every feasible plan of a small instance, and the polytope P that their arc vectors span."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise, product

import numpy as np
from scipy.sparse import csr_array

from engine.analysis.inequality import Inequality
from engine.polytope.dimension import dimension_of
from engine.polytope.routes import RouteCosts, TooManyToList, feasible_routes
from engine.problem.instance import Instance
from engine.problem.network import Arc, Floats, Ints
from engine.problem.plan import Plan, Route
from engine.runtime.clock import Clock

MAX_PLANS = 50_000
MAX_PARTIAL_PLANS = 2_000_000

Stops = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Polytope:
    """The convex hull P of the arc vectors of all feasible plans. They are sorted by cost.

    Plans that differ only in which vehicle drives which route have the same arc vector. They count
    as one plan, with the lowest of their costs.
    """

    arcs: tuple[Arc, ...]
    """The arcs that some plan uses. The depot's number stands for both ends of a route."""
    points: csr_array
    """The arc vectors, with a row for each plan and a column for each of `arcs`."""
    costs: Floats
    dimension: int
    """The dimension of P. It is -1 if there is no feasible plan."""
    routes: tuple[Route, ...]
    routes_of_plans: csr_array
    """A row for each plan, with a 1 in the column of each of its `routes`."""

    @property
    def size(self) -> int:
        """The number of feasible plans."""
        return len(self.costs)

    def plan(self, number: int) -> Plan:
        """Return the plan at this position in the order of cost, counted from 0."""
        return Plan(tuple(sorted(self._routes_of(number), key=lambda route: route.stops)))

    def scaled_values(self, inequality: Inequality) -> Ints:
        """Return the left side at every plan, times `inequality.scale`. These are integers."""
        scale, weights = inequality.scale, dict(inequality.weights)
        column = np.array([int(weights.get(arc, 0) * scale) for arc in self.arcs], np.int64)
        values: Ints = self.points @ column
        return values

    def plans_with(self, arc: Arc) -> Ints:
        """Return the positions of the plans that use an arc."""
        if arc not in self.arcs:
            return np.zeros(0, np.int64)
        return np.flatnonzero(self.points[:, [self.arcs.index(arc)]].toarray())

    def _routes_of(self, number: int) -> list[Route]:
        return [self.routes[k] for k in self.routes_of_plans[[number]].indices]


@dataclass(frozen=True)
class NotListed:
    """Says that the plans of an instance were not listed, and which limit was the reason."""

    reason: str


def list_plans(instance: Instance, clock: Clock) -> Polytope | NotListed:
    """List the feasible plans within the fleet size, unless there are too many."""
    try:
        # If there are too many plans, those with short routes usually show it, and much sooner.
        for max_requests in (1, 2, 3, math.inf):
            search = _PlanSearch(instance, feasible_routes(instance, clock, max_requests), clock)
            search.require_few_plans()
        plans = list(search.plans())
    except TooManyToList as error:
        return NotListed(str(error))
    # Rounding makes the order of plans with equal costs the same on every machine.
    plans.sort(key=lambda plan: round(plan[0], 7))

    routes = tuple(dict.fromkeys(route for _, plan in plans for route in plan))
    column = {route: k for k, route in enumerate(routes)}
    routes_of_plans = _incidence([[column[r] for r in plan] for _, plan in plans], len(routes))
    arcs, arcs_of_routes = arc_vectors([route.stops for route in routes], instance.depots[0])
    points = routes_of_plans @ arcs_of_routes
    costs = np.array([cost for cost, _ in plans], float)
    return Polytope(arcs, points, costs, dimension_of(points), routes, routes_of_plans)


def arc_vectors(routes: Sequence[Stops], depot: int) -> tuple[tuple[Arc, ...], csr_array]:
    """Return the arcs that the routes use, and a row with the arc vector of each route."""
    arcs_of = [list(pairwise((depot, *stops, depot))) for stops in routes]
    arcs = tuple(sorted({arc for route in arcs_of for arc in route}))
    column = {arc: k for k, arc in enumerate(arcs)}
    return arcs, _incidence([[column[arc] for arc in route] for route in arcs_of], len(arcs))


def _incidence(rows: Sequence[Sequence[int]], columns: int) -> csr_array:
    """Return the matrix that has, in each row, a 1 in each of the given columns."""
    starts = np.cumsum([0, *map(len, rows)], dtype=np.int32)
    indices = np.array([column for row in rows for column in row], np.int32)
    return csr_array((np.ones(len(indices), np.int8), indices, starts), (len(rows), columns))


class _PlanSearch:
    """Partitions the stops into sets that have a feasible route, and then combines their routes."""

    def __init__(self, instance: Instance, route_costs: RouteCosts, clock: Clock) -> None:
        self._instance = instance
        self._route_costs = route_costs
        self._clock = clock
        self._routes_on: dict[frozenset[int], list[Stops]] = defaultdict(list)
        for stops in route_costs:
            self._routes_on[frozenset(stops)].append(stops)
        self._sets_from: dict[int, list[frozenset[int]]] = defaultdict(list)
        """The sets that have a route, by their lowest stop."""
        for stop_set in self._routes_on:
            self._sets_from[min(stop_set)].append(stop_set)
        self._dead_ends: set[tuple[frozenset[int], int]] = set()
        self._partial_plans = 0

    def require_few_plans(self) -> None:
        """Raise TooManyToList if the routes make more than MAX_PLANS plans."""
        instance = self._instance
        count = 0
        if len(instance.fleet) > 1:  # Not every combination of routes then fits the fleet.
            count = sum(1 for _ in islice(self.plans(), MAX_PLANS + 1))
        else:
            for stop_sets in self._partitions(frozenset(instance.stops), instance.vehicles):
                count += math.prod(len(self._routes_on[stop_set]) for stop_set in stop_sets)
                if count > MAX_PLANS:
                    break
        if count > MAX_PLANS:
            raise TooManyToList(f"The instance has more than {MAX_PLANS:,} feasible plans.")

    def plans(self) -> Iterator[tuple[float, tuple[Route, ...]]]:
        """Yield the cost and the routes of each feasible plan."""
        instance = self._instance
        self._partial_plans = 0
        counts = tuple(vehicles.count or instance.vehicles for vehicles in instance.fleet)
        for stop_sets in self._partitions(frozenset(instance.stops), instance.vehicles):
            for routes in product(*(self._routes_on[stop_set] for stop_set in stop_sets)):
                if plan := self._cheapest_assignment(routes, counts):
                    yield plan

    def _partitions(self, left: frozenset[int], vehicles: int) -> Iterator[list[frozenset[int]]]:
        """Yield each way to divide the stops that are left among at most this many vehicles."""
        if not left:
            yield []
            return
        if vehicles == 0 or (left, vehicles) in self._dead_ends:
            return
        is_dead_end = True
        for stop_set in self._sets_from[min(left)]:
            self._count_partial_plan()
            if stop_set <= left:
                for others in self._partitions(left - stop_set, vehicles - 1):
                    is_dead_end = False
                    yield [stop_set, *others]
        if is_dead_end:
            self._dead_ends.add((left, vehicles))

    def _cheapest_assignment(
        self, routes: Sequence[Stops], counts: tuple[int, ...]
    ) -> tuple[float, tuple[Route, ...]] | None:
        """Give each route a vehicle, of which each type has `counts` left. None if none fits."""
        if not routes:
            return 0.0, ()
        self._count_partial_plan()
        best = None
        for kind, cost in self._route_costs[routes[0]].items():
            if counts[kind] == 0:
                continue
            fewer = (*counts[:kind], counts[kind] - 1, *counts[kind + 1 :])
            rest = self._cheapest_assignment(routes[1:], fewer)
            if rest and (best is None or cost + rest[0] < best[0]):
                best = cost + rest[0], (Route(routes[0], kind), *rest[1])
        return best

    def _count_partial_plan(self) -> None:
        self._partial_plans += 1
        if self._partial_plans > MAX_PARTIAL_PLANS:
            raise TooManyToList(
                f"Listing the plans takes more than {MAX_PARTIAL_PLANS:,} partial plans."
            )
        if self._partial_plans % 1024 == 0:
            self._clock.check()
