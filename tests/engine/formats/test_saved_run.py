import json
from dataclasses import replace
from pathlib import Path

import pytest

from engine.errors import InputError
from engine.formats.saved_run import VERSION, load_run, parse_run, save_run
from engine.pipeline.solve import solve
from engine.problem.check import check_plan
from engine.runs.settings import Settings
from tests.line import on_a_line

VERSION_1 = Path(__file__).with_name("run_version_1.json")
"""A run on a generated instance, as the first release saved it. Never write this file again."""


def edited(path, value):
    """The fixture's bytes, with the value at a path of keys replaced."""
    content = part = json.loads(VERSION_1.read_bytes())
    for key in path[:-1]:
        part = part[key]
    part[path[-1]] = value
    return json.dumps(content).encode()


@pytest.mark.parametrize(
    ("instance", "status"),
    [(on_a_line((1, 2, 3), (-4, -5)), "optimal"), (on_a_line((60, 70)), "infeasible")],
)
def test_a_run_comes_back_as_it_was_saved_and_is_strict_json(tmp_path, instance, status):
    instance, settings = replace(instance, name="Tournée"), Settings(cuts="none", preprocess="all")
    result = solve(instance, settings)
    save_run(tmp_path / "run.json", instance, settings, result)
    run = load_run(tmp_path / "run.json")
    assert (run.instance, run.settings, run.result) == (instance, settings, result)
    assert result.status == status
    content = json.loads((tmp_path / "run.json").read_bytes(), parse_constant=pytest.fail)
    assert (content["format"], content["version"]) == ("mpdptw-run", VERSION)


def test_a_run_saved_by_the_first_release_still_opens():
    run = load_run(VERSION_1)
    assert (run.version, run.settings.method, run.result.status) == (1, "two-index", "optimal")
    assert check_plan(run.instance, run.result.plan).objective == pytest.approx(1946.31, abs=0.005)
    stated = json.loads(VERSION_1.read_bytes())["result"]["events"]
    assert [event.kind for event in run.result.events] == [event["kind"] for event in stated]


def test_a_newer_version_is_refused_with_the_remedy():
    with pytest.raises(InputError, match=f"newer .* version {VERSION + 1}. .* upgrade"):
        parse_run(edited(["version"], VERSION + 1))


def test_a_kind_of_event_from_a_later_release_is_skipped():
    run = parse_run(edited(["result", "events", 0], {"kind": "from-the-future", "seconds": 0}))
    assert run.result.events == load_run(VERSION_1).result.events[1:]


@pytest.mark.parametrize(
    ("path", "value", "cause"),
    [
        (["format"], "other", "not a saved run"),
        (["version"], "1", "no valid format version"),
        (["instance", "locations", 1, "x"], None, "damaged at instance.locations.1.x"),
        (["instance", "locations", 1, "service"], -1, "service time of stop 1 is -1"),
        (["settings", "time_limit"], 0, "time limit cannot be 0"),
        (["result", "events", 0, "kind"], "STAGE", "damaged at result.events.0"),
        (["result", "plan", "routes", 0, "stops"], [99], "visits stop 99"),
        (["result", "objective"], 1, "not the 1.0 it states"),
    ],
)
def test_a_damaged_run_is_refused_with_the_place_and_cause(path, value, cause):
    with pytest.raises(InputError, match=f"^run.json .*{cause}"):
        parse_run(edited(path, value), "run.json")


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"\n", "is empty"),
        (b'{\n"format": ', "line 2: Not valid JSON"),
        (b"[]", "not a saved run"),
        (b"[" * 100_000, "too deep"),
        ('{\n"name": "Zoë"}'.encode("cp1252"), "line 2: The text is not valid UTF-8"),
    ],
    ids=["empty", "truncated", "a list", "deep", "code page"],
)
def test_what_is_no_saved_run_is_refused(data, cause):
    with pytest.raises(InputError, match=f"^run.json.*{cause}"):
        parse_run(data, "run.json")


def test_a_run_that_an_editor_saved_as_utf_16_opens():
    assert parse_run(VERSION_1.read_text().encode("utf-16")) == load_run(VERSION_1)
