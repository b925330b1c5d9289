"""The search for violated fork inequalities, Aziez (56) and (57).

It is described here for inforks. An outfork is an infork in the reversed graph.

An infork has a backbone k_1, ..., k_l, a set S_h of prongs into each k_h, and a set T of ends after
k_l. Every path from a prong along the backbone to an end is infeasible. The left side has l + 1
groups of arcs: those into each k_h, and those into T. Each group carries at most one unit of flow,
and the total by which they carry less is the shortfall. The inequality is violated exactly when the
shortfall is below 1.

For each k_l, the search tries every subset of its largest outgoing flows as T. It extends the
backbone backwards for as long as a violation is still possible.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from engine.cuts.min_cut import SupportGraph
from engine.cuts.path_feasibility import PathChecker, is_infeasible
from engine.cuts.point import MIN_VIOLATION, Point
from engine.preprocess.graph import Graph
from engine.problem.network import Bools, Floats, Ints
from engine.runtime.kernel import inline_kernel, kernel, lean_kernel

MAX_BACKBONE_LENGTH = 8
MAX_CANDIDATE_ENDS = 5
"""The search chooses T among this many nodes: those that get the most flow from k_l."""


class Fork(NamedTuple):
    """An infork: the backbone k_1, ..., k_l, the sets S_1, ..., S_l, and the set T."""

    backbone: list[int]
    prongs: list[list[int]]
    ends: list[int]


class ForkBuffers(NamedTuple):
    """The direction and the working arrays of a search."""

    backwards: bool
    """Whether every arc is reversed, to find outforks."""
    backbone: Ints
    """The current backbone, from its last stop to its first."""
    path: Ints
    """Space for one path whose feasibility is tested."""


def violated_forks(point: Point, *, backwards: bool) -> Iterator[Fork]:
    """Yield the best fork of each last stop, lifted, with the most violated first."""
    checker = PathChecker.of(point.graph)
    stops = np.array(point.graph.stops, np.int64)
    x = np.ascontiguousarray(point.x.T if backwards else point.x)
    incoming = point.forward if backwards else point.backward
    candidates = np.argsort(-x[stops], axis=1, kind="stable")[:, :MAX_CANDIDATE_ENDS].copy()
    buffers = ForkBuffers(
        backwards,
        backbone=np.zeros(MAX_BACKBONE_LENGTH + 2, np.int64),
        path=np.zeros(MAX_BACKBONE_LENGTH + 2, np.int64),
    )
    shortfalls, backbones, subsets = search_forks(checker, buffers, incoming, x, stops, candidates)
    for k in np.argsort(shortfalls, kind="stable")[: point.max_cuts].tolist():
        point.graph.clock.check()
        size = int((backbones[k] >= 0).sum())
        if size > 0:
            buffers.backbone[:size] = backbones[k, :size]
            is_end = ((subsets[k] >> np.arange(candidates.shape[1])) & 1) > 0
            yield _lifted_fork(checker, buffers, size, candidates[k, is_end])


def fork_through(graph: Graph, path: list[int], *, backwards: bool) -> Fork:
    """Return the lifted fork that has the path's last node as an end, and the rest as backbone."""
    backbone = np.array(path[-2::-1], np.int64)
    buffers = ForkBuffers(backwards, backbone, np.zeros(len(backbone) + 2, np.int64))
    ends = np.array(path[-1:], np.int64)
    return _lifted_fork(PathChecker.of(graph), buffers, len(backbone), ends)


def _lifted_fork(checker: PathChecker, buffers: ForkBuffers, size: int, ends: Ints) -> Fork:
    """Return the fork on the backbone in `buffers`, with as many prongs and ends as are valid."""
    is_prong, is_end = lift_fork(checker, buffers, size, ends)
    return Fork(
        backbone=buffers.backbone[:size].tolist()[::-1],
        prongs=[row.nonzero()[0].tolist() for row in is_prong[::-1]],
        ends=is_end.nonzero()[0].tolist(),
    )


