"""`mpdptw cut`."""

import re

import pytest

from engine import Plan, check_plan, read_instance
from engine.polytope import plans
from sample_data import SAMPLES
from tests.explorer.cli.test_manual import COMMAND_LINE

STRENGTH = ("plans", "dimension", "face_dimension", "facet", "largest_value")


def test_a_valid_inequality_gets_its_face_and_every_key_is_documented(mpdptw):
    outcome = mpdptw("cut", "tiny", "x({2,7}) <= 1", "--json")
    found = outcome.json
    assert (outcome.status, found["verdict"], found["counterexample"]) == (0, "valid", None)
    assert [found[key] for key in STRENGTH] == [15, 11, 1, False, 1]
    assert [key for key in found if not re.search(f"`{key}`", COMMAND_LINE)] == []


def test_an_invalid_inequality_gets_a_plan_that_the_checker_accepts(mpdptw):
    found = mpdptw("cut", "tiny", "x({2,7}) <= 0", "--json").json
    plan = Plan.from_stops(route["stops"] for route in found["counterexample"])
    verdict = check_plan(read_instance(SAMPLES["tiny"].path), plan)
    assert verdict.feasible and verdict.objective == pytest.approx(found["counterexample_cost"])
    assert [found[key] for key in ("verdict", *STRENGTH)] == ["invalid", 15, 11, None, False, 1]


@pytest.mark.parametrize(
    ("text", "face"),
    [("x({2,7}) <= |S|", -1), ("x(delta+(3)) = 1", 11), ("-x({2,7}) >= 1 - |{2,7}|", 1)],
)
def test_the_notation_of_textbooks_is_accepted(mpdptw, text, face):
    found = mpdptw("cut", "tiny", text, "--json").json
    assert (found["verdict"], found["face_dimension"], found["facet"]) == ("valid", face, False)


def test_the_instance_options_decide_which_plans_there_are(mpdptw):
    assert mpdptw("cut", "line.txt", "x(delta+(0)) <= 1", "--json").json["verdict"] == "invalid"
    found = mpdptw("cut", "line.txt", "x(delta+(0)) <= 1", "--vehicles", 1, "--json").json
    assert (found["verdict"], found["plans"]) == ("valid", 20)  # 5! / 3 / 2 orders.
    found = mpdptw("cut", "tiny", "x(1,2) <= 0", "--vehicles", 1, "--json").json
    assert [found[key] for key in STRENGTH] == [0, -1, -1, False, None]


def test_past_the_limit_the_verdict_comes_without_the_strength(mpdptw, monkeypatch):
    monkeypatch.setattr(plans, "MAX_PLANS", 10)
    found = mpdptw("cut", "tiny", "x({2,7}) <= 1", "--json").json
    assert found["verdict"] == "valid" and "more than 10 feasible plans" in found["message"]
    assert [found[key] for key in STRENGTH] == [None] * 5


def test_without_time_the_verdict_is_undecided(mpdptw):
    found = mpdptw("cut", "classroom", "x({2,7}) <= 1", "--time-limit", 1e-9, "--json").json
    assert (found["verdict"], found["plans"]) == ("undecided", None)


def test_the_text_says_the_same_and_ends_with_the_counterexample(mpdptw):
    assert "Its face has dimension 1, and a facet of P has dimension 10" in (
        mpdptw("cut", "tiny", "x({2,7}) <= 1").out
    )
    text = mpdptw("cut", "tiny", "x({2,7}) <= 0").out
    assert "cuts off 2 of the 15" in text and text.splitlines()[-1].startswith("Route")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["tiny", "x(1,99) <= 1"], "no stop 99"),
        (["two-depots", "x(3,4) <= 1"], "several depots"),
        (["tiny", "x(1,2) <= 1", "--time-limit", 0], "time"),
        (["tiny", "x(1,2) <= 1", "--jsno"], "jsno"),
    ],
)
def test_bad_input_is_refused_with_its_cause(mpdptw, arguments, cause):
    outcome = mpdptw("cut", *arguments)
    assert outcome.status == 2 and cause in outcome.err
