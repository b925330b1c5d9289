"""The path test never rejects an arc of a feasible route, and is exact on small instances."""

from itertools import pairwise, permutations

import numpy as np
import pytest

from engine.cuts.path_completion import NO_STOP
from engine.cuts.path_feasibility import PathChecker
from engine.cuts.reachability_search import mark_usable_arcs
from engine.preprocess.graph import Graph
from tests.tiny import LIMITED, feasible_routes, tiny_instance


@pytest.mark.parametrize("seed", [*range(60), *range(LIMITED, LIMITED + 60)])
@pytest.mark.mostly_slow(one_in=8)
def test_an_arc_is_usable_on_exactly_the_trips_on_which_some_route_uses_it(seed):
    instance = tiny_instance(seed)
    graph = Graph(instance)
    used = set()
    for stops, _ in feasible_routes(instance):
        for b, arc in enumerate(pairwise((graph.start, *stops, graph.end))):
            used |= {(p, d, *arc) for p in (NO_STOP, *stops[:b]) for d in (*stops[b:], NO_STOP)}
    trips = [(NO_STOP, NO_STOP), *permutations((NO_STOP, *graph.stops), 2)]
    tails, heads = np.array(graph.arcs).T.copy()
    is_usable = np.zeros((len(trips), len(tails)), dtype=bool)
    arc_buffer = np.zeros(2, np.int64)
    for _ in ("computed", "cached"):
        checker = PathChecker.of(graph)
        mark_usable_arcs(checker, np.array(trips), tails, heads, False, arc_buffer, is_usable)
        found = {(*trips[k], *graph.arcs[a]) for k, a in np.argwhere(is_usable).tolist()}
        assert used <= found
        if instance.matrix is None and len(instance.stops) <= 5:
            assert used == found
