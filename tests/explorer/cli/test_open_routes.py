"""The option --open-routes, on each command that takes instance options."""

import json
from pathlib import Path

from engine import read_instance


def test_solve_check_convert_and_export_leave_out_the_drive_back(mpdptw):
    solved = mpdptw("solve", "line.txt", "--open-routes", "--json").json
    assert (solved["status"], solved["objective"]) == ("optimal", 4)
    assert [route["end"] for route in solved["routes"]] == [5]

    Path("plan.txt").write_text("Route 1 : 1 2 4 3 5\n")
    assert mpdptw("check", "line.txt", "plan.txt", "--open-routes", "--json").json["distance"] == 4

    assert mpdptw("convert", "line.txt", "open.json", "--open-routes").status == 0
    assert json.loads(Path("open.json").read_text())["fleet"][0]["returns"] is False
    assert not read_instance("open.json").fleet[0].returns
    closed = mpdptw("check", "open.json", "plan.txt", "--no-open-routes", "--json").json
    assert closed["distance"] == 8
    refused = mpdptw("convert", "open.json", "open.txt")
    assert refused.status == 2 and "routes that end at their last stop" in refused.err

    for name in ("line.txt", "open.json"):
        assert mpdptw("export", name, "--output", f"{name}.lp", "--method", "two-index").status == 0
    closed_objective, open_objective = (
        Path(f"{name}.lp").read_text().partition("Subject To")[0]
        for name in ("line.txt", "open.json")
    )
    assert "4 x_5_6" in closed_objective and "4 x_5_6" not in open_objective