@kernel
def search_forks(
    checker: PathChecker,
    buffers: ForkBuffers,
    incoming: SupportGraph,
    x: Floats,
    stops: Ints,
    candidates: Ints,
) -> tuple[Floats, Ints, Ints]:
    """Return three arrays that describe the best fork of each last stop.

    They hold its shortfall, its backbone padded with -1, and its ends as a bit set over the
    stop's row of `candidates`.
    """
    best_shortfall = np.full(len(stops), 1 - MIN_VIOLATION)
    best_backbone = np.full((len(stops), MAX_BACKBONE_LENGTH), -1, np.int64)
    best_subset = np.zeros(len(stops), np.int64)
    ends = np.empty(candidates.shape[1], np.int64)
    backbone = buffers.backbone
    # An entry of the stack is a backbone to try: its first stop and its size. Its shortfall so far
    # leaves out the group of arcs into that first stop.
    stack = np.empty((MAX_BACKBONE_LENGTH * len(x), 2), np.int64)
    stack_shortfall = np.empty(len(stack))
    for k, last in enumerate(stops):
        for subset in range((1 << len(ends)) - 1, 0, -1):
            end_count = 0
            stack_shortfall[0] = 1.0
            for b, j in enumerate(candidates[k]):
                if (subset >> b) & 1:
                    ends[end_count] = j
                    end_count += 1
                    if x[last, j] > 1e-6:
                        stack_shortfall[0] -= x[last, j]
                    else:
                        stack_shortfall[0] = np.inf  # An end without flow cannot help.
            stack[0, 0], stack[0, 1] = last, 1
            stack_size = 1
            while stack_size > 0:
                stack_size -= 1
                first, size = stack[stack_size, 0], stack[stack_size, 1]
                shortfall = stack_shortfall[stack_size]
                if shortfall >= best_shortfall[k]:
                    continue
                backbone[size - 1] = first
                shortfall += 1
                first_pushed = stack_size
                # Each node with flow into the first stop is a prong, or may extend the backbone.
                for position in range(incoming.first[first], incoming.first[first + 1]):
                    entry = incoming.by_tail[position]
                    i = incoming.head[entry]
                    if entry & 1:
                        continue
                    if _is_prong(checker, buffers, i, size, ends[:end_count]):
                        shortfall -= x[i, first]
                    elif checker.net.request[i] >= 0 and size < MAX_BACKBONE_LENGTH:
                        stack[stack_size, 0], stack[stack_size, 1] = i, size + 1
                        stack_size += 1
                for index in range(first_pushed, stack_size):
                    stack_shortfall[index] = shortfall - x[stack[index, 0], first]
                if shortfall < best_shortfall[k]:
                    best_shortfall[k] = shortfall - 1e-9
                    best_subset[k] = subset
                    for h in range(MAX_BACKBONE_LENGTH):
                        best_backbone[k, h] = backbone[h] if h < size else -1
    return best_shortfall, best_backbone, best_subset


@kernel
def lift_fork(
    checker: PathChecker, buffers: ForkBuffers, size: int, ends: Ints
) -> tuple[Bools, Bools]:
    """Mark every prong that is valid for these ends, and then every end valid for those prongs.

    The prongs have one row for each stop of the backbone, from its last stop to its first.
    """
    nodes = len(checker.allowed)
    backbone = buffers.backbone
    is_prong = np.zeros((size, nodes), np.bool_)
    for h in range(size):
        for i in range(nodes):
            is_backbone_arc = h < size - 1 and i == backbone[h + 1]
            if _has_arc(checker, buffers, i, backbone[h]) and not is_backbone_arc:
                is_prong[h, i] = _is_prong(checker, buffers, i, h + 1, ends)

    is_end = np.zeros(nodes, np.bool_)
    end = np.empty(1, np.int64)
    for j in range(nodes):
        end[0] = j
        is_end[j] = _has_arc(checker, buffers, backbone[0], j)
        for h in range(size):
            if not is_end[j]:
                break
            for i in range(nodes):
                if is_prong[h, i] and not _is_prong(checker, buffers, i, h + 1, end):
                    is_end[j] = False
                    break
    return is_prong, is_end


@lean_kernel
def _is_prong(checker: PathChecker, buffers: ForkBuffers, i: int, size: int, ends: Ints) -> bool:
    """Return whether each path from i by the last `size` backbone stops to an end is infeasible."""
    path = buffers.path[: size + 2]
    for h in range(size):
        position = h + 1 if buffers.backwards else size - h
        path[position] = buffers.backbone[h]
    for j in ends:
        path[0], path[-1] = (j, i) if buffers.backwards else (i, j)
        if not is_infeasible(checker, path):
            return False
    return True


@inline_kernel
def _has_arc(checker: PathChecker, buffers: ForkBuffers, i: int, j: int) -> bool:
    """Return whether the graph has the arc (i, j), in the direction of the search."""
    return checker.allowed[j, i] if buffers.backwards else checker.allowed[i, j]
