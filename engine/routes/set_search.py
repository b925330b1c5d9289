"""Pricing and route enumeration by a search over sets of requests.

This suits instances without time windows, where few labels would dominate each other.
"""

import queue
import threading
from concurrent.futures import ThreadPoolExecutor, wait
from functools import reduce

import numpy as np

from engine.partition.columns import Columns
from engine.partition.master import Duals
from engine.preprocess.graph import Graph
from engine.problem.network import Network
from engine.problem.numerics import TOLERANCE
from engine.routes.order_graphs import NODE, STEP, new_order_graphs
from engine.routes.pricer import MemoryLimitExceeded
from engine.routes.set_enumeration import (
    BATCH_FULL,
    DONE,
    LEVEL,
    OUT_OF_MEMORY,
    RequestData,
    SearchStack,
    enumerate_sets,
)
from engine.runtime.clock import Clock

EFFORT_PER_CHECK = 500_000
"""A thread does about this many steps between two checks for cancellation."""
MAX_STEPS = 30_000_000
"""The order graphs of one thread never get space for more steps than this."""
ROUTES_PER_BATCH = 4096
MIN_THRESHOLD_SHARE = 0.2
"""The threshold is at least this share of the mean dual price. Routes with a slightly positive
reduced cost take little extra time to find, and they save later passes."""


def windows_never_bind(graph: Graph) -> bool:
    """Return whether every stop's window is so wide that only the depot's hours matter."""
    net, stops = graph.original_net, list(graph.stops)
    first = net.earliest[net.start] + net.tau[net.start, stops]
    last = net.latest[net.end] - net.tau[stops, net.end]
    return not ((net.earliest[stops] > first).any() or (net.latest[stops] < last).any())


class SetSearch:
    """An exact pricer that enumerates sets of requests, using at most about `max_bytes` of memory.

    The work is divided into one job for each request: the sets that begin with that request. The
    threads take these jobs from a queue.
    """

    heuristic_retries = 5

    def __init__(
        self, net: Network, max_bytes: float, threads: int, clock: Clock, speed: float = 1.0
    ) -> None:
        # The search compares a route's cost with the depot's hours, so times become distances.
        times = {name: speed * getattr(net, name) for name in ("tau", "earliest", "latest")}
        self._net = net._replace(**times)
        self._threads = threads
        self._clock = clock
        self._tolerance = speed * TOLERANCE
        # Half the memory is for the order graphs, and an eighth for routes at 8 bytes a stop.
        bytes_per_step = STEP.itemsize + NODE.itemsize
        self._max_steps = int(min(max_bytes / 2 / threads / bytes_per_step, MAX_STEPS))
        self._max_stored_stops = max_bytes / 8 / 8
        self._stops = np.full_like(net.members, -1)
        for row, members in zip(self._stops, net.members, strict=True):
            *pickups, delivery = members[members >= 0]
            # The pickups with the longest detour are added first, as they rule out the most orders.
            pickups.sort(key=lambda p: -net.cost[net.start, p] - net.cost[p, delivery])
            row[: len(pickups) + 1] = delivery, *pickups

    def price(self, duals: Duals, threshold: float) -> Columns:
        """Return the cheapest route of each set of requests with a reduced cost within `threshold`.

        The threshold is raised if it is small, so the result may contain further routes.
        """
        requests = self._request_data(duals)
        threshold = max(threshold, MIN_THRESHOLD_SHARE * float(duals.request_duals.mean()))
        jobs: queue.SimpleQueue[int | None] = queue.SimpleQueue()
        for r in range(len(requests.dual)):
            jobs.put(r)
        for _ in range(self._threads):
            jobs.put(None)  # This tells one thread to end.
        found: dict[int, list[Columns]] = {r: [] for r in range(len(requests.dual))}
        cancelled = threading.Event()
        with ThreadPoolExecutor(self._threads) as pool:
            limit = duals.vehicle + threshold
            pending = {
                pool.submit(self._run_jobs, requests, limit, jobs, found, cancelled)
                for _ in range(self._threads)
            }
            try:
                while pending:
                    done, pending = wait(pending, timeout=0.05, return_when="FIRST_EXCEPTION")
                    for future in done:
                        future.result()
                    self._clock.check()
                    batches = [batch for job in found.values() for batch in job]
                    if sum(len(batch.stops) for batch in batches) > self._max_stored_stops:
                        raise MemoryLimitExceeded
            finally:
                cancelled.set()
        return reduce(Columns.plus, batches)

    def _request_data(self, duals: Duals) -> RequestData:
        """Return the kernel's input, with the requests sorted by decreasing dual price."""
        net = self._net
        order = np.argsort(-duals.request_duals, kind="stable")
        stops, dual = self._stops[order], duals.request_duals[order]
        service = np.where(stops >= 0, (net.tau - net.cost)[stops, net.end], 0).sum(axis=1).clip(0)
        by_dual_per_service = np.argsort(-dual / (service + 1e-100), kind="stable")
        load = np.where(net.delivery == np.arange(len(net.load)), -1.0, net.load)
        by_dual_per_service = by_dual_per_service[dual[by_dual_per_service] > 0]
        return RequestData(net.cost, load, net.capacity, stops, dual, service, by_dual_per_service)

    def _run_jobs(
        self,
        requests: RequestData,
        threshold: float,
        jobs: "queue.SimpleQueue[int | None]",
        found: dict[int, list[Columns]],
        cancelled: threading.Event,
    ) -> None:
        """Take jobs from the queue in one thread, and add the routes of job r to `found[r]`."""
        net = self._net
        count = len(requests.dual)
        graphs = new_order_graphs(net.start, net.end, net.end, self._max_steps)
        stack = SearchStack(
            levels=np.zeros(count + 2, LEVEL),
            min_cost=np.zeros((count + 2, count)),
            counts=np.zeros(2, np.int64),
            stops=np.zeros(32 * ROUTES_PER_BATCH + net.end, np.int64),
            first=np.zeros(ROUTES_PER_BATCH + 1, np.int64),
            cost=np.zeros(ROUTES_PER_BATCH),
        )
        # A route's cost and its duration differ by the service times and the vehicle's fixed cost.
        hours = net.latest[net.end] - net.earliest[net.start] + self._tolerance
        budget = hours - (net.tau - net.cost)[net.start, net.end]
        while (r := jobs.get()) is not None:
            # The search starts from the empty set, which may be extended only by request r.
            stack.levels[0] = (r, r, 0, 0.0, budget)
            stack.min_cost[0] = 0
            stack.counts[0] = 0
            state = None
            while state != DONE and not cancelled.is_set():
                state = enumerate_sets(requests, graphs, stack, threshold, EFFORT_PER_CHECK)
                if state == OUT_OF_MEMORY:
                    raise MemoryLimitExceeded
                if state in (DONE, BATCH_FULL):
                    batch = Columns(stack.stops, stack.first, stack.cost)
                    found[r].append(batch.select(np.arange(stack.counts[1])))
                    stack.counts[1] = 0
