"""The shadows of relaxations: they hold every plan, and their lowest point is the bound."""

import itertools
import random
from dataclasses import replace

import numpy as np
import pytest
import shapely

from engine import CutRound, InputError, Settings, read_instance, solve
from engine.analysis.notation import parse_expression, parse_inequality
from engine.analysis.own_cuts import relax_with
from engine.analysis.validity import ValidityResult
from engine.formulations.registry import FORMULATIONS
from engine.polytope.formulation_shadows import relaxation_shadow
from engine.polytope.loop_shadows import loop_cuts, loop_geometry, own_shadows, vehicles_used
from engine.polytope.shadow import convex_hull, lowest_point, point_outside, project, shape_of
from engine.runtime.clock import Clock
from sample_data import SAMPLES
from tests.tiny import LIMITED, MIXED, feasible_plans, tiny_instance

TINY = read_instance(SAMPLES["tiny"].path)
ROOT = {"root_only": True, "warm_start": False}
SEEDS = [*range(2, 9), 13, *range(LIMITED + 2, LIMITED + 5), *range(MIXED + 2, MIXED + 5)]
FEASIBLE_SEEDS = [seed for seed in SEEDS if feasible_plans(tiny_instance(seed))]


def dots(instance, expression):
    weights = dict(expression.weights)
    return [
        (
            sum(
                float(weights.get(arc, 0))
                for route in plan.routes
                for arc in itertools.pairwise((0, *route.stops, 0))
            ),
            cost,
        )
        for cost, plan in feasible_plans(instance)
    ]


def distance_outside(points, polygon):
    size = np.array([1, max(1, *(cost for _, cost in polygon))])
    return shapely.distance(shapely.points(np.array(points) / size), shape_of(polygon, size)).max()


@pytest.mark.parametrize("seed", range(10))
def test_the_projection_of_a_known_polytope_is_the_hull_of_its_projected_vertices(seed):
    rng = np.random.default_rng(seed)
    vertices = rng.integers(0, 2 + seed, (1 + 20 * seed, 6)).astype(float)
    axes = rng.normal(size=(2, 6)) * [[seed % 4 > 0], [1000]]
    polygon = project(axes, lambda objective: vertices[np.argmin(vertices @ objective)])
    expected = convex_hull(vertices @ axes.T)
    assert distance_outside(expected, polygon) < 1e-7
    assert distance_outside(polygon, expected) < 1e-7


@pytest.mark.parametrize("seed", FEASIBLE_SEEDS)
@pytest.mark.parametrize("method", [*FORMULATIONS, "routes"])
@pytest.mark.mostly_slow(one_in=30, each=["method"])
def test_a_shadow_holds_every_plan_and_its_lowest_point_is_the_bound(method, seed):
    instance, rng = tiny_instance(seed), random.Random(seed)
    cuts = "subtour,pairing" if method in FORMULATIONS else None
    settings = Settings(method=method, cuts=cuts, preprocess=rng.choice(["all", "none"]), **ROOT)
    S = ",".join(map(str, rng.sample(instance.stops, 3)))
    expression = rng.choice([vehicles_used(instance), parse_expression(f"x({{{S}}})", instance)])
    try:
        result = solve(instance, settings)
    except InputError:  # The method does not handle a feature of this instance.
        with pytest.raises(InputError):
            relaxation_shadow(instance, settings, expression, False, Clock())
        return
    for with_cuts, bound in ((False, result.lp_bound), (True, result.root_bound)):
        polygon = relaxation_shadow(instance, settings, expression, with_cuts, Clock())
        assert lowest_point(polygon)[1] == pytest.approx(bound, rel=1e-6, abs=1e-5)
        assert distance_outside(dots(instance, expression), polygon) < 1e-5


