"""The schedule "short-rides" keeps every limit and the cost, and has the least time on board."""

import itertools
import random
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linprog

from engine import InputError, Instance, Location, Request, Route, Weights, schedule_route
from engine.problem.check import check_route
from engine.problem.costs import costs_of
from engine.problem.schedule import hard_windows, rides_of
from engine.problem.slack import slack_of
from tests.general import TOGETHER, bases, general_instance, orders
from tests.line import on_a_line
from tests.tiny import LIMITED, feasible_routes, tiny_instance

EPSILON = 1e-5


def time_on_board(instance, visits):
    return sum(ride.time for ride in rides_of(instance, visits))


def require_same_cost_within_limits(instance, route):
    vehicle = instance.fleet[route.vehicle_type]
    visits = schedule_route(instance, route, "short-rides")
    for visit, (opens, closes) in zip(visits, hard_windows(instance, route), strict=False):
        assert opens - EPSILON <= visit.start <= closes + EPSILON
    for before, visit in itertools.pairwise(visits):
        travel = instance.distances[before.stop, visit.stop] / instance.speed_of(vehicle)
        assert visit.start >= before.departure + travel - EPSILON
    for ride in rides_of(instance, visits):
        assert ride.limit is None or ride.time <= ride.limit + EPSILON
    costs = costs_of(instance, vehicle, visits)
    limit = instance.hard_duration(vehicle)
    assert limit is None or costs.duration <= limit + EPSILON
    assert costs.total == pytest.approx(check_route(instance, route)[1].total, abs=EPSILON)
    return visits


def least_time_on_board(instance, stops):
    """Solve a linear programme over the starts, written from the manual."""
    nodes = [0, *stops, 0]
    places, unit = [instance.locations[node] for node in nodes], np.eye(len(nodes))
    rows = [
        (unit[k] - unit[k + 1], -places[k].service - instance.distances[nodes[k], nodes[k + 1]])
        for k in range(len(nodes) - 1)
    ]
    if (limit := instance.fleet[0].max_duration) is not None:
        rows.append((unit[-1] - unit[0], limit + places[0].service))
    cost, service = np.zeros(len(nodes)), 0
    for k, stop in enumerate(stops, 1):
        request = instance.request_of[stop]
        if stop in request.pickups:
            ride = unit[nodes.index(request.deliveries[0])] - unit[k]
            cost, service = cost + ride, service + places[k].service
            if request.ride_limit is not None:
                rows.append((ride, request.ride_limit + places[k].service))
    bounds = [(place.earliest, place.latest) for place in places]
    return linprog(cost, *zip(*rows, strict=True), bounds=bounds).fun - service


def test_no_schedule_has_less_time_on_board():
    improved = 0
    for seed in [*range(0, 60, 5), *range(LIMITED, LIMITED + 60, 5)]:
        instance = tiny_instance(seed + seed % 3)
        for stops, _ in feasible_routes(instance)[-4:]:
            visits = require_same_cost_within_limits(instance, Route(stops))
            least = least_time_on_board(instance, stops)
            assert time_on_board(instance, visits) == pytest.approx(least, abs=EPSILON)
            improved += least < time_on_board(instance, schedule_route(instance, Route(stops))) - 1
    assert improved >= 10


@pytest.mark.parametrize("ends", [{}, {"returns": False}, {"end": 0}])
@pytest.mark.slow
def test_a_route_of_the_general_problem_keeps_its_cost(ends):
    delayed = 0
    for features, seed in TOGETHER:
        if "depot-cargo" in features and "returns" in ends:
            continue
        instance = general_instance(features, seed)
        instance = replace(instance, fleet=tuple(replace(v, **ends) for v in instance.fleet))
        options = list(itertools.product(orders(instance.requests[:2]), bases(instance)))
        for stops, base in random.Random(seed).sample(options, min(5, len(options))):
            route = Route(stops, *base)
            if not check_route(instance, route)[0]:
                visits = require_same_cost_within_limits(instance, route)
                delayed += visits != schedule_route(instance, route)
    assert delayed >= 3


def test_cargo_from_the_depot_leaves_as_late_as_it_can():
    locations = (Location(0, 0), Location(5, 0, -1, 30, 40))
    instance = Instance("parcel", locations, (Request("A", (), (1,)),))
    assert [v.start for v in schedule_route(instance, Route((1,)), "short-rides")] == [25, 30, 35]


def test_a_pickup_is_delayed_even_if_time_has_a_price_and_its_slack_shrinks():
    instance = on_a_line([1, 2], [3, 4], windows={1: (1, 1), 4: (20, 30)})
    instance, route = replace(instance, weights=Weights(time=1)), Route((1, 2, 3, 4))
    assert schedule_route(instance, route)[3].start == 3
    assert require_same_cost_within_limits(instance, route)[3].start == 19
    assert (slack_of(instance, route)[3], slack_of(instance, route, "short-rides")[3]) == (26, 10)


def test_an_infeasible_route_gets_no_later():
    instance = on_a_line([5, 6], [7, 8], windows={1: (0, 2), 4: (20, 30)})
    visits = schedule_route(instance, Route((1, 2, 3, 4)), "short-rides")
    assert [visit.start for visit in visits] == [0, 5, 6, 19, 20, 28]


def test_an_unknown_schedule_is_refused():
    with pytest.raises(InputError, match="earliest or short-rides"):
        schedule_route(on_a_line([1, 2]), Route((1, 2)), "latest")
