"""Inequalities that are made by clicking on stops, and the hints for them."""

import random
from functools import cache

import pytest

from engine import CutRound, InputError, Settings, read_instance, solve
from engine.analysis.clicked_cuts import cut_from_clicks, families_with_template, hint
from engine.analysis.notation import parse_inequality
from engine.analysis.validity import check_validity
from engine.cuts.registry import FAMILIES
from engine.runtime.clock import Clock
from sample_data import SAMPLES
from tests.line import on_a_line
from tests.tiny import LIMITED, MIXED, feasible_plans, tiny_instance

LINE = on_a_line([1, 2], [3, 4])
CLICKABLE_FAMILIES = [name for name, family in FAMILIES.items() if family.template]


@cache
def relaxation_of(sample):
    instance = read_instance(SAMPLES[sample].path)
    settings = Settings(method="two-index", cuts="none", root_only=True, warm_start=False)
    return instance, next(
        e.flow for e in solve(instance, settings).events if isinstance(e, CutRound)
    )


@pytest.mark.parametrize(
    ("family", "clicks", "text"),
    [
        ("subtour", (3, 1), "x({1,3}) <= 1"),
        ("pairing", (1,), "x({1,E}) <= 0"),
        ("successor", (1, 4), "x({1,4}) + x(2:{1,4}) <= 1"),
        ("infeasible-path", (0, 3, 2), "x(0,3) + x(3,2) <= 1"),
        ("infeasible-path", (1, 4, 0), "x(1,4) + x(4,E) <= 1"),
        ("tournament", (2, 3, 1), "x(2:{1,3}) + x(3,1) <= 1"),
        ("d-plus", (1, 3, 4), "x(1,3) + x(3,4) + x(4,1) + 2 x(3,1) + x(2,1) <= 2"),
    ],
)
def test_clicks_give_the_inequality_of_the_paper(family, clicks, text):
    assert cut_from_clicks(LINE, (), family, clicks, Clock()).text == text


@pytest.mark.parametrize(
    ("family", "clicks", "cause"),
    [
        ("subtour", (1,), "at least 2"),
        ("subtour", (0, 1), "depot cannot"),
        ("infeasible-path", (1, 0, 2), "first stop or the last"),
        ("subtour", (1, 1), "twice"),
        ("subtour", (1, 7), "no stop 7"),
        ("capacity", (1, 3), "cannot be made by clicking"),
    ],
)
def test_clicks_that_make_no_inequality_are_refused(family, clicks, cause):
    with pytest.raises(InputError, match=cause):
        cut_from_clicks(LINE, (), family, clicks, Clock())


@pytest.mark.parametrize("family", CLICKABLE_FAMILIES)
@pytest.mark.mostly_slow
def test_every_family_has_a_hint_that_is_valid_and_violated(family):
    points = map(relaxation_of, ("capacitated-20", "dial-a-ride-24", "classroom"))
    hints = ((instance, flow, hint(instance, flow, family, Clock())) for instance, flow in points)
    instance, flow, found = next(each for each in hints if each[2].family == family)
    cut = parse_inequality(cut_from_clicks(instance, flow, *found, Clock()).text, instance)
    assert cut.is_violated_by(flow)
    assert check_validity(instance, cut, Clock(120)).verdict == "valid"


def test_a_plan_has_no_hint():
    flow = ((0, 1, 1.0), (1, 2, 1.0), (2, 3, 1.0), (3, 4, 1.0), (4, 0, 1.0))
    assert hint(LINE, flow, "subtour", Clock()) is None


@pytest.mark.parametrize("seed", [*range(2, 14), *range(LIMITED, LIMITED + 6), MIXED, MIXED + 1])
def test_a_template_marked_always_valid_removes_no_plan(seed):
    instance, rng = tiny_instance(seed), random.Random(seed)
    plans = [plan for _, plan in feasible_plans(instance)]
    plans = rng.sample(plans, min(60, len(plans)))
    texts = []
    for family in families_with_template(instance):
        if not family.template.is_always_valid:
            continue
        for size in range(family.template.min_clicks, 5):
            flow = tuple((*rng.sample(instance.stops, 2), 0.5) for _ in range(6))
            clicks = rng.sample(instance.stops, size)
            texts.append(cut_from_clicks(instance, flow, family.name, clicks, Clock()).text)
    cuts = {text: parse_inequality(text, instance) for text in texts if text.startswith("x")}
    assert len(cuts) > 10
    assert [t for t, cut in cuts.items() if any(cut.removes(instance, p) for p in plans)] == []
