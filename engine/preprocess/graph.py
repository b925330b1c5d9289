"""The graph that the rules reduce and the models are built on, with a reason for every change."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.clock import Clock
from engine.preprocess.small_routes import SmallRoutes
from engine.preprocess.stand_ins import StandIns
from engine.problem.amounts import TOLERANCE
from engine.problem.instance import Instance
from engine.problem.network import Arc, Flags, build_network


@dataclass(frozen=True)
class Removal:
    """Arcs that a rule removed. There may be a million, so `why(i, j)` words a reason on demand."""

    rule: str
    arcs: Flags
    why: Callable[[int, int], str]


@dataclass(frozen=True)
class Tightening:
    rule: str
    stop: int
    before: tuple[float, float]
    after: tuple[float, float]
    reason: str


@dataclass(frozen=True)
class Incompatibility:
    rule: str
    requests: tuple[int, int]
    reason: str


class Graph:
    """At first complete: every arc from the depot or a stop, to another stop or the depot.

    Requests go by their position in `requests`. The windows in `net` shrink as rules apply.
    """

    def __init__(self, instance: Instance, clock: Clock | None = None) -> None:
        self.clock = clock or Clock()
        self.instance = replace(instance, name="")
        self.stand_ins = StandIns()
        self.given = build_network(instance, self.clock)
        self.net = self.given._replace(
            earliest=self.given.earliest.copy(), latest=self.given.latest.copy()
        )
        self.start, self.end = self.net.start, self.net.end
        self.stops = instance.stops
        self.requests = instance.requests
        self.vehicles = instance.vehicles
        self.small_routes = SmallRoutes(self.given, self.clock)

        self.allowed: Flags = np.zeros((self.end + 1, self.end + 1), dtype=bool)
        self.allowed[np.ix_([self.start, *self.stops], [*self.stops, self.end])] = True
        self.allowed[self.start, self.end] = False
        np.fill_diagonal(self.allowed, False)
        self.incompatible: Flags = np.zeros((len(self.requests),) * 2, dtype=bool)
        self.per_arc_big_m = False
        self.least_big_m = 0.0
        """No time row gets a smaller M. A larger one than it needs only weakens the model."""

        self.removals: list[Removal] = []
        self.tightenings: list[Tightening] = []
        self.incompatibilities: list[Incompatibility] = []

    @property
    def arcs(self) -> list[Arc]:
        return [(i, j) for i, j in np.argwhere(self.allowed).tolist()]

    @property
    def changes(self) -> int:
        """It grows whenever a rule removes an arc or trims a window."""
        return len(self.removals) + len(self.tightenings)

    @cached_property
    def pickups_and_deliveries(self) -> list[Arc]:
        """(p, d_r) for each pickup p of each request r."""
        return [(p, request.deliveries[0]) for request in self.requests for p in request.pickups]

    def by_arc(self, by_request_pair: Flags) -> Flags:
        """Spread a flag on pairs of requests over the pairs of their stops."""
        is_stop = self.net.request >= 0
        spread = by_request_pair[np.ix_(self.net.request, self.net.request)]
        return spread & is_stop[:, None] & is_stop

    @cached_property
    def precedes(self) -> Flags:
        """By pair of nodes: whether the first is a pickup, and the second its delivery."""
        nodes = np.arange(self.end + 1)
        precedes: Flags = (self.net.delivery[:, None] == nodes) & (nodes[:, None] != nodes)
        return precedes

    @cached_property
    def stop_numbers(self) -> list[int]:
        """By node, the number that users know: the end of a route is the depot again."""
        return [*(self.stand_ins.origin.get(node, node) for node in range(self.end)), self.start]

    def name(self, node: int) -> str:
        return "the depot" if node in (self.start, self.end) else f"stop {node}"

    def request_name(self, stop: int) -> str:
        return self.requests[self.net.request[stop]].name

    def remove_arcs(self, rule: str, arcs: Flags, why: Callable[[int, int], str]) -> None:
        if (removed := arcs & self.allowed).any():
            self.allowed &= ~removed
            self.removals.append(Removal(rule, removed, why))

    def why_removed(self, i: int, j: int) -> tuple[str, str] | None:
        """The rule that removed an arc, and its reason; None if no rule did."""
        return next(((r.rule, r.why(i, j)) for r in self.removals if r.arcs[i, j]), None)

    def open_later(self, rule: str, stop: int, time: float, reason: str) -> None:
        """Raise a_k. A window is never emptied: a model then finds the stop unreachable."""
        a, b = self.window(stop)
        self._set_window(rule, stop, (min(max(a, float(time)), b), b), reason)

    def close_sooner(self, rule: str, stop: int, time: float, reason: str) -> None:
        a, b = self.window(stop)
        self._set_window(rule, stop, (a, max(min(b, float(time)), a)), reason)

    def window(self, node: int) -> tuple[float, float]:
        return float(self.net.earliest[node]), float(self.net.latest[node])

    def _set_window(self, rule: str, stop: int, after: tuple[float, float], reason: str) -> None:
        before = self.window(stop)
        if after[0] - before[0] > TOLERANCE or before[1] - after[1] > TOLERANCE:
            self.net.earliest[stop], self.net.latest[stop] = after
            self.tightenings.append(Tightening(rule, stop, before, after, reason))
