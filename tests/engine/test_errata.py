"""Each instance here has a plan that a formula, as printed in its paper, removes or lets through.

a, b, c are pickups and A, B, C their deliveries. The depot is at 0 on a line.
"""

import random
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from engine import Plan, Settings, check_plan, solve
from engine.cuts import d_minus, d_plus, predecessor, successor
from engine.cuts.point import Point
from engine.cuts.registry import FAMILIES
from engine.formulations.encode import encode_plan
from engine.formulations.registry import FORMULATIONS
from engine.pipeline.configure import configure
from engine.preprocess.preprocessor import preprocess_graph
from engine.transform.graphs import build_graph
from tests.engine.cuts.test_validity import mixture
from tests.line import on_a_line
from tests.tiny import optimum

a, A, b, B, c, C = range(1, 7)
TWO = [1, 2], [3, 4]
OPEN, SEVERAL = on_a_line(*TWO), on_a_line([1, 2, 3], [4, 5])
BARE = {"preprocess": "none", "cuts": "none", "warm_start": False}


def with_times(instance, times):
    matrix = instance.distances.tolist()
    for (i, j), time in times.items():
        matrix[i][j] = time
    return replace(instance, matrix=tuple(map(tuple, matrix)))


def point_of(instance, routes):
    assert check_plan(instance, Plan.from_stops(routes)).feasible
    graph = build_graph(instance)
    x = np.zeros(graph.allowed.shape)
    for stops in routes:
        for arc in pairwise((graph.start, *stops, graph.end)):
            x[arc] = 1
    return Point(graph, x)


HORIZON_20 = on_a_line(*TWO, horizon=20)
KEPT_BY_MODELS = {
    "Ropke (14)": (on_a_line(*TWO, windows={a: (1, 1), b: (10, 10)}), [[a, A, b, B]]),
    "Ropke (14) with ride limits": (
        on_a_line(*TWO, windows={a: (1, 1), B: (10, 10)}, ride_limit=1),
        [[a, A, b, B]],
    ),
    "Ropke (16)": (with_times(on_a_line([1, 2], windows={A: (0, 2)}), {(A, a): 3}), [[a, A]]),
    "Ropke (16) and (17) at the depot": (
        on_a_line(
            [1, 2], [-1, -2], windows={a: (1, 1), A: (9, 9), b: (1, 1), B: (9, 9)}, horizon=11
        ),
        [[a, A], [b, B]],
    ),
    "Ropke (18), and Furtado's fixings": (on_a_line([1, 2], capacity=1), [[a, A]]),
    "Ropke (19)": (on_a_line(*TWO, capacity=1), [[a, A, b, B]]),
    "Ropke (11), Furtado (8), Aziez (8)": (with_times(HORIZON_20, {(a, A): 50}), [[a, b, A, B]]),
    "Furtado's n": (on_a_line([1, 2, 3, 4]), [[3, 1, 2, 4]]),
    "Furtado's M, Aziez rule 2": (on_a_line([1, 2], windows={a: (1, 1), A: (2, 2)}), [[a, A]]),
    "Aziez rule 4": (with_times(HORIZON_20, {(0, a): 50}), [[b, a, A, B]]),
    # The errata have a late end depot and an early start depot. Stops take their parts here.
    "Aziez 5.1.2, step 2": (
        on_a_line([1, 2], [3, 4], windows={a: (1, 1), b: (20, 20)}, ride_limit=1, count=1),
        [[a, A, b, B]],
    ),
    "Aziez 5.1.2, step 3": (
        on_a_line([1, 2], [3, 4], windows={a: (1, 1), B: (10, 10)}, ride_limit=1, count=1),
        [[a, A, b, B]],
    ),
    "Aziez 2.1": (
        replace(
            (base := on_a_line([1, 2, 3], windows={3: (3, 3)})),
            locations=(*base.locations[:3], replace(base.locations[3], service=1)),
        ),
        [[1, 2, 3]],
    ),
}


