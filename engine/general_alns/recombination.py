"""Recombination for the general problem: set partitioning, with a choice of vehicle per route."""

from collections.abc import Iterator

import numpy as np

from engine.general_alns.data import GeneralNetwork, GeneralProblemData
from engine.general_alns.route_cost import (
    NO_PARTIAL_REQUEST,
    ScheduleBuffers,
    new_schedule_buffers,
    route_cost,
)
from engine.partition.columns import Columns, as_bits, cheapest_of_each, offsets
from engine.partition.master import MasterProblem
from engine.partition.model import solve_restricted_master
from engine.problem.network import Floats, Ints
from engine.runtime.clock import Clock
from engine.runtime.kernel import kernel

MAX_KEPT_COLUMNS = 30_000
MAX_INTEGER_COLUMNS = 1500
MAX_NODES = 200
MAX_SECONDS = 1.5
"""The last three limit the integer programme, and its branch-and-bound search."""


class GeneralRecombiner:
    """Builds better plans from the routes of many. A column is a route with a kind of vehicle."""

    def __init__(self, net: GeneralNetwork, data: GeneralProblemData) -> None:
        self._net, self._data = net, data
        self._buffers = new_schedule_buffers(net)
        self._pool = Columns.empty()
        self._kind_of_column = np.zeros(0, np.int64)
        self._vehicles_per_type = np.zeros(data.kinds["type"].max() + 1)
        self._vehicles_per_type[data.kinds["type"]] = data.kinds["count"]

    def add(self, routes: Columns) -> None:
        """Add each route once for each kind that can drive it. The given costs are not used.

        Of the columns with the same requests and the same kind, only the cheapest is kept.
        """
        costs = costs_by_kind(self._net, self._data, self._buffers, routes.stops, routes.first)
        route, kind = np.nonzero(np.isfinite(costs))
        self._pool = self._pool.plus(routes.select(route)._replace(cost=costs[route, kind]))
        self._kind_of_column = np.concatenate((self._kind_of_column, kind))
        sets = np.column_stack((as_bits(self._pool.requests(self._net)), self._kind_of_column))
        self._keep(cheapest_of_each(sets, self._pool.cost))

    def better_plans(self, cost: float, iterations: int, clock: Clock) -> Iterator[Columns]:
        """Yield at most one plan below `cost`. Each route begins with the node of its kind."""
        # A request may stay unserved at the cost of a whole plan.
        fleet = (0, int(self._vehicles_per_type.sum()))
        master = MasterProblem(self._net, fleet, cost, clock, self._vehicles_per_type)
        master.add(self._pool, self._data.kinds["type"][self._kind_of_column])
        bound = master.solve_from_scratch()
        if bound is None:
            return
        order = np.argsort(master.reduced_costs, kind="stable")[:MAX_KEPT_COLUMNS]
        self._keep(order)

        # Reduced-cost fixing leaves a prefix of `order`, and so of the pool that was just kept.
        cutoff = cost * (1 - 1e-7)
        candidates = order[master.reduced_costs[order] < cutoff - bound][:MAX_INTEGER_COLUMNS]
        if len(candidates) == 0 or clock.is_over:
            return
        seconds = min(clock.remaining, MAX_SECONDS)
        chosen = solve_restricted_master(master, candidates, cutoff, MAX_NODES, seconds)
        if chosen is not None:
            routes = self._pool.select(chosen)
            kind_nodes = self._net.start + self._kind_of_column[chosen]
            stops = np.insert(routes.stops, routes.first[:-1], kind_nodes)
            yield Columns(stops, offsets(np.diff(routes.first) + 1), routes.cost)

    def _keep(self, columns: Ints) -> None:
        self._pool = self._pool.select(columns)
        self._kind_of_column = self._kind_of_column[columns]


@kernel
def costs_by_kind(
    net: GeneralNetwork,
    data: GeneralProblemData,
    buffers: ScheduleBuffers,
    stops: Ints,
    first: Ints,
) -> Floats:
    """Return the cost of each route (row) with each kind (column), or infinity if infeasible.

    `stops` and `first` hold the routes as in `Columns`.
    """
    costs = np.empty((len(first) - 1, len(data.kinds)))
    nodes = np.empty(len(net.request) + 2, np.int64)
    for index in range(len(first) - 1):
        size = first[index + 1] - first[index]
        for position in range(size):
            nodes[position + 1] = stops[first[index] + position]
        route = nodes[: size + 2]
        for kind in range(len(data.kinds)):
            route[0] = route[size + 1] = net.start + kind
            costs[index, kind] = route_cost(net, data, buffers, route, NO_PARTIAL_REQUEST, np.inf)
    return costs
