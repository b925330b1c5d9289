"""Routes that do not return, and pairs with no road, on examples that can be checked by hand."""

import csv
import json
import math
from dataclasses import replace

import pytest

from engine import (
    InputError,
    Instance,
    Location,
    Plan,
    Request,
    Route,
    Settings,
    UnsupportedError,
    VehicleType,
    Weights,
    check_plan,
    load_run,
    read_instance,
    save_run,
    schedule_route,
    solve,
    write_instance,
    write_routes,
)
from engine.formats.convert import convert
from engine.formats.registry import FORMATS
from engine.formulations import size_forecast
from engine.problem.options import InstanceOptions, apply_options

INF = math.inf
REQUESTS = (Request("A", (1,), (2,)), Request("B", (3,), (4,)))
ON_A_LINE = tuple(
    Location(x, 0, load) for x, load in [(0, 0), (10, 3), (20, -3), (12, 3), (22, -3), (30, 0)]
)
START_AND_END = Instance("end", ON_A_LINE, REQUESTS, (VehicleType(1, 4, end=5),))
OPEN = apply_options(START_AND_END, InstanceOptions(open_routes=True))
NO_ROAD = Instance(
    "no-road",
    tuple(Location(*at) for at in [(0, 0), (10, 0, 1), (20, 0, -1), (12, 5, 1), (22, 5, -1)]),
    REQUESTS,
    matrix=(
        (0, 10, 20, 13, 23),
        (10, 0, 10, INF, 13),
        (20, 10, 0, 9, 5),
        (13, 5, 9, 0, 10),
        (23, 13, 5, 10, 0),
    ),
)
ORDERS = Instance(
    "orders",
    (
        Location(16.37, 48.2),
        Location(16.36, 48.21, 2),
        Location(16.4, 48.23, -2),
        Location(16.34, 48.19, 3),
        Location(16.33, 48.22, -3),
    ),
    REQUESTS,
    (VehicleType(returns=False),),
    geographic=True,
)
IN_TURN = Plan.from_stops([(1, 2, 3, 4)])


def with_location(instance, number, **changes):
    locations = list(instance.locations)
    locations[number] = replace(locations[number], **changes)
    return replace(instance, locations=tuple(locations))


def with_vehicles(instance, **changes):
    return replace(instance, fleet=(replace(instance.fleet[0], **changes),))


def without_roads(*arcs):
    matrix = [list(row) for row in NO_ROAD.matrix]
    for i, j in arcs:
        matrix[i][j] = INF
    return replace(NO_ROAD, matrix=tuple(map(tuple, matrix)))


def messages(instance, plan=IN_TURN):
    return [violation.message for violation in check_plan(instance, plan).violations]


@pytest.mark.parametrize("method", ["auto", "two-index"])
@pytest.mark.parametrize(
    ("instance", "value"), [(START_AND_END, 46), (ORDERS, 10.94), (NO_ROAD, 56)], ids=[*"123"]
)
def test_the_examples_have_their_values(instance, value, method):
    result = solve(instance, Settings(method=method, warm_start=False))
    assert result.status == "optimal" and result.objective == pytest.approx(value, abs=0.005)


def test_an_open_route_ends_with_its_last_service_before_the_depot_closes():
    instance = with_location(OPEN, 4, service=5)
    assert [visit.stop for visit in schedule_route(instance, IN_TURN.routes[0])] == [0, 1, 2, 3, 4]
    costs = check_plan(instance, IN_TURN).costs
    assert (costs.distance, costs.duration) == (38, 43)
    assert messages(with_location(with_vehicles(instance, max_duration=43), 0, latest=43)) == []
    assert messages(with_location(instance, 0, latest=42)) == [
        "Route 1 ends its last service at 43.00, 1 after the depot closes at 42."
    ]
    assert "maximum duration of 42" in messages(with_vehicles(instance, max_duration=42))[0]


def test_an_end_point_has_its_own_window_and_the_depot_limits_only_the_departure():
    early_depot = with_location(START_AND_END, 0, latest=4)
    assert messages(early_depot) == []
    assert messages(with_location(START_AND_END, 5, latest=45)) == [
        "Route 1 reaches its end point at 46.00, 1 after it closes at 45."
    ]
    waiting = replace(with_location(early_depot, 5, earliest=60), weights=Weights(0, 1))
    first, *_, last = schedule_route(waiting, IN_TURN.routes[0])
    assert (first.departure, last.stop, last.arrival, last.start) == pytest.approx((4, 5, 50, 60))
    assert check_plan(waiting, IN_TURN).objective == pytest.approx(56)
    assert "maximum duration of 55" in messages(with_vehicles(waiting, max_duration=55))[0]


@pytest.mark.parametrize("method", ["three-index", "furtado", "ropke2", "dondo"])
@pytest.mark.parametrize("has_slow_van", [False, True])
def test_no_model_lets_a_vehicle_leave_after_its_depot_closes(method, has_slow_van):
    instance = with_location(with_location(START_AND_END, 0, latest=4), 5, earliest=60)
    fleet = [VehicleType(1, 4, max_duration=55, end=5)]
    if has_slow_van:
        fleet.append(VehicleType(1, 4, 100, max_duration=56, end=5))
    settings = Settings(method=method, solver="highs", warm_start=False)
    result = solve(replace(instance, fleet=tuple(fleet)), settings)
    assert result.status == ("optimal" if has_slow_van else "infeasible")
    assert result.objective == (146 if has_slow_van else None)


