"""The master problem: the linear relaxation of set partitioning over a pool of routes.

With x_c for the use of route c, it minimises the cost of the routes subject to

    sum of x_c over the routes that serve r           = 1     for each request r
    sum of x_c over all routes                        within the fleet range
    sum of x_c over the routes of vehicle type v     <= K_v   for each type v, if types are given
    sum of x_c over the routes that serve two of S   <= 1     for each subset-row cut S

The LP solver holds only the columns that have mattered so far. The others are priced here, and
enter when their reduced cost is negative. This is called sifting.
"""

from dataclasses import dataclass

import highspy
import numpy as np
import scipy  # It loads `optimize`, which is slow to import, only when that is first used.
from scipy.sparse import csr_array, eye_array, hstack, vstack

from engine.partition.columns import Columns, RequestArrays, as_bits, cheapest_of_each
from engine.partition.subset_rows import subset_row_coefficients
from engine.problem.network import Floats, Ints
from engine.runtime.clock import Clock
from engine.solvers.relaxation import new_lp, run_lp

Fleet = tuple[int, int]
"""The fewest and the most routes in a plan."""
REDUCED_COST_TOLERANCE = 1e-6
"""A column enters the LP only if its reduced cost is negative by more than this."""
MAX_ENTERING_FROM_SCRATCH = 400
"""The most columns that enter in one round of `solve_from_scratch`."""


@dataclass(frozen=True)
class Duals:
    """Dual prices. Any prices give a bound, so no bound relies on an exact solution of the LP."""

    request_duals: Floats
    """The dual price of each request's constraint."""
    vehicle: float
    """The dual price of the constraint on the number of routes."""
    value: float
    """The dual objective value."""
    max_routes: int

    @property
    def entering_threshold(self) -> float:
        """A reduced cost below this is no rounding error, so its column is not in the LP yet."""
        magnitude = float(abs(self.request_duals).sum()) + abs(self.vehicle)
        return -max(10 * REDUCED_COST_TOLERANCE, 1e-13 * magnitude)

    def reduced_costs(self, net: RequestArrays, columns: Columns) -> Floats:
        """Return the reduced costs of any columns, for a master without cuts or vehicle types."""
        return columns.cost - columns.requests(net) @ self.request_duals - self.vehicle

    def bound(self, min_reduced_cost: float) -> float:
        """Return the Lagrangian lower bound, given the lowest reduced cost of any route.

        No plan costs less than this bound plus the positive reduced costs of its routes.
        """
        return self.value + self.max_routes * min(0.0, min_reduced_cost)