@pytest.mark.parametrize("rules", ["none", "big-m", "all"])
@pytest.mark.parametrize("name", KEPT_BY_MODELS)
@pytest.mark.mostly_slow(each=["name"])
def test_every_model_keeps_the_plan(name, rules):
    instance, routes = KEPT_BY_MODELS[name]
    point_of(instance, routes)
    for method, formulation in FORMULATIONS.items():
        for as_pdptw in (False, True):
            settings, _ = configure(instance, Settings(method=method, preprocess=rules))
            graph = build_graph(instance, as_pdptw=as_pdptw)
            preprocess_graph(graph, settings.preprocess)
            model = formulation.build(graph, settings)
            values = encode_plan(model, graph.added_stops.to_transformed(Plan.from_stops(routes)))
            for variable in model.problem.variables():
                variable.varValue = values.get(variable.name, 0)
            assert model.problem.valid(1e-6), method


BOTH_AT_ONCE = on_a_line([1, 2], [-1, -2], windows={a: (1, 1), b: (1, 1)})
KEPT_BY_CUTS = {
    "Ropke (27), Aziez (55)": (BOTH_AT_ONCE, [[a, A], [b, B]]),
    "Ropke (28)": (on_a_line(*TWO, [5, 6], capacity=2), [[a, b, B, c, A, C]]),
    "Ropke (28) without triangles": (with_times(HORIZON_20, {(b, A): 50}), [[a, b, B, A]]),
    "Ropke (30), (31)": (OPEN, [[a, b, A, B]]),
    "Ropke (34) with one set, Aziez (52)": (on_a_line([1, 2]), [[a, A]]),
    "Ropke 3.4": (on_a_line([1, 3, 4], [2, 5], windows={1: (1, 1)}), [[1, 4, 2, 3, 5]]),
    "Aziez (56), the path": (on_a_line(*TWO, windows={a: (1, 1)}), [[a, A, b, B]]),
    "Aziez (56), the indices": (OPEN, [[a, b, A, B]]),
    "Aziez (59)-(62)": (SEVERAL, [[4, 1, 5, 2, 3]]),
}


@pytest.mark.parametrize("name", KEPT_BY_CUTS)
def test_no_cut_that_is_found_at_or_near_the_plan_removes_it(name):
    plan, rng = point_of(*KEPT_BY_CUTS[name]), random.Random(0)
    near = [(plan.x + mixture(plan.graph, rng).x) / 2 for _ in range(25)]
    on_arcs = [f for f in FAMILIES.values() if not (f.needs_times or f.only_for)]
    points = [Point(plan.graph, x) for x in (plan.x, *near)]
    cuts = [cut for point in points for family in on_arcs for cut in family.separate(point)]
    assert cuts and all(cut.violation(plan) <= 1e-9 for cut in cuts)


@pytest.mark.parametrize(
    ("family", "S", "route"),
    [
        (predecessor, [A], [a, b, A, B]),
        (successor, [a], [a, b, A, B]),
        (d_minus, [a, b, A], [b, B, a, A]),
        (d_plus, [A, a, B], [a, A, b, B]),
    ],
)
def test_the_lifted_set_inequalities_hold_for_the_sets_of_the_errata(family, S, route):
    plan = point_of(OPEN, [route])
    assert family.cut_for(plan.graph, S).violation(plan) <= 0


def test_the_symmetric_path_inequality_is_not_empty():
    graph = build_graph(BOTH_AT_ONCE)
    cuts = FAMILIES["symmetric-path"].separate(Point(graph, point_of(OPEN, [[a, b, A, B]]).x))
    assert any(cut.limit == len(cut.path) - 2 == 0 for cut in cuts)


WRONGLY_ACCEPTED = {
    "a cycle of no time through two requests": on_a_line([9, 9], [9, 9], [1, 2]),
    "a cycle through another request's delivery": on_a_line([1, 9], [9, 2]),
    "a delivery between its pickups": on_a_line([1, 3, 2], [3, 4]),
    "a request split between two routes": on_a_line([5, -5, -6], [6, 7], windows={4: (6, 6)}),
}


@pytest.mark.parametrize("method", FORMULATIONS)
@pytest.mark.parametrize("name", WRONGLY_ACCEPTED)
@pytest.mark.mostly_slow(one_in=7, each=["name"])
def test_what_the_printed_constraints_let_through_is_not_returned(name, method):
    instance = WRONGLY_ACCEPTED[name]
    for as_pdptw in (False, True):
        result = solve(instance, Settings(method=method, as_pdptw=as_pdptw, **BARE))
        assert (result.status, result.objective) == ("optimal", pytest.approx(optimum(instance)))
