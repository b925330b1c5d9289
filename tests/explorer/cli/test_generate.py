from pathlib import Path

import pytest

from engine.formats.instances import open_instance
from engine.generate.derive import WIDENING
from engine.generate.layouts import LAYOUTS
from sample_data import SAMPLES


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.mostly_slow
def test_the_command_of_each_sample_prints_its_file(mpdptw, name):
    assert mpdptw(*SAMPLES[name].command.split()[1:]).out == SAMPLES[name].path.read_text("utf-8")


def test_an_instance_derived_from_a_base_file_comes_with_a_plan_that_passes(mpdptw):
    assert mpdptw("generate", "--base-only", "--stops", 99, "--output", "base").status == 0
    options = "--from base --stops 12 --shortest 3 --longest 3 --windows large"
    assert mpdptw("generate", *options.split(), "--output", "new", "--plan", "plan").out == ""

    base, new = open_instance("base"), open_instance("new")
    assert (base.format.name, len(base.stated.stops), new.format.name) == ("li-lim", 100, "mpdptw")
    assert [len(request.stops) for request in new.stated.requests] == [3] * 4
    assert {(at.x, at.y) for at in new.stated.locations} < {
        (at.x, at.y) for at in base.stated.locations
    }
    assert mpdptw("check", "new", "plan", "--capacity", "file").status == 0


def test_the_help_names_every_window_type_and_layout(mpdptw):
    text = mpdptw("generate", "--help").out
    assert [name for name in (*WIDENING, *LAYOUTS) if name not in text] == []


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--stops 1", "number of stops is 1"),
        ("--windows huge", "without, normal, large"),
        ("--layout spiral", "clustered, random, mixed"),
        ("--from line.txt", "yields only"),
        ("--from line.txt --layout mixed", "--layout has no meaning with --from"),
        ("--base-only --longest 4", "--longest has no meaning with --base-only"),
        ("--base-only --from line.txt", "--from has no meaning with --base-only"),
        ("--plan missing/plan", "no folder"),
    ],
)
def test_bad_input_exits_with_2_and_writes_nothing(mpdptw, options, cause):
    run = mpdptw("generate", *options.split(), "--output", "new")
    assert run.status == 2
    assert cause in run.err
    assert not Path("new").exists()


def test_a_general_instance_is_generated_solved_and_checked(mpdptw):
    making = "--kind", "general", "--stops", 7, "--depots", 3, "--features", "depot-cargo,timed"
    assert mpdptw("generate", *making, "--output", "new.json").status == 0
    solved = mpdptw("solve", "new.json", "--time-weight", 2, "--plan", "plan.txt", "--json").json
    checked = mpdptw("check", "new.json", "plan.txt", "--time-weight", 2, "--json").json
    assert solved["status"] == "optimal" and solved["costs"] == checked["costs"]
    assert checked["objective"] == pytest.approx(
        solved["distance"] + 2 * solved["costs"]["duration"]
    )
    assert {route["depot"] for route in solved["routes"]} <= {0, 1, 2}
    refused = mpdptw("solve", "new.json", "--method", "arf")
    assert refused.status == 2 and "dondo" in refused.err
    assert "--depots has no meaning" in mpdptw("generate", "--depots", 2).err
