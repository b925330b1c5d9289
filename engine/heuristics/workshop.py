"""The arrays of one search, and its kernels as methods."""

from collections.abc import Collection, Sequence

import numpy as np

from engine.clock import Clock
from engine.heuristics.chance import new_dice
from engine.heuristics.draft import UNSERVED, Draft, empty_draft, keep, load_routes, routes_of
from engine.heuristics.improvement import exchange, relocate
from engine.heuristics.insertion import EXACT_EFFORT, Desk, insert, new_desk
from engine.heuristics.lone_routes import lone_routes
from engine.heuristics.operators import OPERATORS, Group, Preset
from engine.heuristics.recombination import Recombiner, Recombining
from engine.heuristics.removal import new_surroundings
from engine.heuristics.seen_routes import new_seen_routes
from engine.heuristics.segment import Wheels, anneal, squeeze
from engine.partition.columns import Columns
from engine.problem.network import Floats, Network, with_ride_windows
from engine.problem.plan import Plan

NOISE = 0.025
"""As a share of the longest distance. This and REACTION are from Ropke and Pisinger (2006)."""
REACTION = 0.1
LEAST_WEIGHT = 0.05
"""So that an operator that has had no luck is not dropped for ever."""

LONGEST_STRIDE, STRIDE_EFFORT = 100, 20_000_000
MOST_STOPS_AT_ONCE, SMALLEST_BATCH = 1_200, 10
_HIDDEN = -2

Routes = Sequence[Sequence[int]]


