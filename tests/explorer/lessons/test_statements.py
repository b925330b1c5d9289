"""The statements of the lessons that an `expect` cannot express, such as those about all plans."""

from functools import cache
from itertools import combinations, pairwise

import pytest

from engine.analysis.big_m_bounds import big_m_bounds
from engine.analysis.explanations import explain_arc
from engine.analysis.notation import parse_inequality
from engine.analysis.validity import check_validity
from engine.polytope.lifting import lift, liftable_arcs
from engine.polytope.plans import list_plans
from engine.runs.events import FractionalRoutes
from engine.runtime.clock import Clock
from explorer.lessons.catalogue import built_in_lesson
from tests.explorer.scene_driver import NO_FOLDER, RESULT_SOURCE, SceneDriver

pytestmark = pytest.mark.slow


def step_of(name, part):
    return built_in_lesson(name).steps[part - 1]


def driver_of(name, part):
    step = step_of(name, part)
    return SceneDriver(f"{step.page}?{step.link.partition('?')[2]}")


def instance_of(name, part):
    return step_of(name, part).opened(NO_FOLDER).choices.instance


@cache
def polytope_of(name, part):
    return list_plans(instance_of(name, part), Clock())


def routes_of(name, part):
    """Return every route that occurs in a feasible plan, from the depot to the depot."""
    return [(0, *route.stops, 0) for route in polytope_of(name, part).routes]


def contains(route, path):
    return any(route[k : k + len(path)] == path for k in range(len(route)))


def counterexample_of(name, part):
    """Return the routes of the plan that is shown with the answer of a step."""
    link = step_of(name, part).opened(NO_FOLDER, revealed=True)
    instance = link.choices.instance
    inequality = parse_inequality(link.view.inequality, instance)
    plan = RESULT_SOURCE.ask(check_validity, instance, inequality, seconds=10.0).value.plan
    return [(0, *route.stops, 0) for route in plan.routes]


@pytest.mark.parametrize(
    ("name", "part", "path", "is_feasible"),
    [
        ("paths", 1, (6, 3, 7), False),
        ("paths", 1, (6, 3), True),
        ("paths", 1, (3, 7), True),
        ("paths", 2, (8, 5, 6), True),
        ("paths", 3, (5, 6, 3, 7), False),
        ("reachability", 3, (0, 4), True),
        ("routes", 1, (6, 3, 7), False),
        ("valid", 2, (1, 6, 4), False),
        ("valid", 2, (4, 6, 1), False),
        ("valid", 3, (0, 6, 4), False),
    ],
)
def test_a_path_is_in_some_plan_or_in_none(name, part, path, is_feasible):
    assert any(contains(route, path) for route in routes_of(name, part)) == is_feasible


@pytest.mark.parametrize(
    ("name", "part", "paths"),
    [
        ("lifting", 3, [(2, 8)]),
        ("lifting", 6, [(3, 6)]),
        ("valid", 3, [(0, 6), (0, 4)]),
    ],
)
def test_a_counterexample_has_the_arcs_that_the_answer_names(name, part, paths):
    routes = counterexample_of(name, part)
    assert all(any(contains(route, path) for route in routes) for path in paths)


@pytest.mark.parametrize(
    ("name", "part", "nodes"),
    [("pairing", 3, {1, 2, 7, 8, 9, 0}), ("valid", 5, {1, 3, 4}), ("valid", 7, {0, 1, 2, 3})],
)
def test_a_counterexample_visits_a_set_without_a_break(name, part, nodes):
    assert any(
        set(route[k : k + len(nodes)]) == nodes
        for route in counterexample_of(name, part)
        for k in range(len(route))
    )


def test_the_counterexamples_of_the_quiz_mix_two_requests():
    arcs = {arc for route in counterexample_of("valid", 1) for arc in pairwise(route)}
    assert any(i in (1, 2) and j > 3 for i, j in arcs)
    between = [(1, 6, 2), (2, 6, 1), (4, 3, 5), (5, 3, 4)]
    assert any(contains(route, path) for route in counterexample_of("valid", 4) for path in between)


