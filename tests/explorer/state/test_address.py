"""People share links, so the names and values here must not change."""

import re
from pathlib import Path
from urllib.parse import parse_qsl

import pytest

from engine.cuts.registry import FAMILIES
from engine.problem.options import InstanceOptions
from engine.runs.settings import Settings
from explorer.state.address import PARAMETERS, Link, query_of, read_address, write_address
from explorer.state.choices import START, Choices
from explorer.state.sources import DataFolder, open_sample, open_upload
from explorer.state.view import View
from sample_data import DEFAULT_SAMPLE, SAMPLES

EVERYTHING = {
    "sample": "tiny",
    "capacity": "70.5",
    "vehicles": "2",
    "vehicle-cost": "100",
    "first": "2",
    "method": "arf",
    "preprocess": "none",
    "cuts": "subtour,pairing",
    "route-labels": "0",
    "request-order": "worst",
    "solver": "highs",
    "warm-start": "0",
    "time-limit": "2.5",
    "seed": "7",
    "solve": "1",
    "map": "cuts",
    "curve": "rounds",
    "route": "2",
}


def read(parameters):
    return read_address(parameters, DataFolder(None))


def test_every_parameter_is_read_and_written_back():
    link, notices = read(EVERYTHING)
    assert notices == []
    assert link.choices.options == InstanceOptions(70.5, 2, 100, 2)
    assert link.choices.settings == Settings(
        method="arf",
        preprocess="none",
        cuts="subtour,pairing",
        route_labels=False,
        request_order="worst",
        solver="highs",
        warm_start=False,
        time_limit=2.5,
        seed=7,
    )
    assert (link.view, link.solve) == (View("cuts", "rounds", 1), True)
    assert write_address(link) == EVERYTHING


def test_a_link_can_hold_every_setting_and_option():
    fields = {*Settings.model_fields, *vars(InstanceOptions())} - {"root_only"}
    # How much of the server a run may take is not for a visitor to say.
    missing = {name.replace("_", "-") for name in fields} - set(PARAMETERS)
    assert missing == {"memory-limit", "threads"}


def test_the_manual_lists_every_parameter():
    manual = (Path(__file__).parents[3] / "docs" / "explorer.md").read_text(encoding="utf-8")
    assert set(PARAMETERS) <= set(re.findall(r"^\| `([a-z-]+)`", manual, re.MULTILINE))


def test_an_empty_address_is_the_first_screen_and_is_then_spelled_out():
    link, notices = read({})
    assert (link.choices.settings, link.solve, notices) == (START, False, [])
    assert set(write_address(link)) == {"sample", "method", "preprocess", "cuts"}


def test_equal_selections_have_one_spelling():
    assert (
        write_address(read({"cuts": " Pairing, subtour,pairing"})[0])["cuts"] == "subtour,pairing"
    )
    assert write_address(read({"cuts": ",".join(FAMILIES)})[0])["cuts"] == "all"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("method", "simplex"),
        ("cuts", "subtour,gomory"),
        ("time-limit", "nan"),
        ("time-limit", "-1"),
        ("seed", "1e99"),
        ("vehicles", "0"),
        ("vehicles", "1.5"),
        ("first", "999"),
        ("capacity", "inf"),
        ("vehicle-cost", "-3"),
        ("route", "0"),
        ("solve", "yes"),
        ("colour", "red"),
    ],
)
def test_a_bad_parameter_is_named_and_the_rest_still_holds(name, text):
    link, (notice,) = read({name: text, "preprocess": "none"})
    assert f"{name}={text} was ignored" in notice
    assert write_address(link) == write_address(read({"preprocess": "none"})[0])


@pytest.mark.parametrize("kind", ["sample", "file", "upload"])
def test_without_its_instance_a_link_keeps_the_settings_and_solves_nothing(kind):
    link, (notice,) = read({kind: "gone.txt", "method": "arf", "first": "1", "solve": "1"})
    assert "gone.txt" in notice
    assert (link.choices.source.name, link.choices.settings.method) == (DEFAULT_SAMPLE, "arf")
    assert (link.choices.options, link.solve) == (InstanceOptions(), False)


def test_an_upload_is_not_mistaken_for_the_sample_of_the_same_name():
    upload = open_upload("tiny", SAMPLES["tiny"].path.read_bytes())
    assert "sample" not in write_address(Link(Choices(upload)))
    assert write_address(Link(Choices(open_sample("tiny"))))["sample"] == "tiny"


VIEWS = {
    "routes": {"tab": "rides", "route": "2", "stop": "5", "plan": "1,2,3/2:4,5"},
    "preprocessing": {
        "tab": "pairs",
        "stop": "5",
        "arc": "0,4",
        "on-map": "1",
        "pair": "1,3",
        "big-m": "4",
    },
    "cuts": {
        "tab": "own",
        "step": "3",
        "family": "typed",
        "clicks": "0,4",
        "inequality": "X(1,E) + x(2,3) <= 1",
        "check": "1",
        "added": "x(1,2) <= 1;x({1,6}) <= 1",
    },
    "search": {"tab": "alns", "node": "7"},
    "compare": {
        "tab": "seeds",
        "map": "routes",
        "compare": "method:arf;preprocess:all;cuts:subtour,pairing"
        "/method:alns;preprocess:none;cuts:none;seed:3",
        "seeds": "3",
        "race": "1",
    },
    "lessons": {"lesson": "My lesson.toml", "part": "2", "reveal": "1"},
}
MIXED = {
    "sample": "tiny",
    "capacity": "60,30",
    "method": "arf",
    "preprocess": "all",
    "cuts": "none",
}


@pytest.mark.parametrize("page", VIEWS)
def test_each_page_writes_its_own_view_and_reads_it_back(page):
    link, notices = read(VIEWS[page] | MIXED)
    assert notices == []
    assert dict(parse_qsl(query_of(link, page))) == MIXED | VIEWS[page]
    assert set(write_address(link, "solve")) - set(MIXED) <= {"map"}


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("stop", "0"),
        ("stop", "15"),
        ("arc", "1,1"),
        ("pair", "1,6"),
        ("clicks", "1,x"),
        ("family", "capacity"),
        ("plan", "1,2/99"),
        ("plan", "2:1,2"),
        ("compare", "method:arf"),
        ("compare", "method:arf/threads:64"),
        ("seeds", "99"),
        ("tab", "nowhere"),
    ],
)
def test_a_view_that_does_not_fit_the_instance_with_its_options_is_ignored(name, text):
    link, (notice,) = read({name: text, "first": "5"})
    assert f"{name}={text} was ignored" in notice
    assert link.view == View()


def test_a_generated_instance_is_in_the_link_and_is_the_one_of_its_command():
    link, notices = read({"generated": "mpdptw,8,large,3,random,146"})
    assert (notices, write_address(link)["generated"]) == ([], "mpdptw,8,large,3,random,146")
    assert link.choices.instance.locations == Choices(open_sample("tiny")).instance.locations
    for bad in (
        "mpdptw,8",
        "mpdptw,8,huge,3,random,1",
        "dial-a-ride,5000,random,1",
        "x,8,random,1",
    ):
        assert "The default sample is shown" in read({"generated": bad})[1][0]
