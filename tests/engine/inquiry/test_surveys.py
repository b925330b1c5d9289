"""The questions that take many runs: big M, the families' bounds, and the search for an example."""

import pytest

from engine import InputError, Settings, read_instance, solve
from engine.clock import Clock, Interrupted
from engine.formats.instances import format_instance, parse_instance
from engine.generate.recipe import Recipe
from engine.inquiry.big_m_bounds import DAYS, big_m_bounds
from engine.inquiry.examples import CONVINCING, find_example
from engine.inquiry.family_bounds import family_bounds
from sample_data import SAMPLES
from tests.tiny import LIMITED, optimum, tiny_instance

TINY = read_instance(SAMPLES["tiny"].path)
BARE = Settings(method="two-index", preprocess="all", cuts="none", root_only=True, warm_start=False)


def last(answers):
    return list(answers)[-1]


@pytest.mark.parametrize("seed", [s for s in (*range(8), LIMITED + 1) if optimum(tiny_instance(s))])
def test_a_larger_m_never_raises_the_bound_and_the_least_is_that_of_the_rule(seed):
    instance, settings = tiny_instance(seed), BARE.replace(preprocess="precedence-arcs")
    bounds = [point.bound for point in last(big_m_bounds(instance, settings, Clock()))]
    assert len(bounds) == len(DAYS)
    assert bounds == pytest.approx(sorted(bounds, reverse=True), abs=1e-6)
    per_arc = solve(instance, settings.replace(preprocess="precedence-arcs,big-m"))
    assert bounds[0] == pytest.approx(per_arc.lp_bound)
    assert bounds[0] <= optimum(instance) + 1e-6


def test_a_model_without_time_rows_has_no_big_m():
    with pytest.raises(InputError, match="no time rows"):
        last(big_m_bounds(TINY, BARE.replace(method="ropke2"), Clock()))


def test_each_familys_bounds_are_those_of_a_run_with_its_toggles():
    bounds = last(family_bounds(TINY, BARE, Clock()))
    assert set(bounds.alone) == set(bounds.left_out) == set(bounds.families)
    for name in ("subtour", "infork", "start-time"):
        others = [other for other in bounds.families if other != name]
        assert bounds.alone[name] == solve(TINY, BARE.replace(cuts=name)).root_bound
        assert bounds.left_out[name] == solve(TINY, BARE.replace(cuts=others)).root_bound
    assert bounds.lp < bounds.alone["subtour"] < bounds.together <= optimum(TINY) + 1e-6


def test_a_loop_that_was_cut_short_is_not_passed_off_as_a_familys_bound():
    seen = []
    with pytest.raises(Interrupted):
        for bounds in family_bounds(TINY, BARE, Clock(should_stop=lambda: len(seen) == 3)):
            seen.append(bounds)
    assert len(seen[-1].alone) == 2


@pytest.mark.parametrize("family", ["pairing", "capacity", "tournament"])
def test_an_example_shows_what_it_says_once_it_is_written_to_a_file(family):
    example = last(find_example(family, BARE, 0, Clock(300))).best
    recipe = Recipe.parse(str(example.recipe))
    text = format_instance(recipe.instance(), recipe.format)
    instance = parse_instance(text.encode(), "example.txt").instance()
    root = solve(instance, BARE.replace(cuts=family))
    assert (root.lp_bound, root.root_bound) == pytest.approx((example.without, example.bound))
    assert solve(instance).objective == pytest.approx(example.optimum)
    assert CONVINCING <= example.share <= 1 + 1e-6


def test_a_family_that_the_method_cannot_take_has_no_example():
    with pytest.raises(InputError, match="needs the variables of the representatives"):
        next(find_example("lone-request", BARE, 0, Clock()))


def test_big_m_is_varied_in_the_plain_row_of_the_model_that_was_asked_for():
    instance = Recipe.parse("mpdptw,8,normal,3,random,3").instance()
    lifted = BARE.replace(method="ropke1", preprocess="none")
    bounds = [point.bound for point in last(big_m_bounds(instance, lifted, Clock()))]
    assert bounds == pytest.approx(sorted(bounds, reverse=True), abs=1e-6)
    copies = BARE.replace(as_pdptw=True)
    least = last(big_m_bounds(TINY, copies, Clock()))[0].bound
    assert least == pytest.approx(solve(TINY, copies).lp_bound)
    assert least != pytest.approx(solve(TINY, BARE).lp_bound)
