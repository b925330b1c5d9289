"""The test of paths against the list of all routes: never wrong, and exact on small cases."""

from itertools import pairwise, permutations

import numpy as np
import pytest

from engine.cuts.path_test import PathRules
from engine.cuts.reach import judge_arcs
from engine.preprocess.graph import Graph
from tests.tiny import LIMITED, feasible_routes, tiny_instance

NOBODY = -1


@pytest.mark.parametrize("seed", [*range(60), *range(LIMITED, LIMITED + 60)])
@pytest.mark.mostly_slow
def test_an_arc_is_open_to_just_the_trips_on_which_some_route_uses_it(seed):
    instance = tiny_instance(seed)
    graph = Graph(instance)
    used = set()
    for stops, _ in feasible_routes(instance):
        for b, arc in enumerate(pairwise((graph.start, *stops, graph.end))):
            used |= {(p, d, *arc) for p in (NOBODY, *stops[:b]) for d in (*stops[b:], NOBODY)}
    trips = [(NOBODY, NOBODY), *permutations((NOBODY, *graph.stops), 2)]
    tails, heads = np.array(graph.arcs).T.copy()
    is_open = np.zeros((len(trips), len(tails)), dtype=bool)
    arrays = np.array(trips), tails, heads, False, np.zeros(2, np.int64), is_open
    for _ in ("anew", "from memory"):
        judge_arcs(PathRules.of(graph), *arrays)
        found = {(*trips[k], *graph.arcs[a]) for k, a in np.argwhere(is_open).tolist()}
        assert used <= found
        if instance.matrix is None and len(instance.stops) <= 5:
            assert used == found
