"""Recombination: new plans from the routes that the ALNS has seen, by set partitioning."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from engine.column_heuristics.diving import dive
from engine.column_heuristics.pricer import HeuristicPricer
from engine.column_heuristics.restricted_master import improve_by_partition
from engine.partition.columns import Columns
from engine.partition.master import MasterProblem
from engine.problem.network import Network
from engine.runtime.clock import Clock, Interrupted

MAX_KEPT_COLUMNS = 30_000
MAX_ROUNDS_BEFORE_DIVING = 15
MAX_KEPT_SHARE = 0.35
"""Every second dive keeps up to this share of the best plan's routes."""


class Recombiner:
    """Keeps a pool of routes between the cycles of an ALNS, and builds plans from it."""

    def __init__(self, net: Network, vehicles: int, seed: int) -> None:
        self._net, self._vehicles = net, vehicles
        self._pricer = HeuristicPricer(net, seed)
        self._pool = self._pricer.single_request_routes()
        self._rng = np.random.default_rng(seed % 2**64)

    def add(self, routes: Columns) -> None:
        """Add routes to the pool."""
        self._pool = self._pool.plus(routes)

    def better_plans(self, cost: float, iterations: int, clock: Clock) -> Iterator[Columns]:
        """Yield ever cheaper plans below `cost`, in about the time of so many ALNS iterations."""
        master = self._new_master(cost, clock)
        with suppress(Interrupted):
            yield from improve_by_partition(master, self._pricer, cost, iterations, clock)
            self._keep_best_columns(master)

    def dives(self, best: Columns, count: int, clock: Clock) -> Iterator[Columns]:
        """Yield the plans of `count` dives. This is meant for instances with many requests.

        A plan may cost more than `best`, and may leave requests unserved.
        """
        cost = float(best.cost.sum())
        with suppress(Interrupted):
            master = self._new_master(cost, clock)
            self._pricer.converge(master, clock, patience=2, max_rounds=MAX_ROUNDS_BEFORE_DIVING)
            self._keep_best_columns(master)
            for number in range(count):
                share = self._rng.uniform(0, MAX_KEPT_SHARE) if number % 2 else 0
                kept = best.select(self._rng.permutation(best.size)[: int(share * best.size)])
                master = self._new_master(cost, clock)
                plan = dive(master, self._pricer, kept, self._rng, clock)
                self.add(self._pricer.collect())
                yield plan

    def _new_master(self, cost: float, clock: Clock) -> MasterProblem:
        master = MasterProblem(self._net, (1, self._vehicles), 2 * cost, clock)
        master.add(self._pool)
        return master

    def _keep_best_columns(self, master: MasterProblem) -> None:
        """Replace the pool with the master's columns of lowest reduced cost."""
        master.solve()
        best = np.sort(np.argsort(master.reduced_costs, kind="stable")[:MAX_KEPT_COLUMNS])
        self._pool = master.pool.select(best)
        self._pricer.collect()  # The master had these routes, so they must not be added again.
