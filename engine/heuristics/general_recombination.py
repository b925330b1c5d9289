"""A better plan from the routes of many, each of which any kind of vehicle may drive."""

from collections.abc import Iterator

import numpy as np
import scipy  # It loads `optimize`, which is slow to import, only when that is first used.
from scipy.sparse import csr_array, eye_array, hstack

from engine.clock import Clock
from engine.heuristics.route_cost import WHOLE, room_for_timing, route_cost
from engine.heuristics.tension import Tension
from engine.heuristics.terms import Terms
from engine.kernel import kernel
from engine.partition.columns import Columns, as_bits, cheapest_of_each, offsets
from engine.problem.network import Floats, Ints, Network

KEPT_COLUMNS, COLUMNS_PER_ROUND, INTEGER_COLUMNS = 30_000, 400, 1500
MOST_NODES, MOST_SECONDS = 200, 1.5


class GeneralRecombiner:
    """A column is a route with a kind. The rows serve each request once, within the fleet."""

    def __init__(self, net: Network, terms: Terms) -> None:
        self._net, self._terms, self._tension = net, terms, room_for_timing(net)
        self._pool, self._kind = Columns.of(net, ()), np.zeros(0, np.int64)
        self._counts = np.zeros(terms.kinds["type"].max() + 1)
        self._counts[terms.kinds["type"]] = terms.kinds["count"]

    def add(self, routes: Columns) -> None:
        costs = costs_by_kind(self._net, self._terms, self._tension, routes.stops, routes.first)
        route, kind = np.nonzero(np.isfinite(costs))
        pool = self._pool.plus(routes.select(route)._replace(cost=costs[route, kind]))
        self._pool, self._kind = pool, np.concatenate((self._kind, kind))
        sets = np.column_stack((as_bits(pool.requests(self._net)), self._kind))
        self._keep(cheapest_of_each(sets, pool.cost))

    def better_plans(self, cost: float, work: int, clock: Clock) -> Iterator[Columns]:
        """At most one. Each of its routes begins with the node of its kind."""
        if (relaxed := self._relax(cost, clock)) is None:
            return
        bound, reduced = relaxed
        order = np.argsort(reduced, kind="stable")[:KEPT_COLUMNS]
        self._keep(order)
        count = min(INTEGER_COLUMNS, int((reduced[order] < cost * (1 - 1e-7) - bound).sum()))
        if not count or clock.over:
            return
        serves, uses = (rows[:count].T for rows in self._rows())
        rows = [
            scipy.optimize.LinearConstraint(serves, 1, 1),
            scipy.optimize.LinearConstraint(uses, 0, self._counts),
        ]
        limits = {"node_limit": MOST_NODES, "time_limit": min(clock.remaining, MOST_SECONDS)}
        best = scipy.optimize.milp(
            self._pool.cost[:count], integrality=1, constraints=rows, options=limits
        )
        if best.x is not None and best.fun < cost * (1 - 1e-7):
            chosen = np.flatnonzero(best.x > 0.5)
            routes = self._pool.select(chosen)
            stops = np.insert(routes.stops, routes.first[:-1], self._net.start + self._kind[chosen])
            yield Columns(stops, offsets(np.diff(routes.first) + 1), routes.cost)

    def _relax(self, cost: float, clock: Clock) -> tuple[float, Floats] | None:
        """The bound over the pool, and the reduced costs. Columns join as they are needed."""
        (serves, uses), requests = self._rows(), len(self._net.members)
        joined = np.zeros(self._pool.size, np.bool_)
        while not clock.over:
            # A request may go unserved at the price of a whole plan, so there is always a solution.
            lp = scipy.optimize.linprog(
                np.concatenate((self._pool.cost[joined], np.full(requests, cost))),
                hstack((uses[joined].T, csr_array((len(self._counts), requests)))),
                self._counts,
                hstack((serves[joined].T, eye_array(requests))),
                np.ones(requests),
            )
            if not lp.success:
                break
            reduced = self._pool.cost - serves @ lp.eqlin.marginals - uses @ lp.ineqlin.marginals
            wanted = np.flatnonzero((reduced < -1e-7 * cost) & ~joined)
            if not len(wanted):
                return lp.fun, reduced
            joined[wanted[np.argsort(reduced[wanted])[:COLUMNS_PER_ROUND]]] = True
        return None

    def _rows(self) -> tuple[csr_array, csr_array]:
        """By column: the requests that it serves, and the vehicle type that it uses."""
        size, types = self._pool.size, self._terms.kinds["type"][self._kind]
        entries = np.ones(size), types, np.arange(size + 1)
        return self._pool.requests(self._net), csr_array(entries, shape=(size, len(self._counts)))

    def _keep(self, columns: Ints) -> None:
        self._pool, self._kind = self._pool.select(columns), self._kind[columns]


@kernel
def costs_by_kind(net: Network, terms: Terms, tension: Tension, stops: Ints, first: Ints) -> Floats:
    """By route, as in Columns, and kind."""
    costs = np.empty((len(first) - 1, len(terms.kinds)))
    route = np.empty(len(net.request) + 2, np.int64)
    for column in range(len(first) - 1):
        size = first[column + 1] - first[column]
        for position in range(size):
            route[position + 1] = stops[first[column] + position]
        for kind in range(len(terms.kinds)):
            route[0] = route[size + 1] = net.start + kind
            costs[column, kind] = route_cost(net, terms, tension, route[: size + 2], WHOLE, np.inf)
    return costs
