import errno
import os
from dataclasses import replace
from pathlib import Path

import pytest

from engine.errors import SolverError
from engine.formats.saved_run import load_run
from engine.methods.registry import METHODS
from engine.runs.settings import Settings
from engine.solvers.registry import SOLVERS

PROMISED = {
    "status", "objective", "distance", "vehicles", "lower_bound", "lp_bound", "root_bound", "gap",
    "routes", "seconds", "nodes", "ending", "message", "notices", "instance", "capacity", "method",
    "solver", "preprocess", "cuts",
}  # fmt: skip


def replace_solve(monkeypatch, stand_in):
    monkeypatch.setattr("engine.pipeline.solve.solve", stand_in)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_prints_one_json_object_with_the_optimum(mpdptw, method):
    run = mpdptw("solve", "line.txt", "--method", method, "--json")
    assert run.status == 0
    assert set(run.json) >= PROMISED
    assert (run.json["objective"], run.json["vehicles"], run.json["capacity"]) == (8, 1, None)
    (route,) = run.json["routes"]
    assert (sorted(route["stops"]), route["distance"]) == ([1, 2, 3, 4, 5], 8)
    assert "No capacity applies" in run.err


@pytest.mark.parametrize(
    ("options", "objective", "distance", "capacity"),
    [
        ("--capacity file", 10, 10, 4),
        ("--capacity 6", 8, 8, 6),
        ("--capacity NONE --vehicle-cost 100", 108, 8, None),
        ("--first 1", 6, 6, None),
    ],
)
def test_instance_options_change_the_problem(mpdptw, options, objective, distance, capacity):
    answer = mpdptw("solve", "line.txt", "--json", *options.split()).json
    assert answer["status"] == "optimal"
    assert (answer["objective"], answer["distance"]) == (objective, distance)
    assert answer["capacity"] == capacity


def test_the_text_says_which_capacity_applied_and_is_itself_a_plan_file(mpdptw):
    run = mpdptw("solve", "line.txt", "--capacity", "file")
    assert "The file's capacity of 4 applies." in run.out
    assert "Solving the relaxation" in run.err
    Path("answer.txt").write_text(run.out)
    assert mpdptw("check", "line.txt", "answer.txt", "--json").json["objective"] == 10


def test_infeasible_is_an_answer_with_a_reason_and_no_plan_file(mpdptw):
    run = mpdptw("solve", "line.txt", "--capacity", 3, "--json", "--plan", "plan.txt")
    assert (run.status, run.json["status"], run.json["routes"]) == (0, "infeasible", [])
    assert (run.json["objective"], run.json["lower_bound"], run.json["vehicles"]) == (None,) * 3
    assert "request 0" in run.json["message"].lower()
    assert "plan.txt was not written" in run.err
    assert not Path("plan.txt").exists()


def test_the_saved_run_holds_the_options_and_the_plan_file_passes_the_check(mpdptw):
    options = (
        "--method two-index --solver highs --preprocess none --cuts subtour,pairing --seed 7 "
        "--no-route-labels --no-warm-start --time-limit 30 --vehicles 1 --json"
    )
    run = mpdptw("solve", "line.txt", *options.split(), "--output", "run.json", "--plan", "plan")
    saved = load_run("run.json")
    assert saved.settings == Settings(
        method="two-index",
        solver="highs",
        preprocess=(),
        cuts=("subtour", "pairing"),
        seed=7,
        route_labels=False,
        warm_start=False,
        time_limit=30,
    )
    assert saved.instance.fleet[0].count == 1
    assert saved.result.objective == run.json["objective"] == 8
    assert mpdptw("check", "line.txt", "plan").status == 0


def test_root_only_gives_bounds_and_no_search(mpdptw):
    answer = mpdptw("solve", "classroom", "--method", "arf", "--root-only", "--json").json
    assert answer["lp_bound"] < answer["root_bound"] == answer["lower_bound"] < answer["objective"]
    assert (answer["status"], answer["nodes"]) == ("feasible", 0)


