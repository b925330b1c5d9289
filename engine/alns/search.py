"""Adaptive large neighbourhood search: Algorithm 1 of Naccache et al. (2018), with additions.

The search runs in cycles. A cycle may begin with a new solution, or with an attempt to eliminate a
route. It then anneals, and may end by recombining the routes that it has seen. During the
annealing, the operator weights are updated after each segment of iterations.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from engine.alns.operators import FEW_REQUESTS
from engine.alns.segment import COST_TOLERANCE
from engine.alns.state import SearchState, SupportsRecombination
from engine.column_heuristics.recombination import Recombiner
from engine.neighbourhoods.route_pool import clear_pool, routes_since
from engine.partition.columns import Columns
from engine.problem.plan import Plan
from engine.runs.settings import LocalSearch
from engine.runtime.clock import Clock

SEGMENT_LENGTH = 100
REPORTS_PER_CYCLE = 25
ELIMINATION_SHARE = 0.45
RECOMBINATION_SHARE = 0.2
"""These are the largest shares of a cycle's time for route elimination and for recombination."""
DIVING_SHARE = 0.25
"""The dives of one cycle take at most this share of the time limit."""
MAX_DIVES = 6
MAX_DIVE_GAP = 0.015
"""A dive is competitive if it comes this close to the best plan, as a share of its distance."""
CYCLES_WITHOUT_DIVES = 2
"""So many cycles have no dives after a cycle in which no dive was competitive."""
PATIENCE = 400
"""With r requests, the search can end after PATIENCE * r^2 iterations without a better plan."""


@dataclass(frozen=True)
class AlnsProgress:
    """A report on the annealing: the current and best costs, the temperature and the weights."""

    iteration: int
    current: float
    best: float
    temperature: float
    weights: tuple[tuple[str, float], ...]


