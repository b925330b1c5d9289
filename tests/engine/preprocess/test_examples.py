"""Preprocessing on instances that can be checked by hand, the papers' misprints among them."""

from dataclasses import replace

import pytest

from engine import Settings, solve
from engine.preprocess.graph import Graph
from engine.preprocess.preprocessor import preprocess_graph
from engine.preprocess.registry import RULES
from tests.line import on_a_line


def preprocessed(instance, *names):
    graph = Graph(instance)
    preprocess_graph(graph, names or RULES)
    return graph


def test_rule_2_compares_with_the_window_of_the_head():
    """With the printed b_i, the only way from the pickup to its delivery would go."""
    graph = preprocessed(on_a_line([1, 2], windows={1: (1, 1)}), "late-arcs")
    assert graph.allowed[1, 2]
    rule, reason = preprocessed(on_a_line([1, 2], windows={1: (1, 1), 2: (5, 9)})).why_removed(2, 1)
    assert rule == "precedence-arcs" and "Pickup 1 must come before its delivery 2" in reason


def test_a_late_arc_is_explained_with_its_arithmetic():
    graph = preprocessed(on_a_line([1, 2], [3, 4], windows={1: (0, 5), 3: (10, 20)}), "late-arcs")
    assert "reaches stop 1 at 12, after it closes at 5" in graph.why_removed(3, 1)[1]


def test_requests_at_opposite_ends_at_one_time_are_incompatible():
    graph = preprocessed(on_a_line([5, 6], [-5, -6], windows={1: (5, 6), 3: (5, 6)}))
    assert graph.incompatible[0, 1]
    assert not graph.allowed[1:3, 3:5].any() and not graph.allowed[3:5, 1:3].any()


def test_a_delivery_opens_only_after_all_its_pickups():
    graph = preprocessed(on_a_line([4, -3, 1], horizon=20), "request-windows")
    assert graph.window(3) == (3 + 7 + 3, 20 - 1)


def test_two_long_requests_without_windows_are_decided():
    graph = preprocessed(on_a_line(range(1, 9), range(-8, 0), horizon=1000))
    assert graph.small_routes.undecided == 0
    assert not graph.incompatible.any()


def test_a_search_that_gives_up_rules_nothing_out_and_the_run_says_so():
    instance = on_a_line(range(1, 13), range(-12, 0), horizon=1000)
    graph = preprocessed(instance, "incompatible-pairs", "pair-arcs")
    assert graph.small_routes.undecided == 1
    assert graph.allowed.sum() == Graph(instance).allowed.sum()
    result = solve(instance, Settings(method="two-index", root_only=True, cuts="none"))
    assert any("too many stop orders" in getattr(event, "message", "") for event in result.events)


@pytest.mark.parametrize("long_arc", [(1, 2), (0, 1), (3, 2)])
def test_a_detour_that_is_shorter_than_the_direct_arc_is_kept(long_arc):
    instance = on_a_line([1, 2], [3, 4], horizon=20)
    matrix = instance.distances.copy()
    matrix[long_arc] = 50
    result = solve(replace(instance, matrix=tuple(map(tuple, matrix))), Settings(method="arf"))
    assert result.status == "optimal" and result.objective <= 12


@pytest.mark.parametrize(
    ("instance", "cause"),
    [
        (on_a_line([1, 2], [9, 8], windows={3: (0, 5)}), "reaches stop 3 at 9"),
        (on_a_line([1, 2], [3, 4, 5], capacity=1), "total load is 2, above the capacity of 1"),
        (on_a_line([1, 2], [60, 61]), "the depot closes at 100"),
        (on_a_line([1, 2], [5, -5, 0], windows={3: (5, 6), 4: (5, 6)}), "order"),
    ],
)
def test_an_unservable_request_is_named_with_the_cause(instance, cause):
    result = solve(instance)
    assert result.status == "infeasible"
    assert result.message.startswith("Request B cannot be served") and cause in result.message