def test_cargo_to_the_depot_needs_a_route_that_does_not_end_at_its_last_stop():
    to_the_end = replace(START_AND_END, requests=(Request("A", (1,), ()),))
    assert check_plan(to_the_end, Plan.from_stops([(1,)])).objective == 30
    with pytest.raises(InputError, match="Request A takes a load of 3 to the depot, but"):
        apply_options(to_the_end, InstanceOptions(open_routes=True))
    mixed = replace(to_the_end, fleet=(VehicleType(returns=False), VehicleType()))
    assert messages(mixed, Plan.from_stops([(1,)])) == [
        "Route 1 ends at its last stop, but request A has cargo for the depot."
    ]
    result = solve(mixed, Settings(warm_start=False))
    assert (result.status, result.plan.routes) == ("optimal", (Route((1,), 1),))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"end": 9}, "there is no such location"),
        ({"end": 2}, "both the end of a route and in request A"),
        ({"returns": False}, "cannot end both at location 5 and at its last stop"),
    ],
)
def test_an_impossible_end_is_refused(changes, words):
    with pytest.raises(InputError, match=words):
        with_vehicles(START_AND_END, **changes)


@pytest.mark.parametrize("value", [math.nan, -INF])
def test_only_positive_infinity_means_no_road(value):
    with pytest.raises(InputError, match="The travel time from 0 to 0"):
        replace(NO_ROAD, matrix=((value,) * 5,) * 5)


def test_the_checker_names_a_missing_road_and_keeps_the_cost_finite(tmp_path):
    plan = Plan.from_stops([(1, 3, 2, 4)])
    verdict = check_plan(NO_ROAD, plan)
    assert [(v.rule, v.message) for v in verdict.violations] == [
        ("no-road", "Route 1 goes from stop 1 to stop 3, but there is no road.")
    ]
    assert verdict.objective == 10 + 9 + 5 + 23
    write_routes(NO_ROAD, plan, tmp_path / "routes.csv")
    assert "inf" not in (tmp_path / "routes.csv").read_text()
    assert messages(with_vehicles(without_roads((4, 0)), returns=False)) == []


@pytest.mark.parametrize("has_cargo", [False, True])
@pytest.mark.parametrize(
    ("arcs", "way"),
    [
        ([(i, 3) for i in range(5)], "depot 0 to stop 3"),
        ([(4, j) for j in range(5)], "stop 4 to depot 0"),
        ([(3, 1), (3, 2), (3, 4)], "pickup 3 to delivery 4"),
    ],
)
def test_a_request_that_no_road_reaches_is_named(arcs, way, has_cargo):
    instance = without_roads(*arcs)
    if has_cargo:
        instance = replace(instance, requests=(Request("A", (), (2,)), REQUESTS[1]))
    result = solve(instance)
    assert result.status == "infeasible"
    assert result.message == (
        f"Request B cannot be served: no road leads from {way}, directly or through other stops."
    )


def test_a_request_may_be_reachable_only_through_another():
    result = solve(without_roads((0, 3), (3, 4)), Settings(warm_start=False))
    assert (result.status, result.objective) == ("infeasible", None)
    result = solve(without_roads((0, 3), (4, 0)), Settings(warm_start=False))
    assert (result.status, result.objective) == ("infeasible", None)
    result = solve(without_roads((0, 1), (1, 2)), Settings(warm_start=False))
    assert (result.status, result.objective) == ("optimal", 13 + 5 + 13 + 5 + 20)


@pytest.mark.parametrize("instance", [START_AND_END, OPEN, NO_ROAD], ids=["end", "open", "roads"])
def test_json_and_saved_runs_hold_the_features_and_other_formats_do_not_lose_them(
    instance, tmp_path
):
    path = tmp_path / f"{instance.name}.json"
    write_instance(instance, path, "json")
    json.loads(path.read_text(), parse_constant=pytest.fail)
    assert read_instance(path) == instance
    settings = Settings(warm_start=False)
    save_run(path, instance, settings, solve(instance, settings))
    json.loads(path.read_text(), parse_constant=pytest.fail)
    assert load_run(path).instance == instance
    for name in ("mpdptw", "li-lim", "pdptw", "cordeau", "sartori-buriol"):
        assert not instance.features <= FORMATS[name].handles
        with pytest.raises(UnsupportedError, match="does not handle"):
            convert(instance, name)


def test_the_option_opens_and_closes_the_routes_of_a_file(tmp_path):
    write_instance(START_AND_END, tmp_path / "end.json", "json")
    assert read_instance(tmp_path / "end.json", open_routes=True) == OPEN
    assert read_instance(tmp_path / "end.json", open_routes=False) == START_AND_END
    closed = apply_options(OPEN, InstanceOptions(open_routes=False))
    assert check_plan(closed, IN_TURN).objective == 60


def test_the_exported_routes_end_where_the_vehicles_do(tmp_path):
    for instance, last in ((OPEN, ("4", "delivery")), (START_AND_END, ("5", "end"))):
        write_routes(instance, IN_TURN, tmp_path / "routes.csv")
        *_, row = csv.DictReader((tmp_path / "routes.csv").read_text("utf-8-sig").splitlines())
        assert (row["stop"], row["type"]) == last
    write_routes(ORDERS, IN_TURN, tmp_path / "routes.geojson")
    line, *points = json.loads((tmp_path / "routes.geojson").read_text())["features"]
    assert line["geometry"]["coordinates"][-1] == [16.33, 48.22] and len(points) == 5
    assert line["properties"]["km"] == pytest.approx(check_plan(ORDERS, IN_TURN).distance)


def test_the_sample_for_a_size_forecast_keeps_the_end_point():
    sample = size_forecast._sample(replace(START_AND_END, requests=REQUESTS[1:]))
    assert sample.locations[sample.fleet[0].end] == ON_A_LINE[5]
    assert check_plan(sample, Plan.from_stops([sample.requests[0].stops])).objective == 30
