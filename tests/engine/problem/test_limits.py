"""Ride limits and route duration in the checker and the schedule."""

import pytest

from engine import Plan, Route, Settings, check_plan, schedule_route, solve
from tests.line import on_a_line


def violations(instance, *routes):
    return check_plan(instance, Plan.from_stops(routes)).violations


def test_a_pickup_is_delayed_so_that_the_passenger_need_not_wait():
    instance = on_a_line([1, 3], windows={2: (20, 30)}, ride_limit=5, service=1)
    assert violations(instance, [1, 2]) == ()
    _, pickup, delivery, _ = schedule_route(instance, Route((1, 2)))
    assert (pickup.arrival, pickup.departure, delivery.start) == (1, 15, 20)


def test_one_delay_can_call_for_another():
    """The second pickup waits for its delivery's window, and so holds up the first passenger."""
    instance = on_a_line([1, 3], [2, 4], windows={4: (20, 30)}, ride_limit=4)
    starts = [visit.start for visit in schedule_route(instance, Route((1, 3, 2, 4)))]
    assert starts == [0, 13, 16, 17, 20, 24]


def test_the_departure_is_delayed_to_keep_the_route_short():
    instance = on_a_line([1, 3], windows={2: (20, 30)}, max_duration=8)
    assert violations(instance, [1, 2]) == ()
    assert schedule_route(instance, Route((1, 2)))[0].start == 15


@pytest.mark.parametrize(
    ("instance", "rule", "stop", "words"),
    [
        (on_a_line([1, 4], ride_limit=2), "ride-limit", 2, "alone take 3.00."),
        (
            on_a_line([1, 2], windows={1: (0, 5), 2: (20, 30)}, ride_limit=9),
            "ride-limit",
            2,
            "waiting for windows",
        ),
        (on_a_line([1, 4], max_duration=7), "route-duration", 0, "duration of 7"),
    ],
)
def test_a_broken_limit_is_named_and_its_request_cannot_be_served(instance, rule, stop, words):
    (violation,) = violations(instance, [1, 2])
    assert (violation.rule, violation.stop, violation.route) == (rule, stop, 1)
    assert words in violation.message
    result = solve(instance)
    assert result.status == "infeasible"
    assert "Request A cannot be served" in result.message and "limit" in result.message


def test_the_limit_holds_for_each_pickup_of_a_request():
    instance = on_a_line([1, 4, 5], ride_limit=3)
    assert [violation.message for violation in violations(instance, [1, 2, 3])] == [
        "On route 1, the ride from pickup 1 to delivery 3 exceeds its limit of 3. "
        "Travel and service alone take 4.00."
    ]
    assert solve(instance, Settings(method="alns", iterations=10)).plan is None
