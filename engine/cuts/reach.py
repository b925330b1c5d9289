"""Which arcs a vehicle can use before a stop, after it, or between two stops; and cuts in those.

A trip is the part of a route from one node to another, with NOBODY for the depot. An arc is open to
a trip if some feasible route uses it there. That is asked only of arcs that turn out to matter.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.cuts.cut import Arcs, Cut, inside
from engine.cuts.min_cut import Flooding, Support, push_flow
from engine.cuts.path_test import PathRules, is_infeasible_between
from engine.cuts.point import LEAST_VIOLATION, Point
from engine.kernel import lean_kernel
from engine.preprocess.graph import Graph
from engine.problem.network import Flags, Floats, Ints


def open_arcs(point: Point, trips: Ints, *, backwards: bool) -> Flags:
    """By trip, and by arc of the support in that direction."""
    heads, tails = (point.backward if backwards else point.forward).head.reshape(-1, 2).T.copy()
    arcs = (heads, tails) if backwards else (tails, heads)
    return _open(point.graph, trips, *arcs, False)


def reach_cut(
    graph: Graph, equation: str, side: Flags, trips: Ints, T: Sequence[int], *, backwards: bool
) -> Cut:
    """That each trip, on its own vehicle, leaves the set by an open arc; or enters it.

    By the degree rows, the arcs inside the set and the closed ones then add up to |S| - |T|.
    """
    crossing = side[:, None] & ~side
    tails, heads = np.array(np.nonzero(graph.allowed & (crossing.T if backwards else crossing)))
    closed = ~_open(graph, trips, tails, heads, True).any(axis=0)
    S = np.flatnonzero(side).tolist()
    arcs = [inside(S), Arcs(tails[closed].tolist(), heads[closed].tolist(), one_to_one=True)]
    return Cut(equation, arcs, len(S) - len(T), {"S": S, "T": T})


def _open(graph: Graph, trips: Ints, tails: Ints, heads: Ints, one_will_do: bool) -> Flags:
    graph.clock.check()
    is_open, arc = np.zeros((len(trips), len(tails)), np.bool_), np.zeros(2, np.int64)
    judge_arcs(PathRules.of(graph), trips, tails, heads, one_will_do, arc, is_open)
    return is_open


@lean_kernel
def judge_arcs(
    rules: PathRules,
    trips: Ints,
    tails: Ints,
    heads: Ints,
    one_will_do: bool,
    arc: Ints,
    is_open: Flags,
) -> None:
    for a in range(len(tails)):
        arc[0], arc[1] = tails[a], heads[a]
        for k in range(len(trips)):
            is_open[k, a] = not is_infeasible_between(rules, trips[k, 0], arc, trips[k, 1])
            if is_open[k, a] and one_will_do:
                break


class WeakestCuts(NamedTuple):
    """By group: how many of its trips get least flow to the sink for their number, by how much it
    falls short, and the set that holds it back."""

    sizes: Ints
    violations: Floats
    sides: Flags

    @classmethod
    def of(
        cls, support: Support, is_open: Flags, origin: Ints, groups: Ints, sinks: Ints
    ) -> "WeakestCuts":
        """A row of `groups` lists trips that need a vehicle each. Trip k begins at `origin[k]`."""
        count, flood = len(groups), Flooding.of(support)
        sides = np.zeros((count, len(flood.side)), np.bool_)
        cuts = cls(np.zeros(count, np.int64), np.zeros(count), sides)
        flood_groups(support, flood, is_open, origin[groups], groups, sinks, cuts)
        return cuts

    def best(self, quota: int) -> list[int]:
        """The most violated groups, with one for each set. Writing a cut down takes a test of every
        arc that it crosses, and a family's other direction needs its share too, so they are few."""
        order = np.argsort(-self.violations, kind="stable")[: np.count_nonzero(self.sizes)]
        first: dict[bytes, int] = {}
        for g in order.tolist():
            first.setdefault(self.sides[g].tobytes(), g)
        return list(first.values())[: quota * 2 // 3]


@lean_kernel
def flood_groups(
    support: Support,
    flood: Flooding,
    is_open: Flags,
    sources: Ints,
    groups: Ints,
    sinks: Ints,
    cuts: WeakestCuts,
) -> None:
    """A further trip only adds a source and opens arcs, so the flow so far can stay."""
    room = flood.room
    for g in range(len(groups)):
        flow = 0.0
        for entry in range(len(room)):
            room[entry] = 0
        for size in range(1, groups.shape[1] + 1):
            k = groups[g, size - 1]
            if k < 0:
                break
            for a in range(is_open.shape[1]):
                if is_open[k, a]:
                    room[2 * a] = support.room[2 * a] - room[2 * a + 1]
            enough = size - cuts.violations[g] - LEAST_VIOLATION
            flow += push_flow(support, flood, sources[g, :size], sinks[g], sinks[:0], enough - flow)
            if flow < enough - 1e-9:
                cuts.violations[g], cuts.sizes[g] = size - flow, size
                for node in range(len(flood.side)):
                    cuts.sides[g, node] = flood.side[node]
