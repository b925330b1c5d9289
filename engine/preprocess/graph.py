"""The graph that preprocessing reduces and the models are built on, with a log of its changes."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.preprocess.added_stops import AddedStops
from engine.preprocess.arithmetic import with_limit_on_closing, with_limit_on_opening
from engine.preprocess.small_routes import SmallRoutes
from engine.problem.features import Feature
from engine.problem.instance import Instance
from engine.problem.network import Arc, Bools, arc_lengths, build_network
from engine.problem.numerics import TOLERANCE
from engine.runtime.clock import Clock

NO_ROAD = "no-road"
"""This takes the place of a rule's name, for the arcs that the instance itself forbids."""


@dataclass(frozen=True)
class Removal:
    """The arcs that one application of a rule removed.

    There may be a million of them, so `why(i, j)` writes the reason for an arc only on demand.
    """

    rule: str
    arcs: Bools
    why: Callable[[int, int], str]


@dataclass(frozen=True)
class Tightening:
    """One change to the time window of a stop, with the rule that made it and the reason."""

    rule: str
    stop: int
    before: tuple[float, float]
    after: tuple[float, float]
    reason: str


@dataclass(frozen=True)
class Incompatibility:
    """Two requests that cannot share a vehicle, with the rule that found them and the reason."""

    rule: str
    requests: tuple[int, int]
    reason: str


