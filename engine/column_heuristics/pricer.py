"""Heuristic pricing: column generation by local search.

It proves no bound, but it leaves few columns for exact pricing to find.
"""

import itertools

import numpy as np

from engine.column_heuristics.route_annealing import anneal_route
from engine.neighbourhoods.insertion_cost import (
    MAX_EXACT_STEPS,
    new_insertion_buffers,
    single_request_routes,
)
from engine.neighbourhoods.insertion_positions import DELIVERY_FIRST, RANDOM_ORDER
from engine.neighbourhoods.rng import new_rng
from engine.neighbourhoods.route_pool import (
    MAX_POOL_ROUTES,
    clear_pool,
    new_route_pool,
    routes_since,
)
from engine.neighbourhoods.solution import empty_solution, load_routes
from engine.partition.columns import Columns
from engine.partition.master import Duals, MasterProblem
from engine.problem.network import Floats, Network
from engine.runtime.clock import Clock

TEMPERATURE_SHARE = 0.15
"""The base temperature is this share of the distance per request in the relaxation."""
TEMPERATURE_FACTORS = (0.5, 1, 2, 4)
"""The routes of the relaxation are annealed at these multiples of the base temperature, in turn."""
INITIAL_ITERATIONS = 4
"""The iterations per route in a round. They double after each round that finds nothing useful."""
WORK_PER_CLOCK_CHECK = 50_000_000


class HeuristicPricer:
    """Finds routes with a low reduced cost, by annealing the routes that a relaxation uses."""

    def __init__(self, net: Network, seed: int) -> None:
        self._net = net
        self._solution = empty_solution(net, 1)
        self._saved = self._solution.stops.copy()
        order_weights = np.zeros(DELIVERY_FIRST + 1)
        order_weights[[RANDOM_ORDER, DELIVERY_FIRST]] = 1
        self._buffers = new_insertion_buffers(
            net, self._solution, new_rng(seed), order_weights, MAX_EXACT_STEPS, noise=0.0
        )
        self._pool = new_route_pool(net)
        self._collected = 0

    def single_request_routes(self) -> Columns:
        """Return a route that serves only that request, for each request where one was found."""
        net = self._net
        return Columns.of(net, single_request_routes(net, self._buffers, range(len(net.members))))

    def collect(self) -> Columns:
        """Return the routes found since the last call, as far as they are still in the pool."""
        routes = routes_since(self._pool, self._collected)
        self._collected = int(self._pool.size[0])
        return routes

    def converge(
        self, master: MasterProblem, clock: Clock, patience: int, max_rounds: int = 10**9
    ) -> Duals:
        """Solve the master and add routes to it in turn, and return its last dual prices.

        This ends after `patience` rounds in a row without a negative reduced cost.
        """
        failures = 0
        for _ in range(max_rounds):
            duals = master.solve()
            iterations = INITIAL_ITERATIONS * 2**failures
            min_reduced_cost = self.add_routes(master, duals, clock, iterations)
            failures = 0 if min_reduced_cost < duals.entering_threshold else failures + 1
            if failures == patience:
                break
        return master.solve()

    def add_routes(
        self,
        master: MasterProblem,
        duals: Duals,
        clock: Clock,
        iterations: int,
        max_reduced_cost: float = 0.0,
    ) -> float:
        """Anneal each route of the master's solution, and add the good routes that this finds.

        A route is good if its reduced cost is below `max_reduced_cost` or the base temperature.
        Return the lowest reduced cost of an added route, or 0 if none is negative.
        """
        net = self._net
        columns, values = master.solution()
        distance = (master.pool.cost[columns] - net.cost[net.start, net.end]) @ values
        temperature = max(0.0, TEMPERATURE_SHARE * float(distance) / (~master.is_fixed).sum())
        threshold = duals.vehicle + max(max_reduced_cost, temperature)
        # A very negative price keeps the requests of fixed routes out of the new routes.
        prohibitive = -1e6 * (1 + abs(duals.value))
        request_duals = np.where(master.is_fixed, prohibitive, duals.request_duals)
        if self._pool.size[0] > MAX_POOL_ROUTES // 2:
            clear_pool(self._pool)
            self._collected = 0

        known = int(self._pool.size[0])
        for column, factor in zip(columns.tolist(), itertools.cycle(TEMPERATURE_FACTORS)):
            load_routes(net, self._solution, [master.pool.route(column)], self._saved)
            self._anneal(request_duals, threshold, factor * temperature, iterations, clock)
        found = routes_since(self._pool, known)
        master.add(found)
        return float(duals.reduced_costs(net, found).min(initial=0))

    def _anneal(
        self,
        request_duals: Floats,
        threshold: float,
        temperature: float,
        iterations: int,
        clock: Clock,
    ) -> None:
        """Anneal the loaded route in batches of iterations, and check the clock before each."""
        while iterations:
            clock.check()
            # One iteration tries every request at every pair of positions.
            work = len(request_duals) * int(self._solution.size[0]) ** 2
            batch = min(max(1, WORK_PER_CLOCK_CHECK // work), iterations)
            anneal_route(
                self._net,
                self._solution,
                self._buffers,
                self._pool,
                self._saved,
                request_duals,
                threshold,
                temperature,
                batch,
            )
            iterations -= batch
