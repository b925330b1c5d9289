"""Plans, dimensions, facets and lifting, against an enumeration that shares no code with them."""

import itertools
import operator
import random
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from scipy.sparse import csr_array

from engine import InputError, UnsupportedError, check_plan, read_instance
from engine.analysis.inequality import Inequality
from engine.analysis.notation import parse_inequality
from engine.polytope import dimension, plans, routes
from engine.polytope.lifting import example_to_lift, lift, liftable_arcs
from engine.polytope.plans import NotListed, list_plans
from engine.polytope.strength import strength_of
from engine.polytope.verdict import examine
from engine.runtime.clock import Clock
from sample_data import SAMPLES
from tests.line import on_a_line
from tests.tiny import LIMITED, MIXED, feasible_plans, tiny_instance

SEEDS = [*range(60), *range(LIMITED, LIMITED + 30), *range(MIXED, MIXED + 30)]
TINY = read_instance(SAMPLES["tiny"].path)


def arcs_of(plan):
    return frozenset(a for route in plan.routes for a in itertools.pairwise((0, *route.stops, 0)))


def costs_by_arcs(instance):
    """The lowest cost of each arc vector."""
    return {arcs_of(plan): cost for cost, plan in reversed(feasible_plans(instance))}


def affine_rank(vectors):
    """By Gaussian elimination in fractions, on sparse rows. It is the dimension plus 1."""
    basis = {}
    for vector in vectors:
        row = dict.fromkeys([*vector, (-1, -1)], Fraction(1))
        while row and (pivot := max(row)) in basis:
            factor = row[pivot]
            for key, value in basis[pivot].items():
                row[key] = row.get(key, 0) - factor * value
            row = {key: value for key, value in row.items() if value}
        if row:
            basis[pivot] = {key: value / row[pivot] for key, value in row.items()}
    return len(basis)


def left_side(weights, vector):
    return sum(weights.get(arc, 0) for arc in vector)


def random_weights(instance, rng):
    arcs = list(itertools.permutations((0, *instance.stops), 2))
    values = rng.choice([[1], [1, 2], [1, -1], [Fraction(1, 3), Fraction(1, 2), -2]])
    return {arc: Fraction(rng.choice(values)) for arc in rng.sample(arcs, rng.randint(1, 6))}


def inequality_of(weights, limit, relation="<="):
    weights = tuple(sorted(weights.items()))
    return Inequality(weights, Fraction(limit), relation == ">=", relation == "=")


@pytest.mark.parametrize(("name", "size", "dim"), [("tiny", 15, 11), ("classroom", 1277, 56)])
def test_the_samples_have_the_known_numbers_of_plans_and_dimensions(name, size, dim):
    polytope = list_plans(read_instance(SAMPLES[name].path), Clock())
    assert (polytope.size, polytope.dimension) == (size, dim)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.mostly_slow(one_in=12)
def test_plans_faces_and_facets_agree_with_a_separate_enumeration(seed):
    instance, rng = tiny_instance(seed), random.Random(seed)
    expected = costs_by_arcs(instance)
    polytope = list_plans(instance, Clock())
    listed = [polytope.plan(k) for k in range(polytope.size)]
    assert len(listed) == len(expected)
    assert dict(zip(map(arcs_of, listed), polytope.costs, strict=True)) == pytest.approx(expected)
    assert all(check_plan(instance, plan).feasible for plan in listed[:50])
    assert polytope.dimension == affine_rank(expected) - 1

    for relation in ("<=", "<=", "<=", ">=", ">=", "="):
        weights = random_weights(instance, rng)
        values = {vector: left_side(weights, vector) for vector in expected}
        low, high = min(values.values(), default=0), max(values.values(), default=0)
        limit = (low if relation == ">=" else high) + rng.choice([0, 0, 0, 1, -1, Fraction(1, 7)])
        strength = strength_of(polytope, inequality_of(weights, limit, relation))
        holds = {"<=": operator.le, ">=": operator.ge, "=": operator.eq}[relation]
        removed = [vector for vector in expected if not holds(values[vector], limit)]
        tight = [vector for vector in expected if values[vector] == limit]
        assert (strength.removed_plans, strength.tight_plans) == (len(removed), len(tight))
        if expected:
            assert (strength.smallest_value, strength.largest_value) == (low, high)
        if removed:
            cheapest = min(expected[vector] for vector in removed)
            assert polytope.costs[strength.cheapest_removed] == pytest.approx(cheapest)
            assert (strength.face_dimension, strength.is_facet) == (None, False)
        else:
            face = affine_rank(tight) - 1
            assert strength.face_dimension == face
            assert strength.is_facet == (bool(tight) and face == polytope.dimension - 1)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.mostly_slow(one_in=12)
