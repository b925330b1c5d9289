"""Solve the route formulation, with one branch for each range of the number of routes.

The LP relaxation is solved by column generation, unless all routes can be enumerated. A plan costs
at least the LP bound plus the reduced costs of its routes. So only a route whose reduced cost is
within the gap can be in a plan that beats the incumbent. These routes are enumerated, and the best
partition of them is optimal.
"""

import math
from collections import Counter
from itertools import pairwise

import numpy as np

from engine.column_heuristics.pricer import HeuristicPricer
from engine.column_heuristics.restricted_master import improve_by_partition
from engine.partition.columns import Columns
from engine.partition.master import Fleet, MasterProblem
from engine.preprocess.graph import Graph
from engine.routes.integer_search import best_partition
from engine.routes.pricer import MemoryLimitExceeded, Pricer
from engine.runs.events import CutRound, FractionalRoutes, ModelBuilt, ModelSize
from engine.runs.recorder import Recorder
from engine.runs.result import OPTIMALITY_GAP
from engine.solvers.solver import Solver

FIRST_THRESHOLD_SHARE = 0.03
"""The first enumeration takes the routes whose reduced cost is at most this share of the LP's
distance. It does not take the whole gap, because a better incumbent may still shrink that."""
MAX_NEW_COLUMNS = 5000
"""One exact pricing adds at most this many columns to the master problem."""
MAX_HEURISTIC_RETRIES = 7
"""The heuristic pricer gets one more retry, up to this number, whenever exact pricing finds a route
that it missed and takes longer than it did."""


