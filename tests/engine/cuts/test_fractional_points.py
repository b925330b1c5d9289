"""For each family, a point that satisfies the degree constraints, and the cut that removes it.

A point is a convex combination of walks. There are two requests, with the pickups a and b and the
deliveries A and B.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pytest

from engine import Instance
from engine.cuts.point import Point
from engine.cuts.registry import FAMILIES
from engine.preprocess.graph import Graph
from tests.line import on_a_line

a, A, b, B, E = 1, 2, 3, 4, 5
OPEN = on_a_line([1, 2], [3, 4])
INCOMPATIBLE = on_a_line([5, 6], [-5, -6], windows={a: (5, 6), b: (5, 6)})
B_BY_6 = on_a_line([1, -2], [3, 4], windows={B: (0, 6)})
ONE_SEAT = on_a_line([1, 2], [3, 4], capacity=1)
SHORT_RIDES = on_a_line([1, 2], [3, 4], ride_limit=1)
ALONE = [[0, a, A, E], [0, b, B, E]]


class Example(NamedTuple):
    instance: Instance
    walks: list
    """These carry a flow of 0.75. The remaining 0.25 serves each request on its own route."""
    left: dict
    limit: float
    """The expected cut. Arcs without flow, such as those of a lifted fork, are left out."""


EXAMPLES = {
    "subtour": Example(OPEN, [[a, A, a], ALONE[1]], {(a, A): 1, (A, a): 1}, 1),
    "successor": Example(OPEN, [[0, A, a, E], ALONE[1]], {(A, a): 1}, 0),
    "predecessor": Example(OPEN, [[0, A, a, E], ALONE[1]], {(A, a): 1}, 0),
    "pairing": Example(OPEN, [[0, a, E], [0, b, A, B, E]], {(a, E): 1}, 0),
    "infeasible-path": Example(B_BY_6, [[0, b, a, A, B, E]], {(A, B): 1}, 0),
    "drop-path": Example(OPEN, [[0, b, A, E], [0, a, B, E]], {(0, b): 1, (b, A): 1}, 1),
    "pickup-path": Example(OPEN, [[0, b, A, E], [0, a, B, E]], {(a, B): 1, (B, E): 1}, 1),
    "reversed-path": Example(OPEN, [[0, A, b, a, B, E]], {(A, b): 1, (b, a): 1}, 1),
    "incompatible-path": Example(INCOMPATIBLE, [[0, a, A, b, B, E]], {(A, b): 1}, 0),
    "fewest-vehicles": Example(
        INCOMPATIBLE, [[0, a, A, b, B, E]], {(a, A): 1, (A, b): 1, (b, B): 1}, 2
    ),
    "infork": Example(OPEN, [[0, b, A, E], [0, a, B, E]], {(0, b): 1, (b, A): 1}, 1),
    "outfork": Example(OPEN, [[0, b, A, E], [0, a, B, E]], {(a, B): 1, (B, E): 1}, 1),
    "crossed-requests": Example(OPEN, [[0, b, A, a, B, E]], {(b, A): 1, (a, B): 1}, 1),
    "d-plus": Example(OPEN, [[a, b, A, a], [0, B, E]], {(a, b): 1, (b, A): 1, (A, a): 1}, 2),
    "d-minus": Example(OPEN, [[A, a, B, A], [0, b, E]], {(A, a): 1, (a, B): 1, (B, A): 1}, 2),
    "capacity": Example(ONE_SEAT, [[0, a, b, A, B, E]], {(a, b): 1}, 0),
    # The load of a is on board when b is collected, since A comes next.
    "strengthened-capacity": Example(ONE_SEAT, [[0, a, E], [0, b, A, B, E]], {(b, A): 1}, 0),
    "generalized-order": Example(OPEN, [[0, b, A, a, B, E]], {(b, A): 1, (a, B): 1}, 1),
    "tournament": Example(OPEN, [[0, A, b, a, B, E]], {(A, b): 1, (b, a): 1}, 1),
    "symmetric-path": Example(ONE_SEAT, [[0, a, b, A, B, E]], {(a, b): 1}, 0),
    "ride-path": Example(SHORT_RIDES, [[0, a, b, A, B, E]], {(a, b): 1, (b, A): 1}, 0),
    # No vehicle that is yet to collect a has just collected b.
    "reachability": Example(ONE_SEAT, [[0, b, a, A, B, E]], {(b, a): 1}, 0),
    "ride-reachability": Example(SHORT_RIDES, [[0, a, b, A, B, E]], {(a, b): 1}, 0),
    # Coming from a, service at A starts at 2 or later; the point has S_A = 0.
    "start-time": Example(OPEN, [[0, b, a, A, B, E]], {(a, A): 2}, 0),
}


def mixture(instance, walks, values=None):
    graph = Graph(instance)
    x = np.zeros(graph.allowed.shape)
    for weight, group in zip((0.75, 0.25), walks, strict=True):
        for arc in (arc for walk in group for arc in pairwise(walk)):
            x[arc] += weight
    stops = list(graph.stops)
    assert (x[stops].sum(axis=1) == 1).all() and (x[:, stops].sum(axis=0) == 1).all()
    point = Point(graph, x, values or {})
    assert not point.is_integer
    return point


def test_every_family_has_an_example():
    assert {*EXAMPLES, "lone-request"} == set(FAMILIES)


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_family_finds_the_expected_cut(name):
    example = EXAMPLES[name]
    point = mixture(example.instance, (example.walks, ALONE))
    assert sum(w * point.x[arc] for arc, w in example.left.items()) > example.limit
    found = [
        ({arc: w for arc, w in cut.coefficients(point.graph).items() if point.x[arc]}, cut.limit)
        for cut in FAMILIES[name].separate(point)
    ]
    assert (example.left, example.limit) in found


def test_a_lone_request_must_take_its_cheapest_route():
    """Pickups at 1 and 2, delivery at 3: the order 2, 1, 3 is feasible but more expensive."""
    expensive = [0, 2, 1, 3, 4]
    cheap = [0, 1, 2, 3, 4]
    values = {("y", 0, 0): 1} | {("x", *arc, 0): 0.75 for arc in pairwise(expensive)}
    for arc in pairwise(cheap):
        values["x", *arc, 0] = values.get(("x", *arc, 0), 0) + 0.25
    point = mixture(on_a_line([1, 2, 3]), ([expensive], [cheap]), values)
    (cut,) = FAMILIES["lone-request"].separate(point)
    assert list(cut.path) == cheap
    assert cut.violation(point) == 4 - (0.25 + 0.25 + 0.25 + 1)


def test_pairing_needs_only_one_pickup_in_the_set():
    """Aziez (16), as printed, accepts the routes [a1 b B] and [a2 A]."""
    split, whole = [[0, 1, 4, 5, 6], [0, 2, 3, 6]], [[0, 1, 2, 3, 6], [0, 4, 5, 6]]
    point = mixture(on_a_line([1, 2, 3], [4, 5]), (split, whole))
    assert max(cut.violation(point) for cut in FAMILIES["pairing"].separate(point)) == 0.75
