"""Pricing and route enumeration by labelling. This suits instances whose time windows bind."""

import math

import numpy as np
from scipy.sparse import csr_array

from engine.partition.columns import Columns, as_bits, cheapest_of_each, offsets
from engine.partition.master import Duals
from engine.preprocess.graph import Graph
from engine.problem.network import Ints, Network
from engine.problem.numerics import TOLERANCE
from engine.routes.labels import LABEL, Labels, PricingGraph, extend_labels, refill_table
from engine.routes.pricer import MemoryLimitExceeded

LABELS_PER_CLOCK_CHECK = 4000
MAX_NEW_COLUMNS = 1000


class Labelling:
    """An exact pricer that extends labels, and uses at most about `max_bytes` of memory.

    Its methods raise MemoryLimitExceeded if the labels do not fit.
    """

    heuristic_retries = 2

    def __init__(self, graph: Graph, max_bytes: float) -> None:
        self._graph = graph
        same_request = np.eye(len(graph.requests), dtype=bool)
        self._predecessors = graph.precedes.T
        self._request_stops = _bit_sets(graph.by_arc(same_request))
        self._conflicts = _bit_sets(graph.incompatible | same_request)
        words = self._request_stops.shape[1] + 2 * self._conflicts.shape[1]
        # There are two sets of labels, and one of them may be in the middle of being copied.
        self._max_labels = int(max_bytes / 3 / (LABEL.itemsize + 8 * words + 8))
        self._last_forward_pass: tuple[bytes, Labels] | None = None
        """The reduced arc costs and the labels, to reuse while the dual prices stay the same."""

    def list_routes(self, max_labels: int) -> Columns:
        """Enumerate the cheapest route of every set of requests that has a feasible route."""
        pricing_graph = self._pricing_graph(
            self._graph.net, self._graph.allowed, self._predecessors, enumerates=True
        )
        labels = self._extend_all(pricing_graph, min(max_labels, self._max_labels))
        return self._routes_of(
            pricing_graph, labels, _complete_labels(pricing_graph.net, labels, math.inf)
        )

    def price(self, duals: Duals, threshold: float) -> Columns:
        """Return routes with a negative reduced cost, or else all those within `threshold`.

        A forward pass finds the minimum reduced cost. If no route is worth adding, a backward pass
        enumerates the routes, with the forward labels as its completion bounds.
        """
        graph = self._graph
        net = self._with_reduced_costs(duals)
        forward = self._pricing_graph(net, graph.allowed, self._predecessors, enumerates=False)
        key = net.cost.tobytes()
        if self._last_forward_pass is None or self._last_forward_pass[0] != key:
            self._last_forward_pass = None  # Free the old labels before making new ones.
            self._last_forward_pass = key, self._extend_all(forward, self._max_labels)
        _, labels = self._last_forward_pass
        improving = _complete_labels(net, labels, duals.entering_threshold)
        if len(improving) > 0:
            return self._routes_of(forward, labels, improving[:MAX_NEW_COLUMNS])
        if threshold == 0:
            ends = _complete_labels(net, labels, 0)
            return self._routes_of(forward, labels, ends[:MAX_NEW_COLUMNS])

        backward = self._pricing_graph(
            _reversed(net), graph.allowed.T, self._predecessors.T, enumerates=True
        )
        labels = self._extend_all(backward, self._max_labels, labels, threshold + TOLERANCE)
        return self._routes_of(backward, labels, _complete_labels(backward.net, labels, threshold))

    def _with_reduced_costs(self, duals: Duals) -> Network:
        """Return the network in which the cost of a route is its reduced cost.

        A request's dual price is subtracted on the arcs into its delivery, and that of the fleet
        constraint on the arcs out of the depot.
        """
        net = self._graph.net
        is_delivery = self._predecessors.any(axis=1)
        cost = net.cost - np.where(is_delivery, duals.request_duals[net.request], 0)
        cost[net.start] -= duals.vehicle
        return net._replace(cost=cost)

    def _pricing_graph(
        self, net: Network, allowed: np.ndarray, predecessors: np.ndarray, enumerates: bool
    ) -> PricingGraph:
        arcs = csr_array(allowed & (net.request >= 0))
        return PricingGraph(
            net=net,
            first_arc=arcs.indptr.astype(np.int64),
            heads=arcs.indices.astype(np.int64),
            request_stops=self._request_stops,
            predecessors=_bit_sets(predecessors),
            conflicts=self._conflicts,
            enumerates=enumerates,
        )

    def _extend_all(
        self,
        pricing_graph: PricingGraph,
        max_labels: int,
        completions: Labels | None = None,
        threshold: float = math.inf,
    ) -> Labels:
        """Run one pass from the depot until every label is extended, and return the labels."""
        net = pricing_graph.net
        nodes = len(pricing_graph.first_arc)
        labels = Labels(
            records=np.array([(net.start, 0, 0, 1, net.earliest[net.start], 0, 0)], LABEL),
            open_stops=np.zeros((1, self._request_stops.shape[1]), np.int64),
            started=np.zeros((1, self._conflicts.shape[1]), np.int64),
            closed=np.zeros((1, self._conflicts.shape[1]), np.int64),
            table=np.zeros(1, np.int32),
            counts=np.array([0, 1], np.int64),
            stop_buffer=np.zeros(nodes, np.int64),
        )
        while labels.counts[0] < labels.counts[1]:
            self._graph.clock.check()
            size = len(labels.records)
            if labels.counts[1] + nodes >= size:
                if size >= max_labels:
                    raise MemoryLimitExceeded
                labels = _grown(labels, min(max_labels, 4 * max(size, 8 * nodes)))
                refill_table(labels, pricing_graph.enumerates)
            extend_labels(
                pricing_graph,
                labels,
                completions or labels,  # Without a threshold, the kernel ignores this argument.
                float(threshold),
                LABELS_PER_CLOCK_CHECK,
            )
        return labels

    def _routes_of(self, pricing_graph: PricingGraph, labels: Labels, ends: Ints) -> Columns:
        """Trace these labels back to the depot, and return their routes with the original costs."""
        net = self._graph.net
        layers = []
        while ends.any():
            layers.append(np.where(ends > 0, labels.records["node"][ends], -1))
            ends = labels.records["parent"][ends]
        nodes = np.array(layers, np.int32).reshape(len(layers), len(ends)).T
        if pricing_graph.net.start == net.start:  # Forward labels are traced from the last stop.
            nodes = nodes[:, ::-1]
        stops = nodes[nodes >= 0].astype(np.int64)
        first = offsets((nodes >= 0).sum(axis=1))
        previous = np.roll(stops, 1)
        previous[first[:-1]] = net.start
        cost = np.add.reduceat(net.cost[previous, stops], first[:-1])
        return Columns(stops, first, cost + net.cost[stops[first[1:] - 1], net.end])


