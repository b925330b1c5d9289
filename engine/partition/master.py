"""The linear relaxation of set partitioning over a pool of routes.

HiGHS holds only the columns that have mattered so far; the others are priced here (sifting).
"""

from dataclasses import dataclass

import highspy
import numpy as np
from scipy.sparse import csr_array, hstack, vstack

from engine.clock import Clock
from engine.partition.columns import Columns, as_bits, cheapest_of_each
from engine.partition.subset_rows import crossings
from engine.problem.network import Floats, Ints, Network
from engine.solvers.relaxation import new_lp, run_lp

Fleet = tuple[int, int]
"""The fewest and the most routes in a plan."""
NEGLIGIBLE = 1e-6
"""A column whose reduced cost is no more negative than this is not worth adding."""


@dataclass(frozen=True)
class Duals:
    """Any duals give a bound, so none rests on the LP having been solved exactly."""

    prizes: Floats
    """By request."""
    vehicle: float
    """That of the fleet row."""
    value: float
    most_routes: int

    @property
    def worth_adding(self) -> float:
        """A reduced cost below this is no rounding error, so the column is not in the LP yet."""
        return -max(10 * NEGLIGIBLE, 1e-13 * (float(abs(self.prizes).sum()) + abs(self.vehicle)))

    def reduced_costs(self, net: Network, columns: Columns) -> Floats:
        """For a master without cuts."""
        return columns.cost - columns.requests(net) @ self.prizes - self.vehicle

    def bound(self, least_reduced_cost: float) -> float:
        """No plan costs less than this, plus the positive reduced costs of its routes."""
        return self.value + self.most_routes * min(0.0, least_reduced_cost)


