from pathlib import Path


def check(mpdptw, plan, *options):
    Path("plan.txt").write_text(plan)
    return mpdptw("check", "line.txt", "plan.txt", *options)


def test_a_feasible_plan_is_priced(mpdptw):
    run = check(mpdptw, "Route 1 : 1 2 3\nRoute 2 : 4 5", "--vehicle-cost", 10, "--json")
    assert run.status == 0
    parts = dict.fromkeys(["earliness", "lateness", "overtime", "time_cost", "penalties"], 0)
    assert run.json == {
        "costs": parts | {"distance": 14, "duration": 14, "fixed_cost": 20, "distance_cost": 14},
        "feasible": True,
        "objective": 34,
        "distance": 14,
        "vehicles": 2,
        "violations": [],
        "instance": "line",
        "capacity": None,
        "fleet": [{"vehicle_type": 1, "name": None, "count": 2, "capacity": None, "depots": [0]}],
        "notices": [],
    }


def test_a_rejected_plan_exits_with_1_and_names_the_stop_and_the_rule(mpdptw):
    run = check(mpdptw, "Route 1 : 1 2 4 3 5", "--capacity", "file", "--json")
    (violation,) = run.json["violations"]
    assert (run.status, run.json["feasible"]) == (1, False)
    assert (violation["rule"], violation["stop"], violation["route"]) == ("capacity", 4, 1)


def test_the_text_gives_the_verdict_the_capacity_and_each_violation(mpdptw):
    run = check(mpdptw, "Route 1 : 1 2 3 4 5 9")
    assert run.status == 1
    for expected in ("rejected", "No capacity applies", "unknown-stop: Route 1 visits stop 9"):
        assert expected in run.out


def test_an_unreadable_plan_is_bad_input_and_not_a_rejection(mpdptw):
    run = check(mpdptw, "Route 1 : 1 two")
    assert run.status == 2
    assert "plan.txt, line 1" in run.err
    assert mpdptw("check", "line.txt", "nowhere").status == 2
