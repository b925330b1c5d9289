"""The kernel that decides whether a path can be part of a feasible route.

It may miss an infeasible path, but never condemns a feasible one. The separators ask about the
same short paths round after round, so the answers are remembered.
"""

import math
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from engine.cuts.completion import NOBODY, Bench, can_complete, new_bench
from engine.kernel import inline_kernel, lean_kernel
from engine.preprocess.graph import Graph
from engine.problem.network import Flags, Ints, Network, with_ride_windows


class PathRules(NamedTuple):
    net: Network
    allowed: Flags
    incompatible: Flags
    bench: Bench
    memory: Ints
    """A hash table. An entry spells out a question, digit by digit, and ends in its answer."""
    digits: int
    """How many nodes fit into an entry."""

    @classmethod
    def of(cls, graph: Graph) -> "PathRules":
        """Made once for each state of a graph."""
        state, nodes = graph.changes, graph.end + 1
        if graph not in _MADE or _MADE[graph][0] != state:
            net, apart = with_ride_windows(graph.net), graph.small_routes.pairs.incompatible
            memory = np.zeros(1 << min(23, (4 * nodes**3).bit_length()), np.int64)
            digits = int(60 / math.log2(nodes + 1))
            _MADE[graph] = state, cls(net, graph.allowed, apart, new_bench(net), memory, digits)
        return _MADE[graph][1]


_MADE: WeakKeyDictionary[Graph, tuple[int, PathRules]] = WeakKeyDictionary()


@inline_kernel
def is_infeasible(rules: PathRules, path: Ints) -> bool:
    """Whether no feasible route visits these nodes one straight after the other."""
    return is_infeasible_between(rules, NOBODY, path, NOBODY)


@inline_kernel
def is_infeasible_between(rules: PathRules, before: int, path: Ints, after: int) -> bool:
    """The same, for routes that have been to `before` by the path's first node, and get to `after`
    no sooner than its last. Either may be NOBODY."""
    base, key, digits = len(rules.allowed) + 1, 1, len(path)
    if before != NOBODY or after != NOBODY:
        key, digits = (2 * base + before + 1) * base + after + 1, digits + 2
    if digits > rules.digits:
        return _judge(rules, before, path, after)
    for node in path:
        key = key * base + node + 1
    slot = (key * 6364136223846793005 >> 36) & len(rules.memory) - 1
    if rules.memory[slot] >> 1 != key:
        rules.memory[slot] = 2 * key + _judge(rules, before, path, after)
    return bool(rules.memory[slot] & 1)


@lean_kernel
def _judge(rules: PathRules, before: int, path: Ints, after: int) -> bool:
    net = rules.net
    before = NOBODY if before == path[0] else before
    after = NOBODY if after == path[-1] else after
    for b in range(len(path)):
        j = path[b]
        if b > 0 and not rules.allowed[path[b - 1], j]:
            return True
        if _never_in_order(rules, before, j) or _never_in_order(rules, j, after):
            return True
        for a in range(b):
            if _never_in_order(rules, path[a], j):
                return True
    return not can_complete(net, rules.bench, before, path, after)


@inline_kernel
def _never_in_order(rules: PathRules, i: int, j: int) -> bool:
    if i == NOBODY or j == NOBODY:
        return False
    r, s = rules.net.request[i], rules.net.request[j]
    return i == j or rules.net.delivery[j] == i or (min(r, s) >= 0 and rules.incompatible[r, s])
