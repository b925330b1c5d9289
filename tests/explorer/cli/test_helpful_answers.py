"""The command's answers for users' files: causes, the fleet, schedules and the reader's notes."""

import csv
from pathlib import Path

import pytest

from engine import Notice, load_run

FILES = Path(__file__).parents[2] / "engine" / "formats" / "user_files"


def test_too_few_vehicles(mpdptw):
    file = FILES / "too-few-vehicles.csv"
    answer = mpdptw("solve", file, "--json", "--time-limit", 3600).json
    assert (answer["status"], answer["objective"], answer["routes"]) == ("infeasible", None, [])
    assert [vehicles["count"] for vehicles in answer["fleet"]] == [2]
    assert answer["conflict"] == {
        "requests": ["Ash", "Birch", "Cedar"],
        "stops": [[1, 2], [3, 4], [5, 6]],
        "minimal": True,
    }
    larger = answer["larger_fleet"]
    assert (larger["counts"], larger["smallest"]) == ([3], True)
    assert larger["objective"] == pytest.approx(131.42, abs=0.005)
    routes = (" ".join(map(str, route["stops"])) for route in larger["routes"])
    Path("plan.txt").write_text("".join(f"Route {k} : {r}\n" for k, r in enumerate(routes, 1)))
    assert mpdptw("check", file, "plan.txt", "--vehicles", 3).status == 0

    lines = mpdptw("solve", file, "--time-limit", 3600).out.splitlines()
    assert "Fleet        2 vehicles." in lines
    assert f"{'':13}3 vehicles suffice, with a plan that costs 131.42." in lines


def test_a_shift_that_is_too_short(mpdptw):
    assert mpdptw("solve", FILES / "shift-of-eight.csv", "--json").json["message"] == (
        "Request A cannot be served: its route takes at least 17.8 min, above the limit of 8."
    )


def test_a_night_shift_is_described_by_names_and_clock_times(mpdptw):
    file = FILES / "clock-times-in-message.csv"
    assert mpdptw("solve", file, "--json").json["objective"] == pytest.approx(40)
    assert mpdptw("solve", file, "--json", "--speed", 0.125).json["message"] == (
        "Request A cannot be served: coming straight from pickup 1 (Kitchen), a vehicle reaches "
        "stop 2 (Flat) at 24:50, after its window closes at 24:40."
    )


def test_a_passenger_is_picked_up_late_instead_of_waiting_on_board(mpdptw):
    def pickup_of_b(*arguments):
        assert mpdptw(*arguments, "--routes", "r.csv").status == 0
        with open("r.csv", encoding="utf-8-sig") as rows:
            return next(row["start"] for row in csv.DictReader(rows) if row["name"] == "Home 2")

    file, short = FILES / "waiting-on-board.csv", ("--schedule", "short-rides")
    assert pickup_of_b("solve", file, "--plan", "plan.txt") == "07:00:00"
    assert pickup_of_b("solve", file, *short) == "08:14:00"
    assert pickup_of_b("check", file, "plan.txt", *short) == "08:14:00"


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [(["late", "--routes", "r.csv"], "earliest or short-rides"), (["short-rides"], "--routes")],
)
def test_a_schedule_that_would_not_be_written_is_refused(mpdptw, arguments, advice):
    output = mpdptw("solve", "line.txt", "--schedule", *arguments)
    assert output.status == 2 and advice in output.err


def test_the_notes_of_the_reader_reach_every_command_and_the_saved_run(mpdptw):
    file = FILES / "clock-times-in-message.csv"
    solved = mpdptw("solve", file, "--json", "--plan", "plan.txt", "--output", "run.json").json
    checked = mpdptw("check", file, "plan.txt", "--json").json
    (note,) = checked["notices"]
    assert "midnight" in note and note in solved["notices"]
    events = load_run("run.json").result.events
    assert note in [event.message for event in events if isinstance(event, Notice)]
    assert mpdptw("solve", "run.json", "--json").json["notices"] == solved["notices"]
    cut = mpdptw("cut", file, "x(1,2) <= 1", "--json").json
    assert (cut["notices"], cut["fleet"]) == ([note], solved["fleet"])
    assert checked["fleet"] == solved["fleet"]
