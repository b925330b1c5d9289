"""A better plan from the routes of many: set partitioning, with heuristic column generation."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Protocol

import numpy as np

from engine.clock import Clock, Interrupted
from engine.heuristics.diving import dive
from engine.heuristics.route_hunter import RouteHunter
from engine.partition.columns import Columns
from engine.partition.exact_cover import CoverSearch
from engine.partition.master import Master
from engine.problem.network import Network

KEPT_ROUTES = 30_000
ROUNDS_BEFORE_DIVING = 15
MOST_KEPT = 0.35
"""Every second dive keeps up to this share of the best plan's routes."""


class Recombining(Protocol):
    def add(self, routes: Columns) -> None: ...

    def better_plans(self, cost: float, work: int, clock: Clock) -> Iterator[Columns]: ...


class Recombiner:
    def __init__(self, net: Network, vehicles: int, seed: int) -> None:
        self._net, self._vehicles = net, vehicles
        self._hunter = RouteHunter(net, seed)
        self._pool = self._hunter.lone_routes()
        self._rng = np.random.default_rng(seed % 2**64)

    def add(self, routes: Columns) -> None:
        self._pool = self._pool.plus(routes)

    def better_plans(self, cost: float, work: int, clock: Clock) -> Iterator[Columns]:
        """Ever cheaper plans below `cost`, for about the time that `work` ALNS iterations take."""
        master = self._master(cost, clock)
        with suppress(Interrupted):
            yield from improve_by_partition(master, self._hunter, cost, work, clock)
            self._keep_best(master)

    def dives(self, best: Columns, count: int, clock: Clock) -> Iterator[Columns]:
        """Other plans, perhaps dearer or incomplete. This is for when the requests are many."""
        cost = float(best.cost.sum())
        with suppress(Interrupted):
            master = self._master(cost, clock)
            self._hunter.converge(master, clock, 2, ROUNDS_BEFORE_DIVING)
            self._keep_best(master)
            for number in range(count):
                share = self._rng.uniform(0, MOST_KEPT) if number % 2 else 0
                kept = best.select(self._rng.permutation(best.size)[: int(share * best.size)])
                master = self._master(cost, clock)
                plan = dive(master, self._hunter, kept, self._rng, clock)
                self.add(self._hunter.collect())
                yield plan

    def _master(self, cost: float, clock: Clock) -> Master:
        master = Master(self._net, (1, self._vehicles), 2 * cost, clock)
        master.add(self._pool)
        return master

    def _keep_best(self, master: Master) -> None:
        master.solve()
        best = np.sort(np.argsort(master.reduced_costs, kind="stable")[:KEPT_ROUTES])
        self._pool = master.pool.select(best)
        self._hunter.collect()


def improve_by_partition(
    master: Master, hunter: RouteHunter, cost: float, work: int, clock: Clock
) -> Iterator[Columns]:
    """Hunt and choose routes, with the number of routes rounded up and then down."""
    requests, whole_fleet = len(master.net.members), master.fleet
    rounds = 1 + work // requests**2
    hunter.converge(master, clock, 2, rounds)
    for fleet in master.split_fleet():
        master.set_fleet(fleet)
        duals = hunter.converge(master, clock, 2, rounds)
        if duals.value < cost * (1 - 1e-7):
            hunter.add_routes(master, duals, clock, 4 * rounds, cost - duals.value)
            search = CoverSearch(master, master.solve(), cost)
            for plan in search.plans(cost * (1 - 1e-7), 2000 * work, clock):
                cost = plan.cost.sum()
                yield plan
    master.set_fleet(whole_fleet)