def test_a_file_takes_precedence_over_a_sample_of_its_name_but_a_folder_does_not(mpdptw):
    Path("tiny").mkdir()
    assert "with 8 stops" in mpdptw("solve", "tiny").out
    Path("line.txt").rename("classroom")
    assert "with 5 stops" in mpdptw("solve", "classroom").out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("nowhere", "no file or sample called 'nowhere'"),
        ("data/nowhere.txt", "Cannot read"),
        (".", "is a folder"),
        ("line.txt --method magic", "three-index"),
        ("line.txt --solver magic", "highs"),
        ("line.txt --cuts subtour,magic", "no cut family called 'magic'"),
        ("line.txt --preprocess magic", "no rule called 'magic'"),
        ("line.txt --request-order magic", "'given'"),
        ("line.txt --time-limit 0", "time limit cannot be 0"),
        ("line.txt --time-limit nan", "nan"),
        ("line.txt --time-limit soon", "Invalid value for '--time-limit'"),
        ("line.txt --capacity lots", "give a number, 'file' or 'none'"),
        ("line.txt --capacity -1", "cannot be negative"),
        ("line.txt --vehicles 0", "at least 1"),
        ("line.txt --vehicle-cost inf", "inf"),
        ("line.txt --first 3", "from 1 to 2"),
        ("line.txt --magic", "No such option"),
    ],
)
def test_bad_input_exits_with_2_and_the_cause(mpdptw, arguments, cause):
    run = mpdptw("solve", *arguments.split(), "--json")
    assert (run.status, run.out) == (2, "")
    assert cause in run.err


def test_a_malformed_file_is_reported_with_its_line(mpdptw):
    Path("[bold]é.txt").write_text(Path("line.txt").read_text().replace("-4", "x"))
    run = mpdptw("solve", "[bold]é.txt")
    assert run.status == 2
    assert run.err == "Error: [bold]é.txt, line 5: The load is 'x', which is not a number.\n"


@pytest.mark.parametrize(
    ("outputs", "cause"),
    [
        (["--output", "missing/run.json"], "no folder"),
        (["--plan", "."], "is a folder"),
        (["--plan", ""], "is empty"),
        (["--output", "./line.txt"], "the instance being read"),
        (["--output", "a", "--plan", "a"], "other output"),
    ],
)
def test_a_bad_output_path_is_refused_before_solving(mpdptw, monkeypatch, outputs, cause):
    replace_solve(monkeypatch, lambda *_: pytest.fail("The run was started."))
    run = mpdptw("solve", "line.txt", *outputs)
    assert run.status == 2
    assert cause in run.err


def test_a_disk_that_fills_during_the_run_does_not_cost_the_answer(mpdptw, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    run = mpdptw("solve", "line.txt", "--json", "--output", "run.json")
    assert (run.status, run.json["objective"]) == (2, 8)
    assert "Cannot write run.json: no space left" in run.err


@pytest.mark.parametrize(
    ("start", "status", "answer"),
    [("--warm-start", 0, "feasible"), ("--no-warm-start", 3, "unknown")],
)
def test_a_failed_solver_is_an_error_only_if_there_is_no_plan(
    mpdptw, monkeypatch, start, status, answer
):
    def crash(_):
        raise SolverError("HiGHS crashed.")

    monkeypatch.setitem(SOLVERS, "highs", replace(SOLVERS["highs"], run=crash))
    run = mpdptw("solve", "classroom", "--method", "arf", "--solver", "highs", start, "--json")
    assert (run.status, run.json["status"], run.json["ending"]) == (status, answer, "failed")
    assert "HiGHS crashed." in run.err


def test_an_unexpected_error_has_a_traceback_only_on_request(mpdptw, monkeypatch):
    replace_solve(monkeypatch, lambda *_: 1 / 0)
    run = mpdptw("solve", "line.txt")
    assert run.status == 3
    assert "ZeroDivisionError" in run.err
    monkeypatch.setenv("MPDPTW_DEBUG", "1")
    with pytest.raises(ZeroDivisionError):
        mpdptw("solve", "line.txt")


def test_a_mixed_fleet_is_solved_and_its_plan_passes_the_check(mpdptw):
    fleet = ("--capacity", "15,12,12,15")
    answer = mpdptw("solve", "capacitated-20", "--first", 5, *fleet, "--plan", "plan", "--json")
    assert answer.json["status"] == "optimal" and answer.json["capacity"] == 15
    assert {route["vehicle_type"] for route in answer.json["routes"]} <= {1, 2}
    checked = mpdptw("check", "capacitated-20", "plan", "--first", 5, *fleet, "--json")
    assert (checked.status, checked.json["objective"]) == (0, answer.json["objective"])


def test_the_json_has_the_liftings_and_the_work_of_each_family(mpdptw):
    options = "--method ropke1 --liftings time-rows --cuts infork --root-only --json"
    answer = mpdptw("solve", "dial-a-ride-24", *options.split()).json
    assert answer["liftings"] == ["time-rows"]
    assert [work["family"] for work in answer["families"]] == ["pairing", "infork"]
    assert all(work["root_cuts"] > 0 and work["seconds"] > 0 for work in answer["families"])