@pytest.mark.parametrize(
    ("part", "text"), [(2, "x({1,6}) + x({4,6}) <= 1"), (5, "x(3,4) + x(4,1) <= 1")]
)
def test_the_inequalities_that_the_quiz_recommends_are_valid(part, text):
    instance = instance_of("valid", part)
    assert check_validity(instance, parse_inequality(text, instance), Clock()).verdict == "valid"


def test_three_pairs_violate_a_subtour_inequality_and_only_one_has_stop_2():
    driver = driver_of("subtours", 4)
    violated = []
    for pair in combinations(driver.context.choices.instance.stops, 2):
        driver.click(*pair)
        if driver.scene.facts["violated"] == "yes":
            violated.append(pair)
        driver.press("Clear")
    assert violated == [(2, 7), (4, 8), (5, 6)]


def test_a_huge_m_gives_almost_integer_subtours_and_never_a_better_bound():
    link = step_of("big-m", 2).opened(NO_FOLDER, revealed=True)
    choices = link.choices
    points = RESULT_SOURCE.follow(big_m_bounds, choices.instance, choices.relaxation_settings).value
    flow = points[link.view.big_m].flow
    assert all(min(value, 1 - value) < 0.02 for *_, value in flow)
    assert sum(value for i, _, value in flow if i == 0) < 0.02
    assert all(larger.bound <= smaller.bound + 1e-6 for smaller, larger in pairwise(points))


def test_most_arcs_that_leave_the_late_stop_are_removed():
    choices = step_of("preprocessing", 1).opened(NO_FOLDER).choices
    instance, rules = choices.instance, choices.resolved_settings.preprocess
    heads = [j for j in instance.stops if j != 2]
    kept = [j for j in heads if explain_arc(instance, rules, (2, j), Clock()).rule is None]
    assert len(kept) <= len(heads) / 4


def test_no_route_that_begins_with_4_serves_8_and_none_has_both_1_and_4():
    routes = routes_of("reachability", 3)
    assert not any(route[1] == 4 and 8 in route for route in routes)
    assert not any(1 in route and 4 in route for route in routes)


def test_the_three_longer_routes_of_the_relaxation_overlap_in_pairs():
    relaxation = driver_of("routes", 2).context.runs.root.last(FractionalRoutes)
    assert [value for _, value in relaxation.routes] == pytest.approx([0.5] * 4)
    _, *longer = sorted((set(stops) for stops, _ in relaxation.routes), key=len)
    assert all(first & second for first, second in combinations(longer, 2))


def test_the_two_orders_of_lifting_give_different_facets():
    instance, polytope = instance_of("facets", 5), polytope_of("facets", 5)
    start = parse_inequality("x({3,4}) <= 1", instance)
    orders = [step_of("facets", 5).opened(NO_FOLDER, revealed=r).view.lifted for r in (False, True)]
    one, other = (lift(polytope, start, order) for order in orders)
    assert [step.coefficient for step in one + other] == [1, 1, 1, 1, 0]
    assert set(liftable_arcs(polytope, one[0].inequality)) == {(4, 8), (9, 3)}
    assert all(one[-1].blocking_plan in polytope.plans_with(arc) for arc in ((4, 8), (9, 3)))
    values = [polytope.scaled_values(steps[-1].inequality).tolist() for steps in (one, other)]
    assert values[0] != values[1]


def test_the_bound_with_all_subtour_and_pairing_inequalities_leaves_none_violated():
    address = "cuts?sample=tiny&method=two-index&preprocess=all&cuts=subtour,pairing"
    context = SceneDriver(address).context
    instance, flow = context.choices.instance, context.runs.root.rounds[-1].flow
    for size in range(1, len(instance.stops) + 1):
        for S in combinations(instance.stops, size):
            inside = sum(value for i, j, value in flow if i in S and j in S)
            to_depot = sum(value for i, j, value in flow if i in S and j == 0)
            assert inside <= size - 1 + 1e-4
            if any(set(r.pickups) & set(S) and r.deliveries[0] not in S for r in instance.requests):
                assert inside + to_depot <= size - 1 + 1e-4