class Graph:
    """The arcs and time windows of an instance, which the preprocessing rules change in place.

    At first the graph is complete: it has an arc from the depot to each stop, between any two
    stops, and from each stop to the end. Only the arcs with no road are removed at once. A request
    is identified by its index in `requests`.

    Attributes:
        original_net: The network with the time windows as given.
        net: The same network, with the windows that the rules have tightened.
        vehicles: The maximum number of routes in a plan.
        added_stops: The stops that a transformation added, if any.
        small_routes: The searches over the routes of one or two requests.
        allowed: For each arc, whether it is still in the graph.
        incompatible: For each pair of requests, whether a rule found that they cannot share a
            vehicle.
        per_arc_big_m: Whether each time constraint gets its own M.
        min_big_m: No time constraint gets a smaller M than this. An M that is larger than
            necessary only weakens the relaxation.
        removals: The arcs removed so far, in order.
        tightenings: The changes to time windows so far, in order.
        incompatibilities: The incompatible pairs found so far, in order.
    """

    def __init__(
        self, instance: Instance, clock: Clock | None = None, added_stops: AddedStops | None = None
    ) -> None:
        self.clock = clock or Clock()
        self.instance = replace(instance, name="")
        self.added_stops = added_stops or AddedStops()
        dummies = self.added_stops.dummy_arcs
        self.original_net = build_network(instance, self.clock, dummies)
        self.net = self.original_net._replace(
            earliest=self.original_net.earliest.copy(), latest=self.original_net.latest.copy()
        )
        self.start, self.end = self.net.start, self.net.end
        self.stops = instance.stops
        self.requests = instance.requests
        self.vehicles = instance.vehicles
        self.small_routes = SmallRoutes(self.original_net, self.clock)

        self.allowed: Bools = np.zeros((self.end + 1, self.end + 1), dtype=bool)
        self.allowed[np.ix_([self.start, *self.stops], [*self.stops, self.end])] = True
        self.allowed[self.start, self.end] = False
        np.fill_diagonal(self.allowed, False)
        self.incompatible: Bools = np.zeros((len(self.requests),) * 2, dtype=bool)
        self.per_arc_big_m = False
        self.min_big_m = 0.0

        self.removals: list[Removal] = []
        self.tightenings: list[Tightening] = []
        self.incompatibilities: list[Incompatibility] = []
        if Feature.MISSING_ROADS in instance.features:
            self.remove_arcs(
                NO_ROAD,
                np.isinf(arc_lengths(instance, dummies)),
                lambda i, j: f"There is no road from {self.name(i)} to {self.name(j)}.",
            )

    @property
    def arcs(self) -> list[Arc]:
        """The arcs that are still in the graph, sorted by tail and then by head."""
        return [(i, j) for i, j in np.argwhere(self.allowed).tolist()]

    @property
    def changes(self) -> int:
        """A counter that grows whenever a rule removes arcs or tightens a window."""
        return len(self.removals) + len(self.tightenings)

    @cached_property
    def instance_to_check(self) -> Instance:
        """The instance on which the checker can tell whether a plan of this graph is feasible.

        If routes do not return, only the network has the dummy deliveries in the right place. Its
        travel times then become a matrix.
        """
        instance, dummies = self.instance, self.added_stops.dummy_arcs
        if not (dummies and instance.features & {Feature.OPEN_ROUTES, Feature.END_POINT}):
            return instance
        times = arc_lengths(instance, dummies) / instance.base_speed
        times[:, instance.fleet[0].end_from(self.start)] = times[:, self.end]
        return replace(instance, matrix=tuple(map(tuple, times[:-1, :-1].tolist())), speed=None)

    @cached_property
    def pickups_and_deliveries(self) -> list[Arc]:
        """The pairs (p, d_r), for each pickup p of each request r."""
        return [(p, request.deliveries[0]) for request in self.requests for p in request.pickups]

    def by_arc(self, by_request_pair: Bools) -> Bools:
        """Expand a matrix over pairs of requests to one over arcs. Depot arcs are False."""
        is_stop = self.net.request >= 0
        expanded = by_request_pair[np.ix_(self.net.request, self.net.request)]
        return expanded & is_stop[:, None] & is_stop

    @cached_property
    def precedes(self) -> Bools:
        """A matrix whose entry [i, j] says whether i is a pickup and j is its delivery."""
        nodes = np.arange(self.end + 1)
        precedes: Bools = (self.net.delivery[:, None] == nodes) & (nodes[:, None] != nodes)
        return precedes

    @cached_property
    def stop_numbers(self) -> list[int]:
        """For each node, its number in the original instance. The end node maps to the depot."""
        return [*(self.added_stops.origin.get(node, node) for node in range(self.end)), self.start]

    def name(self, node: int) -> str:
        """Return the words for a node in a message: "the depot" or, for example, "stop 3"."""
        (vehicles,) = self.instance.fleet
        if node == self.end and not vehicles.returns:
            return "the end of the route"
        if node == self.end and vehicles.end_point is not None:
            return "the end point"
        return "the depot" if node in (self.start, self.end) else f"stop {node}"

    def request_name(self, stop: int) -> str:
        """Return the name of the request that a stop belongs to."""
        return self.requests[self.net.request[stop]].name

    def remove_arcs(self, rule: str, arcs: Bools, why: Callable[[int, int], str]) -> None:
        """Remove the arcs that are True in `arcs`. `why(i, j)` returns the reason for one arc."""
        removed = arcs & self.allowed
        if removed.any():
            self.allowed &= ~removed
            self.removals.append(Removal(rule, removed, why))

    def why_removed(self, i: int, j: int) -> tuple[str, str] | None:
        """Return the rule that removed the arc (i, j) and its reason, or None if no rule did."""
        for removal in self.removals:
            if removal.arcs[i, j]:
                return removal.rule, removal.why(i, j)
        return None

    def raise_earliest(self, rule: str, stop: int, time: float, reason: str) -> None:
        """Set a_k to max(a_k, time), but not above b_k.

        A window never becomes empty. If `time` is after b_k, the model will find the stop
        unreachable.
        """
        a, b = self.window(stop)
        reason = with_limit_on_opening(reason, time, b)
        self._set_window(rule, stop, (min(max(a, float(time)), b), b), reason)

    def lower_latest(self, rule: str, stop: int, time: float, reason: str) -> None:
        """Set b_k to min(b_k, time), but not below a_k."""
        a, b = self.window(stop)
        reason = with_limit_on_closing(reason, time, a)
        self._set_window(rule, stop, (a, max(min(b, float(time)), a)), reason)

    def window(self, node: int) -> tuple[float, float]:
        """Return the current time window (a_k, b_k) of a node."""
        return float(self.net.earliest[node]), float(self.net.latest[node])

    def _set_window(self, rule: str, stop: int, after: tuple[float, float], reason: str) -> None:
        before = self.window(stop)
        if after[0] - before[0] > TOLERANCE or before[1] - after[1] > TOLERANCE:
            self.net.earliest[stop], self.net.latest[stop] = after
            self.tightenings.append(Tightening(rule, stop, before, after, reason))