class MasterProblem:
    """The relaxation, with a pool of routes that can grow and shrink between solves.

    An artificial variable with the cost `penalty` can meet the constraint of each request, and the
    minimum number of routes. So the LP is always feasible.
    """

    def __init__(
        self,
        net: RequestArrays,
        fleet: Fleet,
        penalty: float,
        clock: Clock,
        vehicles_per_type: Floats | None = None,
    ) -> None:
        if vehicles_per_type is None:
            vehicles_per_type = np.zeros(0)
        self.net, self.fleet = net, fleet
        self._penalty, self._clock = penalty, clock
        self._vehicle_types = len(vehicles_per_type)
        self.pool = Columns.empty()
        self.requests = self.pool.requests(net)
        """The coefficients of each route of the pool (row) in the constraints of the requests."""
        self.inequalities = csr_array((0, self._vehicle_types))
        """Its coefficients in the constraints of the vehicle types, and then in the cuts."""
        self.limits: Floats = vehicles_per_type
        """The right-hand sides of those inequalities."""
        self.triples: Ints = np.zeros((0, 3), np.int64)
        """The three requests of each subset-row cut."""
        self.is_fixed = np.zeros(len(net.members), dtype=bool)
        """Whether each request is on a fixed route, and so no longer part of the problem."""
        self.reduced_costs: Floats = np.zeros(0)
        """The reduced cost of each route of the pool, as of the last solve."""

        # HiGHS has the constraints in the order of the module's docstring. Its first columns are
        # the artificial ones, and the others are the pool's columns `_in_lp`.
        self._in_lp: Ints = np.zeros(0, np.int64)
        self._fleet_row = len(net.members)
        self._artificials = count = len(net.members) + 1
        self._lp = new_lp(clock)
        self._lp.setOptionValue("presolve", "off")
        ones = np.ones(len(net.members))
        lower = np.concatenate((ones, [fleet[0]], np.full(self._vehicle_types, -np.inf)))
        upper = np.concatenate((ones, [fleet[1]], vehicles_per_type))
        self._lp.addRows(len(lower), lower, upper, 0, np.zeros(len(lower), np.int32), [], [])
        self._add_to_lp(csr_array(np.eye(count)), np.full(count, penalty))

    def add(self, columns: Columns, vehicle_types: Ints | None = None) -> None:
        """Add routes to the pool, except those that serve a request of a fixed route.

        If the master has vehicle types, `vehicle_types` must give the type of each route.
        """
        requests = columns.requests(self.net)
        inequalities = subset_row_coefficients(requests, self.triples)
        if vehicle_types is not None:
            uses_type = eye_array(self._vehicle_types, format="csr")[vehicle_types]
            inequalities = hstack((uses_type, inequalities), format="csr")
        if self.is_fixed.any():
            usable = np.flatnonzero(requests @ self.is_fixed == 0)
            columns = columns.select(usable)
            requests, inequalities = requests[usable], inequalities[usable]
        self.pool = self.pool.plus(columns)
        self.requests = vstack((self.requests, requests), format="csr")
        self.inequalities = vstack((self.inequalities, inequalities), format="csr")

    def set_fleet(self, fleet: Fleet) -> None:
        """Change the range of the number of routes."""
        self.fleet = fleet
        self._lp.changeRowBounds(self._fleet_row, *fleet)

    def split_fleet(self) -> list[Fleet]:
        """Branch on the number of routes in the last solution, rounded down.

        Return the range above that number and the range up to it. If one of them would be empty,
        return only the current range.
        """
        _, values = self.solution()
        routes = int(values.sum() + 1e-6)
        min_routes, max_routes = self.fleet
        if min_routes <= routes < max_routes:
            return [(routes + 1, max_routes), (min_routes, routes)]
        return [self.fleet]

    def keep(self, is_kept: np.ndarray) -> None:
        """Drop each column of the pool that is not flagged. Solve again before reading results."""
        stays_in_lp = is_kept[self._in_lp]
        deleted = self._artificials + np.flatnonzero(~stays_in_lp)
        self._lp.deleteCols(len(deleted), deleted.astype(np.int32))
        new_index = np.cumsum(is_kept) - 1
        self._in_lp = new_index[self._in_lp[stays_in_lp]]
        kept = np.flatnonzero(is_kept)
        self.pool = self.pool.select(kept)
        self.requests = self.requests[kept]
        self.inequalities = self.inequalities[kept]
        self.reduced_costs = np.zeros(0)

    def fix_routes(self, routes: Columns) -> None:
        """Commit to these routes, and go on with the requests and the vehicles that are left.

        The limits of the vehicle types are not lowered, so this is for a master without types.
        """
        served = routes.requests(self.net).indices
        self.is_fixed[served] = True
        zeros = np.zeros(len(served))
        self._lp.changeRowsBounds(len(served), np.sort(served).astype(np.int32), zeros, zeros)
        self.set_fleet((0, self.fleet[1] - routes.size))
        self.keep(self.requests @ self.is_fixed == 0)

    def add_triples(self, triples: Ints) -> None:
        """Add the subset-row cut of each triple of requests."""
        count = len(triples)
        coefficients = subset_row_coefficients(self.requests, triples)
        self.triples = np.concatenate((self.triples, triples))
        self.inequalities = hstack((self.inequalities, coefficients), format="csr")
        self.limits = np.concatenate((self.limits, np.ones(count)))
        rows = coefficients[self._in_lp].T.tocsr()
        entries = rows.nnz, rows.indptr[:-1], rows.indices + self._artificials, rows.data
        self._lp.addRows(count, np.full(count, -np.inf), np.ones(count), *entries)

    def solve(self) -> Duals:
        """Optimise over the whole pool, starting from the last basis. Update `reduced_costs`."""
        strategy = highspy.simplex_constants.SimplexStrategy
        self._lp.setOptionValue("simplex_strategy", int(strategy.kSimplexStrategyChoose))
        while True:
            run_lp(self._lp, self._clock)
            duals = np.array(self._lp.getSolution().row_dual)
            request_duals = duals[: self._fleet_row]
            request_duals[self.is_fixed] = 0
            fleet_dual = float(duals[self._fleet_row])
            limit_duals = np.minimum(0, duals[self._fleet_row + 1 :])
            gains = self.requests @ request_duals + fleet_dual + self.inequalities @ limit_duals
            self.reduced_costs = self.pool.cost - gains
            is_entering = self.reduced_costs < -REDUCED_COST_TOLERANCE
            is_entering[self._in_lp] = False
            if not is_entering.any():
                fleet_term = min(fleet_dual * routes for routes in self.fleet)
                value = request_duals.sum() + fleet_term + (limit_duals * self.limits).sum()
                return Duals(request_duals, fleet_dual, float(value), self.fleet[1])
            self._enter(np.flatnonzero(is_entering))

    def solve_from_scratch(self) -> float | None:
        """Optimise over the whole pool with no warm start. Update `reduced_costs`.

        Return the optimal value, or None if the clock ends or the solver fails. The vehicle types
        must imply the fleet range, and no route may be fixed. `solution` is not updated.

        The value is that of `solve`. But the LP is degenerate, so the dual prices differ, and with
        them the plan that a seed gives in a search that ranks routes by their reduced costs.
        """
        requests = len(self.net.members)
        in_lp = np.zeros(self.pool.size, np.bool_)
        while not self._clock.is_over:
            lp = scipy.optimize.linprog(
                np.concatenate((self.pool.cost[in_lp], np.full(requests, self._penalty))),
                A_ub=hstack((self.inequalities[in_lp].T, csr_array((len(self.limits), requests)))),
                b_ub=self.limits,
                A_eq=hstack((self.requests[in_lp].T, eye_array(requests))),
                b_eq=np.ones(requests),
            )
            if not lp.success:
                break
            reduced = self.pool.cost - self.requests @ lp.eqlin.marginals
            reduced -= self.inequalities @ lp.ineqlin.marginals
            entering = np.flatnonzero((reduced < -1e-7 * self._penalty) & ~in_lp)
            if len(entering) == 0:
                self.reduced_costs = reduced
                return lp.fun
            in_lp[entering[np.argsort(reduced[entering])[:MAX_ENTERING_FROM_SCRATCH]]] = True
        return None

    def bound(self, duals: Duals) -> float:
        """Return a lower bound on the plans that are made of routes of the pool."""
        return duals.bound(self.reduced_costs.min(initial=0))

    def columns_within_gap(self, duals: Duals, cutoff: float) -> Ints:
        """Return the columns that a plan below `cutoff` may need, by rising reduced cost.

        This is reduced-cost fixing. Of the routes that serve the same requests, only the cheapest
        is returned, whatever its vehicle type.
        """
        columns = np.flatnonzero(self.reduced_costs <= cutoff - self.bound(duals))
        sets = as_bits(self.requests[columns])
        columns = columns[cheapest_of_each(sets, self.pool.cost[columns])]
        return columns[np.argsort(self.reduced_costs[columns], kind="stable")]

    def solution(self) -> tuple[Ints, Floats]:
        """Return the columns that the last `solve` used, and their values."""
        values = np.array(self._lp.getSolution().col_value[self._artificials :])
        is_used = values > 1e-7
        return self._in_lp[is_used], values[is_used]

    def _enter(self, columns: Ints) -> None:
        """Give HiGHS these columns of the pool. Of too many, it gets the most negative."""
        max_entering = 50 + self._artificials
        if len(columns) > max_entering:
            best = np.argpartition(self.reduced_costs[columns], max_entering)[:max_entering]
            columns = columns[best]
        in_fleet = csr_array(np.ones((len(columns), 1)))
        blocks = (self.requests[columns], in_fleet, self.inequalities[columns])
        self._add_to_lp(hstack(blocks, format="csr"), self.pool.cost[columns])
        self._in_lp = np.concatenate((self._in_lp, columns))

    def _add_to_lp(self, columns: csr_array, cost: Floats) -> None:
        count = len(cost)
        entries = columns.nnz, columns.indptr[:-1], columns.indices, columns.data
        self._lp.addCols(count, cost, np.zeros(count), np.full(count, np.inf), *entries)
