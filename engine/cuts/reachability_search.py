"""The arcs that a vehicle can use before, after or between given stops, and minimum cuts in them.

A trip is the part of a route from one stop to another. It is written as a pair, in which NO_STOP
stands for the depot. An arc is usable on a trip unless the path test proves that no feasible route
has it there. So in Ropke (41) and (42), A_i^- holds the usable arcs of the trip (NO_STOP, i), and
A_i^+ those of (i, NO_STOP). Only the arcs that have flow, or that cross a violated cut, are tested.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.cuts.cut import Arcs, Cut, inside
from engine.cuts.min_cut import MaxFlowBuffers, SupportGraph, push_flow
from engine.cuts.path_feasibility import PathChecker, is_infeasible_between
from engine.cuts.point import MIN_VIOLATION, Point
from engine.preprocess.graph import Graph
from engine.problem.network import Bools, Floats, Ints
from engine.runtime.kernel import lean_kernel


def reachability_cut(
    graph: Graph, equation: str, in_S: Bools, trips: Ints, T: Sequence[int], *, backwards: bool
) -> Cut:
    """Return the cut that makes each trip leave S on a usable arc, or enter S if `backwards`.

    The trips belong to the stops of T, and each needs a vehicle of its own. By the degree
    constraints, the arcs inside S and the unusable arcs across it then carry at most |S| - |T|.
    """
    leaves_S = in_S[:, None] & ~in_S
    crosses = leaves_S.T if backwards else leaves_S
    tails, heads = np.array(np.nonzero(graph.allowed & crosses))
    is_unusable = ~_usable_arcs(graph, trips, tails, heads, first_trip_only=True).any(axis=0)
    unusable = Arcs(tails[is_unusable].tolist(), heads[is_unusable].tolist(), one_to_one=True)
    S = np.flatnonzero(in_S).tolist()
    # Ropke (41) if backwards, and otherwise Ropke (42)
    return Cut(equation, [inside(S), unusable], len(S) - len(T), {"S": S, "T": T})


def usable_support_arcs(point: Point, trips: Ints, *, backwards: bool) -> Bools:
    """Return an array whose element [k, a] says whether trip k can use arc a of the support graph.

    The arcs are numbered as in `point.backward` if `backwards`, or else as in `point.forward`.
    """
    if backwards:
        tails, heads = point.backward.head.reshape(-1, 2).T.copy()
    else:
        heads, tails = point.forward.head.reshape(-1, 2).T.copy()
    return _usable_arcs(point.graph, trips, tails, heads, first_trip_only=False)


def _usable_arcs(
    graph: Graph, trips: Ints, tails: Ints, heads: Ints, *, first_trip_only: bool
) -> Bools:
    graph.clock.check()
    is_usable = np.zeros((len(trips), len(tails)), np.bool_)
    arc = np.zeros(2, np.int64)
    mark_usable_arcs(PathChecker.of(graph), trips, tails, heads, first_trip_only, arc, is_usable)
    return is_usable


@lean_kernel
def mark_usable_arcs(
    checker: PathChecker,
    trips: Ints,
    tails: Ints,
    heads: Ints,
    first_trip_only: bool,
    arc: Ints,
    is_usable: Bools,
) -> None:
    """Set `is_usable[k, a]` if trip k can use arc a. `arc` is a working array for two nodes.

    With `first_trip_only`, an arc is marked only for the first trip that can use it.
    """
    for a in range(len(tails)):
        arc[0], arc[1] = tails[a], heads[a]
        for k in range(len(trips)):
            is_usable[k, a] = not is_infeasible_between(checker, trips[k, 0], arc, trips[k, 1])
            if is_usable[k, a] and first_trip_only:
                break


class GroupMinCuts(NamedTuple):
    """The most violated minimum cut of each group of trips.

    For every n, the first n trips of a group must send n units of flow to the sink on usable arcs.
    """

    sizes: Ints
    """The n for which the most flow is missing, or 0 if no cut is violated."""
    violations: Floats
    """The flow that is missing."""
    source_sides: Bools
    """A mask of the source side of that minimum cut."""

    @classmethod
    def of(
        cls, support: SupportGraph, is_usable: Bools, origins: Ints, groups: Ints, sinks: Ints
    ) -> "GroupMinCuts":
        """Compute the minimum cuts.

        Row g of `groups` lists trips that need a vehicle each, padded with -1. Their flow goes to
        `sinks[g]`, and that of trip k starts at `origins[k]`.
        """
        buffers = MaxFlowBuffers.of(support)
        cuts = cls(
            sizes=np.zeros(len(groups), np.int64),
            violations=np.zeros(len(groups)),
            source_sides=np.zeros((len(groups), len(buffers.source_side)), np.bool_),
        )
        find_group_min_cuts(support, buffers, is_usable, origins[groups], groups, sinks, cuts)
        return cuts

    def most_violated(self, max_cuts: int) -> list[int]:
        """Return the groups with the most violated cuts, and only one group for each set.

        They are limited to two thirds of `max_cuts`. Writing a cut down needs a test of every arc
        that crosses it, and the family also adds cuts for the other direction.
        """
        order = np.argsort(-self.violations, kind="stable")[: np.count_nonzero(self.sizes)]
        group_of_set: dict[bytes, int] = {}
        for g in order.tolist():
            group_of_set.setdefault(self.source_sides[g].tobytes(), g)
        return list(group_of_set.values())[: max_cuts * 2 // 3]


@lean_kernel
def find_group_min_cuts(
    support: SupportGraph,
    buffers: MaxFlowBuffers,
    is_usable: Bools,
    sources: Ints,
    groups: Ints,
    sinks: Ints,
    cuts: GroupMinCuts,
) -> None:
    """Fill in `cuts`, adding the trips of each group one at a time.

    Another trip only adds a source and more usable arcs, so the flow found so far can be kept.
    """
    residual = buffers.residual
    no_nodes = sinks[:0]
    for g in range(len(groups)):
        flow = 0.0
        for entry in range(len(residual)):
            residual[entry] = 0
        for size in range(1, groups.shape[1] + 1):
            k = groups[g, size - 1]
            if k < 0:
                break
            for a in range(is_usable.shape[1]):
                if is_usable[k, a]:
                    residual[2 * a] = support.capacity[2 * a] - residual[2 * a + 1]
            target = size - cuts.violations[g] - MIN_VIOLATION
            flow += push_flow(
                support, buffers, sources[g, :size], sinks[g], no_nodes, target - flow
            )
            if flow < target - 1e-9:
                cuts.violations[g] = size - flow
                cuts.sizes[g] = size
                for node in range(len(buffers.source_side)):
                    cuts.source_sides[g, node] = buffers.source_side[node]
