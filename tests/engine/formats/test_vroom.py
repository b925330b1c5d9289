import json
import math
import random
from dataclasses import replace
from pathlib import Path

import pytest

from engine import InputError, Instance, Location, Request, VehicleType, read_instance, solve
from tests.engine.formats.small_files import VROOM_TEXT
from tests.engine.formats.table_files import changed, opened, read
from tests.general import general_optimum

SHIPMENTS = Path(__file__).with_name("user_files") / "vroom-shipments.json"
ON_EARTH = SHIPMENTS.read_text(encoding="utf-8")
END = '"end":[16.37,48.2]'
MIDNIGHT = 1_893_456_000
"""The start of 2030 in Unix time."""


def with_values(**values):
    """The small file with values replaced. `jobs_0__id=1` sets the id of the first job."""
    content = json.loads(VROOM_TEXT)
    for path, value in values.items():
        *parents, key = path.replace("s_0", "s__0").split("__")
        parent = content
        for step in parents:
            parent = parent[0 if step == "0" else step]
        parent[key] = value
    return json.dumps(content)


@pytest.mark.parametrize(
    ("end", "kilometres"), [(END, 8.90), ('"end":null', 4.45), ('"end":[16.37,48.25]', 5.56)]
)
def test_a_route_ends_where_its_vehicle_says(end, kilometres):
    result = solve(read(changed(ON_EARTH, END, end)))
    assert (result.status, round(result.objective, 2)) == ("optimal", kilometres)


def test_a_point_is_longitude_and_then_latitude():
    instance = read_instance(SHIPMENTS)
    assert instance.geographic and instance.locations[1].y == 48.22


def test_seconds_become_minutes_and_tasks_may_share_a_row_of_the_matrix():
    file = opened(VROOM_TEXT)
    instance = file.stated
    assert instance.matrix == ((0, 4, 4, 9), (4.5, 0, 0, 5), (4.5, 0, 0, 5), (10, 5.5, 5.5, 0))
    assert [replace(at, x=0, y=0) for at in instance.locations] == [
        Location(0, 0, 0, 480, 720, 0, "Start"),
        Location(0, 0, -2, 0, math.inf, 2.5, "Job 7"),
        Location(0, 0, 3, 540, 600, 0, "Pickup 1"),
        Location(0, 0, -3, 0, math.inf, 0, "Office"),
    ]
    assert instance.requests == (Request("J7", (), (1,)), Request("S1", (2,), (3,)))
    assert instance.fleet == (VehicleType(1, 4, 10, name="Van"),)
    assert instance.has_clock and "no coordinates" in file.notes[-1]


def test_the_earlier_names_of_keys_are_read():
    rows = json.loads(VROOM_TEXT)["matrices"]["car"]["durations"]
    old = with_values(matrices=None, matrix=rows, jobs_0__delivery=None, jobs_0__amount=[2])
    assert read(old) == read(VROOM_TEXT)


def test_a_whole_number_may_have_a_decimal_point():
    assert read(with_values(jobs_0__id=7.0, jobs_0__location_index=1.0)) == read(VROOM_TEXT)


def test_null_in_the_matrix_is_no_road():
    file = opened(changed(VROOM_TEXT, "540", "null"))
    assert file.stated.matrix[0][3] == math.inf
    assert "The matrix has no road from 'Start' to 'Office'." in file.notes


def test_equal_vehicles_share_a_type_and_other_hours_need_another_depot():
    (van,) = json.loads(VROOM_TEXT)["vehicles"]
    late = van | {"time_window": [36000, 43200], "speed_factor": 2, "costs": {"per_hour": 1800}}
    instance = read(with_values(vehicles=[van, late, van | {"id": 3}]))
    assert instance.fleet == (
        VehicleType(2, 4, 10, name="Van"),
        VehicleType(1, 4, depot=1, speed=2, distance_cost=0.25, name="Van"),
    )
    assert instance.locations[1].earliest == 600


def test_a_vehicle_without_hours_may_leave_on_the_day_before_the_first_unix_time():
    window = [[MIDNIGHT + 60, MIDNIGHT + 120]]
    file = opened(
        with_values(vehicles_0__time_window=None, shipments_0__pickup__time_windows=window)
    )
    assert file.stated.locations[2].earliest == 24 * 60 + 1
    assert any("from 2029-12-31 0:00 UTC" in note for note in file.notes)


def test_a_key_that_has_no_effect_is_accepted():
    text = with_values(
        jobs_0__skills=[], jobs_0__priority=0, vehicles_0__breaks=[], options={"g": True}
    )
    assert read(text) == read(VROOM_TEXT)


def test_a_name_is_made_printable_and_limited():
    assert read(with_values(jobs_0__description="A\n\ud800b")).locations[1].name == "A b"
    with pytest.raises(InputError, match="more than 500 characters"):
        read(with_values(jobs_0__description="a" * 501))


