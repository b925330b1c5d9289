"""The state of one search: its arrays, and the methods that run the kernels on them."""

import math
from collections.abc import Collection, Iterator, Sequence
from typing import Protocol

import numpy as np

from engine.alns.operators import OPERATORS, Group, Preset
from engine.alns.segment import DESTROY, REPAIR, OperatorWeights, anneal, minimise_fleet
from engine.column_heuristics.recombination import Recombiner
from engine.neighbourhoods.destroy import new_destroy_buffers
from engine.neighbourhoods.insertion_cost import (
    MAX_EXACT_STEPS,
    InsertionBuffers,
    new_insertion_buffers,
    single_request_routes,
)
from engine.neighbourhoods.local_search import exchange, relocate
from engine.neighbourhoods.repair import repair
from engine.neighbourhoods.rng import new_rng
from engine.neighbourhoods.route_pool import new_route_pool
from engine.neighbourhoods.solution import (
    UNSERVED,
    WorkingSolution,
    commit,
    empty_solution,
    load_routes,
    routes_of,
)
from engine.partition.columns import Columns
from engine.problem.network import Floats, Network, with_ride_windows
from engine.problem.plan import Plan
from engine.runtime.clock import Clock

NOISE_SHARE = 0.025
"""The noise on insertion costs, as a share of the longest arc. From Ropke and Pisinger (2006)."""
REACTION_FACTOR = 0.1
"""How quickly the weights follow the scores. From Ropke and Pisinger (2006)."""
MIN_WEIGHT = 0.05
"""An operator keeps at least this weight, so that bad luck does not exclude it for ever."""

MAX_ITERATIONS_PER_CHECK = 100
WORK_PER_CLOCK_CHECK = 20_000_000
"""The work of an iteration is taken to be the sum of the squared sizes of the routes."""
MAX_STOPS_WITHOUT_BATCHES = 1_200
"""A larger instance gets its first solution in batches of requests, so that it can be stopped."""
MIN_BATCH_SIZE = 10
_HIDDEN = -2
"""The route of an unserved request that the repair operator is to ignore for now."""

Routes = Sequence[Sequence[int]]


class SupportsRecombination(Protocol):
    """What the ALNS needs in order to build new plans from the routes that it has seen."""

    def add(self, routes: Columns) -> None:
        """Add routes to choose from."""

    def better_plans(self, cost: float, iterations: int, clock: Clock) -> Iterator[Columns]:
        """Yield ever cheaper plans below `cost`. `iterations` is a budget in ALNS iterations."""


