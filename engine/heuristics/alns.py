"""Adaptive large neighbourhood search: Algorithm 1 of Naccache et al. (2018), and a little more.

The search runs in cycles. Each may start afresh or try to do without a vehicle, then anneals, then
may recombine the routes seen. Within a cycle, the weights change after each segment of iterations.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from engine.clock import Clock
from engine.heuristics.operators import FEW_REQUESTS
from engine.heuristics.recombination import Recombiner
from engine.heuristics.seen_routes import forget, seen_since
from engine.heuristics.workshop import Workshop
from engine.partition.columns import Columns
from engine.problem.plan import Plan
from engine.runs.settings import LocalSearch

SEGMENT = 100
PULSES_PER_CYCLE = 25
ELIMINATION_SHARE, RECOMBINATION_SHARE = 0.45, 0.2
"""Of a cycle's time, at most."""
DIVING_SHARE, MOST_DIVES, KEEPING_UP = 0.25, 6, 0.015
"""Dives in a row take at most this share of the time. One keeps up if it is this near the best."""
PATIENCE = 400
"""The search ends after this times r^2 iterations without a better plan, for r requests."""


@dataclass(frozen=True)
class Pulse:
    """How the annealing stands."""

    iteration: int
    current: float
    best: float
    temperature: float
    weights: tuple[tuple[str, float], ...]


