"""The interface of an exact pricer, and the simplest such pricer."""

from typing import Protocol

from engine.partition.columns import Columns
from engine.partition.master import Duals
from engine.problem.network import Network


class MemoryLimitExceeded(MemoryError):
    """The routes, or the work of finding them, do not fit in the memory limit."""


class Pricer(Protocol):
    """An exact algorithm for the pricing problem, which also enumerates routes."""

    heuristic_retries: int
    """How many unsuccessful rounds of heuristic pricing to try first, to avoid an exact pass."""

    def price(self, duals: Duals, threshold: float) -> Columns:
        """Return the routes whose reduced cost under these dual prices is at most `threshold`.

        Only the cheapest route of each set of requests is needed. If some reduced cost is below
        `duals.entering_threshold`, the result may be incomplete, but it contains a route with the
        minimum reduced cost.
        """


class AllRoutes:
    """The pricer to use when all routes have been enumerated in advance."""

    heuristic_retries = 0

    def __init__(self, net: Network, columns: Columns) -> None:
        self.columns = columns
        self._requests = columns.requests(net)

    def price(self, duals: Duals, threshold: float) -> Columns:
        """Return the routes whose reduced cost is at most `threshold`."""
        reduced_costs = self.columns.cost - self._requests @ duals.request_duals - duals.vehicle
        return self.columns.select((reduced_costs <= threshold).nonzero()[0])
