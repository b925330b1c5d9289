import pytest

from engine.problem.check import check_plan
from engine.problem.plan import Plan, Route
from engine.problem.schedule import schedule_route
from tests.line import on_a_line

TWO_REQUESTS = ((1, 2, 3), (4, 5))


def verdict_of(routes, **options):
    return check_plan(on_a_line(*TWO_REQUESTS, **options), Plan.from_stops(routes))


def test_a_feasible_plan_is_priced_by_distance_and_vehicles_used():
    verdict = verdict_of([[1, 2, 3], [], [4, 5]], fixed_cost=100)
    assert verdict.feasible
    assert (verdict.distance, verdict.objective, verdict.vehicles) == (16, 216, 2)


@pytest.mark.parametrize(
    ("routes", "options", "rule", "stop"),
    [
        ([[1, 2, 3, 4, 5, 9]], {}, "unknown-stop", 9),
        ([[0, 1, 2, 3, 4, 5]], {}, "unknown-stop", 0),
        ([[1, 2, 1, 3, 4, 5]], {}, "repeated-stop", 1),
        ([[1, 3, 4, 5]], {}, "missing-stop", 2),
        ([[1, 3], [2, 4, 5]], {}, "pairing", 2),
        ([[1, 3, 2, 4, 5]], {}, "precedence", 3),
        ([[1, 2, 3, 4, 5]], {"windows": {4: (0, 3.999)}}, "time-window", 4),
        ([[1, 2, 3, 4, 5]], {"windows": {1: (10, 20), 2: (0, 10)}}, "time-window", 2),
        ([[1, 2, 3, 4, 5]], {"horizon": 14, "service": 1}, "depot-closing", 0),
        ([[1, 2, 4, 3, 5]], {"capacity": 2}, "capacity", 4),
        ([[1, 2, 3], [4, 5]], {"count": 1}, "fleet-size", None),
    ],
)
def test_the_verdict_names_the_rule_and_the_stop(routes, options, rule, stop):
    (violation,) = verdict_of(routes, **options).violations
    assert (violation.rule, violation.stop) == (rule, stop)
    assert not stop or f" {stop}" in violation.message


def test_rounding_noise_is_not_lateness():
    assert verdict_of([[1, 2, 3, 4, 5]], windows={4: (0, 4 - 1e-9)}).feasible


def test_the_schedule_waits_for_a_window_and_ends_at_the_depot():
    visits = schedule_route(on_a_line((1, 3), windows={2: (10, 20)}, service=2), Route((1, 2)))
    assert [(v.stop, v.arrival, v.wait, v.departure, v.load) for v in visits] == [
        (0, 0, 0, 0, 0),
        (1, 1, 0, 3, 1),
        (2, 5, 5, 12, 0),
        (0, 15, 0, 15, 0),
    ]