VAN = {"start_index": 0, "end_index": 0, "capacity": [4]}


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"jobs_0__skills": [1]}, "at jobs.0: The key 'skills' is not supported"),
        ({"shipments_0__priority": 5}, "at shipments.0: The key 'priority'"),
        ({"shipments_0__pickup__setup": 60}, "at shipments.0.pickup: The key 'setup'"),
        ({"jobs_0__service_per_type": {"a": 1}}, "'service_per_type' is not supported"),
        ({"vehicles_0__breaks": [{"id": 1}]}, "at vehicles.0: The key 'breaks'"),
        ({"vehicles_0__max_tasks": 0}, "'max_tasks' is not supported"),
        ({"vehicles_0__max_travel_time": 9}, "'max_travel_time' is not supported"),
        ({"vehicles_0__max_distance": 9}, "'max_distance' is not supported"),
        ({"vehicles_0__steps": [{}]}, "'steps' is not supported"),
        ({"vehicles_0__costs__per_km": 9}, "'per_km' is not supported"),
        ({"vehicles_0__capacity": [4, 9]}, "vehicles.0.capacity: Several capacities"),
        ({"jobs_0__time_windows": [[0, 1], [2, 3]]}, "jobs.0.time_windows: Several time windows"),
        ({"jobs_0__time_window": [0, 1]}, "The key 'time_window' is unknown"),
        ({"relations": []}, "csv: The key 'relations' is unknown"),
        ({"options": {"c": True}}, "at options: The key 'c' is unknown"),
        ({"jobs_0__pickup": [1]}, "both a 'delivery' and a 'pickup'"),
        ({"jobs_0__amount": [1]}, "an 'amount' beside"),
        (
            {"jobs_0__delivery": [], "jobs_0__pickup": [1], "vehicles": [VAN, {"start_index": 0}]},
            "'pickup' is not supported unless every vehicle has an 'end'",
        ),
        ({"vehicles_0__start_index": None}, "without a 'start' is not supported"),
        ({"vehicles": [VAN, VAN | {"capacity": None}]}, "vehicles.1: It has no 'capacity'"),
        ({"vehicles": [VAN, VAN | {"profile": "bike"}]}, "Several profiles"),
        ({"vehicles_0__profile": "bike"}, "no 'durations' for the profile 'bike'"),
        ({"matrices__car__costs": [[1] * 3] * 3}, "The matrix 'costs' is not supported"),
        ({"matrices__car__durations": [[0, 1], [1]]}, "Row 1 must have 2 values"),
        ({"matrices__car__durations": [[0, -1], [1, 0]]}, "Row 0 must have only times"),
        ({"matrices": None}, "The 'costs' .* need 'matrices'"),
        ({"jobs_0__location_index": 3}, "at jobs.0: It needs an index .* from 0 to 2"),
        ({"jobs": [{"id": 1, "location_index": 1}] * 2}, "Another job has the id 1"),
        ({"jobs_0__service": "5"}, "at jobs.0.service: Input should be a valid number"),
        ({"jobs_0__time_windows": [[9, 8]]}, "ends at 8, before it starts"),
        ({"jobs_0__time_windows": [[MIDNIGHT, MIDNIGHT]]}, "either of Unix time or from 0"),
        ({"jobs": [], "shipments": []}, "no requests"),
        ({"vehicles": None}, "at vehicles: This key is missing"),
    ],
)
def test_what_is_not_modelled_is_refused_by_name(values, message):
    with pytest.raises(InputError, match=message):
        read(with_values(**values))


def test_a_swapped_point_is_refused_with_vrooms_order():
    with pytest.raises(InputError, match=r"at shipments.0.delivery: .* \[longitude, latitude\]"):
        read(changed(ON_EARTH, "16.37,48.24", "48.24,16.37"))


@pytest.mark.parametrize("origin", [0, MIDNIGHT])
@pytest.mark.parametrize("has_matrix", [False, True])
@pytest.mark.parametrize("seed", range(2))
def test_a_random_instance_keeps_its_optimum(seed, has_matrix, origin):
    rng = random.Random(f"{seed} {has_matrix} {origin}")
    windows = [(480, 900), *((t, t + 40) for t in rng.choices(range(500, 560), k=3)), (490, 800)]
    places = tuple(
        Location(16 + rng.random() / 9, 48 + rng.random() / 9, load, *window, rng.randint(0, 9) / 2)
        for load, window in zip((0, -rng.randint(1, 4), 2, 3, -3), windows, strict=True)
    )
    places = (replace(places[0], service=0), *places[1:])
    seconds = [[rng.randint(200, 1500) * (i != j) for j in range(5)] for i in range(5)]
    expected = Instance(
        "t",
        places,
        (Request("A", (), (1,)), Request("B", (2,), ()), Request("C", (3,), (4,))),
        (VehicleType(3, 4),),
        tuple(tuple(t / 60 for t in row) for row in seconds) if has_matrix else None,
        geographic=True,
    )
    rows = rng.sample(range(5), 5)

    def where(k, *keys):
        if has_matrix:
            return {f"{key}_index": rows.index(k) for key in keys}
        return {key: [places[k].x, places[k].y] for key in keys}

    def task(k):
        window = [origin + 60 * time for time in windows[k]]
        times = {"service": round(60 * places[k].service), "time_windows": [window]}
        return {"id": k} | where(k, "location") | times

    van = {"capacity": [4], "time_window": task(0)["time_windows"][0]} | where(0, "start", "end")
    content = {
        "vehicles": [van | {"id": k} for k in range(3)],
        "jobs": [task(1) | {"delivery": [-places[1].load]}, task(2) | {"pickup": [2]}],
        "shipments": [{"amount": [3], "pickup": task(3), "delivery": task(4)}],
    }
    if has_matrix:
        content["matrices"] = {"car": {"durations": [[seconds[i][j] for j in rows] for i in rows]}}
    found = read(json.dumps(content))
    assert [(at.earliest, at.latest) for at in found.locations] == windows
    assert general_optimum(found) == pytest.approx(general_optimum(expected))