class FleetSizeBranches:
    """Column generation and route enumeration, for each range of the number of routes.

    `heuristic_pricer` looks for columns before each call of the exact `pricer`. It may be None, for
    example if exact pricing is cheap.
    """

    def __init__(
        self,
        graph: Graph,
        run: Recorder,
        pricer: Pricer,
        heuristic_pricer: HeuristicPricer | None,
        initial_columns: Columns,
    ) -> None:
        self._net = graph.original_net
        self._run = run
        self._pricer = pricer
        self._heuristic_pricer = heuristic_pricer
        self._heuristic_retries = pricer.heuristic_retries
        nodes = np.array([graph.start, *graph.stops])
        max_arc_cost = self._net.cost[np.ix_(nodes, nodes)].max(axis=1)
        self._max_distance = float(max_arc_cost[1:].sum()) + 1
        """More than any plan can spend on the arcs that leave its stops."""
        self._lp_distance = 0.0
        self._max_plan_cost = self._max_distance + graph.vehicles * float(max_arc_cost[0])
        """Every plan costs less than this, so a bound that reaches it proves infeasibility."""
        self._fixed_cost = float(self._net.cost[graph.start, graph.end])
        max_routes = graph.vehicles
        if self._fixed_cost > 0:
            max_routes = max(1, int(min(max_routes, self._cutoff / self._fixed_cost + 1e-6)))
        self._master = MasterProblem(self._net, (1, max_routes), 2 * self._cutoff + 1, run.clock)
        self._master.add(initial_columns)
        self._bounds: dict[Fleet, float] = {self._master.fleet: 0.0}
        """The lower bound of each branch. Every plan that beats the incumbent is in one of them."""

    def solve_relaxation(self) -> None:
        """Solve the LP relaxation by column generation, and report its solution to the run."""
        run, master = self._run, self._master
        while self._price(0.0) is None and self._bound < self._max_plan_cost:
            pass
        if self._bound >= self._max_plan_cost:
            return
        columns, values = master.solution()
        routes = [master.pool.route(column) for column in columns.tolist()]
        flow: Counter[tuple[int, int]] = Counter()
        for stops, value in zip(routes, values.tolist(), strict=True):
            for arc in pairwise((self._net.start, *stops, self._net.start)):
                flow[arc] += value
        self._lp_distance = float((master.pool.cost[columns] - self._fixed_cost) @ values)
        run.lp_bound = run.root_bound = min(self._bound, self._cutoff)

        size = ModelSize(
            variables=master.pool.size,
            integer_variables=master.pool.size,
            rows=len(self._net.members) + 1,
            nonzeros=master.requests.nnz + master.pool.size,
        )
        run.emit(ModelBuilt, size=size)
        run.emit(FractionalRoutes, routes=tuple(zip(routes, values.round(6).tolist(), strict=True)))
        arcs = tuple((i, j, round(value, 6)) for (i, j), value in sorted(flow.items()))
        run.emit(CutRound, number=0, bound=run.root_bound, flow=arcs, cuts=())

    def search(self, solver: Solver) -> None:
        """Branch once on the number of routes, and close the gap in both branches."""
        self._bounds = dict.fromkeys(self._master.split_fleet(), self._bound)
        if self._heuristic_pricer is not None:
            work = 100 * len(self._net.members) ** 2
            better = improve_by_partition(
                self._master, self._heuristic_pricer, self._cutoff, work, self._run.clock
            )
            for plan in better:
                self._run.offer_plan(plan.as_plan(), "set partitioning")

        def lp_value(fleet: Fleet) -> float:
            self._master.set_fleet(fleet)
            return self._master.solve().value

        for fleet in sorted(self._bounds, key=lp_value):
            self._master.set_fleet(fleet)
            self._close_gap(solver)

    @property
    def is_closed(self) -> bool:
        """Whether the current branch is proven to have no plan that beats the incumbent.

        The tolerance is relative to the distance, so that a large cost per vehicle cannot hide a
        difference in distance. That is stricter than the run's own test of optimality.
        """
        tolerance = OPTIMALITY_GAP / 2 * (self._run.distance or 0.0)
        return self._bound >= self._cutoff - tolerance

    @property
    def has_no_plan(self) -> bool:
        """Whether every branch is proven infeasible."""
        return min(self._bounds.values()) >= self._max_plan_cost

    def _close_gap(self, solver: Solver) -> None:
        """Enumerate routes up to a threshold on reduced cost, until the current branch is closed.

        The threshold doubles after each enumeration. If the routes do not fit in memory, it is
        bisected between the last threshold that fitted and the one that did not.
        """
        scale = max(self._lp_distance, 1e-3 * self._max_distance)
        threshold = FIRST_THRESHOLD_SHARE * scale
        covered = 0.0
        too_large = math.inf
        while not self.is_closed:
            if too_large < max(1.2 * covered, 1e-4 * scale):
                raise MemoryLimitExceeded
            try:
                enumeration = self._price(threshold)
                if enumeration is not None:
                    columns, bound_of_others = enumeration
                    self._solve_enumerated(columns, bound_of_others, solver)
                    covered = threshold
                    threshold *= 2
            except MemoryLimitExceeded:
                too_large = min(threshold, self._cutoff - self._bound + covered)
            threshold = min(threshold, (covered + too_large) / 2)

    def _solve_enumerated(self, columns: Columns, bound_of_others: float, solver: Solver) -> None:
        """Find the best plan made of these routes. Any other costs at least `bound_of_others`."""
        if self.is_closed:
            return

        def on_bound(bound: float) -> None:
            self._record_bound(min(bound, bound_of_others))

        master = MasterProblem(self._net, self._master.fleet, 2 * self._cutoff + 1, self._run.clock)
        master.add(columns)
        max_cost = min(self._max_plan_cost, bound_of_others)
        best_partition(master, self._run, max_cost, solver, on_bound)

    def _price(self, max_threshold: float) -> tuple[Columns, float] | None:
        """Solve the master problem, and then solve the pricing problem exactly, once.

        If routes with a negative reduced cost exist, add them to the master and return None.
        Otherwise return the routes whose reduced cost is within both `max_threshold` and the gap,
        and a lower bound on the cost of a plan that uses any other route.
        """
        master, clock = self._master, self._run.clock
        heuristic_began = clock.seconds
        if self._heuristic_pricer is not None:
            duals = self._heuristic_pricer.converge(master, clock, self._heuristic_retries)
        else:
            duals = master.solve()

        exact_began = clock.seconds
        gap = max(0.0, self._cutoff - duals.bound(2 * duals.entering_threshold))
        threshold = min(max_threshold, gap)
        columns = self._pricer.price(duals, threshold)
        reduced_costs = duals.reduced_costs(self._net, columns)
        min_reduced_cost = float(reduced_costs.min(initial=0))
        self._record_bound(duals.bound(min_reduced_cost))
        if min_reduced_cost >= duals.entering_threshold:
            return columns, duals.bound(min_reduced_cost) + threshold

        if clock.seconds - exact_began > exact_began - heuristic_began:
            self._heuristic_retries = min(self._heuristic_retries + 1, MAX_HEURISTIC_RETRIES)
        master.add(columns.select(np.argsort(reduced_costs, kind="stable")[:MAX_NEW_COLUMNS]))
        return None

    def _record_bound(self, bound: float) -> None:
        """Record a lower bound for the current branch, and report the minimum over all branches."""
        self._bounds[self._master.fleet] = max(self._bound, bound)
        overall = min(self._bounds.values())
        if overall < self._max_plan_cost:
            self._run.record_bound(min(overall, self._cutoff))

    @property
    def _bound(self) -> float:
        """The lower bound of the current branch."""
        return self._bounds[self._master.fleet]

    @property
    def _cutoff(self) -> float:
        """The cost that a plan must beat: the incumbent's, if there is one."""
        return self._max_plan_cost if self._run.objective is None else self._run.objective
