"""What the checker makes of each general feature, on cases that can be checked by hand."""

from dataclasses import replace

import pytest

from engine import (
    InputError,
    Instance,
    Location,
    Plan,
    Request,
    Route,
    SoftWindows,
    VehicleType,
    Weights,
    check_plan,
    schedule_route,
)
from engine.problem.edits import move_request
from engine.problem.options import InstanceOptions, apply_options
from tests.line import on_a_line


def violated_rules(instance, *routes):
    plan = Plan(tuple(each if isinstance(each, Route) else Route(each) for each in routes))
    return [violation.rule for violation in check_plan(instance, plan).violations]


def line(loads, requests, *fleet):
    locations = tuple(Location(x, 0, load) for x, load in enumerate(loads))
    return Instance("line", locations, requests, fleet or (VehicleType(),))


def test_all_pickups_come_before_all_deliveries_on_one_vehicle():
    instance = line([0, 1, 1, -1, -1], (Request("A", (1, 2), (3, 4)),))
    assert violated_rules(instance, (2, 1, 4, 3)) == []
    assert violated_rules(instance, (1, 3, 2, 4)) == ["precedence"]
    assert set(violated_rules(instance, (1, 3), (2, 4))) == {"pairing"}


def test_cargo_from_the_depot_is_on_board_from_the_start():
    requests = Request("A", (), (1,)), Request("B", (), (2,)), Request("C", (3,), ())
    instance = line([0, -1, -1, 1], requests, VehicleType(capacity=1))
    assert violated_rules(instance, (1, 3), (2,)) == []
    assert violated_rules(instance, (3, 1), (2,)) == ["capacity"]
    verdict = check_plan(instance, Plan.from_stops([[1, 2, 3]]))
    assert [v.message for v in verdict.violations] == [
        "Route 1 carries 2 from the depot, above the capacity of 1."
    ]


def test_a_vehicle_and_a_request_keep_to_their_depots():
    requests = Request("A", (1,), (2,), depot=3), Request("B", (4,), (5,))
    fleet = VehicleType(1, other_depots=(3,)), VehicleType(depot=0)
    instance = line([0, 1, -1, 0, 1, -1], requests, *fleet)
    assert violated_rules(instance, Route((1, 2), 0, 3), Route((4, 5), 1)) == []
    assert violated_rules(instance, Route((1, 2), 0), Route((4, 5), 1)) == ["depot"]
    assert violated_rules(instance, Route((1, 2), 0, 3), Route((4, 5), 1, 3)) == ["depot"]
    assert violated_rules(instance, Route((1, 2), 0, 3), Route((4, 5), 0, 0)) == ["fleet-size"]
    with pytest.raises(InputError, match="starts at 2, which is not a depot"):
        violated_rules(instance, Route((1, 2), 0, 2))
    moved, _ = move_request(instance, Plan((Route((1, 2, 4, 5), 1),)), requests[0], 1)
    assert moved.routes[1] == Route((1, 2), 0, 3)
    with pytest.raises(InputError, match="2 vehicle types"):
        apply_options(instance, InstanceOptions(vehicles=3))


@pytest.mark.parametrize(
    ("early", "late", "starts", "cost"),
    [(1, 3, [9, 10], 4 + 3), (3, 1, [12, 13], 4 + 3), (None, 2, [12, 13], 4 + 6)],
)
def test_the_schedule_pays_the_cheaper_of_earliness_and_lateness(early, late, starts, cost):
    instance = on_a_line([1, 2], windows={1: (12, 20), 2: (0, 10)})
    instance = replace(instance, soft_windows=SoftWindows(early, late))
    visits = schedule_route(instance, Route((1, 2)))
    assert [visit.start for visit in visits[1:-1]] == pytest.approx(starts)
    assert check_plan(instance, Plan.from_stops([[1, 2]])).objective == pytest.approx(cost)


@pytest.mark.parametrize(("fixed_start", "duration"), [(False, 2), (True, 11.5)])
def test_waiting_at_the_depot_is_free_unless_the_start_is_fixed(fixed_start, duration):
    instance = on_a_line([1, 2], windows={1: (10, 20)}, speed=2, fixed_start=fixed_start)
    costs = check_plan(replace(instance, weights=Weights(0, 3)), Plan.from_stops([[1, 2]])).costs
    assert (costs.duration, costs.total) == pytest.approx((duration, 3 * duration))


def test_overtime_is_a_violation_unless_it_has_a_penalty():
    instance = on_a_line([1, 2], max_duration=3)
    assert violated_rules(instance, (1, 2)) == ["route-duration"]
    priced = replace(instance, soft_windows=SoftWindows(overtime_penalty=5))
    verdict = check_plan(priced, Plan.from_stops([[1, 2]]))
    assert verdict.feasible and verdict.objective == pytest.approx(4 + 5)


def test_prices_that_differ_by_many_orders_still_give_a_schedule():
    instance = on_a_line([1, 2], windows={1: (12, 20), 2: (0, 10)})
    instance = replace(instance, soft_windows=SoftWindows(1e-3, 1e9))
    verdict = check_plan(instance, Plan.from_stops([[1, 2]]))
    assert verdict.costs.lateness == 0 and verdict.objective == pytest.approx(4.003)
