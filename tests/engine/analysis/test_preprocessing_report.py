"""The report on preprocessing, and the explanations of single arcs, pairs and windows."""

from itertools import pairwise, permutations

import pytest

from engine import Settings, read_instance, solve
from engine.analysis.explanations import explain_arc, explain_pair, explain_window
from engine.analysis.preprocessing_report import KEPT, preprocessing_report
from engine.preprocess.registry import RULES
from engine.runs.events import Preprocessed
from engine.runtime.clock import Clock
from sample_data import SAMPLES
from tests.line import on_a_line
from tests.tiny import LIMITED, MIXED, feasible_plans, tiny_instance

ALL = tuple(RULES)
CLASSROOM = read_instance(SAMPLES["classroom"].path)


def test_the_report_agrees_with_a_run():
    result = solve(CLASSROOM, Settings(method="two-index", cuts="none", root_only=True))
    (recorded,) = (event for event in result.events if isinstance(event, Preprocessed))
    report = preprocessing_report(CLASSROOM, result.settings.preprocess, Clock())
    assert (report.arcs_before, len(report.arcs_left)) == (
        recorded.arcs_before,
        recorded.arcs_after,
    )
    assert [(report.arc_status == k).sum() for k in range(len(report.effects))] == [
        effect.arcs_removed for effect in recorded.effects
    ]


@pytest.mark.parametrize("seed", [2, 3, 5, LIMITED + 2, LIMITED + 3, MIXED + 2])
@pytest.mark.mostly_slow
def test_each_explanation_agrees_with_the_report_and_no_plan_uses_a_removed_arc(seed):
    instance = tiny_instance(seed)
    report = preprocessing_report(instance, ALL, Clock())
    routes = {route.stops for _, plan in feasible_plans(instance) for route in plan.routes}
    assert {arc for stops in routes for arc in pairwise((0, *stops, 0))} <= set(report.arcs_left)
    for (row, i), (column, j) in permutations(enumerate(report.stops), 2):
        explanation = explain_arc(instance, ALL, (i, j), Clock())
        status = report.arc_status[row, column]
        assert explanation.rule == (None if status == KEPT else report.effects[status].rule)
        if explanation.attempt:
            assert (i, j) in pairwise((0, *explanation.attempt.route.stops, 0))
            assert explanation.rule is None or explanation.attempt.violations


def test_an_incompatible_pair_comes_with_a_late_route_and_another_with_a_feasible_one():
    instance = on_a_line([5, 6], [-5, -6], [7, 8], windows={1: (5, 6), 3: (5, 6)})
    assert "reaches stop" in explain_pair(instance, (0, 1), Clock()).violations[0].message
    assert explain_pair(instance, (0, 2), Clock()).violations == ()


def test_a_window_is_explained_by_sums_of_travel_times():
    line = on_a_line([2, 5, 9], windows={1: (10, 50)}, service=1, horizon=40)
    times = "and the service and travel times of"
    assert explain_window(line, 3, Clock()) == [
        (18, f"stop 1 opens at 10, {times} 1 → 3 come after that: 10 + 8 = 18"),
        (30, f"the depot closes at 40, {times} 3 → depot come before that: 40 - 10 = 30"),
    ]
    assert preprocessing_report(line, ["request-windows"], Clock()).windows[3][1] == (18, 30)
