"""Reads back what a map draws."""

from itertools import groupby, pairwise

import numpy as np


def named(figure, *names):
    """The traces with one of these names, without those that only add an entry to the legend."""
    return [t for t in figure.data if t.name in names and any(x is not None for x in t.x)]


def points(trace):
    return [(x, y) for x, y in zip(trace.x, trace.y, strict=True) if x is not None]


def places(figure):
    """The position of each stop."""
    markers = named(figure, "stops", "other stops", "depots")
    return {i: point for t in markers for i, point in zip(t.customdata, points(t), strict=True)}


def arcs_in(figure, *names):
    """The points of each arc in the traces with these names, by the stops at its ends."""
    stop_at = {point: stop for stop, point in places(figure).items()}
    arcs = {}
    for trace in named(figure, *names):
        for is_gap, run in groupby(zip(trace.x, trace.y, strict=True), lambda p: p[0] is None):
            if not is_gap:
                line = list(run)
                arcs[stop_at[line[0]], stop_at[line[-1]]] = line
    return arcs


def distance(spots, line):
    """The distance of each spot from a line of straight pieces."""
    spots = np.array(spots, dtype=float).reshape(-1, 1, 2)
    tails, heads = np.array(list(pairwise(line)), dtype=float).transpose(1, 0, 2)
    spans = heads - tails
    shares = ((spots - tails) * spans).sum(axis=2) / (spans**2).sum(axis=1)
    nearest = tails + shares.clip(0, 1)[..., None] * spans
    return np.linalg.norm(spots - nearest, axis=2).min(axis=1)


def is_in_view(figure, point):
    (left, right), (bottom, top) = figure.layout.xaxis.range, figure.layout.yaxis.range
    return left < point[0] < right and bottom < point[1] < top