class SearchState:
    """The current solution of an ALNS, with its operator weights, route pool and buffers.

    With thousands of stops it takes seconds to set up, so `clock` may interrupt that.
    """

    def __init__(
        self,
        net: Network,
        vehicles: int,
        preset: Preset,
        operators: Collection[str],
        seed: int,
        clock: Clock | None = None,
    ) -> None:
        self.net = self._tighten_windows(net)
        self.vehicles = vehicles
        self.preset = preset
        self.operators = operators
        self.seed = seed
        self._rng = new_rng(seed)
        requests = len(net.members)

        clock = clock or Clock()
        clock.check()
        self.solution = self._new_solution()
        clock.check()
        self._saved = self.solution.stops.copy()
        self.route_pool = new_route_pool(self.net)
        self._absences = np.zeros(requests)
        arc_costs = self._arc_costs()
        self._destroy_buffers = new_destroy_buffers(self.net, arc_costs, clock)

        longest_arc = float(arc_costs.max(axis=1)[self._destroy_buffers.stops].max())
        self._insertion_buffers = self._new_insertion_buffers(
            order_weights=self._enabled_in("stop order"),
            max_steps=MAX_EXACT_STEPS if "exact-insertion" in operators else 0,
            noise=NOISE_SHARE * longest_arc,
        )

        self._enabled = np.array([self._enabled_in("removal"), self._enabled_in("insertion")])
        min_removed, max_removed = preset.removal_range(requests)
        self._operator_weights = OperatorWeights(
            weights=self._enabled.copy(),
            scores=np.zeros_like(self._enabled),
            uses=np.zeros_like(self._enabled),
            min_removed=max(1, round(min_removed)),
            max_removed=max(2, round(max_removed)),
        )

    @property
    def iterations_per_check(self) -> int:
        """The most iterations to do between two checks of the clock. Long routes make them slow."""
        work = (self.solution.size**2).sum()
        return int(np.clip(WORK_PER_CLOCK_CHECK // work, 1, MAX_ITERATIONS_PER_CHECK))

    @property
    def routes(self) -> list[list[int]]:
        """The routes of the current solution that are not empty."""
        return routes_of(self.solution)

    @property
    def cost(self) -> float:
        """The cost of the current solution. Unserved requests add nothing to it."""
        return float(self.solution.cost[:-1].sum())

    @property
    def is_complete(self) -> bool:
        """Whether the current solution serves every request."""
        return UNSERVED not in self.solution.route_of

    @property
    def weights(self) -> tuple[tuple[str, float], ...]:
        """The name of each destroy and repair operator in use, with its probability."""
        weights = self._operator_weights.weights
        shares = weights / weights.sum(axis=1, keepdims=True)
        shares_by_group = {"removal": shares[DESTROY], "insertion": shares[REPAIR]}
        probabilities = []
        for name in self.operators:
            operator = OPERATORS[name]
            if operator.group in shares_by_group:
                share = float(shares_by_group[operator.group][operator.code])
                probabilities.append((name, round(share, 4)))
        return tuple(probabilities)

    @property
    def has_fixed_costs(self) -> bool:
        """Whether using a vehicle has a fixed cost."""
        return bool(self.net.cost[self.net.start, self.net.end] > 0)

    def fixed_cost(self, routes: Routes) -> float:
        """Return the sum of the fixed costs of the routes' vehicles."""
        return float(self.net.cost[self.net.start, self.net.end]) * len(routes)

    def plan(self, routes: Routes) -> Plan:
        """Return the routes as a plan."""
        return Plan.from_stops(routes)

    def columns(self, routes: Routes) -> Columns:
        """Return the routes as columns for the recombiner."""
        return Columns.of(self.net, routes)

    def new_recombiner(self) -> SupportsRecombination:
        """Return a recombiner for this problem."""
        return Recombiner(self.net, self.vehicles, self.seed)

    def load(self, routes: Routes) -> None:
        """Make these routes the current solution. Every other request becomes unserved."""
        load_routes(self.net, self.solution, routes, self._saved)

    def construct(self, fleet: int, routes: Routes = ()) -> None:
        """Start from these routes, and insert as many other requests as fit into `fleet` routes."""
        self.load(routes)
        self._repair(fleet)
        commit(self.solution, self._saved)

    def construct_within(self, fleet: int, clock: Clock) -> None:
        """Build a solution from nothing. On a large instance, stop when the clock ends."""
        if len(self._destroy_buffers.stops) <= MAX_STOPS_WITHOUT_BATCHES:
            self.construct(fleet)
            return
        self._construct_in_batches(fleet, clock, self.seed % 2**63, MIN_BATCH_SIZE)
        routes = self.routes
        unserved = np.flatnonzero(self.solution.route_of == UNSERVED)
        if clock.is_over and len(routes) + len(unserved) <= fleet:
            # A poor plan is better than none.
            extra_routes = single_request_routes(self.net, self._insertion_buffers, unserved)
            self.load([*routes, *extra_routes])

    def anneal(
        self, best_cost: float, temperature: float, cooling_rate: float, iterations: int
    ) -> int:
        """Run ALNS iterations, and return how many. A solution below `best_cost` ends them."""
        return anneal(
            self.net,
            self.solution,
            self._insertion_buffers,
            self._destroy_buffers,
            self._operator_weights,
            self.route_pool,
            self._saved,
            best_cost,
            temperature,
            cooling_rate,
            iterations,
        )

    def minimise_fleet(self, fleet: int, iterations: int) -> int:
        """Try to serve every request with `fleet` routes, and return the iterations done."""
        done = minimise_fleet(
            self.net,
            self.solution,
            self._insertion_buffers,
            self._destroy_buffers,
            self._operator_weights,
            self._saved,
            self._absences,
            fleet,
            iterations,
        )
        self._reset_scores()
        return done

    def improve(self, clock: Clock) -> None:
        """Apply relocate and then exchange, if they are on, each for as long as it gains anything.

        This is the improvement procedure of Naccache et al. (2018), section 3.4.
        """
        for name, move in (("relocate", relocate), ("exchange", exchange)):
            if name not in self.operators:
                continue
            improved = True
            while improved and not clock.is_over:
                improved = False
                for request in range(len(self.net.members)):
                    if request % MIN_BATCH_SIZE == 0 and clock.is_over:
                        return
                    if move(self.net, self.solution, self._insertion_buffers, self._saved, request):
                        improved = True

    def update_weights(self) -> None:
        """End a segment: update the operator weights by Naccache et al. (2018), equation (11)."""
        operators = self._operator_weights
        weights = operators.weights
        used = operators.uses > 0
        mean_scores = operators.scores[used] / operators.uses[used]
        weights[used] += REACTION_FACTOR * (mean_scores - weights[used])
        np.maximum(weights, MIN_WEIGHT * self._enabled, out=weights)
        self._reset_scores()

    def _reset_scores(self) -> None:
        self._operator_weights.scores[:] = 0
        self._operator_weights.uses[:] = 0

    def _repair(self, fleet: int) -> None:
        """Insert the unserved requests with the first repair operator that is on."""
        operator = int(np.flatnonzero(self._enabled[REPAIR])[0])
        repair(self.net, self.solution, self._insertion_buffers, operator, fleet, np.inf)

    def _construct_in_batches(self, fleet: int, clock: Clock, seed: int, batch_size: int) -> None:
        """Insert the requests in random batches, and hide all others from the repair operator."""
        self.load(())
        route_of = self.solution.route_of
        route_of[:] = _HIDDEN
        order = np.random.default_rng(seed).permutation(len(route_of))
        for batch in np.array_split(order, math.ceil(len(order) / batch_size)):
            if not clock.is_over:
                route_of[batch] = UNSERVED
                self._repair(fleet)
                route_of[route_of == UNSERVED] = _HIDDEN
        route_of[route_of == _HIDDEN] = UNSERVED
        commit(self.solution, self._saved)

    def _enabled_in(self, group: Group) -> Floats:
        """Return, by operator code, 1 for each operator of the group that is on, and else 0."""
        members = sorted((o.code, o.name) for o in OPERATORS.values() if o.group == group)
        return np.array([name in self.operators for _, name in members], float)

    # The general problem overrides these steps of the set-up.

    def _tighten_windows(self, net: Network) -> Network:
        return with_ride_windows(net) if net.has_limits else net

    def _arc_costs(self) -> Floats:
        """Return the matrix that guides the destroy operators and scales the noise."""
        return self.net.cost

    def _new_solution(self) -> WorkingSolution:
        return empty_solution(self.net, self.vehicles)

    def _new_insertion_buffers(
        self, order_weights: Floats, max_steps: int, noise: float
    ) -> InsertionBuffers:
        return new_insertion_buffers(
            self.net, self.solution, self._rng, order_weights, max_steps, noise
        )
