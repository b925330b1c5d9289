"""A greedy heuristic for sets with much flow inside, used by the capacity and order families."""

from typing import NamedTuple

import numpy as np

from engine.cuts.min_cut import FLOW_TOLERANCE
from engine.cuts.point import Point
from engine.problem.network import Floats, Ints
from engine.runtime.kernel import kernel


class GrownSets(NamedTuple):
    """Nested sets. `members[k]` lists seed k and then the stops that were added to it, in order.

    The set S of its first h + 1 members has x(S) = h - slack[k, h]. So `slack` is the slack of the
    subtour elimination constraint on S. Once a set cannot grow, the remaining members are E, and
    their slack is infinite.
    """

    members: Ints
    slack: Floats

    def stops(self, k: int, h: int) -> list[int]:
        """Return the set that seed k had become after h stops were added."""
        members: list[int] = self.members[k, : h + 1].tolist()
        return members


def grow_sets(point: Point, seeds: Ints, bonus: Floats, max_size: int) -> GrownSets:
    """Grow a set from each seed, one stop at a time.

    Each step adds the neighbour for which the flow to and from the set, plus its bonus, is largest.
    """
    bonus = np.where(point.graph.net.request >= 0, bonus, -np.inf)
    max_size = min(max_size, len(point.graph.stops))
    return GrownSets(*grow_greedily(point.edge_flow, seeds, bonus, max_size))


@kernel
def grow_greedily(
    edge_flow: Floats, seeds: Ints, bonus: Floats, max_size: int
) -> tuple[Ints, Floats]:
    """Return the `members` and the `slack` of the sets that `grow_sets` describes."""
    nodes = len(edge_flow)
    members = np.full((len(seeds), max_size), nodes - 1, np.int64)
    slack = np.full((len(seeds), max_size), np.inf)
    for k, stop in enumerate(seeds):
        flow_with_set = np.zeros(nodes)
        set_slack = 0.0
        for h in range(max_size):
            members[k, h] = stop
            slack[k, h] = set_slack
            flow_with_set[stop] = -np.inf  # A member cannot be chosen again.
            chosen, best_score = -1, -np.inf
            for j in range(nodes):
                flow_with_set[j] += edge_flow[stop, j]
                score = flow_with_set[j] + bonus[j]
                if flow_with_set[j] > FLOW_TOLERANCE and score > best_score:
                    chosen, best_score = j, score
            if chosen < 0:
                break
            stop = chosen
            set_slack = set_slack + 1 - flow_with_set[chosen]
    return members, slack
