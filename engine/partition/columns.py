"""Many routes at once, as flat arrays. Each is a column of the set partitioning problem."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, Protocol

import numpy as np
from scipy.sparse import csr_array

from engine.problem.network import Floats, Ints, Network
from engine.problem.plan import Plan

BITS_PER_WORD = 63
"""A bit set uses this many bits of each signed 64-bit integer."""


class RequestArrays(Protocol):
    """The fields of a network that say which stops belong to which request."""

    @property
    def request(self) -> Ints:
        """The index of each node's request."""

    @property
    def delivery(self) -> Ints:
        """The last stop of each node's request."""

    @property
    def members(self) -> Ints:
        """The stops of each request."""


class Columns(NamedTuple):
    """Route c costs `cost[c]` and has the stops `stops[first[c] : first[c + 1]]`, with no depot."""

    stops: Ints
    first: Ints
    cost: Floats

    @classmethod
    def of(cls, net: Network, routes: Iterable[Sequence[int]]) -> "Columns":
        """Return these routes as columns, with their costs in the network."""
        routes = list(routes)
        costs = [net.cost[[net.start, *stops], [*stops, net.end]].sum() for stops in routes]
        return cls.with_costs(routes, costs)

    @classmethod
    def with_costs(cls, routes: Sequence[Sequence[int]], costs: Sequence[float]) -> "Columns":
        """Return these routes as columns, with the given costs."""
        return cls(
            np.array([stop for stops in routes for stop in stops], np.int64),
            offsets(np.array([len(stops) for stops in routes], np.int64)),
            np.array(costs, float),
        )

    @classmethod
    def empty(cls) -> "Columns":
        """Return a collection without any column."""
        return cls.with_costs([], [])

    @property
    def size(self) -> int:
        """The number of columns."""
        return len(self.cost)

    def route(self, column: int) -> tuple[int, ...]:
        """Return the stops of one column."""
        return tuple(self.stops[self.first[column] : self.first[column + 1]].tolist())

    def routes(self) -> list[tuple[int, ...]]:
        """Return the stops of every column."""
        return [self.route(column) for column in range(self.size)]

    def as_plan(self) -> Plan:
        """Return the plan that has every column as a route."""
        return Plan.from_stops(self.routes())

    def select(self, chosen: Ints) -> "Columns":
        """Return the columns with these indices, in this order."""
        sizes = self.first[chosen + 1] - self.first[chosen]
        first = offsets(sizes)
        indices = np.repeat(self.first[chosen] - first[:-1], sizes) + np.arange(first[-1])
        return Columns(self.stops[indices], first, self.cost[chosen])

    def plus(self, more: "Columns") -> "Columns":
        """Return these columns, followed by `more`."""
        return Columns(
            np.concatenate((self.stops, more.stops)),
            np.concatenate((self.first, more.first[1:] + self.first[-1])),
            np.concatenate((self.cost, more.cost)),
        )

    def requests(self, net: RequestArrays) -> csr_array:
        """Return the matrix with a 1 in row c and column r if route c serves request r."""
        is_delivery = net.delivery[self.stops] == self.stops
        served = net.request[self.stops[is_delivery]]
        entries = np.ones(len(served)), served, offsets(is_delivery)[self.first]
        return csr_array(entries, shape=(self.size, len(net.members)))


def offsets(sizes: np.ndarray) -> Ints:
    """Return where lists of these sizes begin when laid end to end, and where the last one ends."""
    return np.concatenate(([0], np.cumsum(sizes)), dtype=np.int64)


def cheapest_of_each(sets: np.ndarray, cost: Floats) -> Ints:
    """Return the index of the cheapest row in each group of equal rows of `sets`."""
    order = np.lexsort((cost, *sets.T))
    is_first = np.ones(len(order), dtype=bool)
    is_first[1:] = (sets[order[1:]] != sets[order[:-1]]).any(axis=1)
    return order[is_first]


def as_bits(requests: csr_array) -> Ints:
    """Return each row of a 0-1 matrix as a bit set, in words of BITS_PER_WORD bits."""
    words = requests.shape[1] // BITS_PER_WORD + 1
    bits = np.zeros((requests.shape[0], words), np.int64)
    rows = np.repeat(np.arange(len(bits)), np.diff(requests.indptr))
    word, bit = np.divmod(requests.indices.astype(np.int64), BITS_PER_WORD)
    np.add.at(bits.reshape(-1), rows * words + word, 1 << bit)
    return bits
