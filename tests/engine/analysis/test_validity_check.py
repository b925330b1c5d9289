"""The validity check, compared with the list of all feasible plans of small instances."""

import random
from dataclasses import replace
from fractions import Fraction
from itertools import permutations

import pytest

from engine import InputError, Settings, check_plan
from engine.analysis import validity
from engine.analysis.inequality import Inequality, flow_of
from engine.analysis.notation import parse_inequality
from engine.analysis.own_cuts import relax_with
from engine.analysis.validity import ValidityResult, check_validity
from engine.runtime.clock import Clock
from tests.line import on_a_line
from tests.tiny import LIMITED, MIXED, feasible_plans, optimum, tiny_instance

SEEDS = [
    seed
    for seed in (*range(30), *range(LIMITED, LIMITED + 14), *range(MIXED, MIXED + 12))
    if len(tiny_instance(seed).stops) <= 7 and feasible_plans(tiny_instance(seed))
]


def tight_inequality(instance, rng):
    """Return an inequality with random weights and the tightest limit that is valid."""
    arcs = list(permutations((0, *instance.stops), 2))
    chosen = sorted(rng.sample(arcs, rng.randint(1, min(14, len(arcs)))))
    weights = {
        arc: Fraction(rng.choice([1, 1, 1, 2, 3, -1]), rng.choice([1, 1, 2])) for arc in chosen
    }
    sums = [
        sum(weights.get((i, j), 0) for i, j, _ in flow_of(instance, plan))
        for _, plan in feasible_plans(instance)
    ]
    at_least = rng.random() < 0.3
    return Inequality(
        tuple(weights.items()), Fraction(min(sums) if at_least else max(sums)), at_least
    )


@pytest.mark.parametrize("with_heuristic", [True, False])
@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.mostly_slow(one_in=5, each=["with_heuristic"])
def test_the_tightest_limit_is_valid_and_a_tighter_one_is_not(seed, with_heuristic, monkeypatch):
    if not with_heuristic:
        monkeypatch.setattr(validity, "_search_with_alns", lambda *_: None)
    instance, rng = tiny_instance(seed), random.Random(f"{seed}{with_heuristic}")
    valid = tight_inequality(instance, rng)
    assert check_validity(instance, valid, Clock(120)).verdict == "valid"

    too_tight = replace(valid, limit=valid.limit + Fraction(1 if valid.at_least else -1, 10**7))
    result = check_validity(instance, too_tight, Clock(120))
    assert result.verdict == "invalid"
    assert too_tight.removes(instance, result.plan)
    verdict = check_plan(instance, result.plan)
    assert (verdict.feasible, verdict.objective) == (True, pytest.approx(result.cost))


def test_a_counterexample_need_not_be_an_optimal_plan():
    line = on_a_line([1, 2], [3, 4])
    result = check_validity(line, parse_inequality("x(4,1) <= 0", line), Clock(120))
    assert (result.verdict, result.plan.routes[0].stops) == ("invalid", (3, 4, 1, 2))
    assert result.cost > optimum(line)


def test_without_time_the_verdict_is_undecided():
    line = on_a_line([1, 2], [3, 4])
    for clock in (Clock(0), Clock(should_stop=lambda: True)):
        assert (
            check_validity(line, parse_inequality("x({1,3}) <= 1", line), clock).verdict
            == "undecided"
        )


@pytest.mark.parametrize("method", ["two-index", "three-index", "ropke2"])
@pytest.mark.parametrize("seed", SEEDS[::4])
@pytest.mark.mostly_slow
def test_added_cuts_hold_at_the_next_point_and_never_raise_the_bound_above_the_optimum(
    seed, method
):
    instance, rng = tiny_instance(seed), random.Random(seed)
    results = [ValidityResult(tight_inequality(instance, rng), "valid") for _ in range(12)]
    settings = Settings(method=method, preprocess="none", cuts="none", as_pdptw=seed % 3 == 0)
    points = relax_with(instance, settings, results, Clock())
    bounds = [point.bound for point in points]
    assert len(bounds) == 13
    assert bounds == sorted(bounds)
    assert bounds[-1] <= optimum(instance) + 1e-6
    assert not any(result.inequality.is_violated_by(points[-1].flow) for result in results)


@pytest.mark.parametrize("verdict", ["invalid", "undecided"])
def test_only_a_proven_inequality_can_be_added(verdict):
    line = on_a_line([1, 2], [3, 4])
    result = ValidityResult(parse_inequality("x(1,2) <= 0", line), verdict)
    with pytest.raises(InputError, match="proven valid"):
        relax_with(line, Settings(method="two-index"), [result], Clock())