def _complete_labels(net: Network, labels: Labels, threshold: float) -> Ints:
    """Return the labels that can end their route at a cost within `threshold`, cheapest first.

    Only the cheapest label of each set of requests is returned.
    """
    ends = 1 + np.flatnonzero(~labels.open_stops[1 : labels.counts[1]].any(axis=1))
    records = labels.records[ends]
    cost = records["cost"] + net.cost[records["node"], net.end]
    on_time = records["time"] + net.tau[records["node"], net.end] <= net.latest[net.end] + TOLERANCE
    is_wanted = on_time & (cost <= threshold)
    ends, cost = ends[is_wanted], cost[is_wanted]
    best = cheapest_of_each(labels.started[ends], cost)
    return ends[best[np.argsort(cost[best], kind="stable")]]


def _reversed(net: Network) -> Network:
    """Return the network with every arc reversed and time running backwards."""
    return net._replace(
        start=net.end,
        end=net.start,
        cost=net.cost.T.copy(),
        tau=net.tau.T.copy(),
        min_tau=net.min_tau.T.copy(),
        earliest=-net.latest,
        latest=-net.earliest,
        load=-net.load,
    )


def _grown(labels: Labels, size: int) -> Labels:
    """Copy the labels into arrays with space for `size` labels. The new hash table is empty."""

    def resized(array: np.ndarray) -> np.ndarray:
        larger = np.empty((size, *array.shape[1:]), array.dtype)
        larger[: len(array)] = array
        return larger

    return labels._replace(
        records=resized(labels.records),
        open_stops=resized(labels.open_stops),
        started=resized(labels.started),
        closed=resized(labels.closed),
        table=np.zeros(1 << (size - 1).bit_length(), np.int32),
    )


def _bit_sets(flags: np.ndarray) -> Ints:
    return as_bits(csr_array(flags))
