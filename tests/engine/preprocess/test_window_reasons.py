"""The arithmetic in the reason for each change to a window gives the window's new end."""

import re
from decimal import Decimal

import pytest

from engine import read_instance
from engine.analysis.explanations import explain_window
from engine.analysis.preprocessing_report import (
    precedence_preprocessing_report,
    preprocessing_report,
)
from engine.preprocess.arithmetic import sum_text
from engine.preprocess.registry import RULES
from engine.problem.features import ARC_FEATURES, Feature
from engine.runtime.clock import Clock
from sample_data import SAMPLES
from tests.tiny import LIMITED, tiny_instance

NUMBER = r"-?\d+(?:\.\d+)?"
SUM = re.compile(rf"({NUMBER}(?: [+-] {NUMBER})+) = ({NUMBER})")
LIMIT = re.compile(rf"(min|max)\(({NUMBER}), ({NUMBER})\) = ({NUMBER})")
ROUNDING = 0.005 + 1e-6


def result_of(text):
    """Redo each calculation in the text with exact decimals, and return the last result."""
    ((terms, shown),) = SUM.findall(text)
    result = sum(map(Decimal, terms.replace("+ ", "").replace("- ", "-").split()))
    assert result == Decimal(shown), text
    for name, computed, other_end, shown in LIMIT.findall(text):
        assert float(computed) == pytest.approx(float(result), abs=ROUNDING), text
        result = {"min": min, "max": max}[name](Decimal(computed), Decimal(other_end))
        assert result == Decimal(shown), text
    return float(result)


def changes_of(instance):
    if instance.features <= ARC_FEATURES:
        for rules in (RULES, ["neighbour-windows"], ["request-windows"], ["ride-windows"]):
            yield from preprocessing_report(instance, rules, Clock()).tightenings
    if Feature.SOFT_WINDOWS not in instance.features:
        rules = ["window-contraction"]
        yield from precedence_preprocessing_report(instance, rules, Clock()).tightenings


def check_reasons(instance):
    """Return the rules whose reasons were checked, each with whether the other end limited it."""
    seen = set()
    for change in changes_of(instance):
        side = 0 if change.after[0] != change.before[0] else 1
        assert change.after[1 - side] == change.before[1 - side]
        new, text = change.after[side], change.reason
        if change.rule == "request-windows":
            stated = re.findall(NUMBER, text)[-1]
            assert float(stated) == pytest.approx(new, abs=ROUNDING), text
            calculations = explain_window(instance, change.stop, Clock())
            if not calculations or "=" not in calculations[side][1]:
                continue
            new, text = calculations[side]
        assert result_of(text) == pytest.approx(new, abs=ROUNDING), text
        seen.add((change.rule, bool(LIMIT.search(text))))
    return seen


def test_the_reasons_add_up_also_where_the_other_end_of_the_window_limits_them():
    seeds = [*range(12), *range(LIMITED, LIMITED + 6)]
    seen = set().union(*(check_reasons(tiny_instance(seed)) for seed in seeds))
    rules = {"neighbour-windows", "request-windows", "ride-windows", "window-contraction"}
    assert {rule for rule, _ in seen} == rules
    assert {("neighbour-windows", True), ("window-contraction", True)} <= seen


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in SAMPLES if not name.endswith("-100")])
def test_the_reasons_add_up_on_a_sample(name):
    instance = read_instance(SAMPLES[name].path)
    assert check_reasons(instance) or Feature.SOFT_WINDOWS in instance.features


def test_a_sum_gets_more_decimals_only_if_two_would_not_add_up():
    assert sum_text(10, plus=[2.5]) == "10 + 2.5 = 12.5"
    assert sum_text(0.956, plus=[0.957]) == "0.956 + 0.957 = 1.913"
    assert sum_text(1.7e9, minus=[0.251, 3]) == "1700000000 - 0.25 - 3 = 1699999996.75"
