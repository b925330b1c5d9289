"""A speed, places on the Earth, a depot in any row and the checker's tolerance change no answer."""

import math
from dataclasses import replace

import numpy as np
import pytest

from engine import InputError, Instance, Location, Notice, Request, Settings, solve
from engine.formulations.registry import FORMULATIONS
from engine.problem.geography import Projection, great_circle
from engine.problem.triangle import describe_triangle_violation
from tests.engine.test_against_enumeration import assert_true_to, random_settings
from tests.line import on_a_line
from tests.tiny import LIMITED, MIXED, optimum, tiny_instance, without_windows

EXACT = (*FORMULATIONS, "dondo", "routes", "auto")
PLAIN = [seed for seed in range(40) if tiny_instance(seed).matrix is None]


def at_speed(instance, speed):
    """The same problem on another clock."""

    def scaled(time):
        return None if time is None else time / speed

    places = tuple(
        replace(
            at, earliest=at.earliest / speed, latest=at.latest / speed, service=at.service / speed
        )
        for at in instance.locations
    )
    requests = tuple(replace(r, ride_limit=scaled(r.ride_limit)) for r in instance.requests)
    fleet = tuple(replace(v, max_duration=scaled(v.max_duration)) for v in instance.fleet)
    return replace(instance, locations=places, requests=requests, fleet=fleet, speed=speed)


def with_depot_last(instance):
    def moved(stops):
        return tuple(stop - 1 for stop in stops)

    depot, *stops = instance.locations
    requests = tuple(
        replace(r, pickups=moved(r.pickups), deliveries=moved(r.deliveries))
        for r in instance.requests
    )
    fleet = tuple(replace(v, depot=len(stops)) for v in instance.fleet)
    return replace(instance, locations=(*stops, depot), requests=requests, fleet=fleet)


def settings_for(method, seed):
    if method in FORMULATIONS:
        return random_settings(method, seed)
    return Settings(method=method, warm_start=bool(seed % 2))


@pytest.mark.parametrize("method", EXACT)
@pytest.mark.mostly_slow(one_in=10)
def test_a_speed_and_a_depot_in_the_last_row_keep_the_optimum(method):
    limited = [] if method == "routes" else [LIMITED + 1, LIMITED + 20, LIMITED + 22, MIXED + 1]
    for seed in (*PLAIN[:6], *limited):
        plain = replace(tiny_instance(seed), matrix=None)
        instance = with_depot_last(at_speed(plain, (0.25, 4)[seed % 2]))
        assert_true_to(optimum(plain), instance, solve(instance, settings_for(method, seed)))


@pytest.mark.parametrize("speed", [0.25, 4])
@pytest.mark.slow
def test_the_search_over_sets_weighs_cost_against_the_day_at_any_speed(speed):
    for seed in range(25):
        plain = without_windows(tiny_instance(seed), seed)
        result = solve(
            instance := at_speed(plain, speed), Settings(method="routes", warm_start=False)
        )
        assert_true_to(optimum(plain), instance, result)


@pytest.mark.parametrize("method", [*EXACT, "alns", "sectors"])
def test_on_the_earth_the_cost_is_in_kilometres_and_the_speed_decides_what_is_late(method):
    """At 60 degrees north, a degree of longitude is 55.6 km: an hour at 56 km/h, and not at 55."""
    places = (Location(0, 60), Location(0, 60), Location(1, 60, latest=60))
    instance = Instance("x", places, (Request("A", (1,), (2,)),), geographic=True, speed=56)
    settings = Settings(method=method, iterations=10 if method == "alns" else None)
    assert solve(instance, settings).objective == pytest.approx(2 * 55.597, abs=0.01)
    assert solve(replace(instance, speed=55), settings).status == "infeasible"


def test_distances_and_the_map_hold_across_the_date_line():
    points = np.array([[179.99, -17], [-179.99, -17], [179.99, -16.98]])
    origin, east, north = Projection(*points[0])(points)
    assert origin == pytest.approx([0, 0])
    assert east == pytest.approx([great_circle(points[0], points[1]), 0], rel=1e-4)
    assert north == pytest.approx([0, 0.02 * math.pi / 180 * 6371.0088], rel=1e-3)


def test_a_violation_of_the_triangle_inequality_is_described_with_the_users_names():
    line = on_a_line([1, 2], [3, 4])
    named = tuple(replace(place, name=f"P{k}") for k, place in enumerate(line.locations))
    text = describe_triangle_violation(replace(line, locations=named), (1, 3, 2))
    assert "from 1 (P1) to 2 (P2)" in text and "through stop 3 (P3)" in text


def test_a_matrix_that_breaks_the_triangle_inequality_gets_a_notice_and_the_true_optimum():
    line = on_a_line([1, 2], [3, 4], horizon=20)
    matrix = line.distances.copy()
    for direct, is_broken in ((1, False), (50, True)):
        matrix[1, 2] = direct
        instance = replace(line, matrix=tuple(map(tuple, matrix.tolist())))
        result = solve(instance, Settings(method="two-index"))
        assert_true_to(optimum(instance), instance, result)
        notices = " ".join(e.message for e in result.events if isinstance(e, Notice))
        assert ("breaks the triangle inequality: from 1 to 2 is 50" in notices) == is_broken
    with pytest.raises(InputError, match="no speed as well"):
        replace(instance, speed=2)


@pytest.mark.parametrize("solver", ["cbc", "highs", "scip"])
@pytest.mark.parametrize("method", FORMULATIONS)
def test_what_the_checker_lets_pass_by_a_hair_is_in_every_model(method, solver):
    settings = Settings(method=method, solver=solver, warm_start=False)
    for instance in (
        on_a_line([1, 2], windows={2: (0, 2 - 9e-7)}),
        on_a_line([1, 2], capacity=1 - 9e-7),
        on_a_line([1, 2], ride_limit=1 - 9e-7),
        on_a_line([1, 2], max_duration=4 - 9e-7),
    ):
        assert_true_to(4, instance, solve(instance, settings))
    too_late = on_a_line([1, 2], windows={2: (0, 2 - 1.5e-6)})
    assert solve(too_late, settings).status == "infeasible"
