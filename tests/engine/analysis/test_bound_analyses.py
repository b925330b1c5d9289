"""The analyses that need many runs: big M, the bounds of each family, and the example search."""

import pytest

from engine import InputError, Settings, read_instance, solve
from engine.analysis.big_m_bounds import DAYS, big_m_bounds
from engine.analysis.examples import MIN_CONVINCING_SHARE, find_example
from engine.analysis.family_bounds import family_bounds
from engine.formats.instances import format_instance, parse_instance
from engine.generate.recipe import Recipe
from engine.runtime.clock import Clock, Interrupted
from sample_data import SAMPLES
from tests.tiny import LIMITED, optimum, tiny_instance

TINY = read_instance(SAMPLES["tiny"].path)
NO_CUTS = Settings(
    method="two-index", preprocess="all", cuts="none", root_only=True, warm_start=False
)


def last(answers):
    return list(answers)[-1]


@pytest.mark.parametrize("seed", [s for s in (*range(8), LIMITED + 1) if optimum(tiny_instance(s))])
def test_a_larger_m_never_raises_the_bound_and_the_smallest_matches_the_big_m_rule(seed):
    instance, settings = tiny_instance(seed), NO_CUTS.replace(preprocess="precedence-arcs")
    bounds = [point.bound for point in last(big_m_bounds(instance, settings, Clock()))]
    assert len(bounds) == len(DAYS)
    assert bounds == pytest.approx(sorted(bounds, reverse=True), abs=1e-6)
    per_arc = solve(instance, settings.replace(preprocess="precedence-arcs,big-m"))
    assert bounds[0] == pytest.approx(per_arc.lp_bound)
    assert bounds[0] <= optimum(instance) + 1e-6


def test_a_model_without_time_constraints_has_no_big_m():
    with pytest.raises(InputError, match="no time constraints"):
        last(big_m_bounds(TINY, NO_CUTS.replace(method="ropke2"), Clock()))


@pytest.mark.slow
def test_each_familys_bounds_are_those_of_a_run_with_the_same_families():
    bounds = last(family_bounds(TINY, NO_CUTS, Clock()))
    assert set(bounds.alone) == set(bounds.left_out) == set(bounds.families)
    for name in ("subtour", "infork", "start-time"):
        others = [other for other in bounds.families if other != name]
        assert bounds.alone[name] == solve(TINY, NO_CUTS.replace(cuts=name)).root_bound
        assert bounds.left_out[name] == solve(TINY, NO_CUTS.replace(cuts=others)).root_bound
    assert bounds.lp < bounds.alone["subtour"] < bounds.together <= optimum(TINY) + 1e-6


def test_an_interrupted_loop_is_not_reported_as_a_familys_bound():
    seen = []
    with pytest.raises(Interrupted):
        for bounds in family_bounds(TINY, NO_CUTS, Clock(should_stop=lambda: len(seen) == 3)):
            seen.append(bounds)
    assert len(seen[-1].alone) == 2


@pytest.mark.parametrize("family", ["pairing", "capacity", "tournament"])
@pytest.mark.mostly_slow
def test_an_example_has_the_same_bounds_after_it_is_written_to_a_file(family):
    example = last(find_example(family, NO_CUTS, 0, Clock(300))).best
    recipe = Recipe.parse(str(example.recipe))
    text = format_instance(recipe.instance(), recipe.format)
    instance = parse_instance(text.encode(), "example.txt").instance()
    root = solve(instance, NO_CUTS.replace(cuts=family))
    assert (root.lp_bound, root.root_bound) == pytest.approx((example.without, example.bound))
    assert solve(instance).objective == pytest.approx(example.optimum)
    assert MIN_CONVINCING_SHARE <= example.share <= 1 + 1e-6


def test_a_family_that_the_method_cannot_take_has_no_example():
    with pytest.raises(InputError, match="needs the variables of the representatives"):
        next(find_example("lone-request", NO_CUTS, 0, Clock()))


def test_big_m_is_varied_in_the_unlifted_constraints_of_the_chosen_model():
    instance = Recipe.parse("mpdptw,8,normal,3,random,3").instance()
    lifted = NO_CUTS.replace(method="ropke1", preprocess="none")
    bounds = [point.bound for point in last(big_m_bounds(instance, lifted, Clock()))]
    assert bounds == pytest.approx(sorted(bounds, reverse=True), abs=1e-6)
    copies = NO_CUTS.replace(as_pdptw=True)
    smallest = last(big_m_bounds(TINY, copies, Clock()))[0].bound
    assert smallest == pytest.approx(solve(TINY, copies).lp_bound)
    assert smallest != pytest.approx(solve(TINY, NO_CUTS).lp_bound)