@pytest.mark.parametrize("seed", [None, *FEASIBLE_SEEDS])
@pytest.mark.parametrize("single", [True, False])
@pytest.mark.mostly_slow(one_in=20, each=["single"])
def test_each_step_of_the_loop_has_the_cut_and_the_bound_of_the_run(seed, single):
    instance = TINY if seed is None else tiny_instance(seed)
    method = "arf" if single and seed and seed < LIMITED and seed % 2 else "two-index"
    cuts = "subtour,successor,pairing,tournament,infork,reachability"
    settings = Settings(method=method, cuts=cuts, preprocess="none", single_cuts=single, **ROOT)
    if seed and seed < LIMITED and seed % 3 == 0:
        settings = settings.replace(as_pdptw=True)
    rounds = [event for event in solve(instance, settings).events if isinstance(event, CutRound)]
    steps = iter(loop_geometry(instance, settings, range(16), Clock()))
    assert lowest_point(next(steps).shadows.now)[1] == pytest.approx(rounds[0].bound, abs=1e-4)
    for before, after in itertools.pairwise(rounds):
        for record, step in zip([*after.cuts, None], steps, strict=False):
            shown = before if record else after
            polygon, inequality = step.shadows.now, step.cut.inequality
            assert lowest_point(polygon)[1] == pytest.approx(shown.bound, rel=1e-6, abs=1e-4)
            if inequality is None:
                assert len(instance.fleet) > 1 or settings.as_pdptw
                continue
            assert distance_outside(dots(instance, inequality), polygon) < 1e-5
            assert distance_outside([(inequality.value(shown.flow), shown.bound)], polygon) < 1e-4
            if record:
                assert step.cut.record == record
                assert inequality.value(before.flow) == pytest.approx(record.value, abs=1e-4)
                typed = parse_inequality(step.cut.text, instance)
                assert dots(instance, typed) == dots(instance, inequality)
            else:
                assert max(x for x, _ in polygon) <= inequality.limit + 1e-6
                if single:
                    allowed = shapely.box(-1, -1, inequality.limit + 1e-7, 1e9)
                    clipped = shapely.get_coordinates(shape_of(step.shadows.before) & allowed)
                    assert distance_outside(clipped, polygon) < 1e-5


def test_a_later_block_of_steps_is_the_same_as_when_all_are_computed():
    settings = Settings(method="two-index", cuts="subtour,pairing", single_cuts=True, **ROOT)
    every = loop_geometry(TINY, settings, range(6), Clock())
    for step, alone in zip(
        every[2:], loop_geometry(TINY, settings, range(2, 6), Clock()), strict=True
    ):
        assert (step.cut, bool(step.shadows.before)) == (alone.cut, bool(alone.shadows.before))
        for one, other in zip(step.shadows, alone.shadows, strict=True):
            assert not one or point_outside(one, other) is point_outside(other, one) is None
    assert loop_cuts(TINY, settings, Clock())[1] == [every[1].cut]


def test_a_students_cut_clips_the_shadow_and_its_lowest_point_is_the_new_bound():
    settings = Settings(method="two-index", cuts="none", **ROOT)
    cut = loop_cuts(TINY, settings.replace(cuts="subtour"), Clock())[1][0].inequality
    added = (ValidityResult(cut, "valid"),)
    now, before = own_shadows(TINY, settings, added, cut, Clock())
    bounds = [solution.bound for solution in relax_with(TINY, settings, added, Clock())]
    assert [lowest_point(before)[1], lowest_point(now)[1]] == pytest.approx(bounds)
    assert max(x for x, _ in now) == pytest.approx(cut.limit)
    assert point_outside(before, now)[0] > cut.limit and point_outside(now, before) is None


@pytest.mark.parametrize("method", ["dondo", "alns"])
def test_a_method_without_arc_variables_says_that_it_has_no_shadow(method):
    with pytest.raises(InputError, match="no shadow"):
        relaxation_shadow(TINY, Settings(method=method), vehicles_used(TINY), False, Clock())


@pytest.mark.parametrize("method", ["two-index", "three-index", "arf", "ropke1"])
@pytest.mark.mostly_slow(one_in=4)
def test_with_a_huge_vehicle_cost_the_lowest_point_is_still_the_bound(method):
    instance = replace(TINY, fleet=(replace(TINY.fleet[0], fixed_cost=1e9),))
    settings = Settings(method=method, cuts="all", **ROOT)
    bound = solve(instance, settings).lp_bound
    polygon = relaxation_shadow(instance, settings, vehicles_used(instance), False, Clock())
    assert lowest_point(polygon)[1] == pytest.approx(bound, abs=0.01)
    for step in loop_geometry(instance, settings, range(50), Clock(300)):
        assert lowest_point(step.shadows.now)[1] == pytest.approx(step.bound, abs=0.01)


def test_a_lower_bound_disproves_containment_however_tall_the_shadows_are():
    one, other = ((0, 1000.0), (0, 1e6)), ((0, 1001.5), (0, 1e6))
    assert (point_outside(one, other), point_outside(other, one)) == ((0, 1000.0), None)
