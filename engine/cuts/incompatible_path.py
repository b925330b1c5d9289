"""Paths between stops of incompatible requests: Aziez et al. (2020), (55).

    x(S + {i, j}) <= |S|

The requests of the stops i and j cannot share a route, and S is a set of other stops. S must not
contain the depot, or the inequality removes feasible plans.

By the degree constraints, the cut says that two units of flow, which are two vehicles, leave a set
that contains both stops. The separation is exact: it finds a minimum cut between each such pair
and E. The paper uses a depth-first search for paths.
"""

from collections.abc import Iterator

import numpy as np

from engine.cuts import symbols
from engine.cuts.cut import Cut, CutFamily, CutTemplate, inside, stops_of_sets
from engine.cuts.min_cut import MaxFlowBuffers, SupportGraph, push_flow
from engine.cuts.point import MIN_VIOLATION, Point
from engine.problem.network import Bools, Floats, Ints
from engine.runtime.kernel import lean_kernel


def cut_for(i: int, j: int, S: list[int]) -> Cut:
    """Return the cut that forbids every path between i and j through the set S."""
    return Cut("(55)", [inside([*S, i, j])], len(S), {"S": S, "incompatible": [i, j]})  # Aziez (55)


def separate(point: Point) -> Iterator[Cut]:
    """Yield for each stop i the most violated cut with a stop j > i, if there is one."""
    graph, support = point.graph, point.forward
    incompatible = graph.by_arc(graph.small_routes.pairs.incompatible)
    buffers = MaxFlowBuffers.of(support)
    saved_residual = support.capacity.copy()
    pair = np.zeros(2, np.int64)
    for i in graph.stops:
        graph.clock.check()
        pair[0] = i
        j = most_violated_partner(
            support, buffers, saved_residual, pair, incompatible[i], graph.end
        )
        if j >= 0:
            source_side = point.min_cut_set(support, [i, j], graph.end, required=2)
            yield cut_for(i, j, [k for k in source_side if k not in (i, j)])


@lean_kernel
def most_violated_partner(
    support: SupportGraph,
    buffers: MaxFlowBuffers,
    saved_residual: Floats,
    pair: Ints,
    is_incompatible: Bools,
    end: int,
) -> int:
    """Return the incompatible stop j > i for which the maximum flow from i and j to E is smallest.

    The stop i is `pair[0]`. Return -1 if every such flow is about 2. The flow from i alone is
    computed only once, and `saved_residual` keeps the residual capacities that it leaves.
    """
    residual = buffers.residual
    no_nodes = pair[:0]
    best_stop, best_flow = -1, 2 - 2 * MIN_VIOLATION
    flow_from_i = -1.0
    for j in range(pair[0] + 1, len(is_incompatible)):
        if not is_incompatible[j]:
            continue
        if flow_from_i < 0:
            for entry in range(len(residual)):
                residual[entry] = support.capacity[entry]
            flow_from_i = push_flow(support, buffers, pair[:1], end, no_nodes, 2.0)
            for entry in range(len(residual)):
                saved_residual[entry] = residual[entry]
        for entry in range(len(residual)):
            residual[entry] = saved_residual[entry]
        pair[1] = j
        added_flow = push_flow(support, buffers, pair, end, no_nodes, best_flow - flow_from_i)
        flow = flow_from_i + added_flow
        if flow < best_flow - 1e-9:
            best_stop, best_flow = j, flow
    return best_stop


FAMILY = CutFamily(
    name="incompatible-path",
    title="Incompatible request paths",
    explanation="A set with stops of two incompatible requests needs at least two vehicles.",
    latex=r"x(S \cup \{i, j\}) \le |S| \quad (r(i), r(j)) \in W",
    symbols=(
        symbols.INSIDE,
        symbols.SIZE,
        "$r(i)$ is the request of stop $i$.",
        "$W$ holds the pairs of requests that no feasible route serves together.",
    ),
    conditions=(
        "The requests of $i$ and $j$ are such a pair. $S$ is a set of other stops, without the "
        "depot."
    ),
    proof=(
        r"The set $S \cup \{i, j\}$ has $|S| + 2$ stops, and each is left exactly once. The stops "
        "$i$ and $j$ are on different routes, and both routes must leave the set. So at most "
        "$|S|$ arcs stay inside it."
    ),
    citation="Aziez et al. (2020), (55)",
    separate=separate,
    template=CutTemplate(
        "Click two stops that cannot share a vehicle, and then the stops of the set S.",
        lambda _, stops: [cut_for(stops[0], stops[1], stops[2:])],
        stops_of_sets("incompatible", "S"),
    ),
)
