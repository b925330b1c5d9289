"""Slack, rides, and changes to a plan by hand."""

from dataclasses import replace

import pytest

from engine import Plan, Route, check_plan, schedule_route
from engine.problem.edits import move_request, shift_stop
from engine.problem.schedule import rides_of
from engine.problem.slack import slack_of
from tests.line import on_a_line
from tests.tiny import LIMITED, feasible_routes, tiny_instance

LINE = on_a_line([1, 2], [3, 4], [5, 6])


def test_slack_is_limited_by_later_windows_and_is_negative_when_late():
    line = on_a_line([1, 2], windows={1: (5, 20), 2: (0, 9)}, horizon=50)
    assert slack_of(line, Route((1, 2))) == (7, 3, 3, 42)
    late = on_a_line([1, 2], windows={1: (5, 20), 2: (0, 4)}, horizon=50)
    assert slack_of(late, Route((1, 2)))[1:3] == (-2, -2)


@pytest.mark.parametrize("seed", [2, 3, 4, *range(LIMITED, LIMITED + 8)])
def test_a_visit_can_be_delayed_by_its_slack_and_no_more(seed):
    instance = tiny_instance(seed)

    def allows(stops, stop, time):
        locations = list(instance.locations)
        if time > locations[stop].latest:
            return False
        locations[stop] = replace(locations[stop], earliest=time)
        requests = tuple(dict.fromkeys(instance.request_of[k] for k in stops))
        alone = replace(instance, locations=tuple(locations), requests=requests)
        return check_plan(alone, Plan.from_stops([stops])).feasible

    outcomes = {
        (
            allows(stops, visit.stop, latest - 1e-7 * (latest > 0)),
            allows(stops, visit.stop, latest + 1e-3),
        )
        for stops, _ in feasible_routes(instance)[:25]
        for visit, slack in zip(
            schedule_route(instance, Route(stops)), slack_of(instance, Route(stops)), strict=True
        )
        if visit.stop and (latest := visit.start + slack) < 1e9
    }
    assert outcomes == {(True, False)}


def test_each_pickup_has_a_ride_unless_its_delivery_came_first():
    line = on_a_line([1, 2, 5], service=1, ride_limit=9)
    assert rides_of(line, schedule_route(line, Route((1, 2, 3)))) == [
        (1, 3, 2, 5, 9),
        (2, 3, 4, 3, 9),
    ]
    assert [ride.pickup for ride in rides_of(line, schedule_route(line, Route((1, 3, 2))))] == [1]


def test_a_stop_shifts_within_its_route():
    plan = Plan.from_stops([[5, 6], [1, 2, 3, 4]])
    assert shift_stop(plan, 1, 1, 1) == Plan.from_stops([[5, 6], [1, 3, 2, 4]])
    assert shift_stop(plan, 1, 1, -1) == Plan.from_stops([[5, 6], [2, 1, 3, 4]])


def test_a_request_moves_to_its_cheapest_positions_and_an_empty_route_is_dropped():
    plan, request = Plan.from_stops([[3, 4], [1, 2, 5, 6]]), LINE.requests[1]
    moved, position = move_request(LINE, plan, request, 1)
    assert (len(moved.routes), position, check_plan(LINE, moved).objective) == (1, 0, 12)
    assert check_plan(LINE, moved).feasible
    assert move_request(LINE, moved, request, 1) == (Plan.from_stops([[1, 2, 5, 6], [3, 4]]), 1)


def test_a_request_takes_a_more_expensive_position_if_only_that_is_feasible():
    line = on_a_line([1, 4], [2, 3], capacity=1)
    moved, _ = move_request(line, Plan.from_stops([[1, 2], [3, 4]]), line.requests[1], 0)
    assert check_plan(line, moved).feasible
