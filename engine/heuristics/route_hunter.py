"""Column generation by local search. It proves nothing, but leaves exact pricing little to find."""

import itertools

import numpy as np

from engine.clock import Clock
from engine.heuristics.chance import new_dice
from engine.heuristics.draft import empty_draft, load_routes
from engine.heuristics.insertion import EXACT_EFFORT, new_desk
from engine.heuristics.lone_routes import lone_routes
from engine.heuristics.placing import DELIVERY_FIRST, RANDOM
from engine.heuristics.prize_routes import hunt
from engine.heuristics.seen_routes import ROOM, forget, new_seen_routes, seen_since
from engine.partition.columns import Columns
from engine.partition.master import Duals, Master
from engine.problem.network import Network

TEMPERATURE = 0.15
"""As a share of the distance per request in the relaxation."""
FIRST_ITERATIONS = 4
BETWEEN_CHECKS = 50_000_000


class RouteHunter:
    def __init__(self, net: Network, seed: int) -> None:
        self._net = net
        self._draft = empty_draft(net, 1)
        self._current = self._draft.stops.copy()
        orders = np.isin(range(DELIVERY_FIRST + 1), (RANDOM, DELIVERY_FIRST)).astype(float)
        self._desk = new_desk(net, self._draft, new_dice(seed), orders, EXACT_EFFORT, 0.0)
        self._seen, self._collected = new_seen_routes(net), 0

    def lone_routes(self) -> Columns:
        """A route for each request that one was found for."""
        net = self._net
        return Columns.of(net, lone_routes(net, self._desk, range(len(net.members))))

    def collect(self) -> Columns:
        """The routes found since the last call, as far as they are still remembered."""
        known, self._collected = self._collected, int(self._seen.noted[0])
        return seen_since(self._seen, known)

    def converge(self, master: Master, clock: Clock, patience: int, rounds: int = 10**9) -> Duals:
        """Add routes to the master until `patience` ever longer hunts in a row find no use."""
        failures = 0
        for _ in range(rounds):
            duals = master.solve()
            found = self.add_routes(master, duals, clock, FIRST_ITERATIONS << failures)
            failures = 0 if found < duals.worth_adding else failures + 1
            if failures == patience:
                break
        return master.solve()

    def add_routes(
        self, master: Master, duals: Duals, clock: Clock, iterations: int, reach: float = 0.0
    ) -> float:
        """Search around each route of the relaxation, and add those whose reduced cost is small or
        below `reach`. Returns the least reduced cost among them."""
        net, (columns, values) = self._net, master.solution()
        distance = (master.pool.cost[columns] - net.cost[net.start, net.end]) @ values
        temperature = max(0.0, TEMPERATURE * float(distance) / (~master.taken).sum())
        threshold = duals.vehicle + max(reach, temperature)
        prizes = np.where(master.taken, -1e6 * (1 + abs(duals.value)), duals.prizes)
        heat = itertools.cycle((0.5, 1, 2, 4))
        if self._seen.noted[0] > ROOM // 2:
            forget(self._seen)
            self._collected = 0
        known = int(self._seen.noted[0])
        for column in columns.tolist():
            route, own_heat, left = master.pool.route(column), next(heat) * temperature, iterations
            load_routes(net, self._draft, [route], self._current)
            shared = net, self._draft, self._desk, self._seen, self._current
            while left:  # A move tries every request at every pair of places.
                clock.check()
                moves = max(1, BETWEEN_CHECKS // (len(prizes) * int(self._draft.size[0]) ** 2))
                hunt(*shared, prizes, threshold, own_heat, min(moves, left))
                left -= min(moves, left)
        found = seen_since(self._seen, known)
        master.add(found)
        return float(duals.reduced_costs(net, found).min(initial=0))
