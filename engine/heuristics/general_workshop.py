"""The workshop of the general problem. Each of its routes begins with the node of its kind."""

from collections.abc import Collection
from dataclasses import replace
from itertools import product
from typing import cast

import numpy as np

from engine.clock import Clock
from engine.heuristics.chance import new_dice
from engine.heuristics.draft import Draft, put_back
from engine.heuristics.general_draft import empty_general_draft
from engine.heuristics.general_placing import place
from engine.heuristics.general_recombination import GeneralRecombiner
from engine.heuristics.insertion import Desk, blank_desk
from engine.heuristics.operators import Preset
from engine.heuristics.placing import DELIVERY_FIRST, RANDOM
from engine.heuristics.recombination import Recombining
from engine.heuristics.route_cost import WHOLE, route_cost
from engine.heuristics.terms import Terms, general_network, terms_of
from engine.heuristics.workshop import LONGEST_STRIDE, SMALLEST_BATCH, Routes, Workshop
from engine.partition.columns import Columns
from engine.problem.instance import Instance
from engine.problem.network import Floats
from engine.problem.plan import Plan, Route, empty_routes

EFFORT, LONE_EFFORT = 40, 1000
"""The most partial routes to go on from, for one request and one route."""


class GeneralWorkshop(Workshop):
    def __init__(
        self,
        instance: Instance,
        preset: Preset,
        operators: Collection[str],
        seed: int,
        terms: Terms | None = None,
        clock: Clock | None = None,
    ) -> None:
        """`terms` may ask more than the instance does."""
        self._terms, self._kinds = terms or terms_of(instance), empty_routes(instance)
        super().__init__(
            general_network(instance), instance.vehicles, preset, operators, seed, clock
        )

    @property
    def stride(self) -> int:
        return min(LONGEST_STRIDE, max(1, 10**6 // len(self._around.stops) ** 2))

    @property
    def routes(self) -> list[list[int]]:
        draft = self._general
        return [
            draft.stops[k, : size - 1].tolist() for k, size in enumerate(draft.size) if size > 2
        ]

    @property
    def has_fixed_costs(self) -> bool:
        return bool(self._terms.kinds["fixed"].any())

    def fixed_cost(self, routes: Routes) -> float:
        return float(sum(self._terms.kinds["fixed"][r[0] - self.net.start] for r in routes))

    def plan(self, routes: Routes) -> Plan:
        kinds, start = self._kinds, self.net.start
        return Plan(tuple(replace(kinds[r[0] - start], stops=tuple(r[1:])) for r in routes))

    def routes_of(self, plan: Plan) -> list[list[int]]:
        """The reverse of `plan`."""
        return [[self._node(route), *route.stops] for route in plan.routes if route.stops]

    def columns(self, routes: Routes) -> Columns:
        return Columns.of(self.net, (route[1:] for route in routes))

    def new_recombiner(self) -> Recombining:
        return GeneralRecombiner(self.net, self._terms)

    def load(self, routes: Routes) -> None:
        self._current[:, 1], self.draft.touched[:] = self.net.end, True
        for k, route in enumerate(routes):
            self._current[k, : len(route) + 1] = *route, self.net.end
        put_back(self.net, self.draft, self._current)

    def construct_within(self, fleet: int, clock: Clock) -> None:
        size = max(SMALLEST_BATCH, self.stride)
        self._construct_in_batches(fleet, clock, int(self._dice[0]), size)

    def with_request(self, route: Route, request: int) -> tuple[float, Route] | None:
        """The route with the request at its cheapest places, and what it then costs."""
        bench, size = self._general.bench, len(route.stops) + 2
        count, best = int((self.net.members[request] >= 0).sum()), None
        bench.routes[0, :size] = self._node(route), *route.stops, self._node(route)
        for order in (RANDOM, DELIVERY_FIRST):
            how = request, size, order, LONE_EFFORT, best[0] if best else np.inf
            if (cost := place(self.net, self._terms, bench, self._dice, *how)) < np.inf:
                stops = tuple(bench.routes[-1, 1 : size + count - 1].tolist())
                best = cost, replace(route, stops=stops)
        return best

    def cost_of(self, route: Route) -> float:
        nodes = np.array([self._node(route), *route.stops, self._node(route)], np.int64)
        return route_cost(self.net, self._terms, self._general.bench.tension, nodes, WHOLE, np.inf)

    def _node(self, route: Route) -> int:
        return self.net.start + self._kinds.index(replace(route, stops=()))

    def _new_draft(self) -> Draft:
        self._general = empty_general_draft(self.net, self._terms, self.vehicles)
        return cast(Draft, self._general)  # It has all that the shared kernels read.

    def _new_desk(self, orders: Floats, effort: int, noise: float) -> Desk:
        self._dice, draft = new_dice(self.seed), self._general
        for request, (k, kind) in product(range(len(self.net.members)), enumerate(self._kinds)):
            if found := self.with_request(kind, request):
                draft.lone_costs[request, k], stops = found[0], found[1].stops
                draft.lone_routes[request, k, : len(stops)] = stops
        noise *= float(self._terms.kinds["rate"].mean() + self._terms.time)
        return blank_desk(self.net, self.draft, self._dice, orders, min(effort, EFFORT), noise)
