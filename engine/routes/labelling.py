"""Listing and pricing routes with labels. This suits instances whose time windows bind."""

import math

import numpy as np
from scipy.sparse import csr_array

from engine.partition.columns import Columns, as_bits, cheapest_of_each, offsets
from engine.partition.master import Duals
from engine.preprocess.graph import Graph
from engine.problem.amounts import TOLERANCE
from engine.problem.network import Ints, Network
from engine.routes.labels import LABEL, Course, Labels, extend_labels, refill_table
from engine.routes.pricer import OutOfRoom

BETWEEN_CHECKS = 4000
MOST_NEW_COLUMNS = 1000


class Labelling:
    """`room` is in bytes."""

    patience = 2

    def __init__(self, graph: Graph, room: float) -> None:
        self._graph = graph
        itself = np.eye(len(graph.requests), dtype=bool)
        self._before = graph.precedes.T
        self._group = _bits(graph.by_arc(itself))
        self._apart = _bits(graph.incompatible | itself)
        words = self._group.shape[1] + 2 * self._apart.shape[1]
        # There are two sets of labels, and one of them may be in the middle of being copied.
        self._most = int(room / 3 / (LABEL.itemsize + 8 * words + 8))
        self._priced: tuple[bytes, Labels] | None = None

    def list_routes(self, most_labels: int) -> Columns:
        """The cheapest route of every set of requests that has one."""
        course = self._course(self._graph.net, self._graph.allowed, self._before, True)
        labels = self._run(course, min(most_labels, self._most))
        return self._trace(course, labels, _finished(course.net, labels, math.inf))

    def price(self, duals: Duals, threshold: float) -> Columns:
        """A forward pass finds the least reduced cost. Its labels bound a backward listing."""
        graph, given = self._graph, self._graph.net
        cost = given.cost - np.where(self._before.any(axis=1), duals.prizes[given.request], 0)
        cost[given.start] -= duals.vehicle
        net = given._replace(cost=cost)
        forward = self._course(net, graph.allowed, self._before, False)
        if self._priced is None or self._priced[0] != cost.tobytes():
            self._priced = None
            self._priced = cost.tobytes(), self._run(forward, self._most)
        labels = self._priced[1]
        if len(useful := _finished(net, labels, duals.worth_adding)):
            return self._trace(forward, labels, useful[:MOST_NEW_COLUMNS])
        if threshold == 0:
            return self._trace(forward, labels, _finished(net, labels, 0)[:MOST_NEW_COLUMNS])

        backward = self._course(_mirrored(net), graph.allowed.T, self._before.T, True)
        labels = self._run(backward, self._most, labels, threshold + TOLERANCE)
        return self._trace(backward, labels, _finished(backward.net, labels, threshold))

    def _course(self, net: Network, allowed: np.ndarray, before: np.ndarray, lists: bool) -> Course:
        arcs = csr_array(allowed & (net.request >= 0))
        first, heads = arcs.indptr.astype(np.int64), arcs.indices.astype(np.int64)
        return Course(net, first, heads, self._group, _bits(before), self._apart, lists)

    def _run(
        self,
        course: Course,
        most: int,
        completions: Labels | None = None,
        threshold: float = math.inf,
    ) -> Labels:
        net, nodes = course.net, len(course.first)
        sets = (
            np.zeros((1, bits.shape[1]), np.int64) for bits in (self._group, *[self._apart] * 2)
        )
        depot = np.array([(net.start, 0, 0, 1, net.earliest[net.start], 0, 0)], LABEL)
        owed, begun, closed = sets
        table, stops = np.zeros(1, np.int32), np.zeros(nodes, np.int64)
        labels = Labels(depot, owed, begun, closed, table, np.array([0, 1], np.int64), stops)
        while labels.counts[0] < labels.counts[1]:
            self._graph.clock.check()
            if labels.counts[1] + nodes >= len(labels.rows):
                if len(labels.rows) >= most:
                    raise OutOfRoom
                labels = _grown(labels, min(most, 4 * max(len(labels.rows), 8 * nodes)))
                refill_table(labels, course.lists_routes)
            extend_labels(course, labels, completions or labels, float(threshold), BETWEEN_CHECKS)
        return labels

    def _trace(self, course: Course, labels: Labels, ends: Ints) -> Columns:
        """The routes of these labels, with their true costs."""
        net, walks = self._graph.net, []
        while ends.any():
            walks.append(np.where(ends > 0, labels.rows["node"][ends], -1))
            ends = labels.rows["parent"][ends]
        nodes = np.array(walks, np.int32).reshape(len(walks), len(ends)).T
        nodes = nodes[:, ::-1] if course.net.start == net.start else nodes
        stops, first = nodes[nodes >= 0].astype(np.int64), offsets((nodes >= 0).sum(axis=1))
        previous = np.roll(stops, 1)
        previous[first[:-1]] = net.start
        cost = np.add.reduceat(net.cost[previous, stops], first[:-1])
        return Columns(stops, first, cost + net.cost[stops[first[1:] - 1], net.end])


def _finished(net: Network, labels: Labels, threshold: float) -> Ints:
    """For each set of requests, the cheapest label that can end its route; the cheapest first."""
    ends = 1 + np.flatnonzero(~labels.owed[1 : labels.counts[1]].any(axis=1))
    rows = labels.rows[ends]
    cost = rows["cost"] + net.cost[rows["node"], net.end]
    on_time = rows["time"] + net.tau[rows["node"], net.end] <= net.latest[net.end] + TOLERANCE
    ends, cost = ends[on_time & (cost <= threshold)], cost[on_time & (cost <= threshold)]
    best = cheapest_of_each(labels.begun[ends], cost)
    return ends[best[np.argsort(cost[best], kind="stable")]]


def _mirrored(net: Network) -> Network:
    """The network with time running backwards."""
    return net._replace(
        start=net.end,
        end=net.start,
        cost=net.cost.T.copy(),
        tau=net.tau.T.copy(),
        soonest=net.soonest.T.copy(),
        earliest=-net.latest,
        latest=-net.earliest,
        load=-net.load,
    )


def _grown(labels: Labels, size: int) -> Labels:
    arrays = []
    for array in labels[:4]:
        arrays.append(np.empty((size, *array.shape[1:]), array.dtype))
        arrays[-1][: len(array)] = array
    rows, owed, begun, closed = arrays
    table = np.zeros(1 << (size - 1).bit_length(), np.int32)
    return Labels(rows, owed, begun, closed, table, labels.counts, labels.stops)


def _bits(flags: np.ndarray) -> Ints:
    return as_bits(csr_array(flags))
