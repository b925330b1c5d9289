from itertools import pairwise, permutations

import pytest

from engine import Settings, read_instance, solve
from engine.clock import Clock
from engine.inquiry.reduction import KEPT, reduction
from engine.inquiry.stories import arc_story, pair_story, window_story
from engine.preprocess.registry import RULES
from engine.runs.events import Preprocessed
from sample_data import SAMPLES
from tests.line import on_a_line
from tests.tiny import LIMITED, MIXED, feasible_plans, tiny_instance

ALL = tuple(RULES)
CLASSROOM = read_instance(SAMPLES["classroom"].path)


def test_the_reduction_is_that_of_a_run():
    result = solve(CLASSROOM, Settings(method="two-index", cuts="none", root_only=True))
    (ran,) = (event for event in result.events if isinstance(event, Preprocessed))
    done = reduction(CLASSROOM, result.settings.preprocess, Clock())
    assert (done.arcs_before, len(done.arcs_left)) == (ran.arcs_before, ran.arcs_after)
    assert [(done.fate == k).sum() for k in range(len(done.effects))] == [
        effect.arcs_removed for effect in ran.effects
    ]


@pytest.mark.parametrize("seed", [2, 3, 5, LIMITED + 2, LIMITED + 3, MIXED + 2])
def test_each_arc_has_the_story_of_its_cell_and_no_plan_has_a_removed_one(seed):
    instance = tiny_instance(seed)
    done = reduction(instance, ALL, Clock())
    routes = {route.stops for _, plan in feasible_plans(instance) for route in plan.routes}
    assert {arc for stops in routes for arc in pairwise((0, *stops, 0))} <= set(done.arcs_left)
    for (row, i), (column, j) in permutations(enumerate(done.stops), 2):
        story, fate = arc_story(instance, ALL, (i, j), Clock()), done.fate[row, column]
        assert story.rule == (None if fate == KEPT else done.effects[fate].rule)
        if story.attempt:
            assert (i, j) in pairwise((0, *story.attempt.route.stops, 0))
            assert story.rule is None or story.attempt.violations


def test_an_incompatible_pair_comes_with_a_late_route_and_another_with_a_feasible_one():
    apart = on_a_line([5, 6], [-5, -6], [7, 8], windows={1: (5, 6), 3: (5, 6)})
    assert "reaches stop" in pair_story(apart, (0, 1), Clock()).violations[0].message
    assert pair_story(apart, (0, 2), Clock()).violations == ()


def test_a_window_comes_with_its_sums():
    line = on_a_line([2, 5, 9], windows={1: (10, 50)}, service=1, horizon=40)
    assert window_story(line, 3, Clock()) == [
        (18, "stop 1 opens at 10, and 1 → 3 takes 8.00 with service"),
        (30, "the depot closes at 40, and 3 → depot takes 10.00 with service"),
    ]
    assert reduction(line, ["request-windows"], Clock()).windows[3][1] == (18, 30)