def test_a_lifted_coefficient_is_the_best_valid_one(seed):
    instance, rng = tiny_instance(seed), random.Random(seed)
    vectors = list(costs_by_arcs(instance))
    polytope = list_plans(instance, Clock())
    weights, sign = random_weights(instance, rng), rng.choice([1, 1, -1])

    def excess(weights):
        return {vector: sign * (left_side(weights, vector) - limit) for vector in vectors}

    limit = sign * max((sign * left_side(weights, vector) for vector in vectors), default=0)
    inequality = inequality_of(weights, limit, "<=" if sign == 1 else ">=")
    arcs = rng.sample(list(itertools.permutations((0, *instance.stops), 2)), 10)
    face = strength_of(polytope, inequality).face_dimension
    for arc, step in zip(arcs, lift(polytope, inequality, arcs), strict=True):
        if not any(arc in vector for vector in vectors):
            assert step.coefficient is None
            continue
        has_moved = step.coefficient != weights.get(arc, 0)
        assert has_moved == (arc in liftable_arcs(polytope, inequality))
        weights[arc], inequality = step.coefficient, step.inequality
        assert dict(inequality.weights) == {a: w for a, w in weights.items() if w}
        assert max(excess(weights).values()) == 0
        stronger = weights | {arc: weights[arc] + sign * Fraction(1, 1000)}
        assert excess(stronger)[arcs_of(polytope.plan(step.blocking_plan))] > 0
        tight = [vector for vector, value in excess(weights).items() if value == 0]
        assert step.strength.face_dimension == affine_rank(tight) - 1
        assert (step.strength.face_dimension > face) == has_moved
        face = step.strength.face_dimension


def test_the_order_of_lifting_can_change_the_result():
    polytope = list_plans(TINY, Clock())
    start = parse_inequality("x({{{},{}}}) <= 1".format(*example_to_lift(polytope, 0)), TINY)
    orders = itertools.islice(itertools.permutations(liftable_arcs(polytope, start), 2), 200)
    assert any(
        lift(polytope, start, order)[-1].inequality
        != lift(polytope, start, order[::-1])[-1].inequality
        for order in orders
    )


@pytest.mark.parametrize(
    ("text", "cause"), [("x(1:{2,3,4,5,6,7,8,E}) = 1", "equation"), ("x(0:{1,2,3}) <= 0", "valid")]
)
def test_what_cannot_be_lifted_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        lift(list_plans(TINY, Clock()), parse_inequality(text, TINY), [(1, 2)])


def test_the_dimension_stays_exact_where_64_bits_would_overflow():
    """The equations of random points have huge coefficients. The last points add no dimension."""
    rng = np.random.default_rng(1)
    half = rng.integers(0, 2, (70, 90))
    points = np.vstack([np.hstack((half, half[:, :10]))] * 5)
    vectors = [[(int(k), 0) for k in np.flatnonzero(row)] for row in points[:70]]
    assert dimension.dimension_of(csr_array(points)) == affine_rank(vectors) - 1 == 69


@pytest.mark.parametrize(
    ("module", "limit", "words"),
    [
        (plans, "MAX_PLANS", "more than 14 feasible plans"),
        (plans, "MAX_PARTIAL_PLANS", "14 partial plans"),
        (routes, "MAX_PARTIAL_ROUTES", "14 partial routes"),
    ],
)
def test_past_a_limit_nothing_is_listed_and_the_limit_is_named(monkeypatch, module, limit, words):
    monkeypatch.setattr(module, limit, 14)
    assert words in list_plans(TINY, Clock()).reason


def test_exactly_the_largest_number_of_plans_is_still_listed(monkeypatch):
    monkeypatch.setattr(plans, "MAX_PLANS", 15)
    assert list_plans(TINY, Clock()).size == 15


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        ("x({2,7}) <= 1", "valid"),
        ("x({2,7}) <= 0", "invalid"),
        ("x(delta+(3)) = 1", "valid"),
        ("x({2,7}) = 1", "invalid"),
        ("x({2,7}) = 0", "invalid"),
    ],
)
def test_the_search_gives_the_same_verdict_as_the_list(monkeypatch, text, verdict):
    inequality = parse_inequality(text, TINY)
    assert examine(TINY, inequality, Clock())[0].verdict == verdict
    monkeypatch.setattr(plans, "MAX_PLANS", 1)
    validity, strength = examine(TINY, inequality, Clock(600))
    assert (validity.verdict, validity.inequality) == (verdict, inequality)
    assert isinstance(strength, NotListed)
    assert (verdict == "invalid") == bool(validity.plan and inequality.removes(TINY, validity.plan))


def test_a_detour_that_is_faster_than_the_direct_arc_is_not_pruned():
    instance = on_a_line([1, 2], [3, 4], windows={2: (0, 10)})
    matrix = [list(row) for row in instance.distances]
    matrix[1][2] = 50
    polytope = list_plans(replace(instance, matrix=tuple(map(tuple, matrix))), Clock())
    assert (1, 3, 4, 2) in [route.stops for route in polytope.routes]


def test_an_instance_of_the_general_problem_is_refused():
    with pytest.raises(UnsupportedError, match="several depots"):
        list_plans(read_instance(SAMPLES["two-depots"].path), Clock())