class Master:
    """Each row may be met artificially at the cost of `penalty`, so the LP is always feasible."""

    def __init__(self, net: Network, fleet: Fleet, penalty: float, clock: Clock) -> None:
        self.net, self.fleet, self._clock = net, fleet, clock
        self.pool = Columns.of(net, [])
        self.requests = self.pool.requests(net)
        self.triples: Ints = np.zeros((0, 3), np.int64)
        """The subset-row cuts."""
        self.taken = np.zeros(len(net.members), dtype=bool)
        """By request: whether `take` has served it, so that it is no longer part of the problem."""
        self.reduced_costs: Floats = np.zeros(0)
        self._crossings = csr_array((0, 0))
        self._inside: Ints = np.zeros(0, np.int64)
        """The pool's columns that HiGHS has, in its order, after the artificial ones."""

        self._rows = rows = len(net.members) + 1
        self._lp = new_lp(clock)
        self._lp.setOptionValue("presolve", "off")
        low, high = (np.append(np.ones(rows - 1), routes) for routes in fleet)
        self._lp.addRows(rows, low, high, 0, np.zeros(rows, np.int32), [], [])
        self._add_to_lp(csr_array(np.eye(rows)), np.full(rows, penalty))

    def add(self, columns: Columns) -> None:
        if self.taken.any():
            columns = columns.select(np.flatnonzero(columns.requests(self.net) @ self.taken == 0))
        requests = columns.requests(self.net)
        self.pool = self.pool.plus(columns)
        self.requests = vstack((self.requests, requests), format="csr")
        self._crossings = vstack((self._crossings, crossings(requests, self.triples)), format="csr")

    def set_fleet(self, fleet: Fleet) -> None:
        self.fleet = fleet
        self._lp.changeRowBounds(self._rows - 1, *fleet)

    def split_fleet(self) -> list[Fleet]:
        """The ranges above and up to the last solve's number of routes, rounded down."""
        routes, (fewest, most) = int(self.solution()[1].sum() + 1e-6), self.fleet
        return [(routes + 1, most), (fewest, routes)] if fewest <= routes < most else [self.fleet]

    def keep(self, wanted: np.ndarray) -> None:
        """Drop from the pool each column that is not flagged. Solve again before reading on."""
        gone = self._rows + np.flatnonzero(~wanted[self._inside])
        self._lp.deleteCols(len(gone), gone.astype(np.int32))
        self._inside = (np.cumsum(wanted) - 1)[self._inside[wanted[self._inside]]]
        kept = np.flatnonzero(wanted)
        self.pool, self.reduced_costs = self.pool.select(kept), np.zeros(0)
        self.requests, self._crossings = self.requests[kept], self._crossings[kept]

    def take(self, routes: Columns) -> None:
        """Commit to these routes, and go on with the requests and the vehicles that are left."""
        served = routes.requests(self.net).indices
        self.taken[served], zeros = True, np.zeros(len(served))
        self._lp.changeRowsBounds(len(served), np.sort(served).astype(np.int32), zeros, zeros)
        self.set_fleet((0, self.fleet[1] - routes.size))
        self.keep(self.requests @ self.taken == 0)

    def add_triples(self, triples: Ints) -> None:
        added = crossings(self.requests, triples)
        self.triples = np.concatenate((self.triples, triples))
        self._crossings = hstack((self._crossings, added), format="csr")
        rows, count = added[self._inside].T.tocsr(), len(triples)
        entries = rows.nnz, rows.indptr[:-1], rows.indices + self._rows, rows.data
        self._lp.addRows(count, np.full(count, -np.inf), np.ones(count), *entries)

    def solve(self) -> Duals:
        """Optimise over the whole pool, and bring `reduced_costs` up to date."""
        strategy = highspy.simplex_constants.SimplexStrategy
        self._lp.setOptionValue("simplex_strategy", int(strategy.kSimplexStrategyChoose))
        while True:
            run_lp(self._lp, self._clock)
            duals = np.array(self._lp.getSolution().row_dual)
            prizes, vehicle = duals[: self._rows - 1], float(duals[self._rows - 1])
            prizes[self.taken] = 0
            cuts = np.minimum(0, duals[self._rows :])
            gains = self.requests @ prizes + vehicle + self._crossings @ cuts
            self.reduced_costs = self.pool.cost - gains
            is_wanted = self.reduced_costs < -NEGLIGIBLE
            is_wanted[self._inside] = False
            if not is_wanted.any():
                value = prizes.sum() + min(vehicle * routes for routes in self.fleet) + cuts.sum()
                return Duals(prizes, vehicle, float(value), self.fleet[1])
            self._bring_in(np.flatnonzero(is_wanted))

    def bound(self, duals: Duals) -> float:
        """The bound on the plans that are made of routes of the pool."""
        return duals.bound(self.reduced_costs.min(initial=0))

    def promising(self, duals: Duals, cutoff: float) -> Ints:
        """The columns that a plan below `cutoff` may need, by rising reduced cost."""
        wanted = np.flatnonzero(self.reduced_costs <= cutoff - self.bound(duals))
        wanted = wanted[cheapest_of_each(as_bits(self.requests[wanted]), self.pool.cost[wanted])]
        return wanted[np.argsort(self.reduced_costs[wanted], kind="stable")]

    def solution(self) -> tuple[Ints, Floats]:
        """The columns that the last solve used, and their values."""
        values = np.array(self._lp.getSolution().col_value[self._rows :])
        return self._inside[values > 1e-7], values[values > 1e-7]

    def _bring_in(self, wanted: Ints) -> None:
        if len(wanted) > (most := 50 + self._rows):
            wanted = wanted[np.argpartition(self.reduced_costs[wanted], most)[:most]]
        blocks = (
            self.requests[wanted],
            csr_array(np.ones((len(wanted), 1))),
            self._crossings[wanted],
        )
        self._add_to_lp(hstack(blocks, format="csr"), self.pool.cost[wanted])
        self._inside = np.concatenate((self._inside, wanted))

    def _add_to_lp(self, columns: csr_array, cost: Floats) -> None:
        count = len(cost)
        entries = columns.nnz, columns.indptr[:-1], columns.indices, columns.data
        self._lp.addCols(count, cost, np.zeros(count), np.full(count, np.inf), *entries)
