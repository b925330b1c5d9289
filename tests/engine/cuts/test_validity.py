"""No cut removes a feasible plan, and an optimality cut keeps an optimal one.

Every registered family is tested. Cuts are separated at solutions of the relaxation, and at random
convex combinations of tours, which violate many more inequalities.
"""

import functools
import random
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pytest

from engine import Settings
from engine.cuts.column_map import ColumnMap
from engine.cuts.point import Point
from engine.cuts.registry import FAMILIES
from engine.cuts.root_loop import RootLoop
from engine.formulations.encode import encode_plan
from engine.formulations.registry import FORMULATIONS
from engine.pipeline.configure import configure
from engine.preprocess.preprocessor import preprocess_graph
from engine.preprocess.registry import RULES
from engine.transform.graphs import build_graph
from tests.quick_cases import stable_hash
from tests.tiny import LIMITED, MIXED, feasible_plans, tiny_instance

SEEDS = [*range(200, 290), *range(LIMITED + 200, LIMITED + 290), *range(MIXED, MIXED + 20)]


class Plans(NamedTuple):
    costs: np.ndarray
    flows: np.ndarray
    values: np.ndarray
    column_map: ColumnMap


@functools.cache
def points_and_plans(seed):
    """Return points to separate, and every feasible plan in the variables of one model."""
    instance, rng = tiny_instance(seed), random.Random(seed)
    graph = build_graph(instance, as_pdptw=seed % 7 == 0)
    preprocess_graph(graph, RULES if seed % 3 == 0 else ())
    settings, _ = configure(instance, Settings(method="arf", request_order="given"))
    model = FORMULATIONS["arf"].build(graph, settings)
    families = [FAMILIES[name] for name in settings.cuts]
    points = [step.point for step in RootLoop(model, families).rounds()][:4]
    points += [mixture(graph, rng) for _ in range(6)]
    costs, plans = zip(*feasible_plans(instance), strict=True)
    solutions = [encode_plan(model, graph.added_stops.to_transformed(plan)) for plan in plans]
    column_map = ColumnMap(model)
    values = np.array(
        [[solution.get(name, 0) for name in column_map.names] for solution in solutions]
    )
    flows = np.array([Point.of(model, solution).x for solution in solutions])
    return points, Plans(np.array(costs), flows, values, column_map)


def mixture(graph, rng):
    """Return a random point that satisfies the degree constraints, but perhaps no others."""
    x = np.zeros(graph.allowed.shape)
    for weight in rng.choice([[1], [0.5, 0.5], [0.7, 0.3], [0.6, 0.2, 0.2]]):
        stops = rng.sample(graph.stops, len(graph.stops))
        while stops:
            size = rng.randint(1, len(stops))
            part, stops = stops[:size], stops[size:]
            cycle = size > 1 and rng.random() < 0.3
            for arc in pairwise([*part, part[0]] if cycle else [graph.start, *part, graph.end]):
                x[arc] += weight
    return Point(graph, x, {("y", r, r): 1 for r in range(len(graph.requests))})


def violations(cut, plans):
    """Return how much each plan violates the cut, and check that the solver's sparse row agrees."""
    model = plans.column_map.model
    left = np.zeros(len(plans.costs))
    for (i, j), weight in cut.coefficients(model.graph).items():
        left += weight * plans.flows[:, i, j]
    for key, weight in cut.other_terms.items():
        if key in model.variables:
            left += weight * plans.values[:, plans.column_map.names.index(model[key].name)]
    row = plans.column_map.row(cut)
    assert np.allclose(plans.values[:, row.columns] @ row.values - row.limit, left - cut.limit)
    return left - cut.limit


def check_family(family, seed):
    """Assert that the family keeps its promise on one instance, and count its violated cuts."""
    instance = tiny_instance(seed)
    if not instance.features <= family.handles or not 0 < len(feasible_plans(instance)) < 3000:
        return 0
    points, plans = points_and_plans(seed)
    kept = np.ones(len(plans.costs), dtype=bool)
    violated_cuts = 0
    for point in points:
        for cut in {repr(cut): cut for cut in family.separate(point)}.values():
            if cut.violation(point) > 1e-3:
                violated_cuts += 1
            kept &= violations(cut, plans) <= 1e-6
            assert kept.all() or not family.keeps_every_plan, (seed, cut)
    assert plans.costs[kept].min() == pytest.approx(plans.costs.min()), seed
    return violated_cuts


@pytest.mark.slow
@pytest.mark.parametrize("name", FAMILIES)
def test_a_family_keeps_what_it_promises_on_every_instance(name):
    assert sum(check_family(FAMILIES[name], seed) for seed in SEEDS) >= 10


@pytest.mark.parametrize("name", FAMILIES)
def test_a_family_keeps_what_it_promises_on_a_sample_of_the_instances(name):
    violated_cuts = 0
    for count, seed in enumerate(sorted(SEEDS, key=lambda seed: stable_hash(str(seed))), 1):
        violated_cuts += check_family(FAMILIES[name], seed)
        if count >= 12 and violated_cuts >= 10:
            break
    assert violated_cuts >= 10


def test_only_the_lone_request_cuts_may_remove_plans():
    assert [name for name, f in FAMILIES.items() if not f.keeps_every_plan] == ["lone-request"]
