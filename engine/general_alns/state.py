"""The search state of the general problem."""

from collections.abc import Collection
from dataclasses import replace
from typing import cast

import numpy as np

from engine.alns.operators import Preset
from engine.alns.state import (
    MAX_ITERATIONS_PER_CHECK,
    MIN_BATCH_SIZE,
    Routes,
    SearchState,
    SupportsRecombination,
)
from engine.general_alns.data import GeneralProblem
from engine.general_alns.insertion_positions import search_positions
from engine.general_alns.recombination import GeneralRecombiner
from engine.general_alns.route_cost import NO_PARTIAL_REQUEST, route_cost
from engine.general_alns.solution import empty_general_solution
from engine.neighbourhoods.insertion_cost import InsertionBuffers, allocate_insertion_buffers
from engine.neighbourhoods.insertion_positions import DELIVERY_FIRST, RANDOM_ORDER
from engine.neighbourhoods.solution import WorkingSolution, roll_back
from engine.partition.columns import Columns
from engine.problem.network import Floats, Network
from engine.problem.plan import Plan, Route, empty_routes
from engine.runtime.clock import Clock

MAX_STEPS = 40
MAX_THOROUGH_STEPS = 1000
"""These limit the search for the positions of one request in one route. The first is for the repair
operators, and the second for `with_request`."""


class GeneralSearchState(SearchState):
    """The state of a search in which each route begins with the node of its kind of vehicle.

    The base class sees the general network and solution as a `Network` and a `WorkingSolution`.
    They have every field that the shared kernels read. The methods that read others are overridden.
    """

    def __init__(
        self,
        problem: GeneralProblem,
        preset: Preset,
        operators: Collection[str],
        seed: int,
        clock: Clock | None = None,
    ) -> None:
        self._general_net, self._data = problem.net, problem.data
        self._empty_routes = empty_routes(problem.instance)
        vehicles = problem.instance.vehicles
        super().__init__(cast(Network, problem.net), vehicles, preset, operators, seed, clock)

    @property
    def iterations_per_check(self) -> int:
        """The most iterations to do between two checks of the clock. Many stops make them slow."""
        stops = len(self._destroy_buffers.stops)
        return min(MAX_ITERATIONS_PER_CHECK, max(1, 10**6 // stops**2))

    @property
    def routes(self) -> list[list[int]]:
        """The routes that are not empty. Each has the node of its kind, and then its stops."""
        stops, sizes = self.solution.stops, self.solution.size
        return [stops[k, : size - 1].tolist() for k, size in enumerate(sizes) if size > 2]

    @property
    def has_fixed_costs(self) -> bool:
        """Whether any kind of vehicle has a fixed cost."""
        return bool(self._data.kinds["fixed_cost"].any())

    def fixed_cost(self, routes: Routes) -> float:
        """Return the sum of the fixed costs of the routes' vehicles."""
        fixed_costs = self._data.kinds["fixed_cost"]
        return float(sum(fixed_costs[route[0] - self.net.start] for route in routes))

    def plan(self, routes: Routes) -> Plan:
        """Return the routes as a plan, each with the vehicle type and the depot of its kind."""
        plan_routes = []
        for kind_node, *stops in routes:
            empty_route = self._empty_routes[kind_node - self.net.start]
            plan_routes.append(replace(empty_route, stops=tuple(stops)))
        return Plan(tuple(plan_routes))

    def routes_of(self, plan: Plan) -> list[list[int]]:
        """Return the routes of a plan as `load` takes them. This is the inverse of `plan`."""
        return [[self._kind_node(route), *route.stops] for route in plan.routes if route.stops]

    def columns(self, routes: Routes) -> Columns:
        """Return the routes as columns without kinds or costs. The recombiner supplies both."""
        return Columns.with_costs([route[1:] for route in routes], [np.nan] * len(routes))

    def new_recombiner(self) -> SupportsRecombination:
        """Return a recombiner that also chooses the kind of each route."""
        return GeneralRecombiner(self._general_net, self._data)

    def load(self, routes: Routes) -> None:
        """Make these routes the current solution. Each begins with the node of its kind."""
        self._saved[:, 1] = self.net.end
        for k, route in enumerate(routes):
            self._saved[k, : len(route) + 1] = *route, self.net.end
        self.solution.changed[:] = True
        roll_back(self.net, self.solution, self._saved)

    def construct_within(self, fleet: int, clock: Clock) -> None:
        """Build a solution from nothing, in batches of requests, until the clock ends."""
        batch_size = max(MIN_BATCH_SIZE, self.iterations_per_check)
        self._construct_in_batches(fleet, clock, int(self._rng[0]), batch_size)

    def with_request(self, route: Route, request: int) -> tuple[float, Route] | None:
        """Insert the request at its cheapest positions, and return the new cost and route.

        The result is None if no feasible insertion was found.
        """
        net, data, buffers = self._general_net, self._data, self._general_solution.search
        size = len(route.stops) + 2
        new_size = size + int((net.members[request] >= 0).sum())
        kind_node = self._kind_node(route)
        buffers.routes[0, :size] = kind_node, *route.stops, kind_node
        best = None
        cutoff = np.inf
        for order in (RANDOM_ORDER, DELIVERY_FIRST):
            cost = search_positions(
                net, data, buffers, self._rng, request, size, order, MAX_THOROUGH_STEPS, cutoff
            )
            if cost < np.inf:
                stops = tuple(buffers.routes[-1, 1 : new_size - 1].tolist())
                best = cost, replace(route, stops=stops)
                cutoff = cost
        return best

    def cost_of(self, route: Route) -> float:
        """Return the cost of a route with its cheapest schedule, or infinity if infeasible."""
        kind_node = self._kind_node(route)
        nodes = np.array([kind_node, *route.stops, kind_node], np.int64)
        buffers = self._general_solution.search.schedule
        return route_cost(self._general_net, self._data, buffers, nodes, NO_PARTIAL_REQUEST, np.inf)

    def _kind_node(self, route: Route) -> int:
        return self.net.start + self._empty_routes.index(replace(route, stops=()))

    def _tighten_windows(self, net: Network) -> Network:
        """Keep the stated windows, because soft windows are penalised against them."""
        return net

    def _arc_costs(self) -> Floats:
        """Return the distances, because the true cost of an arc depends on the vehicle."""
        return self._general_net.distance

    def _new_solution(self) -> WorkingSolution:
        self._general_solution = empty_general_solution(
            self._general_net, self._data, self.vehicles
        )
        return cast(WorkingSolution, self._general_solution)

    def _new_insertion_buffers(
        self, order_weights: Floats, max_steps: int, noise: float
    ) -> InsertionBuffers:
        self._find_single_request_routes()
        # The noise is given as a distance, and is converted into a cost.
        noise *= float(self._data.kinds["distance_cost"].mean() + self._data.time_cost)
        return allocate_insertion_buffers(
            self.net, self.solution, self._rng, order_weights, min(max_steps, MAX_STEPS), noise
        )

    def _find_single_request_routes(self) -> None:
        solution = self._general_solution
        for request in range(len(self.net.members)):
            for kind, empty_route in enumerate(self._empty_routes):
                if found := self.with_request(empty_route, request):
                    cost, route = found
                    solution.single_request_costs[request, kind] = cost
                    solution.single_request_routes[request, kind, : len(route.stops)] = route.stops
