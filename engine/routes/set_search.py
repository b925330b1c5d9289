"""Pricing routes by a search over sets of requests. This suits instances without time windows,
where few labels would dominate each other."""

import queue
import threading
from concurrent.futures import ThreadPoolExecutor, wait
from functools import reduce

import numpy as np

from engine.clock import Clock
from engine.partition.columns import Columns
from engine.partition.master import Duals
from engine.preprocess.graph import Graph
from engine.problem.amounts import TOLERANCE
from engine.problem.network import Network
from engine.problem.triangle import short_cut
from engine.routes.orders import NODE, STEP, new_orders
from engine.routes.pricer import OutOfRoom
from engine.routes.set_walk import DONE, FULL, LEVEL, OUT_OF_ROOM, Requests, Walk, walk_sets

BETWEEN_CHECKS = 500_000
MOST_STEPS = 30_000_000
ROUTES_PER_BATCH = 4096
LEAST_THRESHOLD = 0.2
"""As a share of the mean prize. Nearly useful routes cost little more, and save further passes."""


def suits_set_search(graph: Graph) -> bool:
    """Whether no stop's window can ever matter, and the triangle inequality holds."""
    net, stops = graph.given, list(graph.stops)
    first = net.earliest[net.start] + net.tau[net.start, stops]
    last = net.latest[net.end] - net.tau[stops, net.end]
    if (net.earliest[stops] > first).any() or (net.latest[stops] < last).any():
        return False
    return short_cut(graph.instance, graph.clock) is None


class SetSearch:
    """`room` is in bytes. The sets that begin with one request are one thread's job."""

    patience = 5

    def __init__(
        self, net: Network, room: float, threads: int, clock: Clock, speed: float = 1.0
    ) -> None:
        # The search weighs a route's cost against the day, so time is counted in distance here.
        times = {name: speed * getattr(net, name) for name in ("tau", "earliest", "latest")}
        self._net, self._threads, self._clock = net._replace(**times), threads, clock
        self._tolerance = speed * TOLERANCE
        self._steps = int(min(room / 2 / threads / (STEP.itemsize + NODE.itemsize), MOST_STEPS))
        self._most_stops = room / 8 / 8
        self._stops = np.full_like(net.members, -1)
        for row, members in zip(self._stops, net.members, strict=True):
            *pickups, delivery = members[members >= 0]
            # The stops that are furthest out of the way go in first, and rule most orders out.
            pickups.sort(key=lambda p: -net.cost[net.start, p] - net.cost[p, delivery])
            row[: len(pickups) + 1] = delivery, *pickups

    def price(self, duals: Duals, threshold: float) -> Columns:
        requests = self._by_falling_prize(duals)
        threshold = max(threshold, LEAST_THRESHOLD * float(duals.prizes.mean()))
        jobs: queue.SimpleQueue[int | None] = queue.SimpleQueue()
        for job in (*range(len(requests.prize)), *[None] * self._threads):
            jobs.put(job)
        found: dict[int, list[Columns]] = {r: [] for r in range(len(requests.prize))}
        cancelled = threading.Event()
        with ThreadPoolExecutor(self._threads) as pool:
            shared = requests, duals.vehicle + threshold, jobs, found, cancelled
            pending = {pool.submit(self._work, *shared) for _ in range(self._threads)}
            try:
                while pending:
                    done, pending = wait(pending, timeout=0.05, return_when="FIRST_EXCEPTION")
                    for future in done:
                        future.result()
                    self._clock.check()
                    batches = [batch for job in found.values() for batch in job]
                    if sum(len(batch.stops) for batch in batches) > self._most_stops:
                        raise OutOfRoom
            finally:
                cancelled.set()
        return reduce(Columns.plus, batches)

    def _by_falling_prize(self, duals: Duals) -> Requests:
        net, order = self._net, np.argsort(-duals.prizes, kind="stable")
        stops, prize = self._stops[order], duals.prizes[order]
        service = np.where(stops >= 0, (net.tau - net.cost)[stops, net.end], 0).sum(axis=1).clip(0)
        by_yield = np.argsort(-prize / (service + 1e-100), kind="stable")
        load = np.where(net.delivery == np.arange(len(net.load)), -1.0, net.load)
        by_yield = by_yield[prize[by_yield] > 0]
        return Requests(net.cost, load, net.capacity, stops, prize, service, by_yield)

    def _work(
        self,
        requests: Requests,
        threshold: float,
        jobs: "queue.SimpleQueue[int | None]",
        found: dict[int, list[Columns]],
        cancelled: threading.Event,
    ) -> None:
        net, count = self._net, len(requests.prize)
        orders = new_orders(net.start, net.end, net.end, self._steps)
        walk = Walk(
            np.zeros(count + 2, LEVEL),
            np.zeros((count + 2, count)),
            np.zeros(2, np.int64),
            np.zeros(32 * ROUTES_PER_BATCH + net.end, np.int64),
            np.zeros(ROUTES_PER_BATCH + 1, np.int64),
            np.zeros(ROUTES_PER_BATCH),
        )
        # A route's cost and its duration differ by the service times and the vehicle's fixed cost.
        hours = net.latest[net.end] - net.earliest[net.start] + self._tolerance
        budget = hours - (net.tau - net.cost)[net.start, net.end]
        while (r := jobs.get()) is not None:
            walk.levels[0], walk.least[0], walk.counts[0] = (r, r, 0, 0.0, budget), 0, 0
            state = None
            while state != DONE and not cancelled.is_set():
                state = walk_sets(requests, orders, walk, threshold, BETWEEN_CHECKS)
                if state == OUT_OF_ROOM:
                    raise OutOfRoom
                if state in (DONE, FULL):
                    batch = Columns(walk.stops, walk.first, walk.cost)
                    found[r].append(batch.select(np.arange(walk.counts[1])))
                    walk.counts[1] = 0