class Alns:
    """The main loop of the search.

    Given a number of `iterations` and enough time for them, a seed always gives the same plan.
    Without that number, the cycles are fitted to the time limit.
    """

    def __init__(
        self,
        state: SearchState,
        clock: Clock,
        iterations: int | None = None,
        local_search: LocalSearch = "best",
    ) -> None:
        self._state = state
        self._preset = state.preset
        self._clock = clock
        self._local_search = local_search
        self._requests = len(state.net.members)
        self._max_iterations = iterations or state.preset.iterations or math.inf
        self._is_timed = self._max_iterations == math.inf
        self._recombiner = state.new_recombiner() if "recombination" in state.operators else None
        self._eliminates_routes = "route-elimination" in state.operators and state.has_fixed_costs
        self._dives = 1
        """The number of dives in the last cycle. It is negative during a pause in the diving."""
        self._elimination_routes: list[list[int]] = []
        """The incomplete solution at which the last route elimination stopped."""
        self._improved_at = 0
        self.best: list[list[int]] = []
        self.best_cost = math.inf
        self.iterations = 0

    def run(self) -> Iterator[Plan | AlnsProgress]:
        """Yield ever cheaper plans, and progress reports. It returns normally when time is up."""
        clock, preset = self._clock, self._preset
        if not self._construct(self._state.vehicles, math.inf):
            return
        yield from self._update_best()
        distance = max(0.0, self.best_cost - self._state.fixed_cost(self.best))
        start_temperature = preset.start_temperature(distance, self._requests)
        length = preset.first_cycle_length(self._requests)
        growth = preset.cycle_growth(self._requests)
        may_restart = preset.restarts and self._requests <= FEW_REQUESTS

        expected_seconds = 0.0
        cycle = 0
        while not self._is_over:
            began = clock.seconds
            # A cycle that would leave too little for the next one takes all that is left.
            iterations_left = self._max_iterations - self.iterations
            if growth > 1 and iterations_left < growth * length:
                length = int(iterations_left)
            is_time_short = self._is_timed and expected_seconds * (1 + growth) > clock.remaining
            # Competitive dives achieve more than one long cycle, so they keep the cycles going.
            is_last = is_time_short and self._dives <= 1
            restart = may_restart and cycle % 3 > 0 and not is_last and iterations_left > length
            yield from self._cycle(10**12 if is_last else length, start_temperature, restart)
            length = math.ceil(length * growth)
            expected_seconds = (clock.seconds - began) * growth
            cycle += 1

    def _cycle(
        self, length: int, start_temperature: float, restart: bool
    ) -> Iterator[Plan | AlnsProgress]:
        """Run a cycle of `length` iterations. With `restart`, try to start from a new solution."""
        first_iteration = self.iterations
        began, seconds_left = self._clock.seconds, self._clock.remaining
        if self._eliminates_routes and not restart:
            clock = self._clock.sub_clock(ELIMINATION_SHARE)
            yield from self._eliminate_routes(int(ELIMINATION_SHARE * length), clock)
        fleet = len(self.best) if self._eliminates_routes else self._state.vehicles
        is_new = restart and self._construct(fleet, ELIMINATION_SHARE * length)
        if not is_new and (self._preset.restarts or self._eliminates_routes):
            self._state.load(self.best)

        reserve = RECOMBINATION_SHARE * seconds_left if self._recombiner and self._is_timed else 0
        clock = self._clock.sub_clock(1, max(self._clock.remaining - reserve, 0.01))
        iterations_done = self.iterations - first_iteration
        yield from self._anneal(length - iterations_done, start_temperature, clock)

        recombiner = self._recombiner
        if recombiner is None or self._clock.is_over:
            return
        recombiner.add(self._empty_route_pool().plus(self._state.columns(self.best)))
        if self._requests > FEW_REQUESTS and isinstance(recombiner, Recombiner):
            yield from self._dive(recombiner, start_temperature * self._preset.cooling)
        else:
            iterations_done = self.iterations - first_iteration
            yield from self._recombine(recombiner, iterations_done, self._clock.seconds - began)

    def _construct(self, fleet: int, iterations: float) -> bool:
        """Build a new solution. Return whether it serves all requests within so many iterations."""
        state = self._state
        last_iteration = self.iterations + iterations
        state.construct_within(fleet, self._clock)
        while not (state.is_complete or self._is_over or self.iterations >= last_iteration):
            self.iterations += state.minimise_fleet(fleet, self._batch(SEGMENT_LENGTH))
        return state.is_complete

    def _eliminate_routes(self, iterations: int, clock: Clock) -> Iterator[Plan]:
        """Try to serve every request with fewer routes than the best plan has.

        This goes on where the last cycle stopped, unless the best plan's size has changed since.
        """
        state = self._state
        last_iteration = self.iterations + iterations
        fleet = len(self.best) - 1
        if len(self._elimination_routes) == fleet:
            state.load(self._elimination_routes)
        else:
            state.load(_without_shortest(self.best))
        while fleet > 0 and self.iterations < last_iteration:
            if clock.is_over or self._is_over:
                break
            self.iterations += state.minimise_fleet(fleet, self._batch(SEGMENT_LENGTH))
            if state.is_complete:
                yield from self._update_best()
                fleet = len(state.routes) - 1
                state.load(_without_shortest(state.routes))
        self._elimination_routes = state.routes

    def _anneal(
        self, length: int, start_temperature: float, clock: Clock
    ) -> Iterator[Plan | AlnsProgress]:
        """Cool down over `length` iterations. A timed search cools faster if time is short."""
        state = self._state
        first_iteration = self.iterations
        cooling_rate = self._preset.cooling ** (1 / max(1, length))
        next_report = 0
        while self.iterations < first_iteration + length and not (clock.is_over or self._is_over):
            done = self.iterations - first_iteration
            progress = done / length
            if self._is_timed:
                progress = max(progress, clock.seconds / clock.time_limit)
            temperature = start_temperature * self._preset.cooling**progress

            # A limit on the iterations may end the cycle early. That should not mean fewer reports.
            reports_due = max(progress, done / self._max_iterations) * REPORTS_PER_CYCLE
            if reports_due >= next_report:
                next_report = int(reports_due) + 1
                yield AlnsProgress(
                    self.iterations, state.cost, self.best_cost, temperature, state.weights
                )

            batch = self._batch(min(SEGMENT_LENGTH - done % SEGMENT_LENGTH, length - done))
            self.iterations += state.anneal(self.best_cost, temperature, cooling_rate, batch)
            yield from self._update_best()
            if (self.iterations - first_iteration) % SEGMENT_LENGTH == 0:
                state.update_weights()
                if self._local_search in ("update", "all"):
                    state.improve(clock)
                    yield from self._update_best()

    def _recombine(
        self, recombiner: SupportsRecombination, cycle_iterations: int, cycle_seconds: float
    ) -> Iterator[Plan]:
        """Look for better plans by set partitioning, with a budget in proportion to the cycle."""
        seconds = 0.2 + 2 * RECOMBINATION_SHARE * cycle_seconds if self._is_timed else math.inf
        clock = self._clock.sub_clock(1, seconds)
        for plan in recombiner.better_plans(self.best_cost, cycle_iterations, clock):
            self._state.load(plan.routes())
            yield from self._update_best()

    def _dive(self, recombiner: Recombiner, end_temperature: float) -> Iterator[Plan]:
        """Run dives, and anneal the plan of each briefly.

        While the dives are competitive, each cycle has one more. Otherwise, they pause.
        """
        self._dives += 1
        if self._dives <= 0:
            return
        state = self._state
        clock = self._clock.sub_clock(1, DIVING_SHARE * self._clock.time_limit)
        best_dive_cost = math.inf
        for plan in recombiner.dives(state.columns(self.best), min(self._dives, MAX_DIVES), clock):
            state.construct(state.vehicles, plan.routes())
            if state.is_complete:
                # The temperature falls in equal steps, from about three times `end_temperature`.
                for steps_left in range(self._requests // 6, 0, -1):
                    yield from self._update_best()
                    temperature = end_temperature * 18 * steps_left / self._requests
                    batch = self._batch(SEGMENT_LENGTH)
                    self.iterations += state.anneal(self.best_cost, temperature, 1.0, batch)
                    best_dive_cost = min(best_dive_cost, state.cost)
                    if self._clock.is_over:
                        break
            if state.is_complete:
                yield from self._update_best()
            recombiner.add(self._empty_route_pool())
        distance = self.best_cost - state.fixed_cost(self.best)
        if best_dive_cost > self.best_cost + MAX_DIVE_GAP * distance:
            self._dives = -CYCLES_WITHOUT_DIVES

    def _empty_route_pool(self) -> Columns:
        """Empty the state's route pool, and return the routes that it had."""
        routes = routes_since(self._state.route_pool, 0)
        clear_pool(self._state.route_pool)
        return routes

    def _update_best(self) -> Iterator[Plan]:
        """If the current solution is a new best, apply any local search to it and yield it."""
        state = self._state
        if state.cost < self.best_cost * (1 - COST_TOLERANCE):
            if not self.best or self._local_search in ("best", "all"):
                state.improve(self._clock)
            self.best, self.best_cost = state.routes, state.cost
            self._improved_at = self.iterations
            yield state.plan(self.best)

    def _batch(self, iterations: int) -> int:
        """Return how many of these iterations may be done before the limits are checked again."""
        iterations_left = self._max_iterations - self.iterations
        return int(min(iterations, self._state.iterations_per_check, iterations_left))

    @property
    def _is_over(self) -> bool:
        """Whether the time or the iterations are used up, or a timed search has stalled."""
        if not self._is_timed:
            return self.iterations >= self._max_iterations or self._clock.is_over
        idle_iterations = self.iterations - self._improved_at
        has_stalled = idle_iterations > max(PATIENCE * self._requests**2, 4 * self._improved_at)
        return has_stalled or self._clock.is_over


def _without_shortest(routes: list[list[int]]) -> list[list[int]]:
    return sorted(routes, key=len)[1:]
