import json
from dataclasses import replace
from pathlib import Path

import pytest

from engine import InputError, Plan, Route, Settings, check_plan, read_instance, solve
from engine.formats.instances import format_instance, parse_instance
from engine.formats.plans import format_plan, parse_plan
from engine.formats.saved_run import dump_run, parse_run
from tests.general import CASES, general_instance
from tests.tiny import tiny_instance

VERSION_1 = Path(__file__).with_name("instance_version_1.json")


def test_a_file_of_version_1_opens_whole_and_is_written_the_same():
    instance = read_instance(VERSION_1)
    assert format_instance(instance, "json") == VERSION_1.read_text(encoding="utf-8")
    # Route 1 is back at 4, after 1 of overtime, having served stop 3 at 2, which is 3 early.
    verdict = check_plan(instance, Plan((Route((2, 3, 4), 0, 0), Route((5,), 0, 1))))
    assert verdict.feasible
    assert verdict.objective == pytest.approx(14 + 2 * 1.5 * 8 + 0.5 * 5 + 4 * (3 + 3 * 1))


def test_every_feature_survives_the_round_trip():
    for instance in [*(general_instance(*case) for case in CASES), *map(tiny_instance, range(30))]:
        text = format_instance(instance, "json")
        assert parse_instance(text.encode("utf-16"), "tiny.json").instance() == instance


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version": 1', '"version": 2', "newer MPDPTW Explorer"),
        ('"mpdptw-instance"', '"other"', "neither an instance"),
        ('"speed": 2', '"sped": 2', "at fleet.0.sped: The format has no such key"),
        ('"speed": 2', '"speed": 2, "speed": 3', "key 'speed' twice"),
        ('"speed": 2', '"speed": 0', "at fleet.0: The speed is 0"),
        ('"speed": 2', '"speed": true', "at fleet.0.speed: Input should be a valid number"),
        ('"x": 9, ', "", "at locations.5.x: This key is missing"),
        ('"x": 9', '"x": NaN', "x coordinate of stop 5 is nan"),
        ('"depot": 1', '"depot": 2', "location 2, where no vehicle is based"),
        ('"to_depot": 1', '"to_depot": 2', "picks up 6 but delivers 7, with its cargo"),
        ('"depot": 1', '"to_depot": 3', "depot cargo of 3, but the loads of its stops make it 1"),
        ("[1], ", "[0], ", "one of its depots twice"),
        ("[1], ", "[9], ", "Stop 9 is a depot, but there is no such location"),
        ('"time": 0.5', '"time": -1', "weight of time is -1"),
        ('"weights"', "weights", "line 20: Not valid JSON"),
    ],
)
def test_a_mistake_is_named_with_its_place(old, new, message):
    text = VERSION_1.read_text(encoding="utf-8")
    assert text.count(old) == 1
    with pytest.raises(InputError, match=message):
        parse_instance(text.replace(old, new).encode(), "mine.json")


def test_null_stands_for_the_default():
    text = VERSION_1.read_text(encoding="utf-8").replace("6.5", "null")
    assert parse_instance(text.encode(), "x").instance().locations[3].latest == float("inf")


def test_another_format_refuses_what_it_cannot_hold():
    with pytest.raises(InputError, match=r"several depots.*JSON format holds everything"):
        format_instance(read_instance(VERSION_1), "li-lim")


def test_a_plan_names_its_types_and_depots():
    plan = Plan((Route((3, 4), 1, 0), Route((5,), 0, 2), Route((6,))))
    assert format_plan(plan).startswith("Route 1 (type 2, depot 0) : 3 4\n")
    assert parse_plan(format_plan(plan).encode()) == plan
    assert parse_plan(b"route 1 (Depot 2): 5").routes == (Route((5,), 0, 2),)


@pytest.mark.parametrize(
    ("method", "kind", "field"),
    [("dondo", "orderings", "vehicle_types"), ("sectors", "sector-step", "moved")],
)
def test_a_run_is_saved_whole_and_refused_if_an_event_is_damaged(method, kind, field):
    instance, settings = replace(read_instance(VERSION_1), name="x"), Settings(method=method)
    result = solve(instance, settings)
    text = dump_run(instance, settings, result)
    assert (saved := parse_run(text.encode())).result == result and saved.instance == instance
    content = json.loads(text)
    next(e for e in content["result"]["events"] if e["kind"] == kind)[field] = [99]
    with pytest.raises(InputError, match=f"a {kind} event has a request, vehicle or tour"):
        parse_run(json.dumps(content).encode())
