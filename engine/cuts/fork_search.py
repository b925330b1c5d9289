"""The search for violated forks, described for inforks. An outfork is an infork read backwards.

An infork is a backbone k_1 .. k_l, prongs S_h into each k_h, and ends T after k_l, such that every
path from a prong along the backbone to an end is infeasible. Its left side has l + 1 groups of
arcs, those into each k_h and those into T, each worth at most 1. So it is violated exactly when
the groups fall short of 1 by less than 1 in all. For each k_l and each choice of T among its
busiest arcs, the search grows the backbone backwards for as long as that can still happen.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from engine.cuts.min_cut import Support
from engine.cuts.path_test import PathRules, is_infeasible
from engine.cuts.point import LEAST_VIOLATION, Point
from engine.kernel import inline_kernel, kernel, lean_kernel
from engine.preprocess.graph import Graph
from engine.problem.network import Flags, Floats, Ints

LONGEST_BACKBONE = 8
BUSIEST_ARCS = 5


class Fork(NamedTuple):
    backbone: list[int]
    prongs: list[list[int]]
    ends: list[int]


class Grip(NamedTuple):
    """A backbone is kept from its last stop to its first. `path` is room for one test."""

    backwards: bool
    backbone: Ints
    path: Ints


def violated_forks(point: Point, *, backwards: bool) -> Iterator[Fork]:
    """For each last stop, its most violated fork, with as many prongs and ends as are valid."""
    rules, stops = PathRules.of(point.graph), np.array(point.graph.stops, np.int64)
    x = np.ascontiguousarray(point.x.T if backwards else point.x)
    busiest = np.argsort(-x[stops], axis=1, kind="stable")[:, :BUSIEST_ARCS].copy()
    grip = Grip(backwards, *(np.zeros(LONGEST_BACKBONE + 2, np.int64) for _ in range(2)))
    incoming = point.forward if backwards else point.backward
    shortfalls, backbones, choices = search_forks(rules, grip, incoming, x, stops, busiest)
    for k in np.argsort(shortfalls, kind="stable")[: point.quota].tolist():
        point.graph.clock.check()
        if size := int((backbones[k] >= 0).sum()):
            grip.backbone[:size] = backbones[k, :size]
            chosen = busiest[k, choices[k] >> np.arange(busiest.shape[1]) & 1 > 0]
            yield _widest(rules, grip, size, chosen)


def fork_through(graph: Graph, path: list[int], *, backwards: bool) -> Fork:
    """The widest fork of a backbone, whose ends include the last node of the path."""
    backbone = np.array(path[-2::-1], np.int64)
    grip = Grip(backwards, backbone, np.zeros(len(backbone) + 2, np.int64))
    return _widest(PathRules.of(graph), grip, len(backbone), np.array(path[-1:], np.int64))


def _widest(rules: PathRules, grip: Grip, size: int, chosen: Ints) -> Fork:
    prongs, ends = widen_fork(rules, grip, size, chosen)
    sets = [row.nonzero()[0].tolist() for row in prongs[::-1]]
    return Fork(grip.backbone[:size].tolist()[::-1], sets, ends.nonzero()[0].tolist())


@kernel
def search_forks(
    rules: PathRules, grip: Grip, incoming: Support, x: Floats, stops: Ints, busiest: Ints
) -> tuple[Floats, Ints, Ints]:
    """By last stop: the least shortfall, its backbone, and its ends as a bit set of the busiest."""
    least, choices = np.full(len(stops), 1 - LEAST_VIOLATION), np.zeros(len(stops), np.int64)
    best = np.full((len(stops), LONGEST_BACKBONE), -1, np.int64)
    ends, backbone = np.empty(busiest.shape[1], np.int64), grip.backbone
    pending = np.empty((LONGEST_BACKBONE * len(x), 2), np.int64)
    owed = np.empty(len(pending))
    for k, last in enumerate(stops):
        for choice in range((1 << len(ends)) - 1, 0, -1):
            count, owed[0] = 0, 1.0
            for b, j in enumerate(busiest[k]):
                if choice >> b & 1:
                    ends[count], count = j, count + 1
                    owed[0] += -x[last, j] if x[last, j] > 1e-6 else np.inf
            pending[0, 0], pending[0, 1], waiting = last, 1, 1
            while waiting:
                waiting -= 1
                first, size, shortfall = pending[waiting, 0], pending[waiting, 1], owed[waiting]
                if shortfall >= least[k]:
                    continue
                backbone[size - 1], shortfall, longer = first, shortfall + 1, waiting
                for place in range(incoming.first[first], incoming.first[first + 1]):
                    arc = incoming.by_tail[place]
                    i = incoming.head[arc]
                    if arc & 1:
                        continue
                    if _is_prong(rules, grip, i, size, ends[:count]):
                        shortfall -= x[i, first]
                    elif rules.net.request[i] >= 0 and size < LONGEST_BACKBONE:
                        pending[waiting, 0], pending[waiting, 1] = i, size + 1
                        waiting += 1
                for index in range(longer, waiting):
                    owed[index] = shortfall - x[pending[index, 0], first]
                if shortfall < least[k]:
                    least[k], choices[k] = shortfall - 1e-9, choice
                    for h in range(LONGEST_BACKBONE):
                        best[k, h] = backbone[h] if h < size else -1
    return least, best, choices


@kernel
def widen_fork(rules: PathRules, grip: Grip, size: int, ends: Ints) -> tuple[Flags, Flags]:
    """Every prong that is valid for these ends; then every end that is valid for those prongs."""
    nodes, backbone = len(rules.allowed), grip.backbone
    prongs, all_ends = np.zeros((size, nodes), np.bool_), np.zeros(nodes, np.bool_)
    for h in range(size):
        for i in range(nodes):
            if _has_arc(rules, grip, i, backbone[h]) and (h == size - 1 or i != backbone[h + 1]):
                prongs[h, i] = _is_prong(rules, grip, i, h + 1, ends)
    end = np.empty(1, np.int64)
    for j in range(nodes):
        end[0], all_ends[j] = j, _has_arc(rules, grip, backbone[0], j)
        for h in range(size):
            for i in range(nodes if all_ends[j] else 0):
                if prongs[h, i] and not _is_prong(rules, grip, i, h + 1, end):
                    all_ends[j] = False
                    break
    return prongs, all_ends


@lean_kernel
def _is_prong(rules: PathRules, grip: Grip, i: int, size: int, ends: Ints) -> bool:
    """Whether the path from i along so much of the backbone is infeasible with every end."""
    path = grip.path[: size + 2]
    for h in range(size):
        path[h + 1 if grip.backwards else size - h] = grip.backbone[h]
    for j in ends:
        path[0], path[-1] = (j, i) if grip.backwards else (i, j)
        if not is_infeasible(rules, path):
            return False
    return True


@inline_kernel
def _has_arc(rules: PathRules, grip: Grip, i: int, j: int) -> bool:
    return rules.allowed[j, i] if grip.backwards else rules.allowed[i, j]