class Alns:
    """With a number of `iterations`, and time enough for them, a seed always gives one plan."""

    def __init__(
        self,
        shop: Workshop,
        clock: Clock,
        iterations: int | None = None,
        local_search: LocalSearch = "best",
    ) -> None:
        self._local_search = local_search
        self._shop, self._preset, self._clock = shop, shop.preset, clock
        self._requests = len(shop.net.members)
        self._limit = iterations or shop.preset.iterations or math.inf
        self._is_timed = self._limit == math.inf
        self._recombiner = shop.new_recombiner() if "recombination" in shop.operators else None
        self._eliminates = "route-elimination" in shop.operators and shop.has_fixed_costs
        self._dives = 1
        self._squeezed: list[list[int]] = []
        self.best: list[list[int]] = []
        self.best_cost = math.inf
        self.iterations = self._improved_at = 0

    def run(self) -> Iterator[Plan | Pulse]:
        """Ever cheaper plans, and now and then a pulse. It ends by itself when time is up."""
        clock, preset = self._clock, self._preset
        if not self._start_afresh(self._shop.vehicles, math.inf):
            return
        yield from self._note_best()
        distance = max(0.0, self.best_cost - self._shop.fixed_cost(self.best))
        hottest = preset.hottest(distance, self._requests)
        length, growth = preset.first_cycle(self._requests), preset.growth(self._requests)
        restarts = preset.restarts and self._requests <= FEW_REQUESTS

        expected, number = 0.0, 0
        while not self._is_over:
            # A cycle that would leave too little for the next one takes all that is left.
            began, left = clock.seconds, self._limit - self.iterations
            if growth > 1 and left < growth * length:
                length = int(left)
            # Not while dives keep up, though: they do more than a long cycle.
            is_last = self._is_timed and expected * (1 + growth) > clock.remaining
            is_last &= self._dives <= 1
            afresh = restarts and number % 3 > 0 and not is_last and left > length
            yield from self._cycle(10**12 if is_last else length, hottest, afresh)
            length, expected = math.ceil(length * growth), (clock.seconds - began) * growth
            number += 1

    def _cycle(self, length: int, hottest: float, afresh: bool) -> Iterator[Plan | Pulse]:
        first, began, seconds = self.iterations, self._clock.seconds, self._clock.remaining
        if self._eliminates and not afresh:
            share = ELIMINATION_SHARE
            yield from self._eliminate(int(share * length), self._clock.part(share))
        fleet = len(self.best) if self._eliminates else self._shop.vehicles
        is_fresh = afresh and self._start_afresh(fleet, ELIMINATION_SHARE * length)
        if not is_fresh and (self._preset.restarts or self._eliminates):
            self._shop.load(self.best)

        reserve = RECOMBINATION_SHARE * seconds if self._recombiner and self._is_timed else 0
        clock = self._clock.part(1, max(self._clock.remaining - reserve, 0.01))
        yield from self._anneal(length - (self.iterations - first), hottest, clock)
        if self._recombiner is None or self._clock.over:
            return
        self._recombiner.add(self._take_seen().plus(self._shop.columns(self.best)))
        if self._requests > FEW_REQUESTS and isinstance(self._recombiner, Recombiner):
            yield from self._dive(self._recombiner, hottest * self._preset.cooling)
        else:
            allowed = 0.2 + 2 * RECOMBINATION_SHARE * (self._clock.seconds - began)
            clock = self._clock.part(1, allowed if self._is_timed else math.inf)
            for plan in self._recombiner.better_plans(
                self.best_cost, self.iterations - first, clock
            ):
                self._shop.load(plan.routes())
                yield from self._note_best()

    def _start_afresh(self, fleet: int, iterations: float) -> bool:
        """Build a new plan, and tell whether it serves everyone within so many iterations."""
        shop, last = self._shop, self.iterations + iterations
        shop.construct_within(fleet, self._clock)
        while not (shop.is_complete or self._is_over or self.iterations >= last):
            self.iterations += shop.squeeze(fleet, self._step(SEGMENT))
        return shop.is_complete

    def _eliminate(self, iterations: int, clock: Clock) -> Iterator[Plan]:
        """Go on where the last cycle left off, unless the best plan has caught up since."""
        shop, last = self._shop, self.iterations + iterations
        fleet = len(self.best) - 1
        shop.load(self._squeezed if len(self._squeezed) == fleet else _without_shortest(self.best))
        while fleet > 0 and self.iterations < last and not (clock.over or self._is_over):
            self.iterations += shop.squeeze(fleet, self._step(SEGMENT))
            if shop.is_complete:
                yield from self._note_best()
                fleet = len(shop.routes) - 1
                shop.load(_without_shortest(shop.routes))
        self._squeezed = shop.routes

    def _anneal(self, length: int, hottest: float, clock: Clock) -> Iterator[Plan | Pulse]:
        shop, first, pulses = self._shop, self.iterations, 0
        cooling = self._preset.cooling ** (1 / max(1, length))
        while self.iterations < first + length and not (clock.over or self._is_over):
            done = self.iterations - first
            progress = max(done / length, clock.seconds / clock.time_limit if self._is_timed else 0)
            temperature = hottest * self._preset.cooling**progress
            # A limit on the iterations may end the cycle early, and should not thin out the pulses.
            if (due := max(progress, done / self._limit) * PULSES_PER_CYCLE) >= pulses:
                pulses = int(due) + 1
                yield Pulse(self.iterations, shop.cost, self.best_cost, temperature, shop.weights)
            step = self._step(min(SEGMENT - done % SEGMENT, length - done))
            self.iterations += shop.anneal(self.best_cost, temperature, cooling, step)
            yield from self._note_best()
            if (self.iterations - first) % SEGMENT == 0:
                shop.update_weights()
                if self._local_search in ("update", "all"):
                    shop.improve(clock)
                    yield from self._note_best()

    def _dive(self, recombiner: Recombiner, coldest: float) -> Iterator[Plan]:
        """Polish the plan of each dive. Dives get more numerous while they keep up, else rarer."""
        self._dives += 1
        if self._dives <= 0:
            return
        shop, least = self._shop, math.inf
        clock = self._clock.part(1, DIVING_SHARE * self._clock.time_limit)
        best = shop.columns(self.best)
        for plan in recombiner.dives(best, min(self._dives, MOST_DIVES), clock):
            shop.construct(shop.vehicles, plan.routes())
            for step in range(self._requests // 6 if shop.is_complete else 0, 0, -1):
                yield from self._note_best()
                temperature = coldest * 18 * step / self._requests
                self.iterations += shop.anneal(
                    self.best_cost, temperature, 1.0, self._step(SEGMENT)
                )
                least = min(least, shop.cost)
                if self._clock.over:
                    break
            if shop.is_complete:
                yield from self._note_best()
            recombiner.add(self._take_seen())
        distance = self.best_cost - self._shop.fixed_cost(self.best)
        if least > self.best_cost + KEEPING_UP * distance:
            self._dives = -2

    def _take_seen(self) -> Columns:
        routes = seen_since(self._shop.seen, 0)
        forget(self._shop.seen)
        return routes

    def _note_best(self) -> Iterator[Plan]:
        if self._shop.cost < self.best_cost * (1 - 1e-9):
            if not self.best or self._local_search in ("best", "all"):
                self._shop.improve(self._clock)
            self.best, self.best_cost = self._shop.routes, self._shop.cost
            self._improved_at = self.iterations
            yield self._shop.plan(self.best)

    def _step(self, iterations: int) -> int:
        return int(min(iterations, self._shop.stride, self._limit - self.iterations))

    @property
    def _is_over(self) -> bool:
        if not self._is_timed:
            return self.iterations >= self._limit or self._clock.over
        idle = self.iterations - self._improved_at
        return idle > max(PATIENCE * self._requests**2, 4 * self._improved_at) or self._clock.over


def _without_shortest(routes: list[list[int]]) -> list[list[int]]:
    return sorted(routes, key=len)[1:]
