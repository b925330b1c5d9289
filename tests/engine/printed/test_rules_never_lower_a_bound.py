"""Adding a preprocessing rule to any others never lowers the LP bound of the printed model.

docs/arc-formulations.md explains the three exceptions.
"""

import functools
import math
import random

import pytest

from engine import Settings, read_instance, solve
from engine.formulations.liftings import LIFTINGS
from engine.formulations.registry import FORMULATIONS
from engine.pipeline.configure import rules_of
from sample_data import SAMPLES
from tests.engine.printed.test_lp_bounds import IN_BOUND, ROOT, typed_bound
from tests.general import CASES, case_name, general_instance
from tests.tiny import LIMITED, MIXED, tiny_instance


def sample(name):
    return read_instance(SAMPLES[name].path)


def is_lower(after, before):
    return after < before * (1 - 1e-5) - 1e-5


def assert_no_rule_lowers_the_bound(instance, method, key):
    """Try each rule alone, and each rule added to those before it in a random order."""
    # The best order of the representatives depends on the arcs, and another order is another model.
    options = {"request_order": "given"} if method == "arf" else {}

    def settings(rules):
        return Settings(method=method, preprocess=tuple(rules), **ROOT, **options)

    @functools.cache
    def bound(rules):
        value = solve(instance, settings(rules)).lp_bound
        return math.inf if value is None else value

    order = random.Random(f"{method} {key}").sample([*rules_of(method)], len(rules_of(method)))
    for k, rule in enumerate(order):
        for others in {frozenset(), frozenset(order[:k])}:
            if is_lower(bound(others | {rule}), bound(others)):
                # Only separation may be to blame, which has a tolerance and may miss a constraint.
                assert FORMULATIONS[method].own_families, (rule, others)
                before, after = (
                    typed_bound(instance, settings(rules), (*IN_BOUND, "partly"))
                    for rules in (others, others | {rule})
                )
                assert not is_lower(after, before), (rule, others)


def test_one_m_for_each_arc_does_not_weaken_a_model_whose_windows_are_wide():
    instance, settings = sample("without-short-12"), Settings(method="two-index", **ROOT)
    single, per_arc = (
        solve(instance, settings.replace(preprocess=rules)).lp_bound for rules in ("none", "big-m")
    )
    assert round(single, 2) == 1397.51
    assert per_arc >= single - 1e-6


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "method"),
    [
        (name, method)
        for name in ("tiny", "without-short-12")
        for method in (*FORMULATIONS, "dondo")
        if name == "tiny" or method != "lu-dessouky"  # Its relaxations take too long.
    ],
)
def test_on_a_sample(name, method):
    assert_no_rule_lowers_the_bound(sample(name), method, name)


@pytest.mark.slow
@pytest.mark.parametrize("method", FORMULATIONS)
@pytest.mark.parametrize("seed", [0, 1, 2, 3, 27, LIMITED + 3, MIXED])
def test_on_a_random_instance(seed, method):
    assert_no_rule_lowers_the_bound(tiny_instance(seed), method, seed)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [101, 114, 131, LIMITED, LIMITED + 10, LIMITED + 59])
def test_where_lifted_constraints_depend_on_a_removed_arc_or_a_large_m(seed):
    assert_no_rule_lowers_the_bound(tiny_instance(seed), "ropke1", seed)


@pytest.mark.slow
def test_a_later_opening_can_weaken_only_the_lifting_that_forbids_needless_waiting():
    """Its coefficient has a_i - a_j: the later i opens, the longer a vehicle may have to wait."""
    others = ("neighbour-windows", "pair-arcs", "precedence-arcs")

    def is_lowered(liftings):
        before, after = (
            solve(
                tiny_instance(142),
                Settings(method="ropke1", preprocess=rules, liftings=liftings, **ROOT),
            ).lp_bound
            for rules in (others, (*others, "request-windows"))
        )
        return is_lower(after, before)

    assert is_lowered("all")
    assert not is_lowered(tuple(name for name in LIFTINGS if name != "time-rows"))


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES[::8], ids=case_name)
def test_the_precedence_model_on_a_general_instance(case):
    assert_no_rule_lowers_the_bound(general_instance(*case), "dondo", case)
