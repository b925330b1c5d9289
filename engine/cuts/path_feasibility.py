"""The test of whether a path can be part of a feasible route.

It may miss an infeasible path, but it never calls a feasible path infeasible. The separation
routines ask about the same short paths in every round, so the answers are cached.
"""

import math
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from engine.cuts.path_completion import NO_STOP, CompletionBuffers, can_complete
from engine.preprocess.graph import Graph
from engine.problem.network import Bools, Ints, Network, with_ride_windows
from engine.runtime.kernel import inline_kernel, lean_kernel

KEY_BITS = 60
MAX_CACHE_BITS = 23
"""The cache has at most 2 to this power entries."""
HASH_MULTIPLIER = 6364136223846793005


class PathChecker(NamedTuple):
    """The data, working arrays and cache that the test needs for one graph."""

    net: Network
    allowed: Bools
    """Whether preprocessing has kept each arc."""
    incompatible: Bools
    """Whether each pair of requests is unable to share a route."""
    buffers: CompletionBuffers
    cache: Ints
    """A hash table. An entry is a key with one digit for each node, and then a bit: the answer."""
    max_key_digits: int
    """The number of nodes that fit into a key. The answer for a longer path is not cached."""

    @classmethod
    def of(cls, graph: Graph) -> "PathChecker":
        """Return the checker of a graph. The same one is returned until the graph changes."""
        if graph not in _CHECKERS or _CHECKERS[graph][0] != graph.changes:
            nodes = graph.end + 1
            net = with_ride_windows(graph.net)
            cache_bits = min(MAX_CACHE_BITS, (4 * nodes**3).bit_length())
            checker = cls(
                net=net,
                allowed=graph.allowed,
                incompatible=graph.small_routes.pairs.incompatible,
                buffers=CompletionBuffers.of(net),
                cache=np.zeros(1 << cache_bits, np.int64),
                max_key_digits=int(KEY_BITS / math.log2(nodes + 1)),
            )
            _CHECKERS[graph] = graph.changes, checker
        return _CHECKERS[graph][1]


_CHECKERS: WeakKeyDictionary[Graph, tuple[int, PathChecker]] = WeakKeyDictionary()
"""The checker of each graph, with the graph's count of changes when the checker was made."""


@inline_kernel
def is_infeasible(checker: PathChecker, path: Ints) -> bool:
    """Return whether it is proven that no feasible route visits these nodes consecutively."""
    return is_infeasible_between(checker, NO_STOP, path, NO_STOP)


@inline_kernel
def is_infeasible_between(checker: PathChecker, before: int, path: Ints, after: int) -> bool:
    """Return the same as `is_infeasible`, for the routes that also visit two given stops.

    `before` is the path's first node or an earlier stop, and `after` is its last node or a later
    stop. Either may be NO_STOP.
    """
    base = len(checker.allowed) + 1
    # The leading digit of the key is 1 for a path alone, and 2 if the two stops come next.
    key = 1
    digits = len(path)
    if before != NO_STOP or after != NO_STOP:
        key = (2 * base + before + 1) * base + after + 1
        digits += 2
    if digits > checker.max_key_digits:
        return _prove_infeasible(checker, before, path, after)
    for node in path:
        key = key * base + node + 1
    slot = ((key * HASH_MULTIPLIER) >> 36) & (len(checker.cache) - 1)
    if checker.cache[slot] >> 1 != key:
        answer = _prove_infeasible(checker, before, path, after)
        checker.cache[slot] = 2 * key + int(answer)
    return bool(checker.cache[slot] & 1)


@lean_kernel
def _prove_infeasible(checker: PathChecker, before: int, path: Ints, after: int) -> bool:
    """Answer without the cache. The cheap tests on arcs and pairs come before the search."""
    if before == path[0]:
        before = NO_STOP
    if after == path[-1]:
        after = NO_STOP
    for b in range(len(path)):
        j = path[b]
        if b > 0 and not checker.allowed[path[b - 1], j]:
            return True
        if _cannot_precede(checker, before, j) or _cannot_precede(checker, j, after):
            return True
        for a in range(b):
            if _cannot_precede(checker, path[a], j):
                return True
    return not can_complete(checker.net, checker.buffers, before, path, after)


@inline_kernel
def _cannot_precede(checker: PathChecker, i: int, j: int) -> bool:
    """Return whether j is i itself, a pickup for i, or a stop of an incompatible request."""
    if i == NO_STOP or j == NO_STOP:
        return False
    r, s = checker.net.request[i], checker.net.request[j]
    return i == j or checker.net.delivery[j] == i or (min(r, s) >= 0 and checker.incompatible[r, s])
