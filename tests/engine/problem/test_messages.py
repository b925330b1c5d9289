"""Messages use the user's names and clock times, and give the number that is exceeded."""

import itertools
from dataclasses import replace

import pytest

from engine import Plan, VehicleType, check_plan, solve
from engine.preprocess.unservable import unservable_requests
from engine.problem.units import time_above
from engine.problem.wording import fleet_note
from tests.general import TOGETHER, general_instance, general_optimum
from tests.line import on_a_line

NAMES = ("Yard", "Mill", "Old\nCafe", "Farm", "Shop")


def named(*requests, **options):
    instance = on_a_line(*requests, horizon=1000, **options)
    locations = (replace(at, name=n) for at, n in zip(instance.locations, NAMES, strict=False))
    return replace(instance, locations=tuple(locations), clock_times=True)


@pytest.mark.parametrize(
    ("instance", "cause"),
    [
        (
            named([10, 20], windows={1: (540, 550), 2: (0, 545)}),
            "coming straight from pickup 1 (Mill), a vehicle reaches stop 2 (Old Cafe) at 9:10, "
            "after its window closes at 9:05",
        ),
        (
            named([10, 20], windows={2: (990, 995)}),
            "after stop 2 (Old Cafe), a vehicle is back at 16:50 at the earliest, "
            "and the depot (Yard) closes at 16:40",
        ),
        (
            named([10, 20], ride_limit=9),
            "the ride from 1 (Mill) to 2 (Old Cafe) takes at least 10 min, above its limit of 9",
        ),
        (
            named([10, 20], windows={1: (0, 10), 2: (60, 70)}, max_duration=50),
            "its route takes at least 80 min, above the limit of 50",
        ),
        (
            named([10, 20], max_duration=15, returns=False),
            "its route takes at least 20 min, above the limit of 15",
        ),
        (
            named([5, -5, 0], ride_limit=12),
            "its longest ride takes at least 15 min, above its limit of 12",
        ),
        (
            named([5, -5, 0], windows={1: (0, 6), 2: (0, 8)}),
            "no order of its stops satisfies every window, and the best one is 7 min late for "
            "stop 2 (Old Cafe), which closes at 0:08",
        ),
        (
            replace(
                named([10, 20]),
                fleet=(VehicleType(1, max_duration=30, name="Van"), VehicleType(1, 0.5)),
            ),
            "with a vehicle of type 1 (Van), its route takes at least 40 min, above the limit of "
            "30, and no other vehicle or depot can serve it either",
        ),
    ],
)
def test_an_unservable_request_gets_its_cause(instance, cause):
    assert solve(instance).message == f"Request A cannot be served: {cause}."


def test_each_unservable_request_has_a_line():
    lines = solve(named([10, 20], [5, 30], max_duration=8)).message.splitlines()
    assert lines == [
        "Request A cannot be served: its route takes at least 40 min, above the limit of 8.",
        "Request B cannot be served: its route takes at least 60 min, above the limit of 8.",
    ]


def test_no_request_of_the_general_problem_is_wrongly_called_unservable():
    found = 0
    for case, limit in itertools.product(TOGETHER[::2], (25, 45)):
        instance = general_instance(*case)
        fleet = tuple(replace(vehicles, max_duration=limit) for vehicles in instance.fleet)
        for request in instance.requests:
            alone = replace(instance, requests=(request,), fleet=fleet)
            if unservable_requests(alone):
                assert general_optimum(alone) is None
                found += 1
    assert found >= 10


@pytest.mark.parametrize(
    ("options", "routes", "message"),
    [
        ({}, [[1, 2, 3]], "Stop 4 (Shop) of request B is never visited."),
        (
            {},
            [[2, 1, 3, 4]],
            "Route 1 visits delivery 2 (Old Cafe) before its pickup 1 (Mill).",
        ),
        (
            {},
            [[1], [2, 3, 4]],
            "Pickup 1 (Mill) is on route 1 but its delivery 2 (Old Cafe) is on route 2; "
            "one vehicle must serve all of request A.",
        ),
        (
            {"windows": {1: (540, 550), 3: (0, 541)}},
            [[1, 2, 3, 4]],
            "Route 1 reaches stop 3 (Farm) at 9:02, 1 min after its time window closes at 9:01.",
        ),
        (
            {"capacity": 1},
            [[1, 3, 2, 4]],
            "Route 1 carries 2 after stop 3 (Farm), above the capacity of 1.",
        ),
        (
            {"windows": {1: (0, 5), 2: (30, 40)}, "ride_limit": 10},
            [[1, 2, 3, 4]],
            "On route 1, the ride from pickup 1 (Mill) to delivery 2 (Old Cafe) exceeds its limit "
            "of 10 min. Travel and service alone take 1.00 min, and no schedule avoids enough of "
            "the waiting for windows: it takes at least 25 min.",
        ),
    ],
)
def test_a_violation_names_its_stops(options, routes, message):
    verdict = check_plan(named([1, 2], [3, 4], **options), Plan.from_stops(routes))
    assert [violation.message for violation in verdict.violations] == [message]


def test_a_time_just_above_its_limit_does_not_look_equal_to_it():
    assert time_above(named([1, 2]), 8.004, 8) == "8.004 min"
    assert time_above(on_a_line([1, 2]), 100.0, 8) == "100"


def test_the_fleet_is_described_with_its_types_and_depots():
    instance = named([1, 2], [3, 4])
    assert fleet_note(instance) == "Any number of vehicles."
    fleet = (VehicleType(2, name="Van"), VehicleType(1, depot=3, other_depots=(4,)))
    assert fleet_note(replace(instance, requests=instance.requests[:1], fleet=fleet)) == (
        "2 vehicles of type 1 (Van) at depot 0 (Yard) and "
        "1 vehicle of type 2 at depot 3 (Farm) or depot 4 (Shop)."
    )