class Workshop:
    def __init__(
        self,
        net: Network,
        vehicles: int,
        preset: Preset,
        operators: Collection[str],
        seed: int,
        clock: Clock | None = None,
    ) -> None:
        """Setting up takes seconds with thousands of stops, and `clock` may interrupt it."""
        self.net = net = with_ride_windows(net) if net.has_limits else net
        self.vehicles, self.preset, self.operators, self.seed = vehicles, preset, operators, seed
        clock = clock or Clock()
        clock.check()
        self.draft = self._new_draft()
        clock.check()
        self.seen = new_seen_routes(net)
        self._current = self.draft.stops.copy()
        self._around = new_surroundings(net, clock)
        self._absences = np.zeros(len(net.members))

        effort = EXACT_EFFORT if "exact-insertion" in operators else 0
        noise = NOISE * float(net.cost.max(axis=1)[self._around.stops].max())
        orders = self._switches("stop order")
        self._desk = self._new_desk(orders, effort, noise)

        self._on = np.array([self._switches("removal"), self._switches("insertion")])
        fewest, most = (max(1, round(count)) for count in preset.removed(len(net.members)))
        zeros = np.zeros_like(self._on)
        self._wheels = Wheels(self._on.copy(), zeros, zeros.copy(), fewest, max(2, most))

    @property
    def stride(self) -> int:
        """The most iterations to do without a look at the clock. Long routes make them slow."""
        return int(np.clip(STRIDE_EFFORT // (self.draft.size**2).sum(), 1, LONGEST_STRIDE))

    @property
    def routes(self) -> list[list[int]]:
        return routes_of(self.draft)

    @property
    def cost(self) -> float:
        return float(self.draft.cost[:-1].sum())

    @property
    def is_complete(self) -> bool:
        return UNSERVED not in self.draft.route_of

    @property
    def weights(self) -> tuple[tuple[str, float], ...]:
        """Each removal and insertion operator, with its probability of being drawn."""
        shares = self._wheels.weights / self._wheels.weights.sum(axis=1, keepdims=True)
        wheels = {"removal": shares[0], "insertion": shares[1]}
        chosen = (OPERATORS[name] for name in self.operators)
        return tuple(
            (each.name, round(float(wheels[each.group][each.code]), 4))
            for each in chosen
            if each.group in wheels
        )

    @property
    def has_fixed_costs(self) -> bool:
        return bool(self.net.cost[self.net.start, self.net.end] > 0)

    def fixed_cost(self, routes: Routes) -> float:
        return float(self.net.cost[self.net.start, self.net.end]) * len(routes)

    def plan(self, routes: Routes) -> Plan:
        return Plan.from_stops(routes)

    def columns(self, routes: Routes) -> Columns:
        return Columns.of(self.net, routes)

    def new_recombiner(self) -> Recombining:
        return Recombiner(self.net, self.vehicles, self.seed)

    def load(self, routes: Routes) -> None:
        load_routes(self.net, self.draft, routes, self._current)

    def construct(self, fleet: int, routes: Routes = ()) -> None:
        """Start from these routes, and serve as many more as insertion fits into `fleet`."""
        self.load(routes)
        operator = int(np.flatnonzero(self._on[1])[0])
        insert(self.net, self.draft, self._desk, operator, fleet, np.inf)
        keep(self.draft, self._current)

    def construct_within(self, fleet: int, clock: Clock) -> None:
        """From nothing. If that could take long, a batch at a time."""
        if len(self._around.stops) <= MOST_STOPS_AT_ONCE:
            return self.construct(fleet)
        self._construct_in_batches(fleet, clock, self.seed % 2**63, SMALLEST_BATCH)
        left, routes = np.flatnonzero(self.draft.route_of == UNSERVED), self.routes
        if clock.over and len(routes) + len(left) <= fleet:  # A poor plan is better than none.
            self.load([*routes, *lone_routes(self.net, self._desk, left)])

    def _construct_in_batches(self, fleet: int, clock: Clock, seed: int, size: int) -> None:
        """The other requests are hidden from the kernel meanwhile."""
        self.load(())
        route_of, operator = self.draft.route_of, int(np.flatnonzero(self._on[1])[0])
        route_of[:] = _HIDDEN
        order = np.random.default_rng(seed).permutation(len(route_of))
        for batch in np.array_split(order, -(-len(order) // size)):
            if not clock.over:
                route_of[batch] = UNSERVED
                insert(self.net, self.draft, self._desk, operator, fleet, np.inf)
                route_of[route_of == UNSERVED] = _HIDDEN
        route_of[route_of == _HIDDEN] = UNSERVED
        keep(self.draft, self._current)

    def anneal(self, best: float, temperature: float, cooling: float, iterations: int) -> int:
        shared = self.net, self.draft, self._desk, self._around, self._wheels
        return anneal(*shared, self.seen, self._current, best, temperature, cooling, iterations)

    def squeeze(self, fleet: int, iterations: int) -> int:
        shared = self.net, self.draft, self._desk, self._around, self._wheels
        done = squeeze(*shared, self._current, self._absences, fleet, iterations)
        self._wheels.uses[:] = self._wheels.scores[:] = 0
        return done

    def improve(self, clock: Clock) -> None:
        """Section 3.4: each of the two moves for as long as it gains anything."""
        for name, move in (("relocate", relocate), ("exchange", exchange)):
            gained = name in self.operators
            while gained and not clock.over:
                gained = False
                for request in range(len(self._absences)):
                    if request % SMALLEST_BATCH == 0 and clock.over:
                        return
                    gained |= move(self.net, self.draft, self._desk, self._current, request)

    def update_weights(self) -> None:
        """Equation (11)."""
        weights, scores, uses, *_ = self._wheels
        used = uses > 0
        weights[used] += REACTION * (scores[used] / uses[used] - weights[used])
        np.maximum(weights, LEAST_WEIGHT * self._on, out=weights)
        scores[:] = uses[:] = 0

    def _new_draft(self) -> Draft:
        return empty_draft(self.net, self.vehicles)

    def _new_desk(self, orders: Floats, effort: int, noise: float) -> Desk:
        return new_desk(self.net, self.draft, new_dice(self.seed), orders, effort, noise)

    def _switches(self, group: Group) -> Floats:
        members = sorted((o.code, o.name) for o in OPERATORS.values() if o.group == group)
        return np.array([name in self.operators for _, name in members], float)
